"""Which models are compared, which is on show, and what its trend says."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr

from fishidx_core.aliases import Estimate
from fishidx_core.analysis import Compared
from fishidx_core.data import Table
from fishidx_core.errors import InputError
from fishidx_core.indices.change import Change, Periods, Ratio, change_in, long_view, periods_of, two_over_three
from fishidx_core.indices.models import METHODS, selected
from fishidx_core.indices.models.base import IndexFit, IndexModel
from fishidx_core.indices.models.bayesian import Bayesian
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.prepare import subject_of
from fishidx_core.indices.series import Series, Subject
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import Indices
from fishidx_core.statistics import convergence

FEWEST_SHARED_YEARS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[IndexFit]):
    table: Table
    cvs: Table | None
    weights: Table | None
    settings: Settings
    problem: Indices

    @property
    def series(self) -> Series:
        return self.problem.series

    @cached_property
    def shown_model(self) -> IndexModel:
        return selected(self.problem, self.settings)

    @property
    def method(self) -> str:
        return self.shown_model.method

    @cached_property
    def used(self) -> Settings:
        """The settings, with the method named and the ages as they were used."""
        return replace(self.settings, method=self.method, ages=self.problem.settings.ages)

    @cached_property
    def _default_model(self) -> IndexModel | None:
        with suppress(InputError):
            return self.problem.fit(selected(self.problem, Settings())).model
        return None

    @property
    def lead_model(self) -> IndexModel:
        return self._default_model or self.shown_model

    @property
    def candidates(self) -> list[IndexModel]:
        return [one for method in METHODS.values() for one in method.rivals(self.problem, self.used)]

    @cached_property
    def models(self) -> tuple[IndexModel, ...]:
        """An index as measured has one row, whichever walk says how noisy it is."""
        return tuple({one.key: one for one in (self.lead_model, *self.candidates, self.shown_model)}.values())

    def showing(self, key: str) -> Settings:
        if self._default_model and key == self._default_model.key and self.settings.floor:
            return self.settings.with_default_model()
        return next(one for one in self.models if one.key == key).applied(self.settings)

    def trend_by(self, fit: IndexFit) -> Trend:
        """With the allowances. A sampler runs only when it is on show."""
        if isinstance(fit.model, Bayesian) and fit.model != self.shown_model:
            return fit.model.rough_trend(fit.problem).allowing(self.settings)
        return fit.trend().allowing(self.settings)

    def answer(self, fit: IndexFit) -> Estimate:
        change = change_in(self.trend_by(fit), self.periods)
        return change.ratio, *change.limits

    @cached_property
    def trend(self) -> Trend:
        """The one that is drawn."""
        return self.trend_by(self.problem.fit(self.shown_model.drawn))

    @cached_property
    def headline_trend(self) -> Trend:
        return self.trend if self.shown_model.drawn is self.shown_model else self.trend_by(self.fit)

    @cached_property
    def periods(self) -> Periods:
        """The years compared, which distrust of an index doesn't move. They go back when the last years are cut off."""
        years, undoubted = self.fit.centre.series.years, self.problem.undoubted_years
        periods = periods_of(years if undoubted is None else undoubted, self.settings)
        back = max(0, periods[1][1] - int(years[-1])) if self.problem.ends_before else 0
        earlier, later = ((first - back, last - back) for first, last in periods)
        return change_in(self.fit.centre, (earlier, later)).periods

    @property
    def combined(self) -> pd.DataFrame:
        """year (or year class), estimate, lower, upper and cv. The random walk adds each row's basis.

        Its two years ahead are here only if it was named, so that no script takes them for data unawares.
        """
        table = self.trend.table
        return table if self.settings.method else table[table["year"] <= self.series.years[-1]]

    @property
    def subject(self) -> Subject:
        return subject_of(self.table, self.settings, self.weights, self.problem.rows)

    @cached_property
    def change(self) -> Change:
        return change_in(self.headline_trend, self.periods)

    @cached_property
    def long_view(self) -> Change | None:
        return long_view(self.headline_trend, self.change, self.subject)

    def ratio_of(self, index: str) -> Ratio:
        """The two-over-three ratio of one index as measured, zeros and all."""
        rows, trend = self.problem.rows, self.trend
        own = rows[rows["index"] == index].set_index("year")
        # In place of a CV that is not given: the assumed one, with the noise that the fit found beyond it.
        noise = trend.about.get("process_SD", pd.DataFrame(trend.residuals).std(axis=1))
        found = dict(zip(trend.series.names, noise, strict=True)).get(index, np.nan)
        return two_over_three(own["value"], own["cv"].fillna(np.hypot(self.settings.default_cv, found)))

    @cached_property
    def empty_years(self) -> list[int]:
        """Those of the trend in which every index is zero."""
        rows = self.problem.rows
        largest = rows[rows["index"].isin(self.series.names)].groupby("year")["value"].max()
        return [int(year) for year in self.trend.series.years if largest[year] == 0]

    @property
    def years_in_file(self) -> pd.Series:
        """Of the surveys in use, whether or not they could be fitted. By year class, they are years of birth."""
        by_year = self.series.axis == "year" and not self.settings.values_left_out
        rows = self.table.frame if by_year else self.problem.rows
        return rows.loc[~rows["index"].isin(self.problem.settings.left_out), "year"]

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
