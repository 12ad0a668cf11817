"""How hard, and at what ages, the stock is fished now, from the best of the other pages' fits."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd
from scipy.special import expit

from fishidx_core.catch_curve.analysis import Analysis as CatchCurve
from fishidx_core.catch_curve.present.findings import assumptions
from fishidx_core.display.results import Headline
from fishidx_core.display.text import number, span
from fishidx_core.errors import InputError, Missing, require
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.topics import lengths, whole_stock
from fishidx_core.topics.catch_curve import analysis_of
from fishidx_core.topics.natural_mortality import NaturalMortality
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.what_if_today import fishing_at_age, never_caught
from fishidx_core.topics.workspace import Workspace
from fishidx_core.topics.year_class import YEAR_CLASS, in_force
from fishidx_core.what_if.prepare.by_age import logistic
from fishidx_core.what_if.prepare.stock import F_SD
from fishidx_core.what_if.present.findings import length
from fishidx_core.what_if.settings import FishingSource
from fishidx_core.whole_stock.analysis import Analysis as WholeStock
from fishidx_core.whole_stock.prepare import ClosureInDoubt

SOURCES: dict[FishingSource, str] = {
    "catch": "the Stock page",
    "surveys": "the surveys alone",
    "catch_curve": "the catch curve",
}
"""The best first."""


@dataclass(frozen=True, eq=False)
class Selectivity:
    by_age: pd.Series
    source: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class FishingRate:
    f: float
    source: str
    f_sd: float = F_SD
    z_sd: float | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def whole_fit(work: Workspace, run: Runner) -> WholeStock:
    """The Stock page's own, unless another M is typed here."""
    if typed := work.what_if_overrides.natural_mortality:
        work = work.changed("whole_stock.natural_mortality", typed)
    try:
        return whole_stock.analysis_of(work, run)
    except ClosureInDoubt as error:
        raise Missing(str(error), "zero_years") from None


def fishing_rate(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate | WholeStock:
    """A Z at or below M ends the search: trying fits until one gave some fishing would overstate it."""
    if typed := work.what_if_overrides.fishing_mortality:
        return FishingRate(typed, "as typed")
    reasons: list[str] = []
    for source in sources_in_use(work):
        try:
            if source == "catch":
                return whole_fit(work, run)
            rate = (_surveys if source == "surveys" else _catch_curve)(work, run, m)
        except Missing:
            raise
        except InputError as error:
            reasons.append(f"There is no F from {SOURCES[source]}. {error}")
        else:
            return replace(rate, warnings=(*dict.fromkeys(reasons), *rate.warnings))
    question = "How hard is the stock fished? Give F, or add catch rates at age, age samples or lengths on home."
    raise Missing(" ".join([question, *reasons]), "fishing")


def sources_on_offer(work: Workspace) -> list[FishingSource]:
    """Those that have their data, the best first."""
    tables = work.tables
    has_catch = "catch" in tables and ("cpue" in tables or "indices" in tables)
    has_data = has_catch, "cpue" in tables, "ages" in tables or "lengths" in tables
    return [source for source, ready in zip(SOURCES, has_data, strict=True) if ready]


def sources_in_use(work: Workspace) -> list[FishingSource]:
    offered, chosen = sources_on_offer(work), work.what_if_overrides.source
    return [chosen] if chosen in offered else offered


def _surveys(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    z = YEAR_CLASS.study(work, run).analysis.surveys_headline
    require(z.estimate > 0, "Their year classes don't fade.")
    ruled_out = "catch" in work.tables and work.year_class.use_catch is False
    assumed = (*work.year_class.assumed, *["the recorded catch can't be relied on"] * ruled_out)
    return replace(_less_m(z, m, "surveys"), assumptions=assumed)


def _catch_curve(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    if work.shows_lengths:
        curve = lengths.analysis_of(work, run)
        assumed = ("the biggest fish keep away",) * bool(work.lengths.big_fish_avoid)
        warnings = tuple(caution.text for caution in curve.findings.warnings)
        return replace(_less_m(curve.headline, m, "catch_curve"), assumptions=assumed, warnings=warnings)
    rate = _less_m(_falling_curve(work, run).headline, m, "catch_curve")
    return replace(rate, assumptions=tuple(assumptions(work.catch_curve)))


def _falling_curve(work: Workspace, run: Runner) -> CatchCurve:
    analysis = analysis_of(work, run)
    require(analysis.falls, analysis.headline.sentence)
    return analysis


def _when(rate: Headline) -> str:
    return f", {span(*rate.years)}" if rate.years else ""


def _log_sd(rate: Headline) -> float:
    """From the leading range, which has the page's allowance in it."""
    return math.log(rate.upper / rate.estimate) / NORMAL_95 if rate.upper > rate.estimate else F_SD


def _less_m(z: Headline, m: NaturalMortality, source: FishingSource) -> FishingRate:
    if z.estimate <= m.value:
        raise Missing(
            f"Fishing can't be detected: the death rate from {SOURCES[source]} (Z = {number(z.estimate, 2)}) is no "
            f"more than natural deaths alone (M = {number(m.value, 2)}, {m.source}). Check M, or give F.",
            "natural_mortality",
            "fishing",
        )
    return FishingRate(z.estimate - m.value, f"Z less M, from {SOURCES[source]}{_when(z)}", z_sd=_log_sd(z))


def selectivity(work: Workspace, run: Runner, ages: pd.Index) -> Selectivity:
    typed, tables = work.what_if_overrides, work.tables
    if half_age := typed.half_caught_age:
        return Selectivity(logistic("caught", half_age, ages), f"half at age {half_age:g}, as typed")
    if typed.fishing_mortality and "catch" in sources_in_use(work):
        with suppress(InputError):
            whole = whole_fit(work, run)
            fishing = pd.Series(fishing_at_age(whole) * ~never_caught(whole), whole.data.ages)
            return Selectivity(fishing / fishing.max(), f"from {SOURCES['catch']}")
    question = "At what age are half of the fish big enough to catch? Give that age, or add the catch at age on home."
    if work.shows_lengths or ("lengths" in tables and ages.dtype == float):
        with suppress(InputError):
            curve = lengths.analysis_of(work, run)
            half_age, rise = curve.selection
            source = f"half at {length(curve.length_caught(0.5), curve.table.unit)}, from the lengths"
            return Selectivity(pd.Series(expit(rise * (ages - half_age)), ages), source)
    if "ages" not in tables:
        raise Missing(question, "selectivity")
    try:
        beta = _falling_curve(work, run).selectivity
    except InputError as error:
        raise Missing(f"{question} The catch curve can't tell. {error}", "selectivity") from None
    warning = (
        f"The ages caught are those of {tables['ages'].name}, a survey, whose gear may take younger fish than "
        "the fleet's. Add the catch at age, or give the age at which half are caught."
    )
    is_survey = work.stock.source_of("age_samples") == "surveys"
    return Selectivity(beta, f"from {SOURCES['catch_curve']}", (warning,) * is_survey)


def drawing_on(work: Workspace, topic: str) -> Workspace | None:
    """The work with F taken from that page, so that a room's assumptions there count. None if it gives no F."""
    sources: dict[str, FishingSource] = {
        "whole_stock": "catch",
        "year_class": "surveys",
        "catch_curve": "catch_curve",
        "lengths": "catch_curve",
    }
    if (source := sources.get(topic)) not in sources_on_offer(work):
        return None
    if (
        source == "surveys" and in_force(work).use_catch
    ):  # That page then shows the Stock page's fit, which is the best.
        source = None
    return work.changed("what_if_overrides", replace(work.what_if_overrides, source=source, fishing_mortality=None))
