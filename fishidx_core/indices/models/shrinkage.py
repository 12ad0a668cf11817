"""Pulling poorly measured year classes towards their neighbours and the average.

The first and the newest year classes are seen once or twice, so their fitted sizes are the most extreme.
"""

from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array

FEWEST_YEAR_CLASSES = 10
LEAST_SHARE = 0.1
"""Of the fitted sizes' variance that is taken to be real, so that a noisy series isn't flattened altogether."""
MOST_CORRELATION = 0.9


@dataclass(frozen=True, eq=False)
class Shrinkage:
    prior: Array
    """The covariance of the true log sizes: a first-order autoregression, fitted by moments."""
    gain: Array
    sizes: Array

    @classmethod
    def of(cls, years: Array, sizes: Array, error_variances: Array) -> "Shrinkage | None":
        """None where the data are too few to say how much year classes really vary."""
        if len(years) < FEWEST_YEAR_CLASSES or not np.isfinite(error_variances).all() or sizes.var() < 1e-12:
            return None
        variance = max(sizes.var(ddof=1) - error_variances.mean(), LEAST_SHARE * sizes.var(ddof=1))
        correlation = np.clip((sizes[1:] * sizes[:-1]).mean() / variance, 0, MOST_CORRELATION)
        prior = variance * correlation ** np.abs(years[:, None] - years)
        gain = np.linalg.solve(prior + np.diag(error_variances), prior).T
        pulled = gain @ sizes
        return cls(prior, gain, pulled - pulled.mean())

    def draws(self, errors: Array, seed: int) -> Array:
        """From draws of the fit's errors. Some of those are removed, but so is some of the truth."""
        truths = np.random.default_rng([seed, 2]).standard_normal(errors.shape) @ np.linalg.cholesky(self.prior).T
        misses = (errors - truths) @ self.gain.T + truths
        return self.sizes + misses - misses.mean(axis=1, keepdims=True)
