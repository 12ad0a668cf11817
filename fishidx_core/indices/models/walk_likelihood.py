"""The random walk's likelihood for given variances, with the catchabilities and the drift solved for.

The levels' precision matrix is tridiagonal, so the work grows in step with the number of years.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from fishidx_core.aliases import Array
from fishidx_core.indices.prepare.series import Series

LEAST_VARIANCE = 1e-8
"""Stands for a step variance of zero, at which the precision matrix doesn't exist."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A series with a column for every calendar year. Arrays are shaped (index, year)."""

    years: Array
    logs: Array
    """Less each index's mean, which is in `means`; zero where there is no value."""
    means: Array
    sampling: Array
    """Variances; infinite where there is no value."""
    present: Array

    @classmethod
    def of(cls, series: Series, ahead: int = 0) -> "Grid":
        years = np.arange(series.years[0], series.years[-1] + ahead + 1)
        logs, sampling = np.full((2, len(series.names), len(years)), np.nan)
        columns = series.years - years[0]
        logs[:, columns], sampling[:, columns] = series.logs, series.sampling_variance
        present, means = np.isfinite(logs), np.nanmean(logs, axis=1)
        return cls(years, np.nan_to_num(logs - means[:, None]), means, np.where(present, sampling, np.inf), present)


class Solution:
    """The levels, offsets and drift that fit best, for one step variance and each value's weight (1 / variance)."""

    def __init__(self, grid: Grid, step_variance: float, weights: Array, drift: bool) -> None:
        count, length = weights.shape
        self.grid, self.step_variance, self.weights = grid, step_variance, weights
        self.totals = totals = weights.sum(axis=0)
        self.diagonal = totals + 2 / step_variance
        self.diagonal[0] -= 1 / step_variance
        self.diagonal[-1] -= 1 / step_variance
        self.beside = np.full(length - 1, -1 / step_variance)
        self.pivots, self.multipliers, _ = dpttrf(self.diagonal, self.beside)

        # One row each for the data, the offsets of all indices but the first, and the drift.
        self.time = np.arange(length) - (length - 1) / 2
        weighted = weights * grid.logs
        by_year = np.zeros((count + drift, length))
        by_year[0], by_year[1:count] = weighted.sum(axis=0), weights[1:]
        products = np.zeros((count + drift, count + drift))
        products[1:count, 0] = weighted[1:].sum(axis=1)
        products.flat[:: count + drift + 1] = by_year.sum(axis=1)
        if drift:
            by_year[-1] = totals * self.time
            products[-1] = products[:, -1] = by_year @ self.time
        self.smoothed = self.smooth(by_year.T)
        products -= by_year @ self.smoothed
        self.normal_matrix = products[1:, 1:]
        effects = np.linalg.solve(self.normal_matrix, products[1:, 0])

        self.has_drift, self.drift = drift, float(effects[-1]) if drift else 0.0
        self.offsets = np.concatenate([[0.0], effects[: count - 1]])
        self.levels = self.smoothed[:, 0] - self.smoothed[:, 1:] @ effects + self.drift * self.time
        self.residuals = grid.logs - self.levels - self.offsets[:, None]
        self.pulls = weights * self.residuals
        # Each step over its variance. Taking differences of the levels would lose this when the steps are tiny.
        self.scaled_steps = self.pulls.sum(axis=0).cumsum()[:-1]

    def smooth(self, columns: Array) -> Array:
        return dpttrs(self.pivots, self.multipliers, columns)[0]

    @property
    def nll(self) -> float:
        """With a flat prior on the first level, which uses up one value."""
        weights = self.weights[self.grid.present]
        misfit = np.vdot(self.pulls, self.residuals) + self.step_variance * (self.scaled_steps @ self.scaled_steps)
        spread = np.log(self.pivots * self.step_variance).sum() - math.log(self.step_variance) - np.log(weights).sum()
        return float(misfit + spread + (len(weights) - 1) * math.log(2 * math.pi)) / 2

    @property
    def level_variances(self) -> Array:
        """With the offsets and the drift held, from factoring the matrix in both directions."""
        backward = dpttrf(self.diagonal[::-1], self.beside)[0][::-1]
        return 1 / (self.pivots + backward - self.diagonal)

    def slopes(self) -> tuple[float, Array]:
        """Of nll, in the step variance and in each value's variance."""
        variances = self.level_variances
        by_step = (self.totals @ variances - 1) / self.step_variance - self.scaled_steps @ self.scaled_steps
        return by_step / 2, (self.weights * (1 - self.weights * variances) - self.pulls**2) / 2

    def covariance(self) -> Array:
        """Of the levels and then the offsets, allowing for the offsets and the drift having been estimated."""
        count, length = self.weights.shape
        moved = np.vstack([-self.smoothed[:, 1:], np.eye(count, len(self.normal_matrix), -1)])
        if self.has_drift:
            moved[:length, -1] += self.time
        covariance = moved @ np.linalg.solve(self.normal_matrix, moved.T)
        covariance[:length, :length] += self.smooth(np.eye(length))
        return covariance
