"""Magnusson's regressions, and their relatives with other terms or errors.

Model 5:      cW = β0 + β1 cWlast + β2 sW + year effect, of which a forecast carries the last one over
Model 8:  log cW = β0 + β1 log cWlast + β2 log sW, with no correction for bias
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, product
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.weights.prepare import WeightSeries
from fishidx_core.weights.validation import Basis, Rule, RuleFit, Weights

Errors = Literal["normal", "lognormal"]
SINGULAR = 1e-12
"""The least eigenvalue of the scaled normal matrix that still separates the predictors."""
MOST_WITH_AGE_EFFECTS = 10_000
"""Weights. More would take minutes to refit for every year."""


@dataclass(frozen=True)
class Regression(Rule):
    errors: Errors = "lognormal"
    last_weight: bool = True
    survey_weight: bool = True
    year_effects: bool = False
    age_effects: bool = False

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
    def title(self) -> str:
        terms = " + ".join(self.terms(*SYMBOLS)) or "mean"
        return NAMED[self][1] if self in NAMED else f"{self.errors.title()}: {terms}"

    @property
    def code(self) -> str:
        return self.title

    @property
    def name(self) -> str:
        sources = self.terms("past size", "survey", "last year's growth", "age") or ["the average"]
        misses = ", give or take a fixed amount" * (self.errors == "normal")
        return f"{listed(sources).capitalize()} {'set' if len(sources) > 1 else 'sets'} the weight{misses}"

    @property
    def caution(self) -> str:
        knows_the_age = self.last_weight or self.survey_weight or self.age_effects
        return "" if knows_the_age else "It gives young and old fish the same weight."

    @property
    def sentence(self) -> str:
        past, survey = "what the same fish weighed last year", "what they weigh in this year's survey"
        basis = listed(self.terms(past, survey, "", "what is usual at their age")) or "the average of all fish"
        years = " A good or bad last year is expected to repeat." if self.year_effects else ""
        misses = "in proportion to size" if self.errors == "lognormal" else "as large for small fish as for big ones"
        return f"This year's weight follows from {basis}.{years} Misses are {misses}."

    def predictors(self, series: WeightSeries) -> list[Array]:
        return list(compress((series.cohort_last_year, series.survey), (self.last_weight, self.survey_weight)))

    def fit(self, problem: Weights) -> "RegressionFit":
        return RegressionFit(self, problem, problem.fitted_cells)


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


def _ols(response: Array, design: Array, means_removed: int = 0) -> Any:
    from statsmodels.regression.linear_model import OLS  # Slow to import, and other pages don't need it.

    model = OLS(response, design, hasconst=False)
    model.df_resid = len(response) - design.shape[1] - means_removed
    return model.fit()


class RegressionFit(RuleFit):
    """To the complete rows where `within`, shaped (year, age), is true. Years and ages are positions in the series.

    Year effects are taken out by centring each year on its own means, so no matrix grows with the number of years.
    """

    rule: Regression
    why_no_aicc = "too few weights"

    def __init__(self, rule: Regression, problem: Weights, within: Array) -> None:
        super().__init__(rule, problem)
        self.series = series = problem.series
        require(not rule.survey_weight or np.isfinite(series.survey).any(), "It needs survey weights.")
        self.complete_rows = np.isfinite([series.catch, *rule.predictors(series)]).all(axis=0) & ~series.plus_group
        self.year, self.age = np.nonzero(within & self.complete_rows)
        self.years, starts, sizes = np.unique(self.year, return_index=True, return_counts=True)
        self.ages = np.unique(self.age) if rule.age_effects else self.age[:0]
        require(len(self.years) > 1, "It needs at least two years with all of its predictors.")
        count, most = len(self.year), MOST_WITH_AGE_EFFECTS
        require(count <= most or not rule.age_effects, f"Age effects are fitted to at most {most:,} weights.")
        design, response = self._design(self.year, self.age), self._scaled(series.catch[self.year, self.age])
        effects = rule.year_effects * (len(self.years) - 1)
        terms = design.shape[1] + effects
        require(count > terms + 1, f"Its {terms} coefficients need at least {terms + 2} weights; there are {count}.")

        self.row_share = rule.year_effects / sizes  # Of its year's mean. Without year effects, nothing is centred.
        self.design_means = np.add.reduceat(design, starts) * self.row_share[:, None]
        self.response_means = np.add.reduceat(response, starts) * self.row_share
        centred = design - self.design_means.repeat(sizes, axis=0)
        centred[:, 0] = 1
        scaled = centred / np.linalg.norm(design, axis=0).clip(SINGULAR)
        separable = np.linalg.eigvalsh(scaled.T @ scaled)[0] > SINGULAR
        require(separable, "Its predictors carry the same information, so the data can't separate them.")
        self.ols = _ols(response - self.response_means.repeat(sizes), centred, effects)
        # The Jacobian puts a lognormal fit on the scale of the weights, so that it can be ranked with a normal one.
        self.nll = selection.normal_nll(self.ols.ssr, count) + response.sum() * (rule.errors == "lognormal")
        self.parameters, self.observations = terms + 1, count

    def _scaled(self, weights: Array) -> Array:
        return np.log(weights) if self.rule.errors == "lognormal" else weights

    def _design(self, year: Array, age: Array) -> Array:
        """The intercept, the slopes and the age effects."""
        slopes = [self._scaled(values[year, age]) for values in self.rule.predictors(self.series)]
        return np.column_stack([np.ones(len(year)), *slopes, age[:, None] == self.ages[1:]])

    def on_shared_rows(self) -> "RegressionFit":
        try:
            return RegressionFit(self.rule, self.problem, self.problem.shared_rows)
        except InputError as error:
            raise InputError(f"No AICc on the shared rows. {error}") from error

    @property
    def year_effects(self) -> Array:
        """Of each fitted year, about their mean."""
        levels = self.response_means - self.design_means @ self.ols.params
        return levels - levels.mean()

    @property
    def coefficients(self) -> pd.DataFrame:
        """With the first year and the first age in the intercept."""
        later_years = self.years[1:] if self.rule.year_effects else self.years[:0]
        slopes = self.rule.terms("cWlast", "sW")
        names = ["Intercept", *slopes, *(f"Year {year}" for year in self.series.years[later_years])]
        names += [f"Age {age}" for age in self.series.ages[self.ages[1:]]]
        lines, ages = np.hsplit(self._design(self.year, self.age), [1 + len(slopes)])
        design = np.hstack([lines, self.year[:, None] == later_years, ages])
        ols = _ols(self._scaled(self.series.catch[self.year, self.age]), design)
        return pd.DataFrame({"term": names, "estimate": ols.params, "se": ols.bse})

    def ahead(self, year: int) -> Array:
        """Shaped (age, 3): a later year's weights and 95% limits. The last fitted year's effect carries over."""
        ages = np.arange(len(self.series.ages))
        predicted = self.ols.get_prediction(self._design(np.full(len(ages), year), ages) - self.design_means[-1])
        variance, df = predicted.se_obs**2 + self.ols.scale * self.row_share[-1], self.ols.df_resid
        if self.rule.year_effects:  # The effect will have moved on. Satterthwaite's formula gives the sum's freedom.
            drift = np.mean(np.diff(self.year_effects) ** 2 / np.diff(self.years)) * (year - self.years[-1])
            df = (variance + drift) ** 2 / np.maximum(variance**2 / df + drift**2 / (len(self.years) - 1), 1e-300)
            variance = variance + drift
        reach = stdtrit(np.maximum(df, 1), 0.975) * np.sqrt(variance)
        limits = (predicted.predicted_mean + self.response_means[-1])[:, None] + np.outer(reach, [0, -1, 1])
        limits[self.rule.age_effects & ~np.isin(ages, self.ages)] = np.nan
        if self.rule.errors == "lognormal":
            return np.exp(np.minimum(limits, 300))
        return np.where(limits[:, :1] > 0, np.maximum(limits, 0), np.nan)

    @cached_property
    def own_forecasts(self) -> Array:
        made, cells = np.full((*self.series.catch.shape, 3), np.nan), self.problem.fitted_cells
        for year in np.flatnonzero(self.problem.years_forecast):
            with suppress(InputError):
                earlier = (np.arange(len(made)) < year)[:, None]
                made[year] = RegressionFit(self.rule, self.problem, cells & earlier).ahead(int(year))
        return made
