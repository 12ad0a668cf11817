"""How hard, and at what ages, the stock is fished now, from the best of the other pages' fits."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core.catch_curve.analysis import Analysis as CatchCurve
from fishidx_core.catch_curve.present.findings import assumptions
from fishidx_core.display.results import Headline
from fishidx_core.display.text import number, span
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.topics.catch_curve import analysis_of
from fishidx_core.topics.natural_mortality import NaturalMortality
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.workspace import Workspace
from fishidx_core.topics.year_class import YEAR_CLASS
from fishidx_core.what_if.prepare.by_age import logistic
from fishidx_core.what_if.prepare.stock import F_SD
from fishidx_core.what_if.settings import FishingSource
from fishidx_core.year_class import checks
from fishidx_core.year_class.analysis import Analysis

SOURCES: dict[FishingSource, str] = {
    "catch": "the fit with the catch",
    "surveys": "the surveys alone",
    "catch_curve": "the catch curve",
}
"""The best first."""
LEAST_SHARE_OF_F = 0.1


class Missing(InputError):
    """The one thing to ask for next."""

    def __init__(self, question: str, *any_of: str) -> None:
        super().__init__(question)
        self.any_of = any_of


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
    selectivity: Selectivity | None = None
    """Where the same fit gives it."""


def fishing_rate(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    """A Z at or below M ends the search: trying fits until one gave some fishing would overstate it."""
    if typed := work.what_if_overrides.fishing_mortality:
        return FishingRate(typed, "as typed")
    reasons: list[str] = []
    for source in sources_in_use(work):
        try:
            rate = _FITS[source](work, run, m)
        except Missing:
            raise
        except InputError as error:
            reasons.append(f"There is no F from {SOURCES[source]}. {error}")
        else:
            return replace(rate, warnings=(*dict.fromkeys(reasons), *rate.warnings))
    question = "How hard is the stock fished? Give F, or add catch rates at age or age samples on home."
    raise Missing(" ".join([question, *reasons]), "fishing")


def sources_on_offer(work: Workspace) -> list[FishingSource]:
    """Those that have their data, the best first."""
    tables = work.tables
    has_catch = "cpue" in tables and "catch" in tables and work.year_class.use_catch is not False
    has_data = has_catch, "cpue" in tables, "ages" in tables
    return [source for source, ready in zip(SOURCES, has_data, strict=True) if ready]


def sources_in_use(work: Workspace) -> list[FishingSource]:
    offered, chosen = sources_on_offer(work), work.what_if_overrides.source
    return [chosen] if chosen in offered else offered


def _catch_fit(work: Workspace, run: Runner, m: NaturalMortality) -> Analysis:
    if work.what_if_overrides.natural_mortality:
        work = work.changed("year_class.natural_mortality", m.value)
    return YEAR_CLASS.study(work.changed("year_class.use_catch", True), run).analysis


def _with_catch(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    answer = _catch_fit(work, run, m)
    f = answer.fishing
    if not (f and answer.catch_fit):
        raise InputError(answer.why_no_catch_fit or "The year classes are set to lead with an older model.")
    require(f.estimate > 0, f"Fishing is too light beside M to measure, and probably below {number(f.upper, 2)}.")
    shares = answer.catch_fit.solved.selectivity
    most = float(shares.max())  # Some young age may be fished harder than the old ones, whose F the fit gives.
    where = f"at age {shares.idxmax()}, " * (most > 1)
    rate = FishingRate(
        f.estimate * most,
        f"{where}from {SOURCES['catch']}{_when(f)}",
        f_sd=_log_sd(f),
        assumptions=work.year_class.assumed,
        selectivity=Selectivity(shares / most, f"from {SOURCES['catch']}"),
    )
    if answer.surveys_fit and (gap := checks.gap(answer.surveys_fit, answer.catch_fit)):
        return _in_doubt(rate, *(z - answer.catch_fit.solved.natural_mortality for z in gap[1:]))
    return rate


def _in_doubt(rate: FishingRate, surveys_f: float, catch_f: float) -> FishingRate:
    """Either fit may be the wrong one, so the range reaches the other's F."""
    times = max(surveys_f / catch_f, LEAST_SHARE_OF_F)
    found = f"{number(times, 2)} times this fishing" if times > LEAST_SHARE_OF_F else "hardly any fishing"
    warning = f"The surveys alone show {found}, so the ranges are wider. Try both under “Take F from”."
    return replace(rate, f_sd=math.hypot(rate.f_sd, math.log(times) / NORMAL_95), warnings=(warning,))


def _surveys(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    z = YEAR_CLASS.study(work, run).analysis.surveys_headline
    require(z.estimate > 0, "Their year classes don't fade.")
    ruled_out = "catch" in work.tables and work.year_class.use_catch is False
    assumed = (*work.year_class.assumed, *["the recorded catch can't be relied on"] * ruled_out)
    return replace(_less_m(z, m, "surveys"), assumptions=assumed)


def _catch_curve(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    rate = _less_m(_falling_curve(work, run).headline, m, "catch_curve")
    return replace(rate, assumptions=tuple(assumptions(work.catch_curve)))


_FITS = {"catch": _with_catch, "surveys": _surveys, "catch_curve": _catch_curve}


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


def selectivity(work: Workspace, run: Runner, m: NaturalMortality, rate: FishingRate, ages: pd.Index) -> Selectivity:
    typed, tables = work.what_if_overrides, work.tables
    if half_age := typed.half_caught_age:
        return Selectivity(logistic("caught", half_age, ages), f"half at age {half_age:g}, as typed")
    if typed.fishing_mortality and "catch" in sources_in_use(work):
        with suppress(InputError):
            rate = _with_catch(work, run, m)
    if rate.selectivity:
        return rate.selectivity
    question = "At what age are half of the fish big enough to catch? Give that age, or add the catch at age on home."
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
    table = {"year_class": "cpue", "catch_curve": "ages"}.get(topic)
    if table not in work.tables:
        return None
    source: FishingSource | None = "catch_curve" if table == "ages" else None
    return work.changed("what_if_overrides", replace(work.what_if_overrides, source=source, fishing_mortality=None))
