"""Gathering What if's stock from the other pages, the files and what was typed, and saying where each part is from."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fishidx_core.data.stock import Role
from fishidx_core.display.text import number, span, spans
from fishidx_core.errors import Missing
from fishidx_core.lengths.prepare import growth_in_force
from fishidx_core.lengths.present.findings import described, doubts_about_growth
from fishidx_core.topics import what_if_lengths
from fishidx_core.topics.natural_mortality import NaturalMortality, natural_mortality, rough_natural_mortality
from fishidx_core.topics.table_facts import plus_group_said
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.what_if_fishing import SOURCES, FishingRate, fishing_rate, selectivity, sources_on_offer
from fishidx_core.topics.what_if_today import never_caught, stock_of, weights_forecast
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import Stock
from fishidx_core.what_if.prepare import by_age
from fishidx_core.whole_stock.analysis import Analysis as WholeStock
from fishidx_core.whole_stock.present.findings import assumptions, units_guessed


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
    if from_growth := is_built_from_growth(work):
        growth_in_force(work.tables["lengths"], work.lengths)
    elif weights_role(work) not in work.tables:
        raise Missing("What do the fish weigh? Add mean weights at age.", "weights")
    if not (_maturity_is_typed(work) or "maturity" in work.tables):
        if from_growth:
            raise Missing("At what length are half of the fish mature? FishBase has it, as Lm.", "mature_length")
        raise Missing("At what age are half of the fish mature? Give that age, or add a file of maturity.", "maturity")
    m = _natural_mortality(work)
    fishing = fishing_rate(work, run, m)
    found = (
        _in_the_long_run(work, run, m, fishing)
        if isinstance(fishing, FishingRate)
        else _from_today(work, run, m, fishing)
    )
    if not (sizes := what_if_lengths.sizes(work, run)):
        return found
    growth = described(sizes.growth, sizes.unit)
    doubts = doubts_about_growth(sizes.growth, work.tables["lengths"]) if sizes.counts else []
    return replace(
        found,
        stock=replace(found.stock, sizes=sizes),
        sources=found.sources | ({"Growth": growth} if from_growth else {}),
        notes=(*found.notes, f"Sizes and ages are matched by {growth}."),
        warnings=tuple(dict.fromkeys([*found.warnings, *doubts])),
    )


def is_built_from_growth(work: Workspace) -> bool:
    """With no weights at age, they come from growth. The Stock page's fit needs them by age."""
    return "lengths" in work.tables and weights_role(work) not in work.tables and "catch" not in sources_on_offer(work)


def _from_today(work: Workspace, run: Runner, m: NaturalMortality, whole: WholeStock) -> GatheredStock:
    typed, data, tables = work.what_if_overrides, whole.data, work.tables
    assert data.catch_weights is not None and data.stock_weights is not None
    ages, forecast = pd.Index(data.ages), weights_forecast(work, run, whole)
    weight = np.where(forecast > 0, forecast, data.catch_weights[-1])
    apart = not np.array_equal(data.stock_weights, data.catch_weights)
    maturity, maturity_source = _maturity(work, ages, [])  # It refuses a file that stops short.
    if data.maturity is not None and not _maturity_is_typed(work):
        maturity, maturity_source = pd.Series(data.maturity[-1]), tables["maturity"].name
    stock = stock_of(whole, weight, data.stock_weights[-1] if apart else weight, maturity.to_numpy())
    if typed.spawning_time:
        stock = replace(stock, spawning_time=typed.spawning_time, f_before_spawning=(), m_before_spawning=())
    year, weighed = whole.year_of("fishing"), tables[weights_role(work)].name
    sources = {
        "Fishing": f"F = {number(stock.f_now, 2)} at ages {span(*data.f_ages)} in {year}, from {SOURCES['catch']}",
        "Natural deaths": f"M = {number(m.value, 2)}, {m.source}"
        if m.by_age is None
        else tables["natural_mortality"].name,
        "Weights": ("the Weights page's forecast" if (forecast > 0).any() else f"the latest in {weighed}")
        + (f"; {tables['stock_weights'].name} for spawners" if apart else ""),
        "Maturity": maturity_source,
    }
    warnings = [caution.text for caution in whole.findings.warnings]
    if typed.natural_mortality:
        warnings.append("The stock is fitted again with the M typed here, so F may differ from the Stock page's.")
    if typed.half_caught_age:  # Today's fish were not counted with that gear.
        caught = selectivity(work, run, ages)
        other = replace(stock, selectivity=tuple(caught.by_age), today=None)
        stock, sources["Selectivity"] = replace(other, fishing_mortality=stock.f_now / other.f_share), caught.source
    notes = list(data.notes)
    if len(spared := data.ages[never_caught(whole)]):
        notes.append(f"No fish aged {spans(spared)} were caught lately, so the fit's deaths there count as natural.")
    guessed = units_guessed(whole, weights_role(work)) if stock.today else ""
    return GatheredStock(
        stock, sources, tuple(filter(None, [*assumptions(whole), guessed])), tuple(warnings), tuple(notes)
    )


