"""Reruns a fragment every second or two, so that it sees what phones and other tabs have done."""

from pathlib import Path

import streamlit as st

_TICKER = st.components.v2.component("ticker", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))


def keep_rerunning(name: str) -> None:
    """Call it inside the fragment."""
    _TICKER(key=f"ticker_{name}", on_tick_change=lambda: None)
