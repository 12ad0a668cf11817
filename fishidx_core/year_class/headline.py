"""The death rate that the page leads with, and whether it is changing."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display.headline import Headline
from fishidx_core.display.text import deaths_per_hundred, listed, span
from fishidx_core.statistics.selection import NORMAL_95, allowing_for
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.plateau import Plateau

Years = tuple[int, int]
MOST_NAMED = 3
YEARS_COMPARED = 5
LEAST_CHANGE = 0.2
"""As a share of the higher Z. Even steady fishing wanders by less than this, and a precise survey detects it."""


@dataclass(frozen=True)
class Change:
    """Z in the last few years against Z in earlier ones."""

    before: Years
    after: Years
    z_before: float
    z_after: float
    direction: int
    """1 for a rise, −1 for a fall, and 0 where the data can't tell."""
    se: float
    """Of the difference, widened so that ±1.96 of it is the 95% range."""
    lately: bool = False
    """Whether `before` is the middle of the series, since which Z has taken a new course."""

    @property
    def sentence(self) -> str:
        if not self.direction:
            return "The data show no clear rise or fall."
        start = "Lately Z has been" if self.lately else "Z has been"
        way = "rising" if self.direction > 0 else "falling"
        return f"{start} {way}: {self.z_before:.2f} in {span(*self.before)}, {self.z_after:.2f} in {span(*self.after)}."


def place_of(fit: Fit, age: int | None = None) -> tuple[str, int]:
    """The fleet and age that a fit's headline is about, where Z depends on them."""
    measuring = fit.basis.measuring if isinstance(fit.basis, Plateau) else True
    fleet = fit.data.fleets[int((np.bincount(fit.data.fleet_index) * measuring).argmax())]
    youngest, oldest = (int(fit.data.extents.at[fleet, end]) for end in ("youngest_age", "oldest_age"))
    return fleet, oldest if age is None else min(max(age, youngest), oldest)


def mean_contrast(fit: Fit, years: Years, place: tuple[str, int]) -> Array:
    return fit.mortality_contrast(*place, np.arange(years[0], years[1] + 1)).mean(axis=0, keepdims=True)


def mean_z(fit: Fit, years: Years, place: tuple[str, int]) -> Array:
    """With its 95% limits from sampling alone."""
    return fit.cautious_contrast(mean_contrast(fit, years, place))[0]


def _ranges(z: float, reach: float, allowance: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The leading range, and the one from sampling alone."""
    if z <= 0:
        return (math.nan, math.nan), (z - reach, z + reach)
    if reach >= z:  # A range on the log scale could not show that Z may be nothing at all.
        return (0.0, (z + reach) * math.exp(NORMAL_95 * allowance)), (0.0, z + reach)
    return allowing_for(z, reach / NORMAL_95, allowance), allowing_for(z, reach / NORMAL_95, 0)


def over_years(fit: Fit, years: Years, allowance: float, age: int | None = None, under: str = "") -> Headline:
    z, lower, _ = map(float, mean_z(fit, years, place_of(fit, age)))
    limits, sampling = _ranges(z, z - lower, allowance)
    (fleet, at_age), candidate = place_of(fit, age), fit.candidate
    fish = "grown fish" if candidate.has_plateau else "fish"
    if not candidate.has_plateau and (candidate.selectivity != "none" or candidate.degree):
        fish = f"fish aged {at_age}"
    by_fleet = len(fit.data.fleets) > 1 and "fleet" in (candidate.slope, candidate.selectivity)
    opening = f"Over {span(*years)}{f' in {fleet}' * by_fleet}"
    if z <= 0:
        sentence = (
            f"{opening}, catch rates of {fish} don't fall with age, so they give no death rate (Z = {z:z.2f}{under})."
        )
    else:
        low, high = map(deaths_per_hundred, limits)
        sentence = (
            f"{opening}, about {deaths_per_hundred(z)} in 100 {fish} died each year, "
            f"probably between {low} and {high} (Z = {z:.2f}{under})."
        )
    return Headline(z, *limits, years, sentence, sampling)


def at_one_age(main: pd.Series, changing: bool, under: str) -> Headline:
    """From one row of a table of mortality. Its range is from sampling alone."""
    z, lower, upper = (float(main[name]) for name in ("Z", "lower", "upper"))
    loss = (
        f"about {deaths_per_hundred(z)} in 100 fish aged {main['age']} are gone a year later, "
        f"probably between {deaths_per_hundred(lower)} and {deaths_per_hundred(upper)}"
        if z > 0
        else f"catch rates at age {main['age']} don't fall with age, so they give no death rate"
    )
    year = int(main["year"])
    sentence = f"In {main['fleet']}, {loss} (Z = {z:.2f}{f' in {year}' * changing}{under})."
    return Headline(z, lower, upper, (year, year), sentence, (lower, upper))


def naming(strongest: list[int]) -> str:
    if len(strongest) > MOST_NAMED:
        return "No year class stands out."
    classes = "classes were" if strongest[1:] else "class was"
    return f"The strongest year {classes} born in {listed(strongest)}."


def change_between(fit: Fit, before: Years, after: Years, age: int | None = None) -> Change:
    early, late = (mean_contrast(fit, years, place_of(fit, age)) for years in (before, after))
    contrasts = fit.cautious_contrast(np.vstack([early, late, late - early]))
    (z_before, z_after, rise), lower, upper = contrasts.T.tolist()
    # A Z that may be nothing is more likely a change in the survey than in the deaths.
    clear = min(lower[:2]) > 0 and lower[2] * upper[2] > 0 and abs(rise) > LEAST_CHANGE * max(z_before, z_after)
    return Change(before, after, z_before, z_after, int(np.sign(rise)) * clear, (upper[2] - rise) / NORMAL_95)


def change(fit: Fit, years: Years, age: int | None = None) -> Change | None:
    """Since the start; or since the middle, if Z has turned. None for a model whose Z can't change."""
    first, last = years
    if not fit.candidate.degree or first == last:
        return None
    width = max(1, min(YEARS_COMPARED, (last - first + 1) // 3))
    middle = (first + last - width + 1) // 2
    whole, lately = (
        change_between(fit, (start, start + width - 1), (last - width + 1, last), age) for start in (first, middle)
    )
    return replace(lately, lately=True) if lately.direction not in (0, whole.direction) else whole
