"""Keeping answers off the screen while a room waits, in every tab. The rule is in record/withholding.py."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import streamlit as st

from fishidx_core.record import withholding
from fishidx_core.record.withholding import SWITCH, Withheld
from pages.ui import controls, show, state, ticker


def withheld() -> Withheld:
    """As it stood at the top of this run, so that one page never shows two states."""
    return st.session_state["withheld"]


def asked_afresh() -> Callable[[], Withheld]:
    """For a download, which is written later and outside the page's own thread."""
    return partial(withholding.withheld, state.work(), state.chair(), st.session_state.get("overruled", ()))


def watch() -> None:
    """In the menu of every page."""
    every = withholding.withheld(state.work(), state.chair()).causes
    overruled = st.session_state["overruled"] = [one for one in st.session_state.get("overruled", ()) if one in every]
    st.session_state["withheld"] = Withheld(tuple(cause for cause in every if cause not in overruled))
    if overruled:
        st.button("Hide again", on_click=overruled.clear, type="primary", icon=":material/visibility_off:")
    with st.container(key="watch_rooms"):
        _until_changed(every, count())


@st.fragment
def _until_changed(causes: tuple[str, ...], ticks: Iterator[int]) -> None:
    """Another tab may open a room, or reveal one. Tick 0 is in the page's own run, where a rerun would lose a click."""
    ticker.keep_rerunning("rooms")
    if any(not room.revealed for room in state.work().rooms):
        state.refresh_rooms()
    if next(ticks) and withholding.withheld(state.work(), state.chair()).causes != causes:
        st.rerun()


def notice(beside: Callable[[], None] = lambda: None) -> None:
    """Says why there are no answers, with the one way to see them."""
    with st.container(horizontal=True, vertical_alignment="center"):
        show.paragraph(withheld().sentence, "answer")
        beside()
        if withheld().causes == (SWITCH,):
            st.button("Show the statistics", on_click=state.change, args=("display.statistics_hidden", False))
        else:
            st.button("Look anyway", on_click=_overrule, help="In this tab only, until you press “Hide again”.")


def _overrule() -> None:
    st.session_state["overruled"] += withheld().causes


def switch() -> None:
    controls.switch(
        "Hide the statistics",
        "display.statistics_hidden",
        "On every page, so that the room has its say before it sees what the data say.",
    )
