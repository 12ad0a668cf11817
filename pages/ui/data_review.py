"""The Data tab: what was read, and correcting it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Table, from_frame, with_plus_group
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
    """The table as it was read stays on offer in the sidebar."""
    work, name = state.work(), corrected.name.removesuffix(CORRECTED) + CORRECTED
    earlier = [table for table in work.library if (table.kind, table.name) == (corrected.kind, name)]
    work = replace(work, library=tuple(table for table in work.library if table not in earlier))
    corrected = replace(corrected, name=name)
    state.update(work.keeping(corrected).with_table(slot, corrected))


def _editor(slot: str, table: Table) -> None:
    whole = {column: st.column_config.NumberColumn(format="%d", step=1) for column in ("year", "age")}
    with st.form(f"corrections {slot}", border=False):
        edited = st.data_editor(
            table.frame, num_rows="dynamic", column_config=whole, key=f"editor {slot} {table.checksum}"
        )
        if st.form_submit_button("Apply corrections"):
            try:
                checked = from_frame(table.kind, edited.dropna(how="all"))
            except InputError as error:
                show.error(f"{error} Nothing was changed.")
            else:
                about_old_values = from_frame(table.kind, table.frame).notes
                kept = [note for note in table.notes if note not in about_old_values]
                notes = tuple(dict.fromkeys([*kept, "Cells were corrected after reading.", *checked.notes]))
                _adopt(slot, replace(table, frame=checked.frame, notes=notes))
                st.rerun()
    show.table(f"{table.name} as read", table.frame)
