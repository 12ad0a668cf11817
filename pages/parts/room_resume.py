"""Offering the last work to a tab that has none."""

import streamlit as st

from fishidx_core.record import drafts
from pages.ui import show, state


def offer() -> None:
    """One line, and only in a tab that has changed nothing yet."""
    if state.address():
        return
    with show.reasons():
        for draft in drafts.drafts_of(state.chair())[:1]:
            with st.container(horizontal=True, vertical_alignment="center", key="last_work"):
                st.button("Continue your last work", type="primary", on_click=state.attempting(state.recover, draft.id))
                show.paragraph(f"{draft.label}, last changed {draft.changed}")
