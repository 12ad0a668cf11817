"""Runs the chosen rules, and gives their forecasts and scores as tables."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress
from fishidx_core.data import Table
from fishidx_core.display.text import span, spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.weights.models import Blend, Rule, model
from fishidx_core.weights.models.past_years import ROUNDING
from fishidx_core.weights.models.regression import RegressionFit
from fishidx_core.weights.models.rule import Errors
from fishidx_core.weights.prepare import WeightSeries, series_of
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.validation.forward import RuleForecasts, forecast_forward
from fishidx_core.weights.validation.scores import SCORES, score

NO_FORECAST = "None: no recent weights at this age"
STAND_IN_CAUSES = {
    "Recent mean (no survey weight)": "there is no survey weight",
    "Recent mean (no weight for the cohort last year)": "the year class has no weight for last year",
    "Recent mean (the rule gave no usable weight)": "the rule gives no usable weight",
}
"""Where the recent mean makes a forecast that the rule should have made."""


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    catch: Table
    survey: Table | None
    settings: Settings
    series: WeightSeries
    ages: tuple[int, int]
    fitted_cells: Array
    """(year, age): the chosen years and ages."""
    scored_cells: Array
    """(year, age): the observed weights on which every rule is validated."""
    recent_mean: Array
    runs: dict[str, RuleForecasts]
    unavailable: dict[str, str]

    @property
    def year(self) -> int:
        return int(self.series.years[-1])

    @property
    def unit(self) -> str:
        return self.settings.unit or self.catch.unit

    @property
    def validation_years(self) -> list[int]:
        return self.series.years[self.scored_cells.any(axis=1)].tolist()

    @property
    def validation_ages(self) -> list[int]:
        return self.series.ages[self.scored_cells.any(axis=0)].tolist()

    @cached_property
    def common_cells(self) -> Array:
        """The rows that all fitted regressions can use, on which AICc is compared."""
        complete = [run.fit.rule.complete_rows(self.series) for run in self.runs.values() if run.fit]
        return np.all([self.fitted_cells, *complete], axis=0)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row for each rule, smallest relative RMSE first."""
        rules = {rule.key: rule for rule in self.settings.applied_rules}
        rows = [{"rule": rule.name} | self._row(key) for key, rule in rules.items()]
        table = pd.DataFrame(rows, index=list(rules), columns=["rule", "parameters", "AICc", *SCORES, "note"])
        table = selection.ranked(table.astype({"parameters": "Int64"}))
        columns = ["rule", "parameters", "AICc", "delta", "akaike_weight", *SCORES, "note"]
        return table[columns].sort_values(["relative_rmse", "AICc"], kind="stable")

    def _row(self, key: str) -> dict[str, object]:
        if key in self.unavailable:
            return {"note": self.unavailable[key]}
        run = self.runs[key]
        row: dict[str, object] = {**self.scores_of(run), "AICc": math.nan}
        notes = []
        if run.fit:
            try:
                fit = RegressionFit(self.series, run.fit.rule, self.common_cells)
                row |= {"parameters": fit.parameters, "AICc": fit.aicc}
                notes.append(selection.why_no_aicc(fit.parameters, len(fit.response)))
            except InputError as error:
                notes.append(f"No AICc on the shared rows. {error}")
        if fallbacks := int((run.fell_back & self.scored_cells).sum()):
            notes.append(f"The recent mean stood in for {fallbacks} of {self.scored_cells.sum()} test forecasts.")
        return row | {"note": " ".join(notes).strip()}

    def scores_of(self, run: RuleForecasts) -> dict[str, float]:
        return self._score(run, self.scored_cells)

    def _score(self, run: RuleForecasts, cells: Array) -> dict[str, float]:
        return score(run.forecasts[cells], self.series.catch[cells], self.recent_mean[cells][:, 0])

    @cached_property
    def by_age(self) -> pd.DataFrame:
        rows = [
            {"rule": run.rule.name, "age": age} | self._score(run, self.scored_cells & (self.series.ages == age))
            for run in self.runs.values()
            for age in self.validation_ages
        ]
        return pd.DataFrame(rows, columns=["rule", "age", *SCORES])

    @cached_property
    def best(self) -> RuleForecasts:
        """The best validated single rule among those that have what they need for the coming year."""
        singles = {key: run for key, run in self.runs.items() if not isinstance(run.rule, Blend)}
        ranked = [singles[key] for key in self.comparison.index if key in singles]
        wanted = self.fitted_cells.any(axis=0)
        return next((run for run in ranked if not run.fell_back[-1, wanted].all()), ranked[0])

    @property
    def leading(self) -> RuleForecasts:
        """The one behind the headline: the blend, or without one the best rule."""
        return next((run for run in self.runs.values() if isinstance(run.rule, Blend)), None) or self.best

    def run_named(self, key: str | None) -> RuleForecasts:
        """A regression also answers to its key under other settings. For a rule not in use, the leading one does."""
        if key in self.runs:
            return self.runs[key]
        twins = [replace(self.settings, errors=own).applied(model(key)) for own in get_args(Errors)] if key else []
        return next((run for run in self.runs.values() if run.rule in twins), self.leading)

    def label(self, rule: Rule) -> str:
        """A blend may have fewer rules to choose from than it asks for."""
        rule = Blend(len(self.runs[rule.key].members[-1]) or rule.size) if isinstance(rule, Blend) else rule
        return rule.label(self.settings.recent_years)

    @cached_property
    def headline_position(self) -> int:
        """Of the headline's age among the ages: the nearest to the one wanted that has a forecast."""
        wanted = np.mean(self.ages) if self.settings.headline_age is None else self.settings.headline_age
        distance = np.abs(self.series.ages - wanted)
        return int(np.where(np.isfinite(self.leading.forecasts[-1, :, 0]), distance, np.inf).argmin())

    @cached_property
    def losses(self) -> pd.DataFrame:
        """The mean squared relative error in each validation year, with a column for each rule."""
        years = pd.Index(self.series.years[np.nonzero(self.scored_cells)[0]], name="year")
        observed = self.series.catch[self.scored_cells]
        misses = {key: run.forecasts[self.scored_cells, 0] / observed - 1 for key, run in self.runs.items()}
        squares = {key: np.where(np.abs(own) <= ROUNDING, 0, own**2) for key, own in misses.items()}
        return pd.DataFrame(squares, years).groupby("year").mean()

    def forecast(self, key: str | None = None) -> pd.DataFrame:
        """The coming year's weight at every age, and which rule produced it."""
        run, series = self.run_named(key), self.series
        weight, lower, upper = run.forecasts[-1].T
        no_survey, no_cohort, unusable = STAND_IN_CAUSES
        reasons = {
            NO_FORECAST: np.isnan(weight),
            "Recent mean (the weight never changes)": series.constant,
            run.rule.name: ~run.fell_back[-1],
            "Recent mean (plus group)": series.plus_group[-1],
            "Recent mean (outside the chosen ages)": (series.ages < self.ages[0]) | (series.ages > self.ages[1]),
            no_survey: np.isnan(series.survey[-1]) & ("survey" in run.rule.rests_on),
            no_cohort: np.isnan(series.cohort_last_year[-1]),
        }
        made_by = np.select(list(reasons.values()), list(reasons), unusable)
        return pd.DataFrame(
            dict(year=self.year, age=series.ages, weight=weight, lower=lower, upper=upper, made_by=made_by)
        ).assign(change=weight / series.catch[-2] - 1)

    @property
    def forecasts(self) -> pd.DataFrame:
        """`forecast` for every rule."""
        tables = {key: self.forecast(key) for key in self.runs}
        return pd.concat(tables, names=["model", None]).reset_index(level="model").reset_index(drop=True)

    def validation(self, key: str | None = None) -> pd.DataFrame:
        """Each past forecast beside the weight that was then observed."""
        run = self.run_named(key)
        weight, lower, upper = np.moveaxis(run.forecasts, -1, 0)
        table = self.series.long(observed=self.series.catch, weight=weight, lower=lower, upper=upper)
        return table[self.scored_cells.ravel()].reset_index(drop=True)


def fit_rules(catch: Table, survey: Table | None, settings: Settings, progress: Progress) -> Fitted:
    settings.check()
    survey_unit = settings.survey_unit or (survey.unit if survey else "")
    series = series_of(catch, survey, settings.unit or catch.unit, survey_unit)
    ages, years = settings.ages or series.default_ages, settings.years or (series.years[0], series.years[-2])
    in_ages = (series.ages >= ages[0]) & (series.ages <= ages[1])
    in_years = (series.years >= years[0]) & (series.years <= years[1])
    require(in_ages.any(), f"There are no weights at ages {span(*ages)}. The ages are {spans(series.ages)}.")
    require(in_years[:-1].any(), f"There are no weights in {span(*years)}. The years are {spans(series.years[:-1])}.")
    age = settings.headline_age
    require(age is None or age in series.ages, f"There are no weights at age {age}. The ages are {spans(series.ages)}.")
    fitted_cells = np.outer(in_years, in_ages)
    forward = forecast_forward(series, fitted_cells, settings, progress)
    return Fitted(catch, survey, settings, series, ages, fitted_cells, *forward)
