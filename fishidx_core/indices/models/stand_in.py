"""What the Bayesian models' fast stand-ins share.

Each process SD is set to its posterior median given the others, until they settle. Given the SDs the rest
of each model is normal, and needs no chains.
"""

from collections.abc import Callable

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.indices.settings import T_DEGREES

ROUNDS = 7
STAND_IN_DRAWS = 2000
GRID_POINTS = 30


def median_variances(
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


def from_the_others(values: Array, weights: Array, prior_weight: float) -> tuple[Array, Array]:
    """Each value less the weighted mean of the other indices' in its year, and the variance of that mean."""
    others = weights.sum(axis=0) - weights + prior_weight
    others = np.where(others > 1e-12 * weights, others, np.nan)
    pulls = weights * np.nan_to_num(values)
    return values - (pulls.sum(axis=0) - pulls) / others, 1 / others
