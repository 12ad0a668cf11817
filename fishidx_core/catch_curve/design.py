"""The design vector, the parameters' bounds, and the age groups that they give."""

import math
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.sample import AgeSample, that_old, to_plus_class
from fishidx_core.display.text import span
from fishidx_core.errors import require

Range = tuple[float, float]
OLDEST_MODELLED_AGE = 1000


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

    youngest_age: int | None = None
    plus_age: int | None = None
    last_age: int = 200
    full_selection_age: int | None = None
    anomalies: tuple[int, ...] | None = None
    min_proportion: float | None = None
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
