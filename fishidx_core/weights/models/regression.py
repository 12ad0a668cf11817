"""Magnusson's regressions, and their relatives with other terms or errors.

Model 5:      cW = β0 + β1 cWlast + β2 sW + year effect, of which a forecast carries the last one over
Model 8:  log cW = β0 + β1 log cWlast + β2 log sW, with no correction for bias
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, product
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.weights.models.least_squares import Windows
from fishidx_core.weights.models.rule import Basis, Errors
from fishidx_core.weights.prepare import WeightSeries


@dataclass(frozen=True)
class Regression:
    errors: Errors = "lognormal"
    last_weight: bool = True
    survey_weight: bool = True
    year_effects: bool = False
    age_effects: bool = False
    why_no_aicc = "Too few weights"

    def terms(self, *words: str) -> list[str]:
        """Of a word for each of cWlast, sW, year effects and age effects, those that it has. Blanks are skipped."""
        used = self.last_weight, self.survey_weight, self.year_effects, self.age_effects
        return list(filter(None, compress(words, used)))

    @property
    def rests_on(self) -> tuple[Basis, ...]:
        return tuple(compress(get_args(Basis), (self.last_weight, self.survey_weight, self.year_effects)))

    def without(self, bases: Collection[Basis]) -> "Regression":
        """Fish that don't keep their past size return to what is usual at their age."""
        size, survey, years = (basis in self.rests_on and basis not in bases for basis in get_args(Basis))
        return Regression(self.errors, size, survey, years, self.age_effects or size != self.last_weight)

    @property
    def key(self) -> str:
        return NAMED[self][0] if self in NAMED else "_".join([self.errors, *self.terms(*SYMBOLS)])

    @property
    def name(self) -> str:
        terms = " + ".join(self.terms(*SYMBOLS)) or "mean"
        return NAMED[self][1] if self in NAMED else f"{self.errors.title()}: {terms}"

    @property
    def code(self) -> str:
        return self.name.replace(" without survey", ", no survey") if self in NAMED else self.errors

    def label(self, recent_years: int) -> str:
        size = "size" if self.survey_weight and self.age_effects else "past size"
        sources = self.terms(size, "survey", "", "age") or ["the average"]
        return f"{', '.join(sources).capitalize()}; years repeat" if self.year_effects else f"From {listed(sources)}"

    def sentence(self, recent_years: int) -> str:
        past, survey = "what the same fish weighed last year", "what they weigh in this year's survey"
        basis = listed(self.terms(past, survey, "", "what is usual at their age")) or "the average of all fish"
        years = " A good or bad last year is expected to repeat." if self.year_effects else ""
        misses = "in proportion to size" if self.errors == "lognormal" else "as large for small fish as for big ones"
        return f"This year's weight follows from {basis}.{years} Misses are {misses}."

    def predictors(self, series: WeightSeries) -> list[Array]:
        return list(compress((series.cohort_last_year, series.survey), (self.last_weight, self.survey_weight)))

    def complete_rows(self, series: WeightSeries) -> Array:
        """Where the response and all of the predictors are known."""
        return np.isfinite([series.catch, *self.predictors(series)]).all(axis=0) & ~series.plus_group


SYMBOLS = "cWlast", "sW", "year", "age"
MODEL_5, MODEL_8 = Regression("normal", year_effects=True), Regression("lognormal")
NAMED = {
    MODEL_5: ("model5", "Model 5"),
    MODEL_8: ("model8", "Model 8"),
    MODEL_5.without(["survey"]): ("model5_no_survey", "Model 5 without survey"),
    MODEL_8.without(["survey"]): ("model8_no_survey", "Model 8 without survey"),
}
BY_AGE_AND_YEAR = Regression("lognormal", survey_weight=False, year_effects=True, age_effects=True)
"""Models 5 and 8 put all ages on one line, which suits some stocks' growth badly. This gives each age its own level."""
EVERY_REGRESSION = [Regression(kind, *terms) for kind in get_args(Errors) for terms in product([True, False], repeat=4)]