def _in_the_long_run(work: Workspace, run: Runner, m: NaturalMortality, fishing: FishingRate) -> GatheredStock:
    typed, notes, weights = work.what_if_overrides, list[str](), work.tables.get(weights_role(work))
    if weights:
        weight, weighed = by_age.weights(weights.frame, notes), by_age.table_name(weights)
    else:
        measured = work.tables["lengths"]
        weight, weighed = what_if_lengths.weights(measured, growth_in_force(measured, work.lengths), m.value)
    ages = weight.index
    maturity, maturity_source = _maturity(work, ages, notes)
    caught = selectivity(work, run, ages)
    stock = Stock(
        ages=tuple(ages),
        weight=tuple(weight),
        selectivity=tuple(by_age.shares_at_ages("selectivity", caught.by_age, ages, notes)),
        maturity=tuple(maturity),
        fishing_mortality=float(fishing.f),
        natural_mortality=m.value,
        plus_group=ends_in_plus_group(work) or not weights,
        spawning_time=typed.spawning_time if weights else 0.5,
        f_sd=fishing.f_sd,
        m_sd=m.sd,
        z_sd=fishing.z_sd,
        natural_mortality_at_age=() if m.by_age is None else tuple(by_age.at_ages(m.by_age, ages)),
        unit=weights.unit if weights else "",
    )
    sources = {
        "Fishing": f"F = {number(fishing.f, 2)}, {fishing.source}",
        "Selectivity": caught.source,
        "Natural deaths": f"M = {number(m.value, 2)}, {m.source}",
        "Weights": weighed,
        "Maturity": maturity_source,
    }
    warnings = [*fishing.warnings, *caught.warnings]
    if unweighed := [age for age, share in caught.by_age.items() if age < int(ages[0]) and share > by_age.NEARLY_NONE]:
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


def _maturity_is_typed(work: Workspace) -> bool:
    typed = work.what_if_overrides
    return bool(typed.half_mature_age or (typed.half_mature_length and work.growth))


def _maturity(work: Workspace, ages: pd.Index, notes: list[str]) -> tuple[pd.Series, str]:
    if work.growth and (typed := work.what_if_overrides.half_mature_length):
        return what_if_lengths.maturity(typed, work.growth, ages), f"half at a length of {typed:g}, as typed"
    if typed := work.what_if_overrides.half_mature_age:
        return by_age.logistic("mature", typed, ages), f"half at age {typed:g}, as typed"
    table = work.tables["maturity"]
    return by_age.maturity_at_ages(by_age.recent_mean(table.frame, "maturity"), ages, notes), by_age.table_name(table)


def _natural_mortality(work: Workspace) -> NaturalMortality:
    typed = work.what_if_overrides.natural_mortality
    given = natural_mortality(work) if "catch" in sources_on_offer(work) else rough_natural_mortality(work)
    if m := NaturalMortality(typed, "as typed") if typed else given:
        return m
    raise Missing(
        "How fast do the fish die of natural causes? Give M, or add a file of it. "
        "If it isn't known, take 5.4 over the greatest age that the species reaches.",
        "natural_mortality",
    )
