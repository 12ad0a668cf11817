"""Models 5 and 8 and their relatives, by least squares."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.weights.rules import Regression
from fishidx_core.weights.series import Series

SINGULAR = 1e-12
"""The least eigenvalue of the scaled normal matrix that still separates the predictors."""


def predictors(series: Series, rule: Regression) -> dict[str, Array]:
    chosen = {"cWlast": (rule.last_weight, series.cohort_last_year), "sW": (rule.survey_weight, series.survey)}
    return {name: values for name, (used, values) in chosen.items() if used}


def complete_rows(series: Series, rule: Regression) -> Array:
    """Where the response and all of the rule's predictors are known."""
    return np.isfinite([series.catch, *predictors(series, rule).values()]).all(axis=0) & ~series.plus_group


@dataclass(frozen=True, eq=False)
class Fit:
    series: Series
    rule: Regression
    year_levels: Array
    """Positions of the fitted years, when they have effects; likewise for ages."""
    age_levels: Array
    beta: Array
    unscaled_covariance: Array
    squares: float
    response: Array

    @property
    def df(self) -> int:
        return len(self.response) - len(self.beta)

    @property
    def parameters(self) -> int:
        return len(self.beta) + 1

    @property
    def aicc(self) -> float:
        """On the scale of the weights themselves, so normal and lognormal fits can be ranked together."""
        jacobian = self.response.sum() if self.rule.errors == "lognormal" else 0
        nll = selection.normal_nll(self.squares, len(self.response)) + jacobian
        return selection.aicc(nll, self.parameters, len(self.response))

    @property
    def coefficients(self) -> pd.DataFrame:
        names = [
            "Intercept",
            *predictors(self.series, self.rule),
            *(f"Year {year}" for year in self.series.years[self.year_levels[1:]]),
            *(f"Age {age}" for age in self.series.ages[self.age_levels[1:]]),
        ]
        se = np.sqrt(np.diag(self.unscaled_covariance) * self.squares / self.df)
        return pd.DataFrame({"term": names, "estimate": self.beta, "se": se})

    @property
    def year_columns(self) -> slice:
        """Where the coefficients of the years after the first lie."""
        first = 1 + len(predictors(self.series, self.rule))
        return slice(first, first + len(self.year_levels[1:]))

    @property
    def year_effects(self) -> Array:
        """Of each fitted year, about their mean."""
        effects = np.r_[0, self.beta[self.year_columns]]
        return effects - effects.mean()

    def forecast(self, year: int) -> Array:
        """For a year's position, shaped (age, 3): the weight and its 95% limits; NaN without a predictor."""
        ages, rule = np.arange(len(self.series.ages)), self.rule
        design = design_of(self.series, rule, np.full(len(ages), year), ages, self.year_levels, self.age_levels)
        variance = self.squares / self.df * (1 + ((design @ self.unscaled_covariance) * design).sum(axis=1))
        drift = year_drift(self.beta[self.year_columns], self.year_levels, year) if rule.year_effects else ()
        limits = with_limits(rule, design @ self.beta, variance, self.df, *drift)
        if rule.age_effects:
            limits[~np.isin(ages, self.age_levels)] = np.nan
        return limits


def year_drift(later_effects: Array, levels: Array, year: int) -> tuple[float, int]:
    """The last effect is carried over. This is the variance of its change since, and that variance's freedom."""
    changes = np.diff(later_effects, prepend=0) ** 2 / np.diff(levels)
    return float(changes.mean() * (year - levels[-1])), len(changes)


def with_limits(
    rule: Regression, centre: Array, variance: Array, df: Array | int, drift: Array | float = 0, steps: Array | int = 1
) -> Array:
    """Adds a last axis: the weight and its 95% limits, from a forecast on the rule's own scale."""
    if rule.year_effects:
        df = (variance + drift) ** 2 / np.maximum(variance**2 / df + drift**2 / steps, 1e-300)
    reach = stdtrit(np.clip(df, 1, None), 0.975) * np.sqrt(variance + drift)
    limits = centre[..., None] + reach[..., None] * [0, -1, 1]
    if rule.errors == "lognormal":
        return np.exp(np.minimum(limits, 300))
    return np.where(limits[..., :1] > 0, np.maximum(limits, 0), np.nan)


def design_of(
    series: Series,
    rule: Regression,
    year: Array,
    age: Array,
    year_levels: Array,
    age_levels: Array,
    last_fitted: Array | None = None,
) -> Array:
    """A year after the last fitted one takes that one's effect."""
    slopes = [_scaled(values[year, age], rule) for values in predictors(series, rule).values()]
    last = year_levels.max(initial=0) if last_fitted is None else last_fitted
    effects = np.minimum(year, last)[:, None] == year_levels[1:], age[:, None] == age_levels[1:]
    return np.column_stack([np.ones(len(year)), *slopes, *effects])


def _scaled(weights: Array, rule: Regression) -> Array:
    return np.log(weights) if rule.errors == "lognormal" else weights


def fit_regression(series: Series, rule: Regression, within: Array) -> Fit:
    """Fitted to the complete rows where `within`, shaped (year, age), is true."""
    require(not rule.survey_weight or np.isfinite(series.survey).any(), "It needs survey weights.")
    year, age = np.nonzero(within & complete_rows(series, rule))
    year_levels = np.unique(year) if rule.year_effects else year[:0]
    age_levels = np.unique(age) if rule.age_effects else age[:0]
    require(len(year) and year[0] < year[-1], "It needs at least two years with all of its predictors.")
    design = design_of(series, rule, year, age, year_levels, age_levels)
    count, terms = design.shape
    require(count > terms + 1, f"Its {terms} coefficients need at least {terms + 2} weights; there are {count}.")
    response = _scaled(series.catch[year, age], rule)
    scale = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    sizes, directions = np.linalg.eigh(design.T @ design / np.outer(scale, scale))
    require(sizes[0] > SINGULAR, "Its predictors carry the same information, so the data can't separate them.")
    covariance = (directions / sizes) @ directions.T / np.outer(scale, scale)
    beta = covariance @ (design.T @ response)
    squares = float(((response - design @ beta) ** 2).sum())
    return Fit(series, rule, year_levels, age_levels, beta, covariance, squares, response)
