"""The design vector, the parameters' bounds, and the age groups that they give."""

import math
import statistics
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.sample import ASSUMED_FISH, AgeSample, that_old, to_plus_class
from fishidx_core.declared import setting
from fishidx_core.display.text import span
from fishidx_core.errors import require

Range = tuple[float, float]
OLDEST_MODELLED_AGE = 1000
ANY_AGE = 0, OLDEST_MODELLED_AGE
RISING_AGES = 4
"""The fewest over which the paper lets selectivity rise."""


@dataclass(frozen=True)
class Bounds:
    """Limits for the fits, which are also the uniform priors."""

    mortality: Range = (0.0, 5.0)
    youngest_selectivity: Range = (0.0, 1.0)
    selectivity_shape: Range = (2.0, 25.0)
    anomaly_width: Range = (0.0, 5.0)
    anomaly_size: Range = (0.0, 20.0)
    effective_sample_size: Range = (10.0, 1000.0)
    log_error: Range = (0.0, 3.0)

    def check(self) -> None:
        for field in fields(self):
            lower, upper = getattr(self, field.name)
            most = {"youngest_selectivity": 1, "effective_sample_size": 1e6}.get(field.name, 1000)
            require(
                0 <= lower < upper <= most,
                f"The bounds on {field.name.replace('_', ' ')} must rise, and lie from 0 to {most:g}; "
                f"they are {lower:g} and {upper:g}.",
            )


@dataclass(frozen=True)
class Design:
    """Anything left as None is suggested from the sample."""

    youngest_age: int | None = setting(None, "Youngest age", "Younger fish are left out. It is the paper's k.", ANY_AGE)
    plus_age: int | None = setting(None, "Plus class from age (A)", "All fish this old or older are one.", ANY_AGE)
    last_age: int = setting(200, "Last modelled age (B)", "So old that almost no fish reaches it.", ANY_AGE)
    full_selection_age: int | None = setting(
        None, "Full selection", "From this age, b₀, the gear catches all fish equally.", ANY_AGE
    )
    anomalies: tuple[int, ...] | None = None
    min_proportion: float | None = setting(
        None, "Least share in a group (ε)", "Ages are pooled until they hold this share.", (0.0, 0.5), 0.005
    )
    bounds: Bounds = Bounds()

    @property
    def for_another_year(self) -> "Design":
        """Without what belongs to one year's ages."""
        return replace(self, plus_age=None, anomalies=None)

    @property
    def is_given_in_full(self) -> bool:
        """Whether the user has set all that the paper leaves to the analyst."""
        return None not in (self.youngest_age, self.full_selection_age, self.anomalies, self.min_proportion)


@dataclass(frozen=True, eq=False)
class Grouped:
    """A sample under a complete design."""

    sample: AgeSample
    youngest_age: int
    plus_age: int
    last_age: int
    full_selection_age: int
    anomalies: tuple[int, ...]
    min_proportion: float
    bounds: Bounds
    first_ages: Array
    """Of each group. The last group runs to `last_age`."""
    observed: Array

    @property
    def design(self) -> Design:
        return Design(**{field.name: getattr(self, field.name) for field in fields(Design)})

    @property
    def fish(self) -> float:
        """The effective number used; for rates, their total."""
        sample, youngest = self.sample, self.youngest_age
        return sample.fish_from(youngest) if sample.are_counts else float(sample.amounts[youngest:].sum())

    @property
    def labels(self) -> list[str]:
        starts = self.first_ages.tolist()
        return [*(span(first, after - 1) for first, after in pairwise(starts)), f"{starts[-1]}+"]

    @property
    def observed_at_age(self) -> Array:
        """From the youngest age to the plus class."""
        kept = self.sample.amounts[self.youngest_age :]
        return to_plus_class(kept, self.plus_age - self.youngest_age) / kept.sum()


def default_plus_age(amounts: Array, youngest_age: int, min_proportion: float) -> int:
    """The oldest age at which fish that old or older still make up the least proportion."""
    kept = amounts[youngest_age:]
    return youngest_age + int(np.flatnonzero(_enough(that_old(kept) / kept.sum(), min_proportion))[-1])


def group_starts(shares: Array, min_proportion: float) -> Array:
    """Close each group as soon as it holds the least proportion; a remainder joins the last group."""
    starts, held = [0], 0.0
    for position, share in enumerate(shares):
        held += share
        if _enough(held, min_proportion):
            starts.append(position + 1)
            held = 0.0
    return np.array(starts[:-1])


def _enough(share: Array | float, min_proportion: float) -> Array:
    return np.asarray(share) >= max(min_proportion * (1 - 1e-9), math.ulp(0))


def group(sample: AgeSample, design: Design) -> Grouped:
    """Completes the design from the sample, and groups the sample by it."""
    design.bounds.check()
    amounts = sample.amounts
    last = sample.last_age if sample.ending == "stops" else design.last_age
    youngest = first_well_caught(amounts) if design.youngest_age is None else design.youngest_age
    require(
        youngest <= sample.oldest_age,
        f"No fish in {sample.label} is old enough: the youngest age is set to {youngest}, "
        f"and the oldest fish is {sample.oldest_age}.",
    )
    fish = sample.fish_from(youngest, for_shares=True) if sample.are_counts else ASSUMED_FISH
    least = _min_proportion(fish) if design.min_proportion is None else design.min_proportion
    plus = default_plus_age(amounts, youngest, least) if design.plus_age is None else design.plus_age
    require(
        sample.plus_age is None or plus <= sample.plus_age,
        f"The data end in the plus group {sample.plus_age}+, so the plus class can't start at {plus}.",
    )
    require(
        youngest <= plus <= last and last >= sample.oldest_age,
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


def first_well_caught(amounts: Array) -> int:
    """The first age with an eighth as many fish as the commonest."""
    body = amounts[:-1] if amounts[:-1].any() else amounts
    return int(np.argmax(body >= body.max() / 8))


def _min_proportion(fish: float) -> float:
    """The round figure that puts about four fish in the smallest group."""
    return min((0.005, 0.01, 0.025, 0.05), key=lambda share: abs(np.log(share * fish / 4)))


def _years_to_full_selection(shares: Array) -> int:
    """Well past the peak, because the selectivity curve flattens long before it reaches 1; but within the ages."""
    # The median takes out a lone strong year class, which is no sign of selectivity.
    smooth = gaussian_filter1d(median_filter(shares[:-1] if len(shares) > 1 else shares, 3), max(len(shares) / 20, 0.5))
    near = max(0, int(np.argmax(smooth)) - 1)
    peak = near + int(np.argmax(shares[near : min(near + 3, len(smooth))]))
    return min(max(RISING_AGES, min(round(2.5 * peak), peak + 9)), len(shares) - 1)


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
