"""Offering the last work to a tab that has none."""

import streamlit as st

from fishidx_core.record import drafts
from pages.parts import room_access
from pages.ui import show, state


def offer() -> None:
    """One line, and only in a tab that has changed nothing yet."""
    if state.draft():
        return
    with show.reasons():
        if last := next(iter(drafts.drafts_of(state.chair())), None):
            with st.container(horizontal=True, vertical_alignment="center", key="last_work"):
                st.button("Continue your last work", type="primary", on_click=state.attempting(state.recover, last.id))
                show.paragraph(f"Last changed {last.changed}: {last.label or 'a stock with no files'}")
        elif sentence := room_access.locked():
            with st.container(horizontal=True, vertical_alignment="center", key="last_work"):
                with st.popover(room_access.TITLE):
                    room_access.form()
                show.paragraph(sentence)
