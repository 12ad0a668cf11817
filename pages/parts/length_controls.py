"""The catch curve's sidebar for lengths, the question about growth, and dragging the classes."""

from functools import partial
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data.table import LENGTH_UNITS
from fishidx_core.errors import Missing
from fishidx_core.lengths import Settings
from fishidx_core.lengths.analysis import Analysis
from fishidx_core.lengths.prepare import of_source
from fishidx_core.lengths.present import views
from fishidx_core.topics import LENGTHS, Study
from fishidx_core.topics.table_facts import in_unit
from pages.ui import controls, data_picker, show, state
from pages.ui.compute import run


def growth(place: str = "") -> None:
    """`place` tells these from the same boxes elsewhere on the page."""
    work = state.work()
    table, fitted = work.tables.get("lengths"), work.growth if work.growth and work.growth.covariance else None
    unit = table.unit if table else "cm"
    if not unit:  # An L∞ in another unit than the fish would give a plausible Z, so this is asked first.
        unit_choice(place)
    waits = not (unit or work.lengths.linf or work.lengths.k)
    left, right = st.columns(2)
    with left:
        empty = f"{fitted.linf:.3g}" if fitted else ""
        controls.setting("lengths.linf", unit=unit, placeholder=empty, disabled=waits, key=f"linf{place}")
    with right:
        empty = f"{fitted.k:.2g}" if fitted else ""
        controls.setting("lengths.k", placeholder=empty, disabled=waits, key=f"k{place}")


def unit_choice(place: str = "") -> None:
    controls.choice(
        "The lengths are in",
        lambda unit: state.update(in_unit(state.work(), "lengths", unit)),
        "L∞ and every size are then in that unit.",
        controls.named(LENGTH_UNITS),
        state.work().tables["lengths"].unit,
        radio=True,
        horizontal=True,
        key=f"length unit{place}",
    )


def _move(analysis: Analysis, end: str, position: int) -> None:
    first, last = analysis.problem.chosen[[0, -1]]
    settings = analysis.with_classes(*((position, last) if end == "first" else (first, position)))
    state.change("lengths", settings)


def picture_used(study: Study[Analysis], point: dict[str, Any]) -> None:
    """A handle stands on the first class's lower edge, or the last one's upper."""
    if (end := point.get("customdata")) in ("first", "last"):
        _move(study.analysis, end, study.analysis.classes.holding(point["x"] + (1e-6 if end == "first" else -1e-6)))


def usual() -> None:
    work = state.work()
    table = work.tables["lengths"]
    if "source" in table.frame and table.frame["source"].nunique() > 1:
        sources = controls.named(table.frame["source"].unique())
        current = work.lengths.source if work.lengths.source in sources else of_source(table, None)[1]
        controls.choice("Source", _choose_source, "The gear or fleet. They are never added up.", sources, current)
    try:
        analysis = LENGTHS.study(work, run).analysis
    except InputError as error:
        if not isinstance(error, Missing):  # That question is asked on the page itself.
            growth()
            for column, end in zip(st.columns(2), ("first", "last"), strict=True):
                with column:
                    controls.setting(f"lengths.{end}_length", placeholder="A length")
        return
    growth()
    edges, ends = analysis.classes.edges, analysis.problem.chosen[[0, -1]]
    for column, end, choices, at in zip(st.columns(2), ("first", "last"), analysis.class_choices, ends, strict=True):
        with column:
            names = {position: f"{edges[position]:g}–{edges[position + 1]:g}" for position in choices}
            help = "Of those that are fitted. You can also drag its tab on the picture."
            controls.choice(f"{end.title()} class", partial(_move, analysis, end), help, names, at)


def _choose_source(source: str) -> None:
    settings = state.work().lengths.with_defaults("year", "first_length", "last_length")
    state.update(state.work().changed("lengths", settings).changed("lengths.source", source))


def more() -> None:
    table = state.work().tables["lengths"]
    if table.unit:
        unit_choice("_more")
    dated = ("year", "pooled_years") * ("year" in table.frame)
    for name in (*dated, "class_width", "t0", "big_fish_avoid", "allowance"):
        controls.setting(f"lengths.{name}")
    controls.setting("catch_curve.life.m", placeholder="From the stock, or from K")


def ask(error: InputError) -> None:
    settings = state.work().lengths
    with st.container(width=420):
        if isinstance(error, Missing):
            growth("_asked")
            data_picker.uploader("lengths", "_asked")
        elif settings != (usual := Settings(settings.linf, settings.k, settings.t0)):
            st.button("Use the usual classes", on_click=state.change, args=("lengths", usual))
    if curve := state.work().growth:
        show.blocks(views.growth(curve, state.work().tables["lengths"], None))
