"""Keeping answers off the screen while a room waits, in every tab. The rule is in record/withholding.py."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from fishidx_core.record import withholding
from fishidx_core.record.withholding import SWITCH, Withheld
from pages.ui import controls, show, state

_OTHER_TABS = st.components.v2.component("tabs", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))


def withheld() -> Withheld:
    """As it stood at the top of this run, so that one page never shows two states."""
    return st.session_state["withheld"]


def watch() -> None:
    """In the menu of every page. It runs again when another tab of this browser opens, reveals or deletes a room."""
    every = withholding.withheld(state.work(), state.chair()).causes
    overruled = st.session_state["overruled"] = [one for one in st.session_state.get("overruled", ()) if one in every]
    st.session_state["withheld"] = Withheld(tuple(cause for cause in every if cause not in overruled))
    if overruled:
        st.button("Hide again", on_click=overruled.clear, type="primary", icon=":material/visibility_off:")
    _OTHER_TABS(key="watch_rooms", data={"causes": " ".join(every)}, on_heard_change=lambda: None)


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
