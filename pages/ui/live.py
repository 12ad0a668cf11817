"""The parts of the first screen that are markup. Unlike `st.html`, they can hold buttons, and keep the focus."""

from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

# One module for markup and charts, or a first chart would wait for its own behind all of the sidebar's controls.
_FILES = ("handles.js", "chart.js", "live.js")
_SCRIPT = "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in _FILES)
# Plotly puts its styles in the page's head, where a shadow root wouldn't see them.
COMPONENT = st.components.v2.component("live", js=_SCRIPT, isolate_styles=False)


def draw(name: str, markup: str, actions: Mapping[str, Callable[[], None]] | None = None) -> None:
    """`actions` are for the markup's buttons, by their `data-press`. Nothing sanitises it, so escape all text."""

    def pressed() -> None:
        if action := (actions or {}).get(str(st.session_state[name].get("pressed"))):
            action()

    data = {"name": name, "markup": markup}
    COMPONENT(key=name, data=data, on_pressed_change=pressed)
