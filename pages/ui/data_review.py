"""The Data tab: what was read, and correcting it."""

from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Table, corrections
from fishidx_core.data.ageing import key_view
from fishidx_core.data.stock import ROLES, Role, StockFile
from fishidx_core.data.table import CHECK
from fishidx_core.display.results import Exhibit
from fishidx_core.topics import TOPICS, table_facts
from fishidx_core.topics.topic import stand_ins
from pages.ui import controls, show, state, upload
from pages.ui.file_list import file_list


def data_review(topic: str) -> None:
    stock, roles = state.work().stock, TOPICS[topic].roles
    sources = list(dict.fromkeys(filter(None, map(stock.source_of, roles))))
    file_list(*roles, *sources)
    show.bullets(stand_ins(stock, roles))
    for role in sources:
        _review(role, stock.tables[role])


def _review(role: Role, table: Table) -> None:
    show.exhibit(Exhibit(f"{ROLES[role][1]}: {table.name}", table.contents(), table.credit))
    for caution in table.cautions:
        show.warning(caution)
    show.bullets(note for note in table.notes if not note.startswith(CHECK))
    if table.is_at_age:
        help = "It then holds all older fish too, and is not followed as a year class."
        plus_group_switch("The oldest age is a plus group", role, help, "plus_group" in table.frame, key=f"plus {role}")
    files = table_facts.files_for(state.work(), role)
    for position, file in enumerate(files):
        place, which = f"{role} {position}", f": {show.literal(file.name)}" * (len(files) > 1)
        if content := upload.content_of(file):
            st.button(
                f"Read it another way{which}",
                key=f"reread {place}",
                on_click=upload.review,
                args=(file.name, content, role),
            )
        if file.table:
            if file.table.measured:
                _key(place, file, file.table)
            controls.fold(
                f"See or correct the values{which}", partial(_editor, place, file, file.table), f"values {place}"
            )


def plus_group_switch(label: str, role: Role, help: str, is_on: bool, key: str = "") -> None:
    def say(plus: bool) -> None:
        state.update(table_facts.saying_plus_group(state.work(), role, plus))

    controls.switch(label, say, help, is_on, key=key or label)


def _correct(file: StockFile, table: Table) -> None:
    state.update(table_facts.corrected(state.work(), file, table))


def _key(place: str, file: StockFile, table: Table) -> None:
    def widen(width: float) -> None:
        state.attempt(lambda: _correct(file, key_view.with_length_class(table, width)))

    keys = key_view.keys_of(table)
    with st.container(horizontal=True):
        controls.number(
            "Length class",
            widen,
            "The width of the key's classes, in the file's units. Use those in which fish were picked for ageing.",
            0.001,
            100_000.0,
            table.length_class,
            step=1.0,
            key=f"length class {place}",
            width=180,
        )
        sample = list(keys)[-1] if keys else ""
        if len(keys) > 1:
            sample = st.selectbox("Sample", list(keys), len(keys) - 1, key=f"key sample {place}", width=260)
    if keys:
        show.blocks([key_view.key_picture(keys[sample], sample), key_view.key_table(keys[sample], sample)])


def _editor(place: str, file: StockFile, table: Table) -> None:
    """Its cells hold text, since the grid throws away whatever it can't read as a number."""
    with st.form(f"corrections {place}", border=False):
        cells = st.data_editor(corrections.as_cells(table), num_rows="dynamic", key=f"editor {place} {table.checksum}")
        if st.form_submit_button("Apply corrections"):
            try:
                corrected = corrections.corrected(table, cells)
            except InputError as error:
                show.error(f"{error} Nothing was changed.")
            else:
                if corrected is not table:
                    _correct(file, corrected)
                    st.rerun()
                show.paragraph("No value differs from the table's, so nothing was changed.", "small")
    show.table(f"{table.name} as read", table.frame)
