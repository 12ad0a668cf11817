"""The Data tab: what was read, and correcting it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Table, corrections, with_plus_group
from fishidx_core.data.ageing import key_view
from fishidx_core.data.table import CHECK
from fishidx_core.display.results import Exhibit
from fishidx_core.topics import SLOTS
from pages.ui import controls, show, state, upload

CORRECTED = " (corrected)"


def data_review(topic: str) -> None:
    for slot, table in state.work().tables_of(topic).items():
        show.exhibit(Exhibit(f"{SLOTS[slot].label}: {table.name}", table.contents(), table.credit))
        for caution in table.cautions:
            show.warning(caution)
        show.bullets(note for note in table.notes if not note.startswith(CHECK))
        files = upload.files_of(table.name.removesuffix(CORRECTED))
        if files and st.button("Read it another way", key=f"reread {slot}"):
            upload.receive(slot, files.files, files.options, reviewing=True)
            st.rerun()
        if table.measured:
            _key(slot, table)
        if "age" in table.frame:
            controls.switch(
                "The oldest age is a plus group",
                partial(_mark_plus_group, slot, table),
                "It then holds all older fish too, and is not followed as a year class.",
                "plus_group" in table.frame,
                key=f"plus {slot}",
            )
        controls.fold("See or correct the values", partial(_editor, slot, table), key=f"values {slot}")


def _key(slot: str, table: Table) -> None:
    def widen(width: float) -> None:
        state.attempt(lambda: _adopt(slot, key_view.with_length_class(table, width)))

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
            key=f"length class {slot}",
            width=180,
        )
        sample = list(keys)[-1] if keys else ""
        if len(keys) > 1:
            sample = st.selectbox("Sample", list(keys), len(keys) - 1, key=f"key sample {slot}", width=260)
    if keys:
        show.blocks([key_view.key_picture(keys[sample], sample), key_view.key_table(keys[sample], sample)])


def _mark_plus_group(slot: str, table: Table, plus: bool) -> None:
    _adopt(slot, with_plus_group(table, plus))


def _adopt(slot: str, corrected: Table) -> None:
    """The table as it was read stays on offer in the sidebar, and comes back when the corrections are undone."""
    work, name = state.work(), corrected.name.removesuffix(CORRECTED)
    earlier = [table for table in work.library if (table.kind, table.name) == (corrected.kind, name + CORRECTED)]
    work = replace(work, library=tuple(table for table in work.library if table not in earlier))
    for table in work.choices_for(slot):
        if (table.name, table.checksum, table.length_class) == (name, corrected.checksum, corrected.length_class):
            state.update(work.with_table(slot, table))
            return
    corrected = replace(corrected, name=name + CORRECTED)
    state.update(work.keeping(corrected).with_table(slot, corrected))


def _editor(slot: str, table: Table) -> None:
    """Its cells hold text, since the grid throws away whatever it can't read as a number."""
    with st.form(f"corrections {slot}", border=False):
        cells = st.data_editor(corrections.as_cells(table), num_rows="dynamic", key=f"editor {slot} {table.checksum}")
        if st.form_submit_button("Apply corrections"):
            try:
                corrected = corrections.corrected(table, cells)
            except InputError as error:
                show.error(f"{error} Nothing was changed.")
            else:
                if corrected is not table:
                    _adopt(slot, corrected)
                    st.rerun()
                show.paragraph("No value differs from the table's, so nothing was changed.", "small")
    show.table(f"{table.name} as read", table.frame)
