"""Rules that fit nothing. Their ranges come from their own past misses."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.display.text import counted
from fishidx_core.weights.prepare import WeightSeries
from fishidx_core.weights.validation import STAND_IN, Basis, Rule, RuleFit, Weights, mean_before


@dataclass(frozen=True)
class SimpleRule(Rule):
    """In its words, {recent} stands for "3 years" or the like."""

    rule: str
    label: str
    words: str
    weights: Callable[[WeightSeries, int], Array]
    """Given the number of recent years, every year's forecasts from earlier years alone, shaped (year, age)."""
    rests_on: tuple[Basis, ...] = ()
    recent_years: int = 3

    @property
    def key(self) -> str:
        return self.rule

    @property
    def name(self) -> str:
        return self.label.format(recent=counted(self.recent_years, "year"))

    @property
    def code(self) -> str:
        return self.title

    @property
    def sentence(self) -> str:
        return self.words.format(recent=counted(self.recent_years, "year"))

    def fit(self, problem: Weights) -> RuleFit:
        return SimpleFit(self, problem)


class SimpleFit(RuleFit):
    rule: SimpleRule

    @cached_property
    def own_forecasts(self) -> Array:
        weight = self.rule.weights(self.problem.series, self.rule.recent_years)
        return self.problem.ranged(np.where(weight > 0, weight, np.nan), len(weight))


LAST_YEAR = SimpleRule(
    "last_year",
    "Fish weigh the same as last year",
    "Fish of each age weigh what fish of that age weighed last year.",
    lambda series, years: mean_before(series.catch, 1),
    rests_on=("year_effects",),
)
RECENT_MEAN = SimpleRule(
    STAND_IN,
    "Fish weigh their average of the last {recent}",
    "Fish of each age weigh the average for that age over the last {recent}.",
    lambda series, years: mean_before(series.catch, years),
)
COHORT_INCREMENT = SimpleRule(
    "cohort_increment",
    "Fish add the usual growth to their past size",
    "Fish weigh what they did last year, plus the average growth at their age over the last {recent}.",
    lambda series, years: series.cohort_last_year + mean_before(series.catch - series.cohort_last_year, years),
    rests_on=("past_size",),
)
