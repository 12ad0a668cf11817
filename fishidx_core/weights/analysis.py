"""The rules' forecasts and scores as tables, and the headline."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.text import span, spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.weights.baselines import ROUNDING
from fishidx_core.weights.forward import Run, forecast_forward
from fishidx_core.weights.headline import headline_of
from fishidx_core.weights.regression import complete_rows, fit_regression
from fishidx_core.weights.rules import Blend, under
from fishidx_core.weights.scores import SCORES, score
from fishidx_core.weights.series import Series, series_of
from fishidx_core.weights.settings import Settings

NO_FORECAST = "None: no recent weights at this age"
STAND_IN_CAUSES = {
    "Recent mean (no survey weight)": "there is no survey weight",
    "Recent mean (no weight for the cohort last year)": "the year class has no weight for last year",
    "Recent mean (the rule gave no usable weight)": "the rule gives no usable weight",
}
"""Where the recent mean makes a forecast that the rule should have made."""


@dataclass(frozen=True, eq=False)
class Analysis:
    catch: Table
    survey: Table | None
    settings: Settings
    series: Series
    ages: tuple[int, int]
    fitted_cells: Array
    """(year, age): the chosen years and ages."""
    scored_cells: Array
    """(year, age): the observed weights on which every rule is validated."""
    recent_mean: Array
    runs: dict[str, Run]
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

    @cached_property
    def common_cells(self) -> Array:
        """The rows that all fitted regressions can use, on which AICc is compared."""
        complete = [complete_rows(self.series, run.fit.rule) for run in self.runs.values() if run.fit]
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
                fit = fit_regression(self.series, run.fit.rule, self.common_cells)
                row |= {"parameters": fit.parameters, "AICc": fit.aicc}
                notes.append(selection.why_no_aicc(fit.parameters, len(fit.response)))
            except InputError as error:
                notes.append(f"No AICc on the shared rows. {error}")
        if fallbacks := int((run.fell_back & self.scored_cells).sum()):
            notes.append(f"The recent mean stood in for {fallbacks} of {self.scored_cells.sum()} test forecasts.")
        return row | {"note": " ".join(notes).strip()}

    def scores_of(self, run: Run) -> dict[str, float]:
        return self._score(run, self.scored_cells)

    def _score(self, run: Run, cells: Array) -> dict[str, float]:
        return score(run.forecasts[cells], self.series.catch[cells], self.recent_mean[cells][:, 0])

    @cached_property
    def by_age(self) -> pd.DataFrame:
        ages = self.series.ages
        rows = [
            {"rule": run.rule.name, "age": age} | self._score(run, self.scored_cells & (ages == age))
            for run in self.runs.values()
            for age in ages[self.scored_cells.any(axis=0)].tolist()
        ]
        return pd.DataFrame(rows, columns=["rule", "age", *SCORES])

    @cached_property
    def best(self) -> Run:
        """The best validated single rule among those that have what they need for the coming year."""
        singles = {key: run for key, run in self.runs.items() if not isinstance(run.rule, Blend)}
        ranked = [singles[key] for key in self.comparison.index if key in singles]
        wanted = self.fitted_cells.any(axis=0)
        return next((run for run in ranked if not run.fell_back[-1, wanted].all()), ranked[0])

    @property
    def leading(self) -> Run:
        """The one behind the headline: the blend, or without one the best rule."""
        return next((run for run in self.runs.values() if isinstance(run.rule, Blend)), None) or self.best

    def run_named(self, key: str | None) -> Run:
        """A regression also answers to the key that it has under other errors, so a choice outlasts the switch."""
        twins = (run for run in self.runs.values() if key in [under(run.rule, e).key for e in ("normal", "lognormal")])
        return self.runs.get(key or "") or next(twins, None) or self.leading

    @cached_property
    def headline_position(self) -> int:
        """Of the headline's age among the ages: the nearest to the one wanted that has a forecast."""
        wanted = np.mean(self.ages) if self.settings.headline_age is None else self.settings.headline_age
        distance = np.abs(self.series.ages - wanted)
        return int(np.where(np.isfinite(self.leading.forecasts[-1, :, 0]), distance, np.inf).argmin())

    @property
    def headline(self) -> Headline:
        return self.headline_by(None)

    def headline_by(self, key: str | None) -> Headline:
        return headline_of(self.series, self.run_named(key).forecasts, self.headline_position, self.unit)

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
            no_survey: np.isnan(series.survey[-1]) & getattr(run.rule, "survey_weight", False),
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


def _require_age(series: Series, age: int | None) -> None:
    require(age is None or age in series.ages, f"There are no weights at age {age}. The ages are {spans(series.ages)}.")


def about_age(analysis: Analysis, age: int | None) -> Analysis:
    """The same forecasts, with another age in the headline."""
    _require_age(analysis.series, age)
    return replace(analysis, settings=replace(analysis.settings, headline_age=age))


def analyse(
    catch: Table, survey: Table | None = None, settings: Settings = Settings(), progress: Progress = no_progress
) -> Analysis:
    settings.check()
    survey_unit = settings.survey_unit or (survey.unit if survey else "")
    series = series_of(catch, survey, settings.unit or catch.unit, survey_unit)
    ages, years = settings.ages or series.default_ages, settings.years or (series.years[0], series.years[-2])
    in_ages = (series.ages >= ages[0]) & (series.ages <= ages[1])
    in_years = (series.years >= years[0]) & (series.years <= years[1])
    require(in_ages.any(), f"There are no weights at ages {span(*ages)}. The ages are {spans(series.ages)}.")
    require(in_years[:-1].any(), f"There are no weights in {span(*years)}. The years are {spans(series.years[:-1])}.")
    _require_age(series, settings.headline_age)
    fitted_cells = np.outer(in_years, in_ages)
    return Analysis(
        catch, survey, settings, series, ages, fitted_cells, *forecast_forward(series, fitted_cells, settings, progress)
    )
