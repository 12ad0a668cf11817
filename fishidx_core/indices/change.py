"""The change that the headline reports, and the long view."""

import math
from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.prepare.series import Measure
from fishidx_core.indices.settings import Settings, Span

Periods = tuple[Span, Span]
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


def long_view(trend: Trend, recent: Change, measure: Measure) -> Change | None:
    """The same later years against the first ones; year classes vary too much for that, so against all before."""
    years = trend.series.years
    if years[0] == recent.earlier[0]:
        return None
    before = years[years < recent.later[0]]
    first = before if measure == "year classes" else before[: len(recent.earlier)]
    return change_in(trend, ((int(first[0]), int(first[-1])), recent.periods[1]))
