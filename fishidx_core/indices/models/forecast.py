"""Forecasting one survey year's values from the surveys before it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.indices.models.trend import Trend, plain_trend
from fishidx_core.indices.models.two_way import error_variances
from fishidx_core.indices.prepare.series import Series

Forecast = tuple[Array, Array]
"""The logs of a fold's values, and their SDs. NaN where a value can't be forecast."""


@dataclass(frozen=True, eq=False)
class Fold:
    earlier: Series
    whole: Series
    cells: tuple[Array, Array]
    """Where the values to forecast lie in the whole series."""

    @property
    def years(self) -> Array:
        return self.whole.years[self.cells[1]]

    def rows_in(self, series: Series) -> Array:
        """The places of the values' indices; −1 for one that the series lacks."""
        return pd.Index(series.names).get_indexer(self.whole.names)[self.cells[0]]


def from_trend(trend: Trend, fold: Fold) -> Forecast:
    """The year class's size so far, or by year the last level, times each index's usual ratio to the trend."""
    own, sizes, years = trend.series, np.log(trend.estimate), fold.years
    offsets = np.nanmean(own.logs - sizes - trend.residuals, axis=1)
    if np.ptp(fold.whole.ages):
        noise, unsure = error_variances(trend.residuals, own.present * trend.trust[["share_of_weight"]].to_numpy())
        level, variance = (pd.Series(values, own.years).reindex(years).to_numpy() for values in (sizes, unsure))
    else:
        noise = np.nanvar(trend.residuals, axis=1, ddof=1)
        level, variance = sizes[-1], np.mean(np.diff(sizes) ** 2 / np.diff(own.years)) * (years - own.years[-1])
    rows = fold.rows_in(own)
    spread = noise * (1 + 1 / own.present.sum(axis=1))
    return np.where(rows >= 0, level + offsets[rows], np.nan), np.sqrt(variance + spread[rows])


def last_values(fold: Fold) -> Forecast:
    """A simple rule: each index stays at its last value, give or take its past changes."""
    pasts = [own[np.isfinite(own)] for own in fold.earlier.logs[fold.rows_in(fold.earlier)]]
    return np.array([own[-1] for own in pasts]), np.sqrt([np.mean(np.diff(own) ** 2) for own in pasts])


def mean_index(fold: Fold) -> Forecast:
    """The baseline: the trend is the geometric mean of the indices, each over its own geometric mean."""
    scaled = fold.earlier.logs - np.nanmean(fold.earlier.logs, axis=1, keepdims=True)
    sizes = np.nanmean(scaled, axis=0)
    return from_trend(replace(plain_trend(fold.earlier, sizes), residuals=scaled - sizes), fold)
