"""The answer in words."""

from fishidx_core.display.text import deaths_per_hundred, listed, span
from fishidx_core.year_class import estimates
from fishidx_core.year_class.death_rates import Change, death_rate
from fishidx_core.year_class.fitting import Fitted

MOST_NAMED = 3


def answer(fitted: Fitted, key: str | None, age: int | None) -> str:
    return f"{dying(fitted, key, age)} {strong_year_classes(fitted, key)}"


def dying(fitted: Fitted, key: str | None, age: int | None) -> str:
    rate, fit = death_rate(fitted, key, age), fitted.shown(key)
    (fleet, at_age), varies_by = rate.place, fit.candidate.z_varies_by
    under = ", averaged over the models" if fitted.averages(key) else f", under {fit.candidate.key}"
    z = f"Z = {rate.estimate:z.2f}"
    if fitted.lead:
        opening = f"Over {span(*rate.years)}" + f" in {fleet}" * ("fleet" in varies_by and len(fit.data.fleets) > 1)
        fish = "grown fish" if fit.full_ages else f"fish aged {at_age}" if "age" in varies_by else "fish"
        loss, z = "died each year", z + under * (fit is not fitted.lead)
    else:
        opening, fish, loss = f"In {fleet}", f"fish aged {at_age}", "are gone a year later"
        z += f" in {rate.years[1]}" * ("year" in varies_by) + under
    if rate.estimate <= 0:
        return f"{opening}, catch rates of {fish} don't fall with age, so they give no death rate ({z})."
    share, low, high = map(deaths_per_hundred, (rate.estimate, rate.lower, rate.upper))
    return f"{opening}, about {share} in 100 {fish} {loss}, probably between {low} and {high} ({z})."


def rising_or_falling(change: Change) -> str:
    if not change.direction:
        return "The data show no clear rise or fall."
    start, way = "Lately Z" if change.lately else "Z", "rising" if change.direction > 0 else "falling"
    before, after = f"{change.z_before:.2f} in {span(*change.before)}", f"{change.z_after:.2f} in {span(*change.after)}"
    return f"{start} has been {way}: {before}, {after}."


def strong_year_classes(fitted: Fitted, key: str | None) -> str:
    strongest = estimates.strongest(fitted.lead) if fitted.lead else estimates.strongest(fitted.shown(key))[:1]
    if len(strongest) > MOST_NAMED:
        return "No year class stands out."
    return f"The strongest year {'classes were' if strongest[1:] else 'class was'} born in {listed(strongest)}."