class RegressionFit:
    """To the complete rows where `within`, shaped (year, age), is true. Years and ages are positions in the series."""

    def __init__(self, series: WeightSeries, rule: Regression, within: Array) -> None:
        require(not rule.survey_weight or np.isfinite(series.survey).any(), "It needs survey weights.")
        self.series, self.rule = series, rule
        self.year, self.age = np.nonzero(within & rule.complete_rows(series))
        self.years = np.unique(self.year)
        self.later_ages = np.unique(self.age)[1:] if rule.age_effects else self.age[:0]
        require(len(self.years) > 1, "It needs at least two years with all of its predictors.")
        self.design, self.response = self._design(self.year, self.age), self._scaled(series.catch[self.year, self.age])
        count, terms = len(self.response), self.design.shape[1] + rule.year_effects * (len(self.years) - 1)
        require(count > terms + 1, f"Its {terms} coefficients need at least {terms + 2} weights; there are {count}.")
        self.whole, self.parameters = self._before(self.years[-1:] + 1), terms + 1
        separable = self.whole.df.item() == count - terms
        require(separable, "Its predictors carry the same information, so the data can't separate them.")

    def _scaled(self, weights: Array) -> Array:
        return np.log(weights) if self.rule.errors == "lognormal" else weights

    def _design(self, year: Array, age: Array) -> Array:
        """The intercept, the slopes and the age effects, along a new last axis."""
        slopes = [self._scaled(values[year, age]) for values in self.rule.predictors(self.series)]
        return np.stack([np.ones(year.shape), *slopes, *(age == own for own in self.later_ages)], axis=-1)

    def _before(self, years: Array) -> Windows:
        return Windows(self.design, self.response, self.year, years, self.rule.year_effects)

    @property
    def aicc(self) -> float:
        """On the scale of the weights themselves, so normal and lognormal fits can be ranked together."""
        jacobian = self.response.sum() if self.rule.errors == "lognormal" else 0
        nll = selection.normal_nll(self.whole.squares.item(), len(self.response)) + jacobian
        return selection.aicc(nll, self.parameters, len(self.response))

    @property
    def year_effects(self) -> Array:
        """Of each fitted year, about their mean."""
        return self.whole.levels[0] - self.whole.levels.mean()

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """With the first year and the first age in the intercept."""
        later_years = self.years[1:] if self.rule.year_effects else self.years[:0]
        slopes = self.rule.terms("cWlast", "sW")
        names = ["Intercept", *slopes, *(f"Year {year}" for year in self.series.years[later_years])]
        names += [f"Age {age}" for age in self.series.ages[self.later_ages]]
        lines, ages = np.hsplit(self.design, [1 + len(slopes)])
        inverse = np.linalg.pinv(np.hstack([lines, self.year[:, None] == later_years, ages]))
        se = np.sqrt((inverse**2).sum(axis=1) * self.whole.squares / self.whole.df)
        return pd.DataFrame({"term": names, "estimate": inverse @ self.response, "se": se})

    def forecasts(self, years: Array) -> Array:
        """Shaped (year, age, 3): weights and 95% limits from a refit to the rows before each year, or else NaN."""
        rule, windows, ages = self.rule, self._before(years), np.arange(len(self.series.ages))
        centre, variance = windows.predict(self._design(*np.meshgrid(years, ages, indexing="ij")))
        seen = (self.year < years[:, None]) @ (self.age[:, None] == ages)
        full_rank = len(rule.predictors(self.series)) + (seen.sum(axis=1) if rule.age_effects else 1)
        usable = (windows.year_counts > 1) & (windows.df > 1) & (windows.rank + rule.year_effects == full_rank)
        variance = np.where(usable[:, None] & (seen | (not rule.age_effects)), variance, np.nan)
        df = windows.df.clip(1)[:, None]
        if rule.year_effects:  # The effect will have moved on. Satterthwaite's formula gives the sum's freedom.
            drift, changes = (values[:, None] for values in windows.drift())
            df = (variance + drift) ** 2 / np.maximum(variance**2 / df + drift**2 / changes, 1e-300)
            variance = variance + drift
        reach = stdtrit(df.clip(1), 0.975) * np.sqrt(variance)
        limits = centre[..., None] + reach[..., None] * [0, -1, 1]
        if rule.errors == "lognormal":
            return np.exp(np.minimum(limits, 300))
        return np.where(limits[..., :1] > 0, np.maximum(limits, 0), np.nan)
