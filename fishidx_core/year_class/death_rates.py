"""The death rate that the page leads with, and whether it is changing."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishidx_core.aliases import Array, Years
from fishidx_core.statistics.selection import NORMAL_95, allowing_for
from fishidx_core.year_class.fitting import RECENT_YEARS, Fitted
from fishidx_core.year_class.models.base import CohortFit, Place

RECENT_CHANGE, LONG_RUN_CHANGE = (0.9, 0.1), (0.975, 0.2)
"""How sure a change must be to be named, and how large as a share of the higher Z. Even steady fishing wanders."""


@dataclass(frozen=True)
class DeathRate:
    estimate: float
    lower: float
    upper: float
    sampling: tuple[float, float]
    years: Years
    place: Place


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

    @property
    def small(self) -> bool:
        return abs(self.z_after - self.z_before) <= RECENT_CHANGE[1] * max(self.z_before, self.z_after)

    def chance_above(self, rise: float = 0) -> float:
        return float(ndtr((self.z_after - self.z_before - rise) / max(self.se, 1e-9)))

    def chances(self) -> tuple[float, float, float]:
        """Of a rise of over a tenth, of less change than that, and of such a fall."""
        least = RECENT_CHANGE[1] * abs(self.z_before)
        rise, no_fall = self.chance_above(least), self.chance_above(-least)
        return rise, no_fall - rise, 1 - no_fall


def place_of(fit: CohortFit, age: int | None = None) -> Place:
    """The fleet with the most values among those that measure Z, and its age nearest to this one, or its oldest."""
    extents = fit.data.extents
    fleet = extents["values"][list(fit.full_ages or fit.data.grown_fleets)].idxmax()
    return fleet, _nearest_age(extents, fleet, age)


def _nearest_age(extents: pd.DataFrame, fleet: str, age: int | None) -> int:
    youngest, oldest = (int(extents.at[fleet, end]) for end in ("youngest_age", "oldest_age"))
    return oldest if age is None else min(max(age, youngest), oldest)


def _shares(periods: list[Years]) -> tuple[Array, Array]:
    """The weights that give each period's mean, and their years."""
    years = np.arange(np.min(periods), np.max(periods) + 1)
    within = np.array([(years >= first) & (years <= last) for first, last in periods])
    return within / within.sum(axis=1, keepdims=True), years


def mean_z(fit: CohortFit, years: Years, place: Place) -> Array:
    """With its 95% limits from sampling alone."""
    return fit.combined_z(*_shares([years]), place)[0]


def _widened(z: float, lower: float, upper: float, allowance: float) -> tuple[float, float]:
    if z <= 0:
        return math.nan, math.nan
    if lower <= 0:  # A range on the log scale could not show that Z may be nothing at all.
        return 0.0, upper * math.exp(NORMAL_95 * allowance)
    return allowing_for(z, (z - lower) / NORMAL_95, allowance)


def rate_over(fitted: Fitted, fit: CohortFit, years: Years) -> DeathRate:
    place = place_of(fit, fitted.settings.age)
    z, lower, upper = map(float, mean_z(fit, years, place))
    sampling = _widened(z, lower, upper, 0) if z > 0 else (lower, upper)
    return DeathRate(z, *_widened(z, lower, upper, fitted.allowance_for(fit)), sampling, years, place)


def death_rate(fitted: Fitted, fit: CohortFit | None = None) -> DeathRate:
    """By default, under the model on show."""
    fit, extents = fit or fitted.fit, fitted.data.extents
    if not fitted.as_published:
        return rate_over(fitted, fit, fitted.headline_years)
    # The paper's, in the main fleet's last year. Its range is from sampling alone.
    fleet = extents["values"][fitted.data.grown_fleets].idxmax()
    age, year = _nearest_age(extents, fleet, fitted.settings.age), int(extents.at[fleet, "last_year"])
    z, lower, upper = fit.mortality(fleet, [age], [year])[0].tolist()
    return DeathRate(z, lower, upper, (lower, upper), (year, year), (fleet, age))


def by_year(fitted: Fitted, fit: CohortFit) -> pd.DataFrame:
    """Each year's Z, with a range like the headline's. A Z of 0 or less is no death rate, and is left blank."""
    years, allowance = np.arange(fit.years[0], fit.years[1] + 1), fitted.allowance_for(fit)
    limits = fit.mortality(*place_of(fit, fitted.settings.age), years).tolist()
    rows = [(z if z > 0 else math.nan, *_widened(z, lower, upper, allowance)) for z, lower, upper in limits]
    return pd.DataFrame(rows, pd.Index(years, name="year"), ["Z", "lower", "upper"]).reset_index()


def change_between(
    fit: CohortFit, before: Years, after: Years, age: int | None = None, named: tuple[float, float] = RECENT_CHANGE
) -> Change:
    (early, late), years = _shares([before, after])
    limits = fit.combined_z(np.array([early, late, late - early]), years, place_of(fit, age))
    (z_before, z_after, rise), lower, upper = limits.T.tolist()
    found, (sure, least) = Change(before, after, z_before, z_after, 0, (upper[2] - rise) / NORMAL_95), named
    clear = abs(found.chance_above() - 0.5) > sure - 0.5 and abs(rise) > least * max(z_before, z_after)
    # A Z that may be nothing is more likely a change in the survey than in the deaths.
    return replace(found, direction=int(np.sign(rise)) * (clear and min(lower[:2]) > 0))


def change(fitted: Fitted, fit: CohortFit) -> Change | None:
    """The last five years against the five before, unless the headline is a long-run mean. None if Z can't change."""
    first, last = fitted.years
    if "year" not in fit.candidate.z_varies_by or first == last:
        return None
    if not fitted.settings.about_now:
        return long_run_change(fitted, fit)
    width = min(RECENT_YEARS, (last - first + 1) // 2)
    return change_between(fit, (last - 2 * width + 1, last - width), (last - width + 1, last), fitted.settings.age)


def long_run_change(fitted: Fitted, fit: CohortFit) -> Change:
    """Since the start; or since the middle, if Z has turned."""
    first, last = fitted.years
    width = max(1, min(RECENT_YEARS, (last - first + 1) // 3))
    whole, lately = (
        change_between(fit, (start, start + width - 1), (last - width + 1, last), fitted.settings.age, LONG_RUN_CHANGE)
        for start in (first, (first + last - width + 1) // 2)
    )
    return lately if lately.direction not in (0, whole.direction) else whole
