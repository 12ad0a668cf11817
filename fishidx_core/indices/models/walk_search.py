"""The random walk's likelihood, and the search for its variances. The catchabilities and the drift are solved for.

The levels' precision matrix is tridiagonal, so the work grows in step with the number of years.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs
from scipy.special import gammaln, logsumexp

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, ExtraVariance, Settings

YEARS_AHEAD = 2
SMALLEST_SD = 0.001
"""A fitted SD under this counts as zero."""
SMALL_VARIANCE = 0.003
"""The search is in log(variance + this), which is evenly scaled and still reaches zero."""
MOST_VARIANCE = 400.0
MOST_FAVOURED = 2
WITHIN_REACH = 3.0
MOST_REWEIGHTINGS = 12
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
    def of(cls, series: Series, ahead: int) -> "Grid":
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


class Walk(NamedTuple):
    """One of the six candidates."""

    extra_variance: ExtraVariance
    drift: bool

    def parameters(self, indices: int) -> int:
        return indices + {"none": 0, "shared": 1, "each": indices}[self.extra_variance] + self.drift


@dataclass(frozen=True, eq=False)
class WalkFit:
    series: Series
    grid: Grid
    walk: Walk
    variances: Array
    """That of a year's step, then the extra ones: none, one, or one for each index."""
    credence: Array | None = None
    """Under t errors, the factor on each value's weight, which is small for a wild one."""

    @property
    def extra_variances(self) -> Array:
        return np.zeros(len(self.grid.logs)) + (self.variances[1:] if len(self.variances) > 1 else 0)

    @property
    def noise(self) -> Array:
        """Each value's variance, or under t errors its squared scale."""
        return self.grid.sampling + self.extra_variances[:, None]

    @cached_property
    def solution(self) -> Solution:
        weights = (1 if self.credence is None else self.credence) / self.noise
        return Solution(self.grid, max(self.variances[0], LEAST_VARIANCE), weights, self.walk.drift)

    def slopes(self) -> Array:
        """Of the solution's nll, in each of the variances."""
        by_step, by_value = self.solution.slopes()
        by_index = (by_value if self.credence is None else by_value / self.credence).sum(axis=1)
        extras = {"none": [], "shared": [by_index.sum()], "each": by_index}[self.walk.extra_variance]
        return np.concatenate([[by_step], extras])

    @cached_property
    def nll(self) -> float:
        return self.solution.nll - (0 if self.credence is None else _gain_from_t(self))

    @property
    def is_still(self) -> bool:
        """Whether the stock takes no random steps at all, so that its line is straight."""
        return bool(self.variances[0] < SMALLEST_SD**2)


def _gain_from_t(fit: WalkFit) -> float:
    """The log likelihood under t errors less that of the reweighted normal fit.

    Each value is predicted from all the others, and scored under both. A t is a normal whose precision is
    gamma, so its score is a sum over a grid of precisions.
    """
    solution, present = fit.solution, fit.grid.present
    weights, variances = solution.weights[present], np.broadcast_to(solution.level_variances, present.shape)[present]
    kept = np.maximum(1 - weights * variances, 1e-9)
    misses, others = solution.residuals[present] / kept, variances / kept

    def log_normal(variance: Array) -> Array:
        return -(np.log(variance) + misses**2 / variance) / 2

    half, (logs, spacing) = T_DEGREES / 2, np.linspace(-12, 3, 46, retstep=True)
    log_shares = half * (math.log(half) + logs - np.exp(logs)) - gammaln(half) + math.log(spacing)
    mixed = log_shares[:, None] + log_normal(others + fit.noise[present] * np.exp(-logs)[:, None])
    return float((logsumexp(mixed, axis=0) - log_normal(others + 1 / weights)).sum())


def _descended(start: WalkFit) -> WalkFit:
    from scipy.optimize import minimize  # Slow to import, and the other methods do without it.

    counts = start.grid.present.sum(axis=1)
    extras = {"none": [], "shared": [counts.sum()], "each": counts}[start.walk.extra_variance]
    # Roughly each parameter's precision, which halves the number of steps.
    scale = np.sqrt(np.concatenate([[len(start.series.years) / 2], extras]) / 4)

    def placed(variances: Array | float) -> Array:
        return scale * np.log1p(variances / SMALL_VARIANCE)

    def at(point: Array) -> WalkFit:
        return WalkFit(start.series, start.grid, start.walk, SMALL_VARIANCE * np.expm1(point / scale), start.credence)

    def objective(point: Array) -> tuple[float, Array]:
        fit = at(point)
        return fit.solution.nll, fit.slopes() * (fit.variances + SMALL_VARIANCE) / scale

    bounds = [(0, most) for most in placed(MOST_VARIANCE)]
    options = dict(ftol=1e-11, gtol=1e-3)
    return at(minimize(objective, placed(start.variances), jac=True, bounds=bounds, options=options).x)


