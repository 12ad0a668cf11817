"""Fast stand-ins for the two Bayesian models, for the many refits that validating and comparing them takes.

Each process SD is set to its posterior median given the others, until they settle. Given the SDs the rest
of each model is normal, and needs no chains.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import logsumexp, ndtr, ndtri

from fishidx_core.aliases import Array
from fishidx_core.indices import growth_rate, level
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, Settings
from fishidx_core.indices.trend import Trend

ROUNDS = 7
GRID_POINTS = 30
QUANTILES = (np.arange(32) + 0.5) / 32


def _median_variances(
    misses: Array, variances: Array, log_prior: Callable[[Array], Array], most: float, t_errors: bool = False
) -> Array:
    """Each index's process variance, from its misses of what the others predict, and their other variance."""
    known = np.isfinite(misses) & np.isfinite(variances)
    edges = np.linspace(np.log(most) - 7.5, np.log(most), GRID_POINTS + 1)
    log_sd = (edges[1:] + edges[:-1]) / 2
    total = np.exp(2 * log_sd)[:, None] + np.where(known, variances, 1)[:, None]
    squares = np.where(known, misses, 0)[:, None] ** 2 / total
    misfit = np.log(total) + ((T_DEGREES + 1) * np.log1p(squares / T_DEGREES) if t_errors else squares)
    score = log_prior(log_sd) - np.einsum("igt,it->ig", misfit, known) / 2
    mass = np.exp(score - score.max(axis=1, keepdims=True)) + 1e-100
    below = mass.cumsum(axis=1) - mass
    cells_below = np.clip((mass.sum(axis=1, keepdims=True) / 2 - below) / mass, 0, 1).sum(axis=1)
    return np.exp(2 * (edges[0] + cells_below * (edges[1] - edges[0])))


def _from_the_others(values: Array, weights: Array, prior_weight: float) -> tuple[Array, Array]:
    """Each value less the weighted mean of the other indices' in its year, and the variance of that mean."""
    others = weights.sum(axis=0) - weights + prior_weight
    others = np.where(others > 1e-12 * weights, others, np.nan)
    pulls = weights * np.nan_to_num(values)
    return values - (pulls.sum(axis=0) - pulls) / others, 1 / others


def _trend(series: Series, log_index: Array, draws: Array, weights: Array, anchored: bool = False) -> Trend:
    weight = weights.sum(axis=1) / (weights > 0).sum(axis=1)
    trust = pd.DataFrame({"index": series.names, "share_of_weight": weight / weight.sum()})
    gaps = series.logs - log_index
    residuals = gaps - np.nanmean(gaps, axis=1, keepdims=True)
    return Trend(series, np.exp(log_index), draws, residuals, trust, anchored=anchored)


def level_stand_in(series: Series, settings: Settings, draws: int = 0) -> Trend:
    priors, t_errors = settings.priors, settings.errors == "t"
    logs = series.linked().logs - level.log_means(series)[:, None]
    y, variances = np.nan_to_num(logs), np.where(series.present, series.sampling_variance, np.inf)
    process, credence = np.full(len(y), 0.1), np.ones(y.shape)
    for _ in range(ROUNDS):
        weights = credence / (process[:, None] + variances)
        (precision,), (matrix,), (target,) = level.normal_equations(y, weights[None], priors)
        chi = np.linalg.solve(matrix, target)
        nu = (weights * (y - chi)).sum(axis=0) / precision
        misses, spread = _from_the_others(logs - chi, weights, priors.level_sd**-2)
        # An index's own offset is fitted to it, which hides one value's worth of its scatter.
        hidden = np.sqrt(series.present.sum(axis=1, keepdims=True) / (series.present.sum(axis=1, keepdims=True) - 1))
        log_prior = partial(level.log_prior, priors=priors)
        found = _median_variances(misses * hidden, variances + spread, log_prior, priors.most_process_sd, t_errors)
        if t_errors:
            credence = (T_DEGREES + 1) / (T_DEGREES + ((y - chi - nu) ** 2 + 1 / precision) * weights / credence)
        process = np.sqrt(process * found)
    random = np.random.default_rng(settings.seed)
    moved = np.linalg.solve(np.linalg.cholesky(matrix).T, random.standard_normal((len(y), draws)))
    drawn = nu + (np.sqrt(precision) * random.standard_normal((draws, len(nu))) - moved.T @ weights) / precision
    scaled = np.vstack([nu, drawn])
    scaled -= logsumexp(scaled, axis=1, keepdims=True) - np.log(len(nu))
    return _trend(series, scaled[0], scaled[1:], weights)


def growth_rate_stand_in(everything: Series, settings: Settings, draws: int = 0) -> Trend:
    series = growth_rate.spanned_part(everything)
    changes, variances, bounds = growth_rate.modelled_changes(series, settings)
    variances, process = np.nan_to_num(variances, nan=np.inf, posinf=np.inf), np.full(len(changes), 0.1)
    log_prior = partial(growth_rate.log_prior, priors=settings.priors)
    for _ in range(ROUNDS):
        weights = 1 / (process[:, None] + variances)
        misses, spread = _from_the_others(changes, weights, 0)
        process = np.sqrt(process * _median_variances(misses, variances + spread, log_prior, 20))
    sd = weights.sum(axis=0) ** -0.5
    mean = (weights * np.nan_to_num(changes)).sum(axis=0) * sd**2
    rates = growth_rate.truncated_normal(
        np.tile(mean, (draws, 1)), np.tile(sd, (draws, 1)), *bounds, np.random.default_rng(settings.seed)
    )
    if settings.errors != "lognormal":
        low, high = (ndtr((bound - mean) / sd) for bound in bounds)
        typical = mean + sd * ndtri(np.clip(low + QUANTILES[:, None] * (high - low), 1e-300, 1 - 1e-16))
        mean, rates = np.log(np.clip(typical, *bounds)).mean(axis=0), np.log(rates)
    chained = np.pad(np.vstack([mean, rates]).cumsum(axis=1), ((0, 0), (1, 0)))
    return _trend(series, chained[0], chained[1:], weights, anchored=True)
