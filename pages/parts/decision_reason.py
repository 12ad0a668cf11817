"""The reason for a decision, and the button that records it, for a room and for What if."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from fishidx_core import InputError
from pages.ui import show, state

_AS_TYPED = st.components.v2.component("as_typed", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))


def ask(subject: str, recorded: str, longest: int, record: Callable[[str], None]) -> None:
    """A reason that is typed but not yet recorded waits in the box, on whichever page or tab it is next drawn."""
    notes, note = state.notes(), f"why {subject}"
    key = f"{note} {hash(recorded)}"
    why = st.text_area(
        "Why it was chosen",
        notes.get(note, recorded),
        height=80,
        max_chars=longest,
        key=key,
        on_change=lambda: notes.update({note: st.session_state[key]}),
    )
    _AS_TYPED(key="as_typed")
    refusal = st.empty()
    # Not in a callback, so that a refusal shows here and not on the page that the popover covers.
    if st.button("Record the decision", type="primary"):
        try:
            record(why)
        except InputError as error:
            with refusal:
                show.error(str(error))
        else:
            notes.pop(note, None)
            st.rerun()
