"""How hard, and at what ages, the stock is fished now, from the best of the other pages' fits."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core import catch_curve
from fishidx_core.catch_curve.present.findings import assumptions
from fishidx_core.display.headline import Headline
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


class Missing(InputError):
    """The one thing to ask for next."""

    def __init__(self, question: str, *any_of: str) -> None:
        super().__init__(question)
        self.any_of = any_of


@dataclass(frozen=True)
class FishingRate:
    f: float
    source: str
    f_sd: float = F_SD
    z_sd: float | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Selectivity:
    by_age: pd.Series
    source: str
    warnings: tuple[str, ...] = ()


def fishing_rate(work: Workspace, run: Runner, m: NaturalMortality) -> FishingRate:
    if typed := work.what_if_overrides.fishing_mortality:
        return FishingRate(typed, "as typed")
    tables, reasons = work.tables_of("what_if"), []
    for slot, page, death_rate in (("cpue", "year classes", _year_classes), ("ages", "catch curve", _catch_curve)):
        if slot in tables:
            try:
                z, assumed = death_rate(work, run)
            except InputError as error:
                reasons.append(f"There is no death rate from the {page}. {error}")
            else:
                return replace(_less_m(z, m, page), assumptions=assumed, warnings=tuple(reasons))
    question = "How hard is the stock fished? Give F, or add catch rates at age or age samples on home."
    raise Missing(" ".join([question, *reasons]), "fishing")


def _year_classes(work: Workspace, run: Runner) -> tuple[Headline, tuple[str, ...]]:
    study = YEAR_CLASS.study(work, run)
    return study.answer.death_rate(study.key, study.age), ()


def _catch_curve(work: Workspace, run: Runner) -> tuple[Headline, tuple[str, ...]]:
    return _falling_curve(work, run).headline, tuple(assumptions(work.catch_curve))


def _falling_curve(work: Workspace, run: Runner) -> catch_curve.Analysis:
    analysis = analysis_of(work, run)
    require(analysis.falls, analysis.headline.sentence)
    return analysis


def _less_m(z: Headline, m: NaturalMortality, page: str) -> FishingRate:
    if z.estimate <= m.value:
        raise Missing(
            f"Fishing can't be detected: the death rate from the {page} (Z = {number(z.estimate, 2)}) is no more than "
            f"natural deaths alone (M = {number(m.value, 2)}, {m.source}). Check M, or give F.",
            "natural_mortality",
            "fishing",
        )
    # The leading range has the page's allowance in it.
    z_sd = math.log(z.upper / z.estimate) / NORMAL_95 if z.upper > z.estimate else F_SD
    years = f", {span(*z.years)}" if z.years else ""
    return FishingRate(z.estimate - m.value, f"Z less M, from the {page}{years}", z_sd=z_sd)


def selectivity(work: Workspace, run: Runner, ages: pd.Index) -> Selectivity:
    if typed := work.what_if_overrides.half_caught_age:
        return Selectivity(logistic("caught", typed, ages), f"half at age {typed:g}, as typed")
    question = "At what age are half of the fish big enough to catch? Give that age, or add the catch at age on home."
    tables = work.tables_of("what_if")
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
    is_survey = "cpue" in tables and tables["cpue"].name == tables["ages"].name and tables["cpue"].origin == "user"
    return Selectivity(beta, "from the catch curve", (warning,) * is_survey)
