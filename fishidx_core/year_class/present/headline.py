"""The answer in words."""

import math
from collections.abc import Iterator

from fishidx_core.display.headline import stops_short
from fishidx_core.display.text import chance, deaths_per_hundred, listed, span
from fishidx_core.year_class import estimates
from fishidx_core.year_class.death_rates import RECENT_CHANGE, Change, DeathRate, change, death_rate, long_run_change
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.base import CohortFit

MOST_NAMED = 5


def answer(fitted: Fitted) -> str:
    rate = death_rate(fitted)
    words = f"{dying(fitted, fitted.fit, rate)} {_course(fitted, rate)}".strip()
    # A year's deaths are measured by the next year's survey.
    return words + stops_short(rate.years[1] + 1, _survey_years(fitted))


def _survey_years(fitted: Fitted) -> Iterator[int]:
    """Of the fleets and years that the user has kept, whether or not anything was caught."""
    for fleet, years in fitted.table.frame.groupby("fleet")["year"]:
        if (choice := fitted.settings.choice_for(fleet)).used:
            yield from years[years.between(*choice.years)] if choice.years else years


def dying(fitted: Fitted, fit: CohortFit, rate: DeathRate) -> str:
    (fleet, at_age), varies_by, code = rate.place, fit.candidate.z_varies_by, fit.candidate.code
    z, under = f"Z = {rate.estimate:.2f}", f", under {code}" if code else ", averaged over the models"
    if not fitted.as_published:
        opening = f"In {span(*rate.years)}" + f" in {fleet}" * ("fleet" in varies_by and len(fit.data.fleets) > 1)
        fish = "grown fish" if fit.full_ages else f"fish aged {at_age}" if "age" in varies_by else "fish"
        loss, z = "died each year", z + under * (fit is not fitted.lead)
    else:
        opening, fish, loss = f"In {fleet}", f"fish aged {at_age}", "are gone a year later"
        z += f" in {rate.years[1]}" * ("year" in varies_by) + under
    if rate.estimate <= 0:
        return f"{opening}, catch rates of {fish} don't fall with age, so they give no death rate."
    share, low, high = map(deaths_per_hundred, (rate.estimate, rate.lower, rate.upper))
    return f"{opening}, about {share} in 100 {fish} {loss}, probably between {low} and {high} ({z})."


def _sure(found: Change) -> str:
    return f"({chance(max(found.chance_above(), 1 - found.chance_above()))} sure)"


def _course(fitted: Fitted, rate: DeathRate) -> str:
    """Whether deaths have been rising or falling, and how sure that is."""
    found = change(fitted, fitted.fit) if not fitted.as_published and rate.estimate > 0 else None
    if not found or min(found.z_before, found.z_after) <= 0:
        return ""
    before, rise = span(*found.before), found.chance_above()
    if found.direction:
        after = f" to {deaths_per_hundred(found.z_after)} in {span(*found.after)}" * (found.after != rate.years)
        way = "rising" if found.direction > 0 else "falling"
        return f"Deaths have been {way}, from {deaths_per_hundred(found.z_before)} in {before}{after} {_sure(found)}."
    long_run, unsure = long_run_change(fitted, fitted.fit), max(rise, 1 - rise) <= RECENT_CHANGE[0]
    lately = f"Deaths {'have changed little' if found.small and not unsure else 'show no clear trend'} since {before}"
    if long_run.direction and long_run.before[1] < found.before[0]:
        way = "higher" if long_run.direction > 0 else "lower"
        return f"{lately}, but are {way} than in {span(*long_run.before)} {_sure(long_run)}."
    return f"{lately} (the chance of a rise is {chance(rise)})." if unsure else f"{lately}."


def fishing(f: float, lower: float, upper: float, m: float) -> str:
    if math.isnan(f):
        return f"With M = {m:.2g}, fishing is too light to measure: F is under {upper:.2f}."
    return f"With M = {m:.2g}, fishing F is {f:.2f} ({lower:.2f} to {upper:.2f})."


def strong_year_classes(fitted: Fitted) -> str:
    fit = fitted.fit if fitted.as_published else fitted.lead
    strongest, strong = estimates.strongest(fit), estimates.strong(fit)
    if len(strongest) == 1:
        return f"The strongest year class was born in {strongest[0]}."
    if len(strong) > 1:
        return f"Several year classes were strong: {listed(strong, MOST_NAMED)}."
    return f"The year class born in {strong[0]} was strong." if strong else "No year class stands out."
