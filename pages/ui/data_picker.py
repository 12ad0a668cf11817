"""The sidebar's choice of data: a sample, a file already loaded, an upload or pasted text."""

import streamlit as st

from fishidx_core.data import limits
from fishidx_core.data.reader import template
from fishidx_core.data.table import SCHEMAS
from fishidx_core.topics import SLOTS
from pages.ui import controls, state, upload


def data_picker(slots: list[str]) -> None:
    main, *optional = slots
    with st.container(key="data_picker", gap=None):
        _choice(main, optional=False)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="data_buttons"):
            uploader(main)
            with st.popover("Paste", type="tertiary", key=f"paste {main}"):
                _paste(main)
        if optional:
            optional_tables(optional)


def optional_tables(slots: list[str]) -> None:
    in_use = sum(slot in state.work().tables for slot in slots)
    with st.popover("More data" + f" ({in_use})" * bool(in_use), type="tertiary", key="optional_data"):
        for slot in slots:
            _choice(slot, optional=True)
            uploader(slot)
            with st.expander("Paste, or see a template"):
                _paste(slot)


def _choice(slot: str, optional: bool) -> None:
    work, about = state.work(), SLOTS[slot]
    choices = ({None: "None"} if optional else {}) | {table: table.name for table in work.choices_for(slot)}
    controls.choice(
        about.label + " (optional)" * optional,
        lambda table: state.update(state.work().using(slot, table)),
        f"A sample, or a file of yours: CSV, text, a workbook or Lowestoft, holding {SCHEMAS[about.kind].expected}. "
        "Choose several files at once for one file per fleet."
        + " New data resets this page's settings."
        * (not optional),
        choices,
        work.tables.get(slot),
        key=f"data {slot}",
    )


def uploader(slot: str, place: str = "") -> None:
    # A new key empties the uploader, so that it never names a file which was refused.
    key = f"upload_{slot}{place}_{st.session_state.get('received', 0)}"

    def uploaded() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state[key]]:
            upload.receive(slot, files)
            st.session_state["received"] = st.session_state.get("received", 0) + 1

    st.file_uploader(
        f"Upload your own {SLOTS[slot].label.lower()}",
        accept_multiple_files=True,
        key=key,
        on_change=uploaded,
        max_upload_size=limits.FILE_BYTES >> 20,
        label_visibility="collapsed",
    )


def _paste(slot: str) -> None:
    def pasted() -> None:
        upload.receive(slot, [("Pasted text", st.session_state[f"pasted {slot}"].encode())])

    with st.form(f"paste form {slot}", border=False):
        st.text_area("Cells copied from a spreadsheet, with their headers", key=f"pasted {slot}", height=180)
        st.form_submit_button("Read the text", on_click=pasted)
    st.download_button(
        "Template",
        template(SLOTS[slot].kind),
        f"{slot}_template.csv",
        "text/csv",
        key=f"template {slot}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
        help="A few made-up rows that show the layout.",
    )
