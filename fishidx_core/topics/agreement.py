"""Whether a method agrees with the whole stock's fit, over the same years and in the same quantity."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishidx_core.aliases import Estimate, Years
from fishidx_core.display.results import Headline
from fishidx_core.display.text import deaths_per_hundred, number, shift, span
from fishidx_core.indices.analysis import Analysis as Indices
from fishidx_core.indices.change import contrast
from fishidx_core.what_if.analysis import Analysis as WhatIf
from fishidx_core.whole_stock.analysis import Analysis as WholeStock
from fishidx_core.whole_stock.fitting import COURSE_SHARE, limits
from fishidx_core.year_class import checks
from fishidx_core.year_class.analysis import Analysis as YearClasses

Verdict = Literal["Agrees within the ranges", "Differs, though the ranges overlap", "Disagrees", "Not compared", ""]
QUANTITIES = {
    "spawners": "spawners",
    "biomass": "all fish by weight",
    "numbers": "all fish by number",
    "recruits": "those year classes",
}
# A catch curve takes unequal year classes for deaths, and the methods that follow year classes don't.
IF_HIGHER = "Recent year classes may be stronger, or the samples may miss old fish."
IF_LOWER = "Recent year classes may be weaker than the older ones."


@dataclass(frozen=True)
class Agreement:
    verdict: Verdict = ""
    words: str = ""

    @property
    def doubtful(self) -> bool:
        return self.verdict in ("Differs, though the ranges overlap", "Disagrees")

    @property
    def sentence(self) -> str:
        return f"{self.verdict}: {self.words}" if self.verdict else self.words


OTHER_YEARS = Agreement("Not compared", "the whole stock's fit doesn't cover those years.")


def verdict_on(one: Headline, other: Estimate) -> Verdict:
    """They agree if either lies within the other's range, and disagree if the ranges don't meet."""
    estimate, lower, upper = other
    if math.isnan(one.estimate + estimate) or (math.isnan(one.lower) and math.isnan(lower)):
        return "Not compared"
    if lower <= one.estimate <= upper or one.lower <= estimate <= one.upper:
        return "Agrees within the ranges"
    return "Differs, though the ranges overlap" if one.lower < upper and lower < one.upper else "Disagrees"


def _change_in(stock: WholeStock, quantity: str, earlier: Years, later: Years) -> Estimate:
    """The fit has a range for its own measure of size. All fish on 1 January are taken to be as sure as that."""
    fit, data = stock.fit, stock.data
    rise, se = fit.change("recruits" if quantity == "recruits" else stock.size, earlier, later)
    if quantity not in ("recruits", stock.size):
        weights = data.stock_weights if quantity == "biomass" and data.stock_weights is not None else 1
        totals = (np.exp(fit.unknowns[fit.equations.log_n]) * weights).sum(axis=1)
        rise = float(np.log(totals) @ contrast(data.years, (earlier, later)))
    return limits(rise, math.hypot(se, COURSE_SHARE * stock.settings.allowance))


def of_indices(indices: Indices, stock: WholeStock) -> Agreement:
    """An index without ages is taken to be of all fish."""
    all_fish = "numbers" if stock.size == "numbers" else "biomass"
    own = {"spawners": stock.size, "numbers": "numbers", "year classes": "recruits"}
    quantity = own.get(indices.subject, all_fish)
    age = int(stock.data.ages[0]) if quantity == "recruits" else 0
    earlier, later = ((first + age, last + age) for first, last in indices.periods)
    if earlier[0] < stock.data.years[0] or later[1] > stock.data.last_year:
        return OTHER_YEARS
    change = _change_in(stock, quantity, earlier, later)
    found, years = indices.headline, "the same" if indices.periods == stock.periods else "these other"
    verdict, size = verdict_on(found, change), shift(change[0])[0].replace("the same", "unchanged")
    words = f"for {years} years the whole stock's fit has {QUANTITIES[quantity]} {size}."
    if quantity != stock.size:
        words += f" Its own answer is of {QUANTITIES[stock.size]}, which is another thing."
    if verdict == "Agrees within the ranges" and (found.estimate - 1) * (change[0] - 1) < 0:
        # A rise agrees with a fall only if each range holds the other's estimate, and so holds no change too.
        if not (found.lower <= change[0] <= found.upper and change[1] <= found.estimate <= change[2]):
            return Agreement("Differs, though the ranges overlap", words)
        words += " Neither can tell a rise from a fall." * (quantity == stock.size)
    return Agreement(verdict, words)


def _of_deaths(own: Headline, theirs: Estimate, source: str) -> Agreement:
    if not (own.estimate > 0 and theirs[0] > 0):
        return Agreement("Not compared", "one method finds no fall with age in those years.")
    return Agreement(verdict_on(own, theirs), f"{source} {deaths_per_hundred(theirs[0])} in 100 for the same years.")


def _against_the_stock(own: Headline, stock: WholeStock) -> Agreement:
    if not own.years or own.years[0] < stock.data.years[0] or own.years[1] > stock.data.last_year:
        return OTHER_YEARS
    source = f"at ages {span(*stock.data.f_ages)}, the whole stock's fit has"
    return _of_deaths(own, stock.deaths_over(own.years), source)


def of_catch_curve(curve: Headline, other: WholeStock | YearClasses) -> Agreement:
    if not curve.years:
        return Agreement("Not compared", "the sample has no year.")
    if isinstance(other, WholeStock):
        found = _against_the_stock(curve, other)
        z = other.deaths_over(curve.years)[0] if found.doubtful else math.nan
    else:
        # A year's Z runs to the next survey, so the last that the surveys measure is the year before they end.
        start, end = other.fit.years
        theirs = other.mortality_over(curve.years)
        if not theirs or curve.years[0] < start or curve.years[1] > end + 1:
            return Agreement("Not compared", f"the surveys cover only {span(start, end + 1)}.")
        found = _of_deaths(curve, (z := theirs.estimate, theirs.lower, theirs.upper), "the year classes give")
    cause = f" {IF_HIGHER if curve.estimate > z else IF_LOWER}" * found.doubtful
    return Agreement(found.verdict, found.words + cause)


def of_year_classes(classes: YearClasses, stock: WholeStock) -> Agreement:
    """With the catch, their answer is the whole stock's own. Only the surveys alone are then a check on it."""
    if not classes.catch_fit or classes.fit is not classes.catch_fit:
        return _against_the_stock(classes.headline, stock)
    alone = classes.surveys_headline
    found = _against_the_stock(alone, stock)
    if not (classes.surveys_fit and alone.years) or found.verdict == "Not compared":
        return Agreement(words="That is from the whole stock's fit. The surveys alone can't check it.")
    theirs, ours = map(deaths_per_hundred, (alone.estimate, stock.deaths_over(alone.years)[0]))
    words = f"in {span(*alone.years)} the surveys alone give {theirs} in 100, and the whole stock's fit {ours}."
    # A gap that either page warns of is never called agreement, however wide the surveys' own range.
    _, lower, upper = stock.deaths_over(alone.years)
    warned = not lower <= alone.estimate <= upper or checks.gap(classes.surveys_fit, classes.catch_fit)
    return Agreement("Differs, though the ranges overlap" if warned and not found.doubtful else found.verdict, words)


def of_what_if(what_if: WhatIf, stock: WholeStock) -> Agreement:
    own, theirs = (number(f, 2) for f in (what_if.stock.f_now, stock.fishing.estimate))
    if own == theirs:
        return Agreement(words=f"It starts from the whole stock's F = {own}.")
    return Agreement(words=f"It starts from the F = {own} set on its page, and not from the whole stock's {theirs}.")
