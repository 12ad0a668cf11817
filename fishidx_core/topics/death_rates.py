"""The catch curve's death rate beside the year classes'."""

import math
from dataclasses import dataclass

from fishidx_core.display.headline import Headline
from fishidx_core.display.text import deaths_per_hundred
from fishidx_core.topics import CATCH_CURVE, YEAR_CLASS
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.workspace import Workspace

_IF_HIGHER = "fishing may have grown", "recent year classes may be stronger", "the age samples may miss old fish"
_IF_LOWER = "fishing may have eased", "recent year classes may be weaker", "the surveys may miss old fish"


@dataclass(frozen=True)
class Agreement:
    sentence: str
    doubtful: bool
    """Whether either estimate lies outside the other's range."""


def death_rates(work: Workspace, run: Runner) -> tuple[Headline, Headline]:
    """The catch curve's and the year classes', as their pages give them."""
    curves = YEAR_CLASS.study(work, run)
    return CATCH_CURVE.study(work, run).analysis.headline, curves.analysis.headline_of(curves.key, curves.age)


def _excludes(headline: Headline, z: float) -> bool:
    return z < headline.lower or z > headline.upper


def agreement(catch_curve: Headline, year_class: Headline) -> Agreement:
    """A catch curve takes unequal year classes for deaths, and year-class curves don't: hence the likely causes."""
    both = catch_curve, year_class
    first, second = (deaths_per_hundred(one.estimate) for one in both)
    figures = f"{first} in 100 a year by the catch curve, and {second} by year classes"
    if not all(one.estimate > 0 for one in both):
        return Agreement("The two death rates can't be compared, as one method finds no fall with age.", True)
    has_ranges = all(math.isfinite(one.lower) and math.isfinite(one.upper) for one in both)
    if not (_excludes(catch_curve, year_class.estimate) or _excludes(year_class, catch_curve.estimate)):
        verdict = "agree within their ranges" if has_ranges else "can't be fully compared, for want of a range"
        return Agreement(f"The two death rates {verdict}: {figures}.", False)
    low, high = max(one.lower for one in both), min(one.upper for one in both)
    if has_ranges and low < high:
        shared = f"Both allow {deaths_per_hundred(low)} to {deaths_per_hundred(high)}."
        verdict = f"The two death rates differ: {figures}. {shared}"
    else:
        verdict = f"The two death rates disagree: {figures}.{' Their ranges do not meet.' * has_ranges}"
    lately, *causes = _IF_HIGHER if catch_curve.estimate > year_class.estimate else _IF_LOWER
    if catch_curve.years and year_class.years and sum(catch_curve.years) > sum(year_class.years):
        return Agreement(f"{verdict} The catch curve's years are later: {lately}, {', or '.join(causes)}.", True)
    return Agreement(f"{verdict} The catch curve may be misled, as {causes[0]}; or {causes[1]}.", True)
