"""Sending a figure to the browser, where chart.js draws it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly

from fishidx_core.display import plotting
from pages.ui import live

MAIN = "main_picture"
"""The key of the one that takes the height of its place, and shows its own title."""
Click = Callable[[dict[str, Any]], None]
"""Takes a point's `x` and `customdata`."""

# Streamlit serves no file from another package, so the installed Plotly travels as a component's script.
_BUNDLE = (Path(plotly.__file__).with_name("package_data") / "plotly.min.js").read_text(encoding="utf-8")
_PLOTLY = st.components.v2.component(
    "plotly", js=f'{_BUNDLE}\ndispatchEvent(new Event("plotlyloaded"));\nexport default () => {{}};'
)


def load_plotly() -> None:
    """Once for each tab, since it would add a tenth of a second to every click."""
    with st.container(key="plotly"):  # Always there, so that what follows keeps its place.
        if not st.session_state.get("plotly_sent"):
            _PLOTLY()
            st.session_state["plotly_sent"] = True


def _send_plotly_again() -> None:
    st.session_state["plotly_sent"] = False


def packed(title: str, file_stem: str, drawing: plotting.Drawing) -> dict[str, str]:
    mark = {"title": plotting.SIMULATED_MARK} if st.session_state["simulated"] else {}
    layout = drawing["layout"] | mark | {"template": None}  # The browser has the theme's.
    return {"title": title, "file": file_stem, "json": to_json_plotly({"data": drawing["data"], "layout": layout})}


def draw(key: str, figure: dict[str, str], on_click: Click | None = None) -> None:
    def clicked() -> None:
        if on_click and (point := st.session_state[key].get("point")):
            on_click(point)

    data = {"figure": figure, "clickable": bool(on_click), "main": key == MAIN}
    live.COMPONENT(key=key, data=data, on_point_change=clicked, on_no_plotly_change=_send_plotly_again)
