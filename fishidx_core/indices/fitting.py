"""Fitting the model that the settings come to."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr

from fishidx_core import InputError
from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.text import listed, spans
from fishidx_core.errors import require
from fishidx_core.indices.advice import Ratio, two_over_three
from fishidx_core.indices.change import Change, change_in, contrast, long_view, periods_of
from fishidx_core.indices.models import model
from fishidx_core.indices.models.base import Model, Variant
from fishidx_core.indices.models.multiplicative import Multiplicative
from fishidx_core.indices.models.random_walk import RandomWalk, headline_trend
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.models.walk_search import WalkFit, can_walk
from fishidx_core.indices.prepare.rows import by_year_class, measure_of, rows_in_use, series_of
from fishidx_core.indices.prepare.series import Measure, Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics import convergence

FEWEST_SHARED_YEARS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    table: Table
    cvs: Table | None
    settings: Settings
    series: Series
    method: str
    trend: Trend
    notes: tuple[str, ...]
    cv_note: str
    """Says so if CVs were assumed, which the multiplicative model has no use for."""
    used: Settings = Settings()
    """The settings, with the method named and the ages as they were used."""
    weights: Table | None = None
    walk: WalkFit | None = None
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The values in use, with their zeros."""

    @property
    def combined(self) -> pd.DataFrame:
        """year (or year class), estimate, lower, upper and cv. The random walk adds each row's basis.

        Its two years ahead are here only if it was named, so that no script takes them for data unawares.
        """
        table = self.trend.table
        return table if self.settings.method else table[table["year"] <= self.series.years[-1]]

    @property
    def model(self) -> Model:
        return model(self.method)

    @property
    def variant(self) -> Variant:
        """The one that gives the headline."""
        return self.model.variant(self.used, self.headline_trend)

    @property
    def measure(self) -> Measure:
        return measure_of(self.table, self.settings, self.weights)

    @cached_property
    def headline_trend(self) -> Trend:
        return headline_trend(self.trend, self.used)

    @cached_property
    def change(self) -> Change:
        return change_in(self.headline_trend, periods_of(self.trend.series.years, self.settings))

    @cached_property
    def long_view(self) -> Change | None:
        return long_view(self.headline_trend, self.change, self.measure)

    def ratio_of(self, index: str) -> Ratio:
        """The two-over-three ratio of one index as measured, zeros and all."""
        own = self.rows[self.rows["index"] == index].set_index("year")
        return two_over_three(own["value"], own["cv"].fillna(self._noise_of(index)))

    def _noise_of(self, index: str) -> float:
        """In place of a CV that is not given: the assumed one, with the noise that the fit found beyond it."""
        trust = self.trend.trust.set_index("index")
        found = (
            trust["process_SD"] if "process_SD" in trust else pd.DataFrame(self.trend.residuals, trust.index).T.std()
        )
        return float(np.hypot(self.settings.default_cv, found.get(index, np.nan)))

    @cached_property
    def empty_years(self) -> list[int]:
        """Those of the trend in which every index is zero."""
        largest = self.rows[self.rows["index"].isin(self.series.names)].groupby("year")["value"].max()
        return [int(year) for year in self.trend.series.years if largest[year] == 0]

    @property
    def years_in_file(self) -> pd.Series:
        """Of the surveys in use, whether or not they could be fitted. By year class, they are years of birth."""
        by_year = self.series.axis == "year" and not self.settings.values_left_out
        rows = self.table.frame if by_year else self.rows
        return rows.loc[~rows["index"].isin(self.settings.left_out), "year"]

    @cached_property
    def ratio(self) -> Ratio | None:
        """The two-over-three ratio of the combined index, or of a single index as measured. None if it has none."""
        trend = self.trend
        with suppress(InputError):
            if self.series.axis == "year" and len(self.series.names) == 1:
                return self.ratio_of(self.series.names[0])
            if self.series.axis == "year":
                values = pd.Series(trend.estimate, trend.series.years)
                return two_over_three(values, draws=np.exp(trend.sampling_draws))
        return None

    @property
    def display_scale(self) -> float:
        """What figures divide by: only the growth-rate index doesn't already average 1."""
        return float(self.trend.estimate.mean()) if self.trend.anchored else 1.0

    @cached_property
    def surveys(self) -> list[str]:
        """All in the file, so that each keeps its colour when others are switched off."""
        return self.table.frame["index"].unique().tolist()

    @property
    def convergence_warning(self) -> str:
        return convergence.unconverged(self.trend.chains.diagnostics) if self.trend.chains else ""

    @cached_property
    def residual_correlation(self) -> pd.DataFrame:
        return self._shared_residuals().corr(min_periods=FEWEST_SHARED_YEARS)

    @cached_property
    def entangled_pairs(self) -> list[tuple[str, str]]:
        """Pairs whose residuals correlate by at least 0.5, beyond a 1% chance among all pairs, the strongest first."""
        r, known = self.residual_correlation.to_numpy(), self._shared_residuals().notna().to_numpy(float)
        df = np.maximum(known.T @ known - 2, 1)
        p_value = stdtr(df, -r * np.sqrt(df / np.maximum(1 - r**2, 1e-12)))
        tried = np.triu(np.isfinite(r), 1)
        pairs = sorted(
            np.argwhere(tried & (r >= 0.5) & (p_value * tried.sum() < 0.01)).tolist(), key=lambda at: -r[*at]
        )
        names = self.trend.series.names
        return [(names[first], names[second]) for first, second in pairs]

    def _shared_residuals(self) -> pd.DataFrame:
        residuals = self.trend.residuals
        shared = np.isfinite(residuals).sum(axis=0) > 1
        return pd.DataFrame(residuals[:, shared].T.round(10), columns=self.trend.series.names)


