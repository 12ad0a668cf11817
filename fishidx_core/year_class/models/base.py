"""What a model must give to be compared, validated and pictured. models/__init__.py lists those that do."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
from fishidx_core.statistics import selection
from fishidx_core.statistics.problem import Fit, Model
from fishidx_core.year_class.validation import CatchRates

UNSETTLED = "The fit did not settle, so its last digits may be off. A simpler model usually settles."
Place = tuple[str, int]
"""A fleet and an age, for models whose Z depends on them."""


class CohortModel(Model["CohortFit"]):
    needs_catch = False

    @property
    @abstractmethod
    def formula(self) -> str:
        """In LaTeX."""

    @property
    def z_varies_by(self) -> tuple[str, ...]:
        """Any of "year", "age" and "fleet"."""
        return ()

    @abstractmethod
    def sentence(self, fleets: int = 2) -> str: ...


class CohortFit(Fit):
    """Its nll is of log cpue. Limits are at 95% and from sampling alone, shaped (row, 3): estimate, lower and upper."""

    full_ages: Mapping[str, int] = {}
    """Where Z is that of fully caught fish: the fleets that measure it, each with the age at which they start."""
    faults: tuple[str, ...] = ()
    may_lead: bool = True
    follows_assumptions = False
    """Whether it allows for old fish that keep away and gear that improves, where the settings assume them."""

    def __init__(self, candidate: CohortModel, problem: CatchRates) -> None:
        self.candidate, self.problem, self.data = candidate, problem, problem.data
        self.observations = problem.data.count

    def __repr__(self) -> str:
        return f"<fit of {self.candidate.key}: {self.candidate.name}>"

    @abstractmethod
    def log_cpue(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        """For fleets given by position, up to next year; NaN for a year class that has not been seen."""

    @abstractmethod
    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        """Sums of Z over the years, with limits: one for each row of weights."""

    @abstractmethod
    def log_sizes(self, when_young: bool = False) -> Array:
        """Each year class against the average, with limits. `when_young` insists on sizes at the youngest age."""

    @property
    def years(self) -> Years:
        """The first and last whose Z the data measure. A year's Z runs from its survey to the next."""
        return self.data.years[0], max(self.data.years[1] - 1, self.data.years[0])

    @property
    def rank(self) -> int:
        """Its parameters, less a variance for each fleet."""
        return round(self.parameters) - len(self.data.fleets)

    def predict(self, cases: pd.DataFrame) -> Array:
        fleet, year = self.data.positions(cases["fleet"]), cases["year"].to_numpy()
        logs = self.log_cpue(fleet, year, cases["x"].to_numpy(), year - cases["age"].to_numpy())
        return np.outer(np.exp(logs.clip(-300, 300)), [1, np.nan, np.nan])

    def mortality(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        """Z along the cohort, with limits."""
        years = np.ravel(np.broadcast_arrays(age, year)[1])
        return self.combined_z(np.eye(len(years)), years, (fleet, int(np.max(age))))

    def size_covariance(self) -> Array:
        """Of the log sizes at the youngest age. Unless the model knows better, they err apart."""
        size, lower, _ = self.log_sizes(when_young=True).T
        return np.diag(((size - lower) / selection.NORMAL_95) ** 2)

    def catchability_change(self, before: str, after: str) -> Array:
        """How much more the second fleet catches of the same fish, as a log with limits. NaN if it can't say."""
        return np.full(3, np.nan)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        rows = self.data.rows
        fitted = self.log_cpue(self.data.fleet_index, rows["year"], rows["x"], rows["year_class"])
        return rows.assign(fitted=fitted, residual=rows["log_cpue"] - fitted)

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        """For each fleet: its sum of squares, its degrees of freedom, and the variance that it is weighted by."""
        squares = np.bincount(self.data.fleet_index, self.fitted["residual"] ** 2)
        df = np.bincount(self.data.fleet_index) * (1 - self.parameters / self.data.count)
        return squares, df, squares / df

    @property
    def prediction_errors(self) -> Array:
        """Predicted less observed log cpue for each target, from a fit to earlier years; NaN where there is none."""
        return self.problem.log_errors(self.problem.past_forecasts(self.candidate))
