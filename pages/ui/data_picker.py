"""A page's own ways to its data: another stock, an upload or pasted text."""

from collections.abc import Sequence

import streamlit as st

from fishidx_core.data.drop import SAMPLES
from fishidx_core.data.reader import template
from fishidx_core.data.stock import ROLES, Role
from fishidx_core.data.table import SCHEMAS
from fishidx_core.topics import Topic
from fishidx_core.topics.inputs import INPUTS
from pages.ui import controls, show, state, stock_choice, upload


def data_picker(topic: Topic) -> None:
    main = INPUTS[topic.name].main_role
    with st.container(key="data_picker", gap=None):
        stock_choice.chooser(stock_choice.name())
        if main:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="data_buttons"):
                uploader(main)
                with st.popover("Paste", type="tertiary", key=f"paste {main}"):
                    _paste(main)
        roles = dict.fromkeys([*topic.roles, *(sorted(SAMPLES) if main in SAMPLES else ())])
        _optional_tables([role for role in roles if role != main])
    if main in SAMPLES and state.work().stock.in_use.keys() >= SAMPLES:
        choices = {False: "By age", True: "By length"}
        controls.choice(
            "Sample of", "by_length", "", choices, radio=True, horizontal=True, label_visibility="collapsed"
        )


def _optional_tables(roles: Sequence[Role]) -> None:
    tables = state.work().stock.tables
    in_use = sum(role in tables for role in roles)
    with st.popover("More data" + f" ({in_use})" * bool(in_use), type="tertiary", key="optional_data"):
        for role in roles:
            show.paragraph(f"{ROLES[role][1]}: {tables[role].name if role in tables else 'none'}", "file")
            uploader(role)
            with st.expander("Paste, or see a template"):
                _paste(role)


def uploader(role: Role | None, place: str = "") -> None:
    upload.uploader(f"Upload: {ROLES[role][1]}" if role else "Upload the stock's files", role, place)


def ways_to_serve(topic: Topic) -> None:
    """For a page that the stock has no table for."""
    with st.container(horizontal=True, vertical_alignment="center", key="unserved_asked"):
        with st.container(width=160):
            uploader(INPUTS[topic.name].main_role, "_asked")
        help = "Your stock is kept, under Stock."
        st.button("See the example", key=f"example {topic.name}", help=help, on_click=stock_choice.open_example)


def _paste(role: Role) -> None:
    kind, holding = ROLES[role]

    def pasted() -> None:
        upload.receive([(f"Pasted text ({holding.lower()})", st.session_state[f"pasted {role}"].encode())], role)

    with st.form(f"paste form {role}", border=False):
        label, hint = "Cells copied from a spreadsheet, with their headers", f"It takes {SCHEMAS[kind].expected}."
        st.text_area(label, key=f"pasted {role}", height=180, placeholder=hint)
        st.form_submit_button("Read the text", on_click=pasted)
    st.download_button(
        "Template",
        template(kind),
        f"{role}_template.csv",
        "text/csv",
        key=f"template {role}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
        help="A few made-up rows that show the layout.",
    )
