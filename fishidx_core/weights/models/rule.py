"""What rules have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from fishidx_core.aliases import Array
from fishidx_core.weights.prepare import WeightSeries

Errors = Literal["normal", "lognormal"]
Basis = Literal["past_size", "survey", "year_effects"]
"""What a forecast may rest on: the same fish last year, this year's survey, or a good or bad year repeating."""


@dataclass(frozen=True)
class SimpleRule:
    """Its ranges come from its own past misses. In its words, {recent} stands for "3 years" or the like."""

    key: str
    label: str
    sentence: str
    weights: Callable[[WeightSeries, int], Array]
    """Given the number of recent years, every year's forecasts from earlier years alone, shaped (year, age)."""
    rests_on: tuple[Basis, ...] = ()
