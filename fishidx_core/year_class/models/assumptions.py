"""What the state-space models take as given."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from fishidx_core.errors import require
from fishidx_core.year_class.models.distributions import Errors

SMALLEST_STEP, LARGEST_STEP = 0.001, 3.0
ESTIMATED_FROM = {"mortality": 0.08, "year_class": 1.0}
"""The steps that can be left to the data, and the sizes that they start from and lean towards."""


@dataclass(frozen=True)
class Steps:
    """How far each thing is expected to move, as an SD. All but `mortality` are on the log scale."""

    mortality: float | None = None
    """Z from one year to the next, from the surveys alone. None estimates it, so that Z can follow a sudden cut."""
    fishing: float = 0.2
    """F from one year to the next, with the catch."""
    year_class: float | None = None
    """A year class's size about the average. Stocks differ widely in this, so None estimates it."""
    cohort: float = 0.12
    """A year class's own luck in each year of its life."""
    survey_year: float = 0.2
    """A survey's good or bad year, at all ages."""
    drift_start: float = 0.1
    """A fleet's catchability at one age, in its first year."""
    drift: float = 0.04
    """The same from one year to the next."""

    def check(self) -> None:
        for name, size in asdict(self).items():
            require(
                name in ESTIMATED_FROM if size is None else SMALLEST_STEP <= size <= LARGEST_STEP,
                f"The step size “{name}” must be from {SMALLEST_STEP:g} to {LARGEST_STEP:g}; it is {size}.",
            )


@dataclass(frozen=True)
class Assumptions:
    steps: Steps = Steps()
    errors: Errors = "lognormal"
    full_ages: Mapping[str, int] = field(default_factory=dict)
    """By fleet, where the user has chosen the age of full selection."""
    old_fish_escape: float = 0.0
    """δ: the fall in log catchability with each year of age past full selection."""
    creep: Mapping[str, float] = field(default_factory=dict)
    """By fleet, the share by which its catchability rises each year."""
    noise: tuple[float, float] | None = None
    """The variances of the surveys' noise and the catch's, where they are known. None estimates them."""
