"""Means and ranges from earlier years alone, for every year at once."""

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Array

ERRORS_FOR_AN_INTERVAL = 3
ROUNDING = 1e-9
"""A relative miss this small is no miss."""


def sum_before(values: Array, years: int) -> Array:
    """Of each column over the years before each row, skipping what is not finite."""
    gap = np.subtract.outer(*[np.arange(len(values))] * 2)
    return ((gap > 0) & (gap <= years)) @ np.where(np.isfinite(values), values, 0.0)


def mean_before(values: Array, years: int) -> Array:
    known = sum_before(np.isfinite(values), years)
    return sum_before(values, years) / np.where(known, known, np.nan)


def with_ranges(weight: Array, observed: Array, errors: str, years: int) -> Array:
    """Shaped (year, age, 3): the weight, and 95% limits from its misses at that age over some years before.

    A rule that has never missed gets no range, since its weights were not measured.
    """
    misses = weight - observed if errors == "normal" else np.log(weight / observed)
    known = sum_before(np.isfinite(misses), years)
    ever_missed = sum_before(np.abs(weight / observed - 1) > ROUNDING, years) > 0
    spread = np.sqrt(np.maximum(mean_before(misses**2, years), 0))
    reach = np.where((known >= ERRORS_FOR_AN_INTERVAL) & ever_missed, stdtrit(known.clip(1), 0.975) * spread, np.nan)
    if errors == "normal":
        return np.stack([weight, np.maximum(weight - reach, 0), weight + reach], axis=-1)
    return np.stack([weight, weight / np.exp(reach), weight * np.exp(reach)], axis=-1)
