"""The rarer parts of the paper's design vector, and its bounds."""

from dataclasses import fields, replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.catch_curve import Bounds, Design
from fishidx_core.catch_curve.design import Grouped
from pages.ui import controls, show, state

DESIGN = "catch_curve.design."
SYMBOLS = dict(zip((field.name for field in fields(Bounds)), ("Z", "β_k", "α", "τ", "ρ", "n", "σ"), strict=True))


def suggest_again(error: InputError | None = None) -> None:
    settings = state.work().catch_curve
    suggested = replace(settings, design=Design(), fully_caught_age=None)
    if suggested != settings:
        key = "suggest" if error is None else "suggest, after an error"
        st.button("Use the suggested design", key, on_click=state.change, args=("catch_curve", suggested))


def design_controls(shown: Grouped, design: Design) -> None:
    show.paragraph("For the paper's Cases 1–4:", "small")
    for name in ("min_proportion", "plus_age"):
        controls.setting(DESIGN + name, default=getattr(shown, name))
    controls.setting(DESIGN + "last_age")
    for name, symbol in SYMBOLS.items():
        _bound(name, symbol, getattr(design.bounds, name))
    controls.setting("catch_curve.seed")
    suggest_again()


def _bound(name: str, symbol: str, ends: tuple[float, float]) -> None:
    path, words = f"{DESIGN}bounds.{name}", name.replace("_", " ")

    def store(position: int, value: float) -> None:
        lower, upper = state.work().get(path)
        state.change(path, (lower, value) if position else (value, upper))

    for position, (column, end) in enumerate(zip(st.columns(2), ("Least", "Most"), strict=True)):
        with column:
            controls.number(
                f"{end} {symbol}",
                lambda value, position=position: store(position, value),  # type: ignore[misc]
                f"A bound on the {words}, and an end of its uniform prior.",
                0.0,
                1e6,
                ends[position],
            )
