"""Von Bertalanffy's growth curve, L = L∞ (1 − exp(−K (age − t0))), and its fit to aged fish.

For a given K it is a straight line, b0 + b1 exp(−K age), so only K is searched for, and nothing needs a starting value.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from fishidx_core.aliases import Array
from fishidx_core.data.ageing.fish import are_subsampled
from fishidx_core.data.ageing.key import AgeLengthKey, suggested_width
from fishidx_core.errors import require

FEWEST_AGES = 4
NO_CURVE = "The aged fish show no levelling off in length, so they give no growth curve."
_LOG_KS = np.linspace(np.log(0.01), np.log(5), 120)


@dataclass(frozen=True)
class Growth:
    linf: float
    k: float
    t0: float = 0.0
    covariance: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    """Of those three, if they were fitted."""

    def length_at(self, age: ArrayLike) -> Array:
        return np.maximum(-self.linf * np.expm1(-self.k * (np.asarray(age) - self.t0)), 0)

    def age_at(self, length: ArrayLike) -> Array:
        """NaN from L∞ on."""
        left = 1 - np.asarray(length) / self.linf
        return self.t0 - np.log(np.where(left > 0, left, np.nan)) / self.k

    @property
    def se(self) -> Array:
        return np.sqrt(np.diag(self.covariance)) if self.covariance else np.zeros(3)


def fitted_growth(rows: pd.DataFrame, length_class: float | None = None) -> Growth:
    """Rows have a length, an age or NaN, and a count.

    If few were aged, they may have been picked by length, so each stands for the fish of its class, as in a key.
    A `length_class` of 0 takes them as they come.
    """
    lengths, ages, fish = rows[["length", "age", "count"]].to_numpy(float).T
    aged = np.isfinite(ages) & (fish > 0)
    require(len(set(ages[aged])) >= FEWEST_AGES, f"A growth curve needs fish of at least {FEWEST_AGES} ages.")
    if length_class is None:
        length_class = suggested_width(lengths) * are_subsampled(fish[~aged].sum(), fish.sum())
    key = AgeLengthKey(lengths, ages, fish, length_class) if length_class else None
    lengths, ages, fish = lengths[aged], ages[aged], fish[aged]
    stands_for = key.stands_for if key else np.ones(len(fish))
    curve = _least_squares(ages, lengths, fish * stands_for)
    misses, left = lengths - curve.linf * -np.expm1(-curve.k * (ages - curve.t0)), np.exp(-curve.k * (ages - curve.t0))
    slopes = np.column_stack([1 - left, curve.linf * (ages - curve.t0) * left, -curve.linf * curve.k * left])
    inverse = np.linalg.pinv(slopes.T * fish * stands_for @ slopes)
    if key:  # To first order, what drawing the aged fish again within their classes would give.
        pulls = slopes @ inverse * (stands_for * misses)[:, None]
        pulls -= key.class_means(pulls)
        covariance = pulls.T * fish @ pulls
    else:
        covariance = inverse * (fish @ misses**2) / max(fish.sum() - 3, 1)
    return Growth(curve.linf, curve.k, curve.t0, tuple(map(tuple, covariance.tolist())))


def _least_squares(ages: Array, lengths: Array, weights: Array) -> Growth:
    different, which = np.unique(ages, return_inverse=True)
    total = np.bincount(which, weights)
    means, later = np.bincount(which, weights * lengths) / total, different - different[0]

    def line(log_k: float) -> tuple[float, float, float]:
        x = np.exp(-np.exp(log_k) * later)
        x_mean, mean = np.average([x, means], axis=1, weights=total)
        b1 = total @ ((x - x_mean) * means) / (total @ (x - x_mean) ** 2)
        return total @ (means - mean - b1 * (x - x_mean)) ** 2, mean - b1 * x_mean, b1

    best = int(np.argmin([line(log_k)[0] for log_k in _LOG_KS]))
    require(0 < best < len(_LOG_KS) - 1, NO_CURVE)
    bounds = _LOG_KS[best - 1], _LOG_KS[best + 1]
    log_k = minimize_scalar(lambda at: line(at)[0], bounds=bounds, method="bounded", options={"xatol": 1e-10}).x
    _, b0, b1 = line(log_k)
    require(b1 < 0 < b0, NO_CURVE)
    return Growth(float(b0), float(np.exp(log_k)), float(different[0] + np.log(-b1 / b0) / np.exp(log_k)))
