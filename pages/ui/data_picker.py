"""The sidebar's choice of data: a sample, a file already loaded, an upload or pasted text."""

import streamlit as st

from fishidx_core.data import limits, template
from fishidx_core.data.table import SCHEMAS
from fishidx_core.topics import SLOTS
from pages.ui import controls, state, upload


def data_picker(slots: list[str]) -> None:
    _slot(slots[0], optional=False)
    for slot in slots[1:]:
        icon = ":material/check:" if slot in state.work().tables else ":material/add:"
        with st.expander(f"{SLOTS[slot].label} (optional)", icon=icon, key=f"fold {slot}"):
            _slot(slot, optional=True)


def _slot(slot: str, optional: bool) -> None:
    work, about = state.work(), SLOTS[slot]
    choices = ({None: "None"} if optional else {}) | {table: table.name for table in work.choices_for(slot)}
    controls.choice(
        about.label,
        lambda table: state.update(state.work().using(slot, table)),
        "A sample, or any file of yours that suits. New main data resets this page's settings.",
        choices,
        work.tables.get(slot),
        key=f"data {slot}",
    )
    # A new key empties the uploader, so that it never names a file which was refused.
    key = f"upload_{slot}_{st.session_state.get('received', 0)}"

    def uploaded() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state[key]]:
            upload.receive(slot, files)
            st.session_state["received"] = st.session_state.get("received", 0) + 1

    def pasted() -> None:
        upload.receive(slot, [("Pasted text", st.session_state[f"pasted {slot}"].encode())])

    st.file_uploader(
        "Upload your own",
        accept_multiple_files=True,
        key=key,
        on_change=uploaded,
        max_upload_size=limits.FILE_BYTES >> 20,
        help=(
            f"CSV, text, xlsx or Lowestoft, holding {SCHEMAS[about.kind].expected}. "
            f"Choose several at once for one file per fleet."
        ),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste", type="tertiary", key=f"paste {slot}"), st.form(f"paste form {slot}", border=False):
            st.text_area("Cells copied from a spreadsheet, with their headers", key=f"pasted {slot}", height=180)
            st.form_submit_button("Read the text", on_click=pasted)
        st.download_button(
            "Template",
            template(about.kind),
            f"{slot}_template.csv",
            "text/csv",
            key=f"template {slot}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
            help="A few made-up rows that show the layout.",
        )
