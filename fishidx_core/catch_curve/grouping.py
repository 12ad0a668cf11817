"""Completing a design from the sample, and grouping the sample by it."""

import math
import statistics

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import (
    OLDEST_MODELLED_AGE,
    Design,
    Grouped,
    default_plus_age,
    group_starts,
)
from fishidx_core.catch_curve.sample import ASSUMED_FISH, AgeSample, to_plus_class
from fishidx_core.errors import require


def group(sample: AgeSample, design: Design) -> Grouped:
    design.bounds.check()
    amounts = sample.amounts
    last = sample.last_age if sample.ending == "stops" else design.last_age
    youngest = _youngest_age(amounts) if design.youngest_age is None else design.youngest_age
    require(youngest >= 0, f"The youngest age can't be {youngest}.")
    require(
        youngest <= sample.oldest_age,
        f"No fish in {sample.label} is old enough: the youngest age is set to {youngest}, "
        f"and the oldest fish is {sample.oldest_age}.",
    )
    fish = sample.fish_from(youngest, for_shares=True) if sample.are_counts else ASSUMED_FISH
    least = _min_proportion(fish) if design.min_proportion is None else design.min_proportion
    require(0 <= least <= 0.5, f"The least proportion in a group must lie from 0 to 0.5; it is {least:g}.")
    plus = default_plus_age(amounts, youngest, least) if design.plus_age is None else design.plus_age
    require(
        sample.plus_age is None or plus <= sample.plus_age,
        f"The data end in the plus group {sample.plus_age}+, so the plus class can't start at {plus}.",
    )
    require(
        youngest <= plus <= last <= OLDEST_MODELLED_AGE and last >= sample.oldest_age,
        f"The ages must rise: youngest ({youngest}), plus class ({plus}), last modelled ({last}). "
        f"The last must lie from the oldest fish ({sample.oldest_age}) to {OLDEST_MODELLED_AGE}.",
    )
    shares = to_plus_class(amounts[youngest:], plus - youngest) / amounts[youngest:].sum()
    starts = group_starts(shares, least)
    full = design.full_selection_age
    anomalies = design.anomalies
    if anomalies is None and sample.is_pooled:
        anomalies = ()
    elif anomalies is None:
        anomalies = tuple(youngest + peak for peak in _peaks(shares[:-1] * min(fish, ASSUMED_FISH), len(starts)))
    return Grouped(
        sample,
        youngest,
        plus,
        last,
        youngest + _years_to_full_selection(shares) if full is None else full,
        tuple(sorted(set(anomalies))),
        least,
        design.bounds,
        youngest + starts,
        np.add.reduceat(shares, starts),
    )


def _youngest_age(amounts: Array) -> int:
    """The first age caught at all well: an eighth as often as the commonest."""
    body = amounts[:-1] if amounts[:-1].any() else amounts
    return int(np.argmax(body >= body.max() / 8))


def _min_proportion(fish: float) -> float:
    """The round figure that puts about four fish in the smallest group."""
    return min((0.005, 0.01, 0.025, 0.05), key=lambda share: abs(np.log(share * fish / 4)))


def _years_to_full_selection(shares: Array) -> int:
    """Well past the peak, because the selectivity curve flattens long before it reaches 1."""
    # The median takes out a lone strong year class, which is no sign of selectivity.
    smooth = gaussian_filter1d(median_filter(shares[:-1] if len(shares) > 1 else shares, 3), max(len(shares) / 20, 0.5))
    near = max(0, int(np.argmax(smooth)) - 1)
    peak = near + int(np.argmax(shares[near : min(near + 3, len(smooth))]))
    return max(4, min(round(2.5 * peak), peak + 9, len(shares) - 1))


def _peaks(counts: Array, groups: int) -> list[int]:
    """Ages with clearly more fish than their neighbours, no more of them than the groups can support."""
    standing = {}
    reach = max(2, len(counts) // 8)
    for age in range(1, len(counts) - 1):
        sides = counts[max(0, age - reach - 1) : age], counts[age + 1 : age + reach + 2]
        expected = math.sqrt(math.prod(statistics.median(side.tolist()) + 0.5 for side in sides))
        excess = 2 * (np.sqrt(counts[age]) - np.sqrt(expected))
        if excess > 2.5 and counts[age] >= max(counts[age - 1], counts[age + 1], 1.5 * expected):
            standing[age] = excess
    return sorted(standing, key=lambda age: -standing[age])[: min(4, max(0, (groups - 5) // 4))]
