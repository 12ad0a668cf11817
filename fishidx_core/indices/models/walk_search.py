"""Searching for the random walk's variances, and choosing among the six walks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.indices.models.walk_likelihood import LEAST_VARIANCE, Grid, Solution
from fishidx_core.indices.prepare.series import Series
from fishidx_core.indices.settings import T_DEGREES, ExtraVariance, Settings
from fishidx_core.statistics import selection

YEARS_AHEAD = 2
SMALLEST_SD = 0.001
"""A fitted SD under this counts as zero."""
SMALL_VARIANCE = 0.003
"""The search is in log(variance + this), which is evenly scaled and still reaches zero."""
MOST_VARIANCE = 400.0
MOST_FAVOURED = 2
WITHIN_REACH = 3.0
MOST_REWEIGHTINGS = 12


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

    @property
    def merit(self) -> float:
        """The lowest leads. A straight line can never show a turn, so it must win by more than a close call."""
        return self.aicc + selection.CLOSE_CALL * self.is_still

    @property
    def parameters(self) -> int:
        return self.walk.parameters(len(self.series.names))

    @property
    def aicc(self) -> float:
        return selection.aicc(self.nll, self.parameters, int(self.grid.present.sum()) - 1)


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


def can_walk(series: Series, walk: Walk = Walk("none", False)) -> bool:
    count = len(series.names)
    return series.present.sum() > walk.parameters(count) + 2 and (count > 1 or walk.extra_variance != "each")


def walks_for(settings: Settings) -> list[Walk]:
    extras: tuple[ExtraVariance, ...] = ("none", "shared", "each")
    return [
        Walk(extra, drift)
        for extra in extras
        for drift in (False, True)
        if settings.extra_variance in (None, extra) and settings.drift in (None, drift)
    ]


def fit_walks(
    series: Series, walks: Sequence[Walk], t_errors: bool = False, ahead: int = YEARS_AHEAD
) -> dict[Walk, WalkFit]:
    """Those that the data can support. A candidate's fit doesn't depend on which others are asked for."""
    grid = Grid.of(series, ahead)
    if series.improvement:
        measured = fit_walks(series.as_measured, walks, t_errors, ahead)
        return {walk: replace(fit, series=series, grid=grid) for walk, fit in measured.items()}
    found: dict[Walk, WalkFit] = {}

    def fitted(walk: Walk) -> WalkFit:
        if walk not in found:
            if walk.drift:
                starts = [fitted(Walk(walk.extra_variance, False)).variances]
            elif walk.extra_variance == "each":
                starts = _starts_for_each(fitted(Walk("shared", False)))
            else:
                starts = [np.full(1 + (walk.extra_variance == "shared"), 0.04)]
            found[walk] = _best_from(WalkFit(series, grid, walk, starts[0]), starts)
        return found[walk]

    possible = [walk for walk in walks if can_walk(series, walk)]
    return {walk: _with_t_errors(fitted(walk)) if t_errors else fitted(walk) for walk in possible}


def best_walk(series: Series, settings: Settings) -> WalkFit:
    """The best by AICc among the candidates that the settings allow."""
    walks = walks_for(settings)
    alone = settings.extra_variance == "each" and len(series.names) == 1
    require(not alone, "An extra error for each index needs two indices. Choose a shared one.")
    fits = fit_walks(series, walks, settings.errors == "t")
    needed = walks[0].parameters(len(series.names)) + 3
    require(fits, f"The random walk needs at least {needed} values above zero; there are {series.present.sum()}.")
    return min(fits.values(), key=lambda fit: fit.merit)
