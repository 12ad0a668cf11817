"""Every rule's forecasts, for the coming year and for past years from what was known then."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.text import span, spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.weights.baselines import baseline_forecasts
from fishidx_core.weights.regression import Fit, complete_rows, fit_regression
from fishidx_core.weights.rules import RECENT_MEAN, STANDARD_RULES, Baseline, Regression, Rule
from fishidx_core.weights.scores import SCORES, score
from fishidx_core.weights.series import Series, Unit, series_of

YEARS_BEFORE_VALIDATION = 5


@dataclass(frozen=True)
class Settings:
    rules: tuple[Rule, ...] = STANDARD_RULES
    ages: tuple[int, int] | None = None
    """The regression's ages. Other ages take the recent mean."""
    years: tuple[int, int] | None = None
    """The years that the regressions are fitted to."""
    recent_years: int = 3
    validate_years: int = 20
    unit: Unit = ""
    """Of the catch weights and of all results; empty for whatever the file says."""
    survey_unit: Unit = ""


@dataclass(frozen=True, eq=False)
class Run:
    rule: Rule
    fit: Fit | None
    forecasts: Array
    """(year, age, 3): weight and 95% limits, for the validation years and the coming one."""
    fell_back: Array
    """(year, age): where the recent mean stands in for the rule."""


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
        rules = {rule.key: rule for rule in self.settings.rules}
        rows = [{"rule": rule.name} | self._row(key) for key, rule in rules.items()]
        table = pd.DataFrame(rows, index=list(rules), columns=["rule", "parameters", "AICc", *SCORES, "note"])
        table = selection.ranked(table.astype({"parameters": "Int64"}))
        columns = ["rule", "parameters", "AICc", "delta", "akaike_weight", *SCORES, "note"]
        return table[columns].sort_values(["relative_rmse", "AICc"], kind="stable")

    def _row(self, key: str) -> dict[str, object]:
        if key in self.unavailable:
            return {"note": self.unavailable[key]}
        run = self.runs[key]
        row: dict[str, object] = {**self._score(run, self.scored_cells), "AICc": math.nan}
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
        """The best validated rule among those that have what they need for the coming year."""
        ranked = [self.runs[key] for key in self.comparison.index if key in self.runs]
        wanted = self.fitted_cells.any(axis=0)
        return next((run for run in ranked if not run.fell_back[-1, wanted].all()), ranked[0])

    def run_named(self, key: str | None) -> Run:
        return self.runs.get(key or "", self.best)

    def forecast(self, key: str | None = None) -> pd.DataFrame:
        """The coming year's weight at every age, and which rule produced it."""
        run, series = self.run_named(key), self.series
        weight, lower, upper = run.forecasts[-1].T
        reasons = {
            "None: no recent weights at this age": np.isnan(weight),
            run.rule.name: ~run.fell_back[-1],
            "Recent mean (plus group)": series.plus_group[-1],
            "Recent mean (outside the chosen ages)": (series.ages < self.ages[0]) | (series.ages > self.ages[1]),
            "Recent mean (no survey weight)": np.isnan(series.survey[-1]) & getattr(run.rule, "survey_weight", False),
            "Recent mean (no weight for the cohort last year)": np.isnan(series.cohort_last_year[-1]),
        }
        made_by = np.select(list(reasons.values()), list(reasons), "Recent mean (the rule gave no usable weight)")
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


def analyse(
    catch: Table, survey: Table | None = None, settings: Settings = Settings(), progress: Progress = no_progress
) -> Analysis:
    require(settings.recent_years >= 1, "The recent mean needs at least one year.")
    require(settings.validate_years >= 0, "The number of validation years can't be negative.")
    require(settings.rules, "Choose at least one rule.")
    survey_unit = settings.survey_unit or (survey.unit if survey else "")
    series = series_of(catch, survey, settings.unit or catch.unit, survey_unit)
    ages, years = settings.ages or series.default_ages, settings.years or (series.years[0], series.years[-2])
    in_ages = (series.ages >= ages[0]) & (series.ages <= ages[1])
    in_years = (series.years >= years[0]) & (series.years <= years[1])
    require(in_ages.any(), f"There are no weights at ages {span(*ages)}. The ages are {spans(series.ages)}.")
    require(in_years[:-1].any(), f"There are no weights in {span(*years)}. The years are {spans(series.years[:-1])}.")
    fitted_cells = np.outer(in_years, in_ages)
    recent_mean = baseline_forecasts(series, RECENT_MEAN, settings.recent_years)
    fits, unavailable = {}, {}
    for rule in settings.rules:
        try:
            fits[rule] = fit_regression(series, rule, fitted_cells) if isinstance(rule, Regression) else None
        except InputError as error:
            unavailable[rule.key] = str(error)
    require(fits, f"No chosen rule can be fitted. {next(iter(unavailable.values()), '')}")
    tested = _validation_years(
        series, [fit.rule for fit in fits.values() if fit], fitted_cells, settings.validate_years
    )
    runs = {}
    for step, (rule, fit) in enumerate(fits.items()):
        own = _own_forecasts(series, rule, fit, fitted_cells, tested, settings.recent_years)
        fell_back = (np.isnan(own[..., 0]) | ~in_ages | series.plus_group) & (rule != RECENT_MEAN)
        runs[rule.key] = Run(rule, fit, np.where(fell_back[..., None], recent_mean, own), fell_back)
        progress((step + 1) / len(fits))
    scored = np.outer(tested, in_ages) & ~series.plus_group & np.isfinite(series.catch + recent_mean[..., 0])
    return Analysis(catch, survey, settings, series, ages, fitted_cells, scored, recent_mean, runs, unavailable)


def _validation_years(series: Series, regressions: list[Regression], fitted_cells: Array, wanted: int) -> Array:
    """The last years before which every regression has enough years to be fitted."""
    usable = np.all(
        [fitted_cells & np.isfinite(series.catch), *(complete_rows(series, r) for r in regressions)], axis=0
    )
    years_before = np.cumsum(usable.any(axis=1)) - usable.any(axis=1)
    needed = min(YEARS_BEFORE_VALIDATION, max(3, years_before[-1] - 3))
    return (years_before >= needed) & (series.years >= series.years[-1] - wanted) & (series.years < series.years[-1])


def _own_forecasts(
    series: Series, rule: Rule, fit: Fit | None, fitted_cells: Array, tested: Array, recent_years: int
) -> Array:
    if isinstance(rule, Baseline):
        return baseline_forecasts(series, rule, recent_years)
    assert fit
    forecasts = np.full((*series.catch.shape, 3), np.nan)
    forecasts[-1] = fit.forecast(len(series.years) - 1)
    for year in np.flatnonzero(tested).tolist():
        with suppress(InputError):  # Too few early rows: the recent mean stands in, and is counted.
            earlier = fitted_cells & (series.years < series.years[year])[:, None]
            forecasts[year] = fit_regression(series, rule, earlier).forecast(year)
    return forecasts
