"""The blend, for every year at once. Each year's rules are chosen from earlier years alone."""

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.weights.baselines import sum_before

MEMORY = 20
"""The years of past forecasts that choose the rules, and that give the range."""


def choose(weights: Array, usable: Array, observed: Array, scored: Array, size: int) -> Array:
    """Shaped (rule, year): whether a rule is among the best that year. A tie goes to the earlier rule.

    `weights` is shaped (rule, year, age), and `usable` (rule, year) says which have a forecast of their own.
    """
    losses = np.where(scored, (weights / observed - 1) ** 2, 0).sum(axis=2)
    record = np.where(usable, sum_before(losses.T, MEMORY).T, np.inf)
    places = record.argsort(axis=0, kind="stable").argsort(axis=0)
    return (places < size) & usable


def geometric_mean(weights: Array, chosen: Array) -> Array:
    """Of the chosen rules' weights, shaped (year, age)."""
    count = chosen.sum(axis=0)[:, None]
    return np.exp(np.log(np.where(chosen[..., None], weights, 1)).sum(axis=0) / np.where(count > 0, count, np.nan))
