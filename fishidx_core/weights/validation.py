"""What a rule must give, and how it is tested. A rule forecasts all years at once, each from earlier years alone."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.statistics.comparison import ROUNDING
from fishidx_core.statistics.problem import Fit, Model, OwnFit, Problem
from fishidx_core.weights.prepare import WeightSeries

Basis = Literal["past_size", "survey", "year_effects"]
BELIEFS: dict[Basis, str] = {
    "past_size": "small fish stay small",
    "survey": "the survey is a guide",
    "year_effects": "good and poor years repeat",
}
"""What a forecast may rest on."""
STAND_IN = "recent_mean"
YEARS_BEFORE_VALIDATION = 5
ERRORS_FOR_AN_INTERVAL = 3


def sum_before(values: Array, years: int) -> Array:
    """Of each column over the years before each row, skipping what is not finite."""
    gap = np.subtract.outer(*[np.arange(len(values))] * 2)
    return ((gap > 0) & (gap <= years)) @ np.where(np.isfinite(values), values, 0.0)


def mean_before(values: Array, years: int) -> Array:
    known = sum_before(np.isfinite(values), years)
    return sum_before(values, years) / np.where(known, known, np.nan)


class Rule(Model["RuleFit"]):
    @property
    def title(self) -> str:
        """Short, for a table's heading."""
        return self.key.replace("_", " ").capitalize()

    @property
    @abstractmethod
    def sentence(self) -> str: ...

    @property
    def rests_on(self) -> tuple[Basis, ...]:
        return ()


class RuleFit(Fit):
    why_no_aicc = "nothing is fitted"

    def __init__(self, rule: Rule, problem: "Weights") -> None:
        self.rule, self.problem, self.complete_rows = rule, problem, np.isfinite(problem.series.catch)

    @property
    @abstractmethod
    def own_forecasts(self) -> Array:
        """Shaped (year, age, 3): weights with 95% limits, and NaN where the rule has none."""

    def on_shared_rows(self) -> Fit:
        return self

    @cached_property
    def fell_back(self) -> Array:
        """By year and age, whether the recent mean stands in for the rule."""
        return (np.isnan(self.own_forecasts[..., 0]) | ~self.problem.modelled) & (self.rule.key != STAND_IN)

    @cached_property
    def forecasts(self) -> Array:
        return np.where(self.fell_back[..., None], self.problem.recent_mean, self.own_forecasts)

    def predict(self, cases: pd.DataFrame) -> Array:
        return self.forecasts[self.problem.series.positions(cases)]


@dataclass(frozen=True, eq=False)
class Weights(Problem):
    """Its arrays are shaped (year, age), like those of the series."""

    series: WeightSeries
    ages: tuple[int, int]
    fitted_cells: Array
    single_rules: tuple[Rule, ...]
    errors: str
    recent_years: int
    validate_years: int
    memory: int
    """How many years before those that are validated must be forecast too, for a blend."""
    year: int
    """The one to forecast."""
    whole: "Weights | None" = None
    """The problem that this one was cut from, whose fits already have this year's forecasts."""

    @property
    def years(self) -> range:
        return range(self.series.years[0], self.year)

    def cut_before(self, year: int) -> "Weights":
        return replace(self, year=year, whole=self)

    def fit(self, model: Model[OwnFit]) -> OwnFit:
        return self.whole.fit(model) if self.whole else super().fit(model)

    def fit_to_rank(self, model: Model[Any]) -> Fit:
        return self.fit(model).on_shared_rows()

    @cached_property
    def singles(self) -> list[RuleFit]:
        return [self.fit(rule) for rule in self.single_rules if not self.why_unfitted(rule)]

    @cached_property
    def shared_rows(self) -> Array:
        """Those that all fitted regressions can use."""
        return np.all([self.fitted_cells, *(fit.complete_rows for fit in self.singles)], axis=0)

    @cached_property
    def modelled(self) -> Array:
        """Elsewhere, every rule gives way to the recent mean."""
        cells = self.fitted_cells.any(axis=0) & ~self.series.plus_group
        cells[-1] &= ~self.series.constant
        return cells

    @cached_property
    def recent_mean(self) -> Array:
        return self.ranged(mean_before(self.series.catch, self.recent_years), len(self.series.years))

    @cached_property
    def years_forecast(self) -> Array:
        """By year: the coming one, and those wanted before which every regression has enough years to be fitted."""
        usable, years_ago = self.shared_rows.any(axis=1), self.series.years[-1] - self.series.years
        years_before: Array = np.cumsum(usable) - usable
        needed = min(YEARS_BEFORE_VALIDATION, max(3, years_before[-1] - 3))
        return ((years_before >= needed) & (years_ago <= self.validate_years + self.memory)) | (years_ago == 0)

    @cached_property
    def scorable(self) -> Array:
        return self.years_forecast[:, None] & self.modelled & np.isfinite(self.series.catch + self.recent_mean[..., 0])

    def cases_to_forecast(self) -> pd.DataFrame:
        recent = self.series.years >= self.year - self.validate_years
        return self.series.long(observed=self.series.catch)[(self.scorable & recent[:, None]).ravel()]

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        return {STAND_IN: (self.whole or self).recent_mean[self.series.positions(cases)][:, 0]}

    def loss(self, predicted: Array) -> Array:
        miss = predicted / self.cases["observed"].to_numpy() - 1
        return np.where(np.abs(miss) <= ROUNDING, 0, miss**2)

    def forecast_error(self, mean_loss: float) -> float:
        return 100 * mean_loss**0.5

    def ranged(self, weight: Array, years: int) -> Array:
        """Each weight, with 95% limits from the misses at that age over some years before.

        A rule that has never missed gets no range, since its weights were not measured.
        """
        observed, normal = self.series.catch, self.errors == "normal"
        misses = weight - observed if normal else np.log(weight / observed)
        known = sum_before(np.isfinite(misses), years)
        ever_missed = sum_before(np.abs(weight / observed - 1) > ROUNDING, years) > 0
        reach = stdtrit(known.clip(1), 0.975) * np.sqrt(mean_before(misses**2, years))
        reach[(known < ERRORS_FOR_AN_INTERVAL) | ~ever_missed] = np.nan
        if normal:
            return np.stack([weight, np.maximum(weight - reach, 0), weight + reach], axis=-1)
        return np.stack([weight, weight / np.exp(reach), weight * np.exp(reach)], axis=-1)