def _reweighted(fit: WalkFit) -> WalkFit:
    for _ in range(4):
        squares = (fit.solution.residuals**2 + fit.solution.level_variances) / fit.noise
        fit = replace(fit, credence=(T_DEGREES + 1) / (T_DEGREES + squares))
    return fit


def _with_t_errors(normal: WalkFit) -> WalkFit:
    """Variational EM: weigh each value by how wild it looks, and refit, for as long as the likelihood gains."""
    best = _reweighted(normal)
    for _ in range(MOST_REWEIGHTINGS):
        following = _reweighted(_descended(best))
        gain, best = best.nll - following.nll, min(best, following, key=lambda fit: fit.nll)
        if gain < 0.02:
            break
    return best


def _best_from(base: WalkFit, starts: Sequence[Array]) -> WalkFit:
    """A stock that takes no steps is often a second minimum, so that is tried too unless it is far behind."""
    best = min((_descended(replace(base, variances=start)) for start in starts), key=lambda fit: fit.nll)
    still = replace(best, variances=np.r_[0, best.variances[1:] + best.variances[0]])
    if best.variances[0] > 0 and still.nll < best.nll + WITHIN_REACH:
        return min(best, _descended(still), key=lambda fit: fit.nll)
    return best


def _starts_for_each(shared: WalkFit) -> list[Array]:
    """The same scatter may be noisy indices, or a lively stock that one of them follows closely."""
    present, step = shared.grid.present, shared.variances[0]
    scatter = (shared.solution.residuals**2 * present).sum(axis=1) / present.sum(axis=1)
    favoured = np.argsort(scatter / present.sum(axis=1))[:MOST_FAVOURED]
    followed = [np.r_[step + scatter[index], scatter * (np.arange(len(scatter)) != index)] for index in favoured]
    return [np.r_[step, shared.extra_variances], *followed]


def can_walk(series: Series) -> bool:
    return bool(series.present.sum() >= len(series.names) + 3)


def walks_for(settings: Settings) -> list[Walk]:
    extras: tuple[ExtraVariance, ...] = ("none", "shared", "each")
    return [
        Walk(extra, drift)
        for extra in extras
        for drift in (False, True)
        if settings.extra_variance in (None, extra) and settings.drift in (None, drift)
    ]


class WalkSearch:
    """Each walk is sought from a simpler one's fit, so a fit doesn't depend on which others are asked for."""

    def __init__(self, series: Series, ahead: int = YEARS_AHEAD) -> None:
        self.series, self.grid, self.found = series, Grid.of(series, ahead), dict[Walk, WalkFit]()
        self.measured_grid = Grid.of(series.as_measured, ahead) if series.improvement else self.grid

    def _normal(self, walk: Walk) -> WalkFit:
        if walk not in self.found:
            if walk.drift:
                starts = [self._normal(Walk(walk.extra_variance, False)).variances]
            elif walk.extra_variance == "each":
                starts = _starts_for_each(self._normal(Walk("shared", False)))
            else:
                starts = [np.full(1 + (walk.extra_variance == "shared"), 0.04)]
            self.found[walk] = _best_from(WalkFit(self.series, self.measured_grid, walk, starts[0]), starts)
        return self.found[walk]

    def fit(self, walk: Walk, t_errors: bool = False) -> WalkFit:
        count, values = len(self.series.names), self.series.present.sum()
        alone, needed = walk.extra_variance == "each" and count == 1, walk.parameters(count) + 3
        require(not alone, "An extra error for each index needs two indices. Choose a shared one.")
        require(values >= needed, f"The random walk needs at least {needed} values above zero; there are {values}.")
        fit = _with_t_errors(self._normal(walk)) if t_errors else self._normal(walk)
        return replace(fit, grid=self.grid) if self.series.improvement else fit
