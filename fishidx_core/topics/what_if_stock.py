"""Gathering What if's stock from the other pages, the files and what was typed, and saying where each part is from."""

from dataclasses import dataclass

import pandas as pd

from fishidx_core.data import Table
from fishidx_core.data.stock import Role
from fishidx_core.display.text import number, spans
from fishidx_core.topics.natural_mortality import NaturalMortality, natural_mortality
from fishidx_core.topics.table_facts import plus_group_said
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.what_if_fishing import Missing, fishing_rate, selectivity
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import Stock
from fishidx_core.what_if.prepare import by_age


@dataclass(frozen=True)
class GatheredStock:
    stock: Stock
    sources: dict[str, str]
    """A few words on each input."""
    assumptions: tuple[str, ...]
    """Those in force on the pages that the fishing is from."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def gathered(work: Workspace, run: Runner) -> GatheredStock:
    """Raises Missing for the first thing that is. The fits come last, so that no one waits to be asked."""
    typed = work.what_if_overrides
    notes: list[str] = []
    weights = _weights(work)
    weight = by_age.weights(weights.frame, notes)
    ages = weight.index
    maturity, maturity_source = _maturity(work, ages, notes)
    m = _natural_mortality(work)
    fishing = fishing_rate(work, run, m)
    caught = selectivity(work, run, m, fishing, ages)
    stock = Stock(
        ages=tuple(ages),
        weight=tuple(weight),
        selectivity=tuple(by_age.shares_at_ages("selectivity", caught.by_age, ages, notes)),
        maturity=tuple(maturity),
        fishing_mortality=float(fishing.f),
        natural_mortality=m.value,
        plus_group=ends_in_plus_group(work),
        spawning_time=typed.spawning_time,
        f_sd=fishing.f_sd,
        m_sd=m.sd,
        z_sd=fishing.z_sd,
        natural_mortality_at_age=() if m.by_age is None else tuple(by_age.at_ages(m.by_age, ages)),
        unit=weights.unit,
    )
    sources = {
        "Fishing": f"F = {number(fishing.f, 2)}, {fishing.source}",
        "Selectivity": caught.source,
        "Natural deaths": f"M = {number(m.value, 2)}, {m.source}",
        "Weights": by_age.table_name(weights),
        "Maturity": maturity_source,
    }
    warnings = [*fishing.warnings, *caught.warnings]
    if unweighed := [age for age, share in caught.by_age.items() if age < ages[0] and share > by_age.NEARLY_NONE]:
        warnings.append(
            f"The ages don't line up: fish are caught at age {spans(unweighed)}, but the weights start at {ages[0]}. "
            "The young are left out, so sparing them would gain more than is shown."
        )
    return GatheredStock(stock, sources, fishing.assumptions, tuple(warnings), tuple(notes))


def weights_role(work: Workspace) -> Role:
    return "catch_weights" if "catch_weights" in work.tables else "stock_weights"


def ends_in_plus_group(work: Workspace) -> bool:
    """The ages are those of the weights."""
    return work.what_if_overrides.plus_group and plus_group_said(work, weights_role(work)) is not False


def _weights(work: Workspace) -> Table:
    if table := work.tables.get(weights_role(work)):
        return table
    raise Missing("What do the fish weigh? Add mean weights at age.", "weights")


def _maturity(work: Workspace, ages: pd.Index, notes: list[str]) -> tuple[pd.Series, str]:
    if typed := work.what_if_overrides.half_mature_age:
        return by_age.logistic("mature", typed, ages), f"half at age {typed:g}, as typed"
    if table := work.tables.get("maturity"):
        shares = by_age.recent_mean(table.frame, "maturity")
        return by_age.maturity_at_ages(shares, ages, notes), by_age.table_name(table)
    raise Missing("At what age are half of the fish mature? Give that age, or add a file of maturity.", "maturity")


def _natural_mortality(work: Workspace) -> NaturalMortality:
    typed = work.what_if_overrides.natural_mortality
    if m := NaturalMortality(typed, "as typed") if typed else natural_mortality(work):
        return m
    raise Missing(
        "How fast do the fish die of natural causes? Give M, or add a file of it. "
        "If it isn't known, take 5.4 over the greatest age that the species reaches.",
        "natural_mortality",
    )