def default_method(series: Series, settings: Settings = Settings()) -> str:
    """Year classes don't follow one another as a stock's years do, so they aren't smoothed by a walk."""
    walks = (series.axis == "year" and can_walk(series)) or len(series.names) == 1
    tuned = settings.kappa != Settings.kappa or not settings.weighted or not settings.floor
    return RandomWalk.key if walks and not tuned else Multiplicative.key


def _with_method(settings: Settings, series: Series) -> Settings:
    chosen, errors = model(settings.method or default_method(series, settings)), settings.errors
    require(
        errors in chosen.errors,
        f"The {chosen.title.lower()} takes {listed(chosen.errors)} errors, not {errors}."
        + " For heavy tails, set κ to 1." * ("kappa" in chosen.uses),
    )
    return replace(settings, method=chosen.key)


def fit_series(series: Series, used: Settings, progress: Progress = no_progress) -> Trend:
    """By settings that name the method."""
    return model(used.method).fit(series, used, progress).allowing(used.allowance, used.seed, used.exponent_sd)


def centre(series: Series, used: Settings) -> Trend:
    """A quick refit for the headline's estimate alone, in which stand-ins take the samplers' place."""
    return headline_trend(model(used.method).quick_fit(series, used), used)


def _cv_note(series: Series, settings: Settings) -> str:
    lacking = series.present & np.isnan(series.cvs)
    if not lacking.any():
        return ""
    names = [name for name, own in zip(series.names, lacking, strict=True) if own.any()]
    which = "any value" if lacking.sum() == series.present.sum() else f"{lacking.sum()} values of {listed(names)}"
    return (
        f"No CV is given for {which}, so all but the multiplicative model start from {settings.default_cv:g}, "
        "and estimate any further noise from the data."
    )


def fit_table(table: Table, cvs: Table | None, weights: Table | None, settings: Settings, progress: Progress) -> Fitted:
    settings.check()
    used, notes = settings, list[str]()
    rows = rows_in_use(table, cvs, used, notes, weights)
    series = series_of(rows, "year class" if by_year_class(table, used) else "year", used, notes)
    if used.ages == "youngest" and series.ages.any() and (len(series.groups) > 1 or len(series.names) == 1):
        whole = fit_table(table, cvs, weights, replace(settings, ages="all"), progress)
        unlinked = ["All ages are used, since the youngest alone can't be combined."] * (len(whole.rows) > len(rows))
        return replace(whole, settings=settings, notes=(*unlinked, *whole.notes))
    cv_note = _cv_note(series, used)
    series = replace(series, cvs=np.where(series.present & np.isnan(series.cvs), used.default_cv, series.cvs))
    series = replace(series, improvement=tuple((name, np.log1p(used.yearly_improvement)) for name in used.improving))
    used = _with_method(used, series)
    assert used.method
    trend = fit_series(series, used, progress)
    contrast(trend.series.years, periods_of(trend.series.years, used))  # Refuses chosen years that have no values.
    if empty := sorted(set(range(series.years[0], series.years[-1])) - set(series.years)):
        outcome = "the walk fills it in" if trend.walk else "there is no estimate for it"
        notes.append(f"No index has a value for {series.axis} {spans(empty)}, so {outcome}.")
    notes += trend.notes
    return Fitted(
        table, cvs, settings, series, used.method, trend, tuple(notes), cv_note, used, weights, trend.walk, rows
    )
