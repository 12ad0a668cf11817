"""What the state-space model takes as given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from fishidx_core.declared import setting
from fishidx_core.statistics.distributions import Errors

_step = partial(setting, bounds=(0.001, 3.0), step=0.01)
ESTIMATED_FROM = {"mortality": 0.08, "year_class": 1.0}
"""The steps that can be left to the data, and the sizes that they start from and lean towards."""


@dataclass(frozen=True)
class Steps:
    """How far each thing is expected to move, as an SD. All but `mortality` are on the log scale."""

    mortality: float | None = _step(None, "Yearly step in Z", "Its SD. Estimating it lets Z follow a sudden cut.")
    fishing: float = _step(0.2, "Yearly step in log F", "Its SD, with the catch.")
    year_class: float | None = _step(None, "Spread of year classes", "The SD of their log sizes. Stocks differ widely.")
    cohort: float = _step(0.12, "A year class's yearly luck", "The SD of its own log survival in each year.")
    survey_year: float = _step(0.2, "A survey's good or bad year", "The SD in log catch rate, at all ages together.")
    drift_start: float = _step(0.1, "Gear's quirk at each age", "The SD of log catchability in the fleet's first year.")
    drift: float = _step(0.04, "Gear's yearly drift", "The SD of its step from one year to the next.")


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
    noise: float | None = None
    """The variance of the surveys' noise, where it is known. None estimates it."""
