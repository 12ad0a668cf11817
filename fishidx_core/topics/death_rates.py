"""The catch curve's death rate beside the year classes', over the same years."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fishidx_core.display.results import Headline
from fishidx_core.display.text import deaths_per_hundred, listed, span
from fishidx_core.topics import CATCH_CURVE, YEAR_CLASS
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.workspace import Workspace

# A catch curve takes unequal year classes for deaths, and year-class curves don't.
_IF_HIGHER = "Recent year classes may be stronger, or the age samples may miss old fish."
_IF_LOWER = "Recent year classes may be weaker, or the surveys may miss old fish."


@dataclass(frozen=True)
class Agreement:
    sentence: str
    doubtful: bool = False
    """Whether either estimate lies outside the other's range."""
    rates: tuple[Headline, ...] = ()
    """The catch curve's and the year classes', where they can be compared."""


def compare_death_rates(work: Workspace, run: Runner) -> Agreement:
    """Under the models that the two pages show. Raises InputError if either has no result."""
    curve, study = CATCH_CURVE.study(work, run).analysis.headline, YEAR_CLASS.study(work, run)
    if not curve.years:
        return Agreement("The two death rates can't be compared, as the age sample has no year.")
    (first, last), (start, end) = curve.years, study.analysis.fit.years
    looks_back = f"The catch curve looks back over its fish's lives, and so speaks of {span(first, last)}."
    # A year's Z runs to the next survey, so the last that the surveys measure is the year before they end.
    if first < start or last > end + 1:
        return Agreement(f"{looks_back} The surveys cover {span(start, end + 1)}, so the two are not compared.")
    files = {work.tables[table].name for table in ("ages", "cpue")}
    verdict = agreement(curve, study.analysis.mortality_over(curve.years), sorted(files))
    return replace(verdict, sentence=f"{looks_back} {verdict.sentence}")


def _excludes(headline: Headline, z: float) -> bool:
    return z < headline.lower or z > headline.upper


def agreement(catch_curve: Headline, year_class: Headline | None, files: Sequence[str] = ()) -> Agreement:
    if not (year_class and catch_curve.estimate > 0 and year_class.estimate > 0):
        return Agreement("The two can't be compared, as one method finds no fall with age in those years.", True)
    both = catch_curve, year_class
    first, second = (deaths_per_hundred(one.estimate) for one in both)
    has_ranges = all(math.isfinite(one.lower) and math.isfinite(one.upper) for one in both)
    doubtful = _excludes(catch_curve, year_class.estimate) or _excludes(year_class, catch_curve.estimate)
    causes = f" {_IF_HIGHER if catch_curve.estimate > year_class.estimate else _IF_LOWER}" * doubtful
    if not doubtful:
        verdict = "agree within their ranges" if has_ranges else "can't be fully compared, for want of a range"
    elif has_ranges and max(one.lower for one in both) < min(one.upper for one in both):
        verdict = "differ, though their ranges overlap"
    else:
        verdict = "disagree"
        causes += f" Check that {listed(files)} are of one stock." * (len(files) > 1)
    figures = f"{first} in 100 died each year by the catch curve, and {second} by year classes"
    return Agreement(f"For those years the two {verdict}: {figures}.{causes}", doubtful, both)
