"""The regression and Chapman–Robson estimators, as cross-checks."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import softmax, stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.sample import AgeSample, fully_caught_age
from fishidx_core.display.text import spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.selection import NORMAL_95

Slope = tuple[float, float, float]
"""Z, its standard error, and how many standard errors its 95% interval reaches."""
Ages = tuple[int, int]
Row = tuple[str, int, int, float, float, float, float, str]
NEEDS_COUNTS = "It needs counts of fish, not rates or proportions. Give the number of fish aged."


def default_ages(sample: AgeSample) -> Ages:
    """From one past the peak to the oldest fish."""
    return fully_caught_age(sample), sample.oldest_age if sample.ending == "complete" else sample.last_age


def _before_a_gap(amounts: Array, first: int) -> int:
    return first + int(np.argmin(np.append(amounts[first:], 0) > 0)) - 1


def classic_estimates(sample: AgeSample, ages: Ages | None = None) -> pd.DataFrame:
    """Given ages are used just as they are, as in FSA. By default each estimator takes those that suit it."""
    first, last = ages or default_ages(sample)
    estimator, caveat = _chapman_robson, ""
    if last == sample.plus_age or (not ages and sample.ending == "plus"):
        estimator = _with_plus_group
    elif not ages and sample.ending == "stops":
        estimator, caveat = _cut_short, "Adjusted for the older fish that were left out."
    elif last < sample.oldest_age or sample.ending != "complete":
        caveat = "It assumes that no fish is older than these ages, so this Z is too high."
    # Past the first gap only the lucky ages have fish, which would flatten a regression.
    unbroken = ages or (first, _before_a_gap(sample.amounts[: -1 if sample.ending == "plus" else None], first))
    rows = [
        _row("regression", _regression, sample, unbroken),
        _row("weighted-regression", _weighted_regression, sample, unbroken),
        _row("chapman-robson", estimator, sample, (first, last), caveat),
    ]
    return pd.DataFrame(rows, columns=["method", "first_age", "last_age", "Z", "se", "lower", "upper", "note"])


def _row(method: str, estimator: Callable[[Array], Slope], sample: AgeSample, ages: Ages, note: str = "") -> Row:
    first, last = ages
    try:
        require(0 <= first <= last - 2 and last <= 1000, f"It needs at least three ages; it has {first}–{last}.")
        require(
            sample.plus_age is None or last < sample.plus_age or estimator is _with_plus_group,
            f"It can't use the plus group {sample.plus_age}+: end the ages before it.",
        )
        require(sample.are_counts or estimator is _regression, NEEDS_COUNTS)
        counts = np.pad(sample.counts_from(first), (0, last + 1))[: last - first + 1]
        slope, se, reach = estimator(counts)
    except InputError as error:
        return method, first, last, math.nan, math.nan, math.nan, math.nan, str(error)
    if (z := slope - sample.not_deaths) <= 0:
        note = "Numbers don't fall over these ages, so this is no mortality rate."
    elif "regression" in method and not counts.all():
        note = f"No fish at age {spans(first + np.flatnonzero(counts == 0))}: left out."
    return method, first, last, z, se, z - reach * se, z + reach * se, note


def _line(counts: Array, weights: Array) -> tuple[Slope, Array]:
    from statsmodels.regression.linear_model import WLS  # It takes longer to import than any answer takes to fit.

    used = (counts > 0) & (weights > 0)
    require(used.sum() > 2, "It needs at least three ages with enough fish.")
    line = np.vander(np.arange(len(counts)), 2)
    fit = WLS(np.log(counts[used]), line[used], weights[used]).fit()
    return (-fit.params[0], fit.bse[0], float(stdtrit(fit.df_resid, 0.975))), line @ fit.params


def _regression(counts: Array) -> Slope:
    return _line(counts, np.ones(len(counts)))[0]


def _weighted_regression(counts: Array) -> Slope:
    return _line(counts, np.maximum(_line(counts, np.ones(len(counts)))[1], 0))[0]


def _totals(counts: Array) -> tuple[Array, float, float]:
    """Each age's years past the first, the number of fish, and the sum of their years."""
    years = np.arange(len(counts))
    n, total = counts.sum(), float(years @ counts)
    require(counts[0] > 0 and n > 2 and total > 0, "It needs fish at the first age and at older ones.")
    return years, n, total


def _chapman_robson(counts: Array) -> Slope:
    years, n, total = _totals(counts)
    survival = total / (n + total - 1)
    z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = np.maximum(counts[0] * survival**years, 1e-200)
    dispersion = ((counts - expected) ** 2 / expected).sum() / (len(counts) - 1)
    return z, abs(1 - math.exp(-z)) / math.sqrt(n * math.exp(-z)) * math.sqrt(dispersion), NORMAL_95


def _with_plus_group(counts: Array) -> Slope:
    years, n, total = _totals(counts)
    survival = total / (n - counts[-1] + total)
    shares = survival**years * np.where(years < years[-1], 1 - survival, 1)
    information = (1 - shares[-1]) * survival / (1 - survival) ** 2
    return -math.log(survival), _overdispersed_se(counts, shares, information), NORMAL_95


def _cut_short(counts: Array) -> Slope:
    """The Z at which these ages alone would have the mean age that they do."""
    years, n, total = _totals(counts)
    z = brentq(lambda z: softmax(-z * years) @ years - total / n, -700, 700)
    shares = softmax(-z * years)
    return z, _overdispersed_se(counts, shares, shares @ (years - total / n) ** 2), NORMAL_95


def _overdispersed_se(counts: Array, shares: Array, information_per_fish: float) -> float:
    expected = np.maximum(counts.sum() * shares, 1e-200)
    dispersion = ((counts - expected) ** 2 / expected).sum() / (len(counts) - 2)
    return math.sqrt(max(dispersion, 1) / (counts.sum() * information_per_fish))
