"""Changes between years: the headline's, the long view, and the ICES two-over-three ratio."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Years
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.series import Subject
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics.selection import NORMAL_95

CAP = 0.2
TRIGGER_OVER_LOWEST = 1.4
Periods = tuple[Years, Years]
"""The earlier years and the later."""


def _limits(draws: Array) -> tuple[float, float]:
    lower, upper = np.quantile(draws, [0.025, 0.975]) if len(draws) else (math.nan, math.nan)
    return float(lower), float(upper)


@dataclass(frozen=True, eq=False)
class Change:
    """The geometric mean of some later years over that of some earlier ones."""

    earlier: Array
    later: Array
    ratio: float
    draws: Array
    sampling_draws: Array

    @property
    def limits(self) -> tuple[float, float]:
        return _limits(self.draws)

    @property
    def sampling_limits(self) -> tuple[float, float]:
        return _limits(self.sampling_draws)

    @property
    def periods(self) -> Periods:
        return (int(self.earlier[0]), int(self.earlier[-1])), (int(self.later[0]), int(self.later[-1]))


def periods_of(years: Array, settings: Settings) -> Periods:
    """The chosen ones, or else the last few years that have values and as many before them."""
    count, known = min(settings.recent_years, len(years) // 2), years.tolist()
    return settings.compared or ((known[-2 * count], known[-count - 1]), (known[-count], known[-1]))


def contrast(years: Array, periods: Periods) -> Array:
    """The weight of each year's log in the log of the change."""
    earlier, later = ((years >= first) & (years <= last) for first, last in periods)
    for inside, period in zip((earlier, later), periods, strict=True):
        require(inside.any(), f"There is no value in {span(*period)} to compare. There are values in {spans(years)}.")
    return later / later.sum() - earlier / earlier.sum()


def change_in(trend: Trend, periods: Periods) -> Change:
    years = trend.series.years
    weights = contrast(years, periods)
    draws = (np.exp(logs @ weights) for logs in (trend.log_draws, trend.sampling_draws))
    return Change(years[weights < 0], years[weights > 0], float(np.exp(np.log(trend.estimate) @ weights)), *draws)


def long_view(trend: Trend, recent: Change, subject: Subject) -> Change | None:
    """The same later years against the first ones; year classes vary too much for that, so against all before."""
    years = trend.series.years
    if years[0] == recent.earlier[0]:
        return None
    before = years[years < recent.later[0]]
    first = before if subject == "year classes" else before[: len(recent.earlier)]
    return change_in(trend, ((int(first[0]), int(first[-1])), recent.periods[1]))


@dataclass(frozen=True)
class Ratio:
    """The mean of the last two calendar years over that of the three before."""

    last_year: int
    recent_mean: float
    earlier_mean: float
    ratio: float
    lower: float
    upper: float
    capped: float
    """Held within a fifth of 1, as in the older advice rule."""
    trigger: float
    safeguard: float
    """The last value over the trigger, up to 1, as in the rfb rule."""
    note: str


def two_over_three(values: pd.Series, cvs: pd.Series | float = math.nan, draws: Array | None = None) -> Ratio:
    """Of values by year. The range is from independent errors with these CVs, or from draws shaped (draw, year)."""
    years, amounts = values.index.to_numpy(), values.to_numpy(float)
    known = np.isfinite(amounts)
    require(known.any(), "The two-over-three ratio needs values, and there are none.")
    last = int(years[known].max())
    recent, earlier = known & (years >= last - 1), known & (years >= last - 4) & (years < last - 1)
    require(earlier.any(), f"There is no two-over-three ratio: {span(last - 4, last - 2)} has no values.")
    require(amounts[earlier].any(), f"There is no two-over-three ratio: {span(last - 4, last - 2)} is all zeros.")
    above, below = float(amounts[recent].mean()), float(amounts[earlier].mean())
    ratio, lower, upper = above / below, math.nan, math.nan
    if draws is not None and len(draws):
        lower, upper = _limits(draws[:, recent].mean(axis=1) / draws[:, earlier].mean(axis=1))
    elif ratio > 0:
        errors = np.where(amounts > 0, (values * cvs).reindex(values.index), 0)
        se = math.sqrt(sum((errors[own] ** 2).sum() / amounts[own].sum() ** 2 for own in (recent, earlier)))
        lower, upper = ratio * np.exp([-NORMAL_95 * se, NORMAL_95 * se])
    trigger = TRIGGER_OVER_LOWEST * float(amounts[known].min())
    safeguard = min(1.0, float(amounts[years == last][0]) / trigger) if trigger > 0 else 1.0
    missing = set(range(last - 4, last)) - set(years[known])
    note = f"There is no value in {spans(missing)}, so the means skip it." if missing else ""
    capped = min(max(ratio, 1 - CAP), 1 + CAP)
    return Ratio(last, above, below, ratio, float(lower), float(upper), capped, trigger, safeguard, note)
