"""Bounded Fisher scoring from many starts at once.

The surface has several minima, so a fit needs dozens of starts. Stepping them all as one array
costs little more than one run of a general optimiser.
"""

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.models.curve import Curve
from fishidx_core.catch_curve.models.distributions import Errors

MOST_STEPS = 300
STEPS_BEFORE_PRUNING = 15


def inner_bounds(curve: Curve) -> tuple[Array, Array]:
    """The bounds, kept just off zero, where Z, β_k and τ make the model undefined."""
    lower, upper = np.array(list(curve.ranges.values())).T
    return np.maximum(lower, 1e-6 * np.minimum(upper, 1)), upper


def random_starts(curve: Curve, count: int, random: np.random.Generator) -> Array:
    """A Latin hypercube, with Z near the value that the mean age suggests."""
    data = curve.data
    lower, upper = inner_bounds(curve)
    spread = random.permuted(np.tile((np.arange(count) + 0.5) / count, (len(lower), 1)), axis=1).T
    least = np.maximum(lower, upper * [0.05 if name == "τ" else 0.01 for name in curve.ranges])
    starts = least * (upper / least) ** spread
    mean_years = data.observed @ (data.first_ages - data.youngest_age)
    starts[:, 0] = np.log1p(1 / max(mean_years, 0.01)) * 0.6 * 5 ** spread[:, 0]
    return np.clip(starts, lower, upper)


def descend(
    curve: Curve, errors: Errors, starts: Array, hold_z: bool = False, tolerance: float = 1e-9
) -> tuple[Array, Array]:
    """Where each start ends, and its nll there. With `hold_z`, each keeps its own Z."""
    lower, upper = inner_bounds(curve)
    identity = np.eye(len(lower))

    def evaluate(theta: Array) -> tuple[Array, Array, Array]:
        p, slopes = curve.with_slopes(theta)
        spread = errors.best_spread(p)
        return errors.nll(p, spread), *errors.scoring(p, slopes, spread)

    theta = np.clip(starts, lower, upper)
    nll, gradient, information = evaluate(theta)
    damping, live = np.full(len(theta), 0.1), np.arange(len(theta))
    for step in range(MOST_STEPS):
        here, slope = theta[live], gradient[live]
        free = ~(((here <= lower) & (slope > 0)) | ((here >= upper) & (slope < 0)))
        free[:, 0] &= not hold_z
        matrix = information[live] * free[:, None] * free[:, :, None]
        # The second term keeps a parameter with no information from leaping across its range.
        diagonal = np.einsum("sii->si", matrix) + 1 / (upper - lower) ** 2
        matrix = matrix + identity * (damping[live, None] * diagonal)[:, None]
        move = -np.linalg.solve(matrix, (slope * free)[..., None])[..., 0]
        trial = np.clip(here + move, lower, upper)
        trial_nll, trial_gradient, trial_information = evaluate(trial)
        gain, promised = nll[live] - trial_nll, -(slope * move).sum(axis=1)
        better = gain > 0
        moved = live[better]
        theta[moved], nll[moved] = trial[better], trial_nll[better]
        gradient[moved], information[moved] = trial_gradient[better], trial_information[better]
        change = np.where(gain > 0.3 * promised, 0.25, np.where(gain > 0.1 * promised, 1, np.where(better, 2, 5)))
        going = promised * (1 + np.minimum(damping[live], 100)) > tolerance
        damping[live] = np.maximum(damping[live] * change, 1e-7)
        if step >= STEPS_BEFORE_PRUNING and not hold_z:
            going &= nll[live] - 50 * promised <= nll.min()
        live = live[going & (damping[live] < 1e8)]
        if not live.size:
            break
    return theta, nll
