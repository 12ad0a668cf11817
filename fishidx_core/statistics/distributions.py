"""The error distributions, as functions of a residual r in log cpue and its scale σ.

A censored zero's r is measured from the limit that it lies below. Gamma errors have σ² = 1 / shape.
"""

from typing import Literal

import numpy as np
from scipy.special import digamma, gammaln, log_ndtr, stdtr

from fishidx_core.aliases import Array

Errors = Literal["lognormal", "t", "gamma"]
ERROR_NAMES: dict[Errors, str] = {"lognormal": "Lognormal", "t": "Student t", "gamma": "Gamma"}
T_DF = 4
LARGEST_RESIDUAL = 200


class Lognormal:
    information = 1.0
    """What one value tells about its mean, times σ²."""

    def nll(self, r: Array, scale: Array, censored: Array) -> Array:
        z = r / scale
        return np.where(censored, -self._log_cdf(z), np.log(scale) - self._log_density(z))

    def slopes(self, r: Array, scale: Array, censored: Array) -> tuple[Array, Array, Array]:
        """The nll's first and second derivatives in r / σ, and a second that is safe for a Newton step."""
        z = r / scale
        slope, curve, safe = self._slopes(z)
        if censored.any():
            below = z[..., censored]
            hazard = np.exp(np.minimum(self._log_density(below) - self._log_cdf(below), np.log1p(np.abs(below))))
            curve[..., censored] = hazard * (hazard + slope[..., censored])
            slope[..., censored] = -hazard
            safe[..., censored] = np.maximum(curve[..., censored], 0.5 * hazard / (1 + np.abs(below)))
        return slope, curve, safe

    def scale_sums(self, r: Array, scale: Array, censored: Array) -> Array:
        """Each row's part in the equation for σ, and in its derivative."""
        z, (slope, curve, _) = r / scale, self.slopes(r, scale, censored)
        return np.stack([slope * z, (curve * z + slope) * z])

    def next_scale(self, scale: Array, sums: Array, count: Array) -> Array:
        """A Newton step in log σ, towards the σ that is most likely for `count` values."""
        return scale * np.exp(np.clip((sums[0] - count) / np.maximum(sums[1], 0.5 * count), -1, 1))

    def shift(self, scale: Array) -> Array:
        """The expected r."""
        return np.zeros(scale.shape)

    def _log_density(self, z: Array) -> Array:
        return -0.5 * (z**2 + np.log(2 * np.pi))

    def _log_cdf(self, z: Array) -> Array:
        return log_ndtr(z)

    def _slopes(self, z: Array) -> tuple[Array, Array, Array]:
        return z.copy(), np.ones(z.shape), np.ones(z.shape)


class Student(Lognormal):
    information = (T_DF + 1) / (T_DF + 3)

    def _log_density(self, z: Array) -> Array:
        constant = gammaln((T_DF + 1) / 2) - gammaln(T_DF / 2) - np.log(T_DF * np.pi) / 2
        return constant - (T_DF + 1) / 2 * np.log1p(z**2 / T_DF)

    def _log_cdf(self, z: Array) -> Array:
        return np.log(stdtr(T_DF, z))

    def _slopes(self, z: Array) -> tuple[Array, Array, Array]:
        spread = T_DF + z**2
        weight = (T_DF + 1) / spread
        curve = weight * (2 * T_DF / spread - 1)
        # The curve is negative in the tails. A step on anything over half of the weight can't lower the likelihood.
        return weight * z, curve, np.maximum(curve, 0.55 * weight)


class Gamma(Lognormal):
    def nll(self, r: Array, scale: Array, censored: Array) -> Array:
        """Of log cpue, so that it can be ranked with the others."""
        shape = scale**-2.0
        return gammaln(shape) - shape * (np.log(shape) - 1) + shape * (_excess(r) - r)

    def slopes(self, r: Array, scale: Array, censored: Array) -> tuple[Array, Array, Array]:
        excess = _excess(r)
        return excess / scale, excess + 1, np.maximum(excess + 1, 0.1)

    def scale_sums(self, r: Array, scale: Array, censored: Array) -> Array:
        return (_excess(r) - r)[None]

    def next_scale(self, scale: Array, sums: Array, count: Array) -> Array:
        """log(shape) − ψ(shape) must equal the mean half-deviance, and is nearly proportional to σ²."""
        return scale * (np.maximum(sums[0], 0) / count / -self.shift(scale)) ** 0.48

    def shift(self, scale: Array) -> Array:
        variance = scale**2
        return np.where(variance < 1e-5, -variance / 2, digamma(1 / variance) + np.log(variance))


def _excess(r: Array) -> Array:
    return np.expm1(np.minimum(r, LARGEST_RESIDUAL))


DISTRIBUTIONS: dict[Errors, Lognormal] = {"lognormal": Lognormal(), "t": Student(), "gamma": Gamma()}
