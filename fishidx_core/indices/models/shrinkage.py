"""Pulling poorly measured year classes towards their neighbours and the average.

The first and the newest year classes are seen once or twice, so their fitted sizes are the most extreme.
"""

import numpy as np

from fishidx_core.aliases import Array

FEWEST_YEAR_CLASSES = 10
LEAST_SHARE = 0.1
"""Of the fitted sizes' variance that is taken to be real, so that a noisy series isn't flattened altogether."""
MOST_CORRELATION = 0.9


def shrunk(years: Array, sizes: Array, error_variances: Array, draws: Array, seed: int) -> tuple[Array, Array]:
    """The log sizes and their draws; as they were if the data are too few to say how much year classes really vary.

    The true log sizes are taken to be a first-order autoregression, which is fitted by moments.
    """
    if len(years) < FEWEST_YEAR_CLASSES or not np.isfinite(error_variances).all() or sizes.var() < 1e-12:
        return sizes, draws
    variance = max(sizes.var(ddof=1) - error_variances.mean(), LEAST_SHARE * sizes.var(ddof=1))
    correlation = np.clip((sizes[1:] * sizes[:-1]).mean() / variance, 0, MOST_CORRELATION)
    prior = variance * correlation ** np.abs(years[:, None] - years)
    gain = np.linalg.solve(prior + np.diag(error_variances), prior).T
    pulled = gain @ sizes - (gain @ sizes).mean()
    # Pulling removes some of the fit's errors, but also some of the truth.
    truths = np.random.default_rng([seed, 2]).standard_normal(draws.shape) @ np.linalg.cholesky(prior).T
    misses = (draws - sizes - truths) @ gain.T + truths
    return pulled, pulled + misses - misses.mean(axis=1, keepdims=True)
