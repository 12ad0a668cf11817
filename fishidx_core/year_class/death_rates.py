"""The death rate that the page leads with, and whether it is changing."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.statistics.selection import NORMAL_95, allowing_for
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.model import ModelFit, Place
from fishidx_core.year_class.prepare.observations import Years

YEARS_COMPARED = 5
LEAST_CHANGE = 0.2
"""As a share of the higher Z. Even steady fishing wanders by less than this, and a precise survey detects it."""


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
    lately: bool = False
    """Whether `before` is the middle of the series, since which Z has taken a new course."""


def place_of(fit: ModelFit, age: int | None = None) -> Place:
    """The fleet with the most values among those that measure Z, and its age nearest to this one, or its oldest."""
    extents = fit.data.extents
    fleet = extents["values"][list(fit.full_ages or fit.data.fleets)].idxmax()
    youngest, oldest = (int(extents.at[fleet, end]) for end in ("youngest_age", "oldest_age"))
    return fleet, oldest if age is None else min(max(age, youngest), oldest)


def _shares(periods: list[Years]) -> tuple[Array, Array]:
    """The weights that give each period's mean, and their years."""
    years = np.arange(np.min(periods), np.max(periods) + 1)
    within = np.array([(years >= first) & (years <= last) for first, last in periods])
    return within / within.sum(axis=1, keepdims=True), years


def mean_z(fit: ModelFit, years: Years, place: Place) -> Array:
    """With its 95% limits from sampling alone."""
    return fit.combined_z(*_shares([years]), place)[0]


def death_rate(fitted: Fitted, key: str | None = None, age: int | None = None) -> DeathRate:
    fit, allowance = fitted.shown(key), fitted.settings.allowance
    if not fitted.lead:
        return _at_one_age(fitted, key, age)
    years, place = fitted.years, place_of(fit, age)
    z, lower, upper = map(float, mean_z(fit, years, place))
    if z <= 0:
        return DeathRate(z, math.nan, math.nan, (lower, upper), years, place)
    if lower <= 0:  # A range on the log scale could not show that Z may be nothing at all.
        return DeathRate(z, 0.0, upper * math.exp(NORMAL_95 * allowance), (0.0, upper), years, place)
    se = (z - lower) / NORMAL_95
    return DeathRate(z, *allowing_for(z, se, allowance), allowing_for(z, se, 0), years, place)


def _at_one_age(fitted: Fitted, key: str | None, age: int | None) -> DeathRate:
    """The paper's, in the main fleet's last year. Its range is from sampling alone."""
    main = fitted.mortality_under(key, "fleet", age).iloc[fitted.data.extents["values"].argmax()]
    z, lower, upper = (float(main[name]) for name in ("Z", "lower", "upper"))
    return DeathRate(z, lower, upper, (lower, upper), (int(main["year"]),) * 2, (main["fleet"], int(main["age"])))


def change_between(fit: ModelFit, before: Years, after: Years, age: int | None = None) -> Change:
    (early, late), years = _shares([before, after])
    limits = fit.combined_z(np.array([early, late, late - early]), years, place_of(fit, age))
    (z_before, z_after, rise), lower, upper = limits.T.tolist()
    # A Z that may be nothing is more likely a change in the survey than in the deaths.
    clear = min(lower[:2]) > 0 and lower[2] * upper[2] > 0 and abs(rise) > LEAST_CHANGE * max(z_before, z_after)
    return Change(before, after, z_before, z_after, int(np.sign(rise)) * clear, (upper[2] - rise) / NORMAL_95)


def change(fitted: Fitted, fit: ModelFit, age: int | None = None) -> Change | None:
    """Since the start; or since the middle, if Z has turned. None for a model whose Z can't change."""
    first, last = fitted.years
    if "year" not in fit.candidate.z_varies_by or first == last:
        return None
    width = max(1, min(YEARS_COMPARED, (last - first + 1) // 3))
    middle = (first + last - width + 1) // 2
    whole, lately = (
        change_between(fit, (start, start + width - 1), (last - width + 1, last), age) for start in (first, middle)
    )
    return replace(lately, lately=True) if lately.direction not in (0, whole.direction) else whole
