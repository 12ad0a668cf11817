"""What the models are fitted to, and how they are tested: each recent survey year is forecast from earlier ones."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.errors import InputError
from fishidx_core.indices.models.trend import Trend, plain_trend
from fishidx_core.indices.models.two_way import error_variances
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics.problem import Problem

YEARS_PREDICTED = 8
YEARS_BEFORE = 5
VALUES_BEFORE = 3
FEWEST_FORECASTS = 3
SIDE_DRAWS = 800
"""For refits that are not the main result."""
MEAN_INDEX, LAST_VALUE = "The mean of the scaled indices", "The index's own last value"
"""Skill is measured against the first. The second also follows each index's own lasting errors, which no trend can."""
Forecast = tuple[Array, Array]
"""The logs of some cases, and their SDs. NaN where one can't be forecast."""


def places(series: Series, cases: pd.DataFrame) -> tuple[Array, Array]:
    """Each case's row in the series, or −1 if that lacks its index; and its year or year class."""
    rows = {name: row for row, name in enumerate(series.names)}
    return np.array([rows.get(name, -1) for name in cases["index"].tolist()]), cases[series.axis].to_numpy()


@dataclass(frozen=True, eq=False)
class Indices(Problem):
    series: Series
    settings: Settings
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The values in use, with their zeros."""
    notes: tuple[str, ...] = ()
    cv_note: str = ""
    """Says so if CVs were assumed."""
    ends_before: int | None = None
    """The first survey year that has been cut off."""
    distrusted: tuple[str, ...] = ()
    """Those of the settings' that these data have."""
    undoubted_years: Array | None = None
    """The series' years before those were set aside."""

    @property
    def years(self) -> list[int]:
        return np.unique(self.series.survey_years[self.series.present]).tolist()

    def cut_before(self, year: int) -> "Indices":
        series = self.series.part(self.series.survey_years < year)
        return Indices(
            series, replace(self.settings, draws=SIDE_DRAWS), ends_before=year, undoubted_years=self.undoubted_years
        )

    @cached_property
    def established(self) -> "Indices":
        """Without the indices that have too few values to forecast with."""
        enough = self.series.present.sum(axis=1, keepdims=True) >= VALUES_BEFORE
        return self if enough.all() else replace(self, series=self.series.part(enough))

    @cached_property
    def as_measured(self) -> "Indices":
        return replace(self, series=self.series.as_measured)

    @property
    def mean_index(self) -> Trend:
        """The simple rule: each index over its own average, and then their mean, all in logs."""
        scaled = self.series.logs - np.nanmean(self.series.logs, axis=1, keepdims=True)
        sizes = np.nanmean(scaled, axis=0)
        return replace(plain_trend(self.series, sizes), residuals=scaled - sizes)

    def cases_to_forecast(self) -> pd.DataFrame:
        """Each over its index's `average`. In their own units the indices would lie far apart, and all look right."""
        series, when, wanted = self.series, self.series.survey_years, np.zeros_like(self.series.present)
        for year in self.years[YEARS_BEFORE:][-YEARS_PREDICTED:]:
            with suppress(InputError):
                earlier = self.before(year).established.series
                seen = np.isin(series.years, earlier.years) | ~earlier.spans_ages
                wanted |= series.present & (when == year) & np.outer(np.isin(series.names, earlier.names), seen)
        at = index, column = np.nonzero(wanted & (wanted.sum() >= FEWEST_FORECASTS))
        average = np.exp(np.nanmean(series.logs, axis=1))[index]
        about = {"year": when[at], "index": np.array(series.names)[index], series.axis: series.years[column]}
        return pd.DataFrame(about).assign(
            cv=series.cvs[at], average=average, observed=np.exp(series.logs[at]) / average
        )

    def forecast_from(self, trend: Trend, cases: pd.DataFrame) -> Forecast:
        """The year class's size so far, or by year the last level, times each index's usual ratio to the trend."""
        own, sizes, (rows, years) = trend.series, np.log(trend.estimate), places(trend.series, cases)
        offsets = np.nanmean(own.logs - sizes - trend.residuals, axis=1)
        if self.series.spans_ages:
            noise, unsure = error_variances(trend.residuals, own.present * trend.shares[:, None])
            level, variance = (np.interp(years, own.years, known, np.nan, np.nan) for known in (sizes, unsure))
        else:
            noise = np.nanvar(trend.residuals, axis=1, ddof=1)
            level, variance = sizes[-1], np.mean(np.diff(sizes) ** 2 / np.diff(own.years)) * (years - own.years[-1])
        spread = noise * (1 + 1 / own.present.sum(axis=1))
        return np.where(rows >= 0, level + offsets[rows], np.nan), np.sqrt(variance + spread[rows])

    def last_values(self, cases: pd.DataFrame) -> Forecast:
        """Each index stays at its last value, give or take its past changes."""
        pasts = [own[np.isfinite(own)] for own in self.series.logs[places(self.series, cases)[0]]]
        return np.array([own[-1] for own in pasts]), np.sqrt([np.mean(np.diff(own) ** 2) for own in pasts])

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        own = self.established
        made = {MEAN_INDEX: own.forecast_from(own.mean_index, cases), LAST_VALUE: own.last_values(cases)}
        return {name: np.exp(logs) / cases["average"].to_numpy() for name, (logs, _) in made.items()}
