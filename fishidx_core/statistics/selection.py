"""AICc, Δ, Akaike weights and model averages."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from fishidx_core.aliases import Array

NORMAL_95 = float(ndtri(0.975))
CLOSE_CALL = 2.0
"""Models within this much AICc of the best can't be told apart from it."""
OUT_OF_THE_RACE = 10
"""A model this much AICc behind the best has next to no support."""


def aicc(nll: float, parameters: float, observations: int) -> float:
    """NaN where it is undefined; `why_no_aicc` gives the reason."""
    if why_no_aicc(parameters, observations):
        return math.nan
    return 2 * nll + 2 * parameters * observations / (observations - parameters - 1)


def why_no_aicc(parameters: float, observations: int) -> str:
    if observations > parameters + 1:
        return ""
    return (
        f"AICc is undefined: {parameters:.0f} parameters need at least {parameters + 2:.0f} observations, "
        f"and there are {observations}."
    )


def normal_nll(sum_of_squares: ArrayLike, observations: ArrayLike) -> float:
    """Of normal errors at their best variance, added over groups that each have their own."""
    count = np.asarray(observations, float)
    variance = np.maximum(np.asarray(sum_of_squares, float) / count, 1e-24)
    return float(0.5 * np.sum(count * (np.log(2 * np.pi * variance) + 1)))


def ranked(table: pd.DataFrame, within: ArrayLike | None = None) -> pd.DataFrame:
    """Add `delta` and `akaike_weight` from the AICc column. Rows that differ in `within` are ranked apart."""
    groups = np.zeros(len(table)) if within is None else np.asarray(within)
    scores = table["AICc"].astype(float)
    delta = scores - scores.groupby(groups).transform("min")
    support = np.exp(-delta / 2)
    return table.assign(delta=delta, akaike_weight=support / support.groupby(groups).transform("sum"))


def odds_against(delta: ArrayLike) -> Array:
    return np.exp(np.minimum(np.asarray(delta, float) / 2, 700))


def model_average(estimates: ArrayLike, weights: ArrayLike) -> Array:
    """Average estimates shaped (model, ..., 3), the last axis being estimate, lower and upper 95% limit.

    Each limit is where the models' tail areas, averaged by weight, come to 2.5%. So the
    interval widens when models disagree, and is a model's own when it has all the weight.
    """
    centre, lower, upper = np.moveaxis(np.asarray(estimates, float), -1, 0)
    share = np.asarray(weights, float).reshape(-1, *[1] * (centre.ndim - 1))
    share = share / share.sum()

    def limit(tail: float) -> Array:
        low, high = lower.min(axis=0), upper.max(axis=0)
        for _ in range(50):
            middle = (low + high) / 2
            reach = np.maximum(np.where(middle < centre, centre - lower, upper - centre), 1e-12)
            below = (share * ndtr(NORMAL_95 * (middle - centre) / reach)).sum(axis=0) < tail
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return (low + high) / 2

    return np.stack([(share * centre).sum(axis=0), limit(0.025), limit(0.975)], axis=-1)


def allowing_for(estimate: float, se: float, allowance: float, quantile: float = NORMAL_95) -> tuple[float, float]:
    """The 95% range of a positive estimate whose log also errs, with an SD of `allowance`, in ways no data show.

    `quantile` is that of the sampling error, which has few degrees of freedom in a small sample.
    """
    reach = min(math.hypot(quantile * se / estimate, NORMAL_95 * allowance), 700)
    return estimate * math.exp(-reach), estimate * math.exp(reach)
