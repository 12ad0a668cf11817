"""The regression and Chapman–Robson estimators, as cross-checks."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.sample import AgeSample
from fishidx_core.display.text import spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.selection import NORMAL_95

Estimate = tuple[float, float, float]
"""Z, its standard error, and how many standard errors its 95% interval reaches."""


def default_ages(sample: AgeSample) -> tuple[int, int]:
    """From the commonest age to the last before a gap or the plus group."""
    amounts = sample.amounts[: sample.plus_age]
    if not amounts.any():
        return 0, 0
    first = int(np.argmax(amounts))
    return first, first + int(np.argmin(np.append(amounts[first:], 0) > 0)) - 1


def classic_estimates(sample: AgeSample, ages: tuple[int, int] | None = None) -> pd.DataFrame:
    first, last = ages or default_ages(sample)
    rows = []
    for method, estimator in (
        ("regression", _regression),
        ("weighted-regression", _weighted_regression),
        ("chapman-robson", _chapman_robson),
    ):
        try:
            require(0 <= first <= last - 2 and last <= 1000, f"It needs at least three ages; it has {first}–{last}.")
            require(
                sample.plus_age is None or last < sample.plus_age,
                f"It can't use the plus group {sample.plus_age}+: end the ages before it.",
            )
            require(
                sample.are_counts or estimator is _regression,
                "It needs counts of fish, not rates or proportions. Give the number of fish aged.",
            )
            counts = np.pad(sample.amounts, (0, last + 1))[first : last + 1]
            z, se, reach = estimator(counts)
            empty = first + np.flatnonzero(counts == 0)
            note = f"No fish at age {spans(empty)}: left out." if empty.size and "regression" in method else ""
            if z <= 0:
                note = "Numbers don't fall over these ages, so this is no mortality rate."
        except InputError as error:
            z, se, reach, note = math.nan, math.nan, math.nan, str(error)
        rows.append((method, first, last, z, se, z - reach * se, z + reach * se, note))
    return pd.DataFrame(rows, columns=["method", "first_age", "last_age", "Z", "se", "lower", "upper", "note"])


def _line(counts: Array, weights: Array) -> tuple[Estimate, Array]:
    used = (counts > 0) & (weights > 0)
    require(used.sum() > 2, "It needs at least three ages with enough fish.")
    x, y, w = np.flatnonzero(used), np.log(counts[used]), weights[used]
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=np.sqrt(w), cov=True)
    estimate = -slope, math.sqrt(covariance[0, 0]), float(stdtrit(len(x) - 2, 0.975))
    return estimate, intercept + slope * np.arange(len(counts))


def _regression(counts: Array) -> Estimate:
    return _line(counts, np.ones(len(counts)))[0]


def _weighted_regression(counts: Array) -> Estimate:
    return _line(counts, np.maximum(_line(counts, np.ones(len(counts)))[1], 0))[0]


def _chapman_robson(counts: Array) -> Estimate:
    years = np.arange(len(counts))
    n, total = counts.sum(), years @ counts
    require(counts[0] > 0 and n > 2 and total > 0, "It needs fish at the first age and at older ones.")
    survival = total / (n + total - 1)
    z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = np.maximum(counts[0] * survival**years, 1e-200)
    dispersion = ((counts - expected) ** 2 / expected).sum() / (len(counts) - 1)
    return z, abs(1 - math.exp(-z)) / math.sqrt(n * math.exp(-z)) * math.sqrt(dispersion), NORMAL_95
