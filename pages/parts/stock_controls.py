"""The Stock page's sidebar."""

from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data.stock import Role
from fishidx_core.topics.natural_mortality import natural_mortality, typed_m, without_typed_m
from fishidx_core.topics.table_facts import in_unit
from fishidx_core.topics.whole_stock import problem_of
from fishidx_core.whole_stock.prepare import ClosureInDoubt, NeedsM, series_of, years_of_zeros
from pages.ui import controls, state
from pages.ui.compute import run
from pages.ui.data_review import plus_group_switch

UNITS: dict[Role, tuple[str, dict[str, str]]] = {
    "catch": ("The catch is counted in", {"fish": "Single fish", "thousands": "Thousands", "millions": "Millions"}),
    "stock_weights": ("The stock's weights are in", controls.named(["g", "kg", "lb"])),
    "catch_weights": ("The catch's weights are in", controls.named(["g", "kg", "lb"])),
}


def design() -> None:
    _surveys()
    _natural_mortality()
    _ages()
    if state.work().whole_stock.zero_years and len(years_of_zeros(state.work().stock)):
        controls.setting("whole_stock.zero_years")
    with st.popover("Reference points", width="stretch"):
        for name in ("reference_f", "reference_spawners"):
            controls.setting(f"whole_stock.{name}", placeholder="None")


def _surveys() -> None:
    has_ages = series_of(state.work().stock)
    used = [name for name in has_ages if name not in state.work().whole_stock.left_out]

    def use(chosen: tuple[str, ...]) -> None:
        state.change("whole_stock.left_out", tuple(name for name in has_ages if name not in chosen))

    with st.popover(f"Surveys in use: {len(used)} of {len(has_ages)}", width="stretch"):
        controls.several("Surveys in use", use, "Click one to switch it off or on.", controls.named(has_ages), used)
        if indices := [name for name in used if not has_ages[name]]:
            help = "These follow the fish that the fleet takes. Other indices without ages follow the spawners."
            controls.several("A fishery's catch rates", "whole_stock.catch_rates", help, controls.named(indices))


def _natural_mortality(key: str = "M") -> None:
    def give(m: float | None) -> None:
        state.update(without_typed_m(state.work()).changed("whole_stock.natural_mortality", m))

    m, typed = natural_mortality(state.work()), typed_m(state.work())
    empty = "Needed" if not m else f"{m.value:.2g}, estimated" if m.by_age is None else "From the file"
    help = "One value for all years and ages, on every page. Leave it empty to use the stock's file."
    options = dict(value=None, can_be_empty=True, placeholder=empty, step=0.01, key=key)
    controls.number("Natural mortality (M)", give, help, 0.001, 5.0, typed, **options)


def _ages() -> None:
    work = state.work()
    try:
        ages = work.whole_stock.f_ages or problem_of(work, run).data.f_ages
    except InputError:
        return
    every = work.stock.tables["catch"].frame["age"]
    help = "F is the mean over these ages. They start as those that hold the middle 80% of the recent catch."
    controls.slider("F's ages", "whole_stock.f_ages", help, int(every.min()), int(every.max()), ages)


def _count_in(role: Role, unit: str) -> None:
    state.update(in_unit(state.work(), role, unit))


def more() -> None:
    for role, (label, units) in UNITS.items():
        if table := state.work().stock.tables.get(role):
            help = "It scales the tonnes, and changes neither F nor the stock's course."
            controls.choice(
                label, partial(_count_in, role), help, {"": "Not stated", **units}, table.unit * (table.unit in units)
            )
    marked = bool(state.work().stock.tables["catch"].rows("ages")["plus_group"].any())
    plus_group_switch("The catch ends in a plus group", "catch", "A plus group holds all older fish too.", marked)
    for name in ("unrecorded", "creep", "fishing_step", "allowance", "validate_years"):
        controls.setting(f"whole_stock.{name}")


def remedy(error: InputError) -> None:
    if isinstance(error, ClosureInDoubt):
        controls.setting("whole_stock.zero_years", radio=True)
    elif isinstance(error, NeedsM):
        _natural_mortality("M asked for")
