"""What a model must give to be compared, validated and pictured. models/__init__.py lists those that do."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Progress, Years, no_progress
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.prepare.observations import Observations
from fishidx_core.year_class.validation.forward import Targets

UNSETTLED = "The fit did not settle, so its last digits may be off. A simpler model usually settles."
Place = tuple[str, int]
"""A fleet and an age, for models whose Z depends on them."""


@dataclass(frozen=True, eq=False)
class Problem:
    """What every model is fitted to, and how."""

    data: Observations
    predicted_years: list[int]
    assumptions: Assumptions
    weighted: bool
    taylor_order: int
    sized_young: bool
    catch: pd.DataFrame | None = None
    natural_mortality: float | None = None
    shared: dict[object, Any] = field(default_factory=dict, init=False)
    """For what a family of models works out once."""

    @cached_property
    def targets(self) -> Targets:
        return Targets(self.data, self.predicted_years)

    def before(self, year: int) -> "Problem":
        catch = None if self.catch is None else self.catch[self.catch["year"] < year]
        return replace(self, data=self.data.before(year), predicted_years=[], catch=catch)


def sides(young_escape: bool, deaths_change: bool, surveys_differ: bool) -> tuple[tuple[str, str], ...]:
    """A model's side of each question that the models differ on."""
    questions = "whether young fish escape", "whether deaths change over the years", "whether the surveys differ"
    answers = ("if they do" if side else "if not" for side in (young_escape, deaths_change, surveys_differ))
    return tuple(zip(questions, answers, strict=True))


class Model(ABC):
    needs_catch = False
    """Such a model is fitted to more rows than the others, so its AICc is ranked apart."""

    @property
    @abstractmethod
    def key(self) -> str: ...

    @property
    @abstractmethod
    def name(self) -> str:
        """What it assumes, in 32 characters at most."""

    @property
    @abstractmethod
    def formula(self) -> str:
        """In LaTeX."""

    @property
    def z_varies_by(self) -> tuple[str, ...]:
        """Any of "year", "age" and "fleet"."""
        return ()

    @property
    def assumes(self) -> tuple[tuple[str, str], ...]:
        return ()

    @property
    def caution(self) -> str:
        """Which way its Z is known to err."""
        return ""

    @abstractmethod
    def sentence(self, fleets: int = 2) -> str: ...

    @abstractmethod
    def fit(self, problem: Problem) -> "ModelFit":
        """Raises InputError, with the reason, where the data can't support it."""


class ModelFit(ABC):
    """Limits are at 95% and from sampling alone, in arrays shaped (row, 3): estimate, lower and upper."""

    nll: float
    """Of log cpue."""
    parameters: float
    """Its variances included."""
    full_ages: Mapping[str, int] = {}
    """Where Z is that of fully caught fish: the fleets that measure it, each with the age at which they start."""
    faults: tuple[str, ...] = ()
    may_lead: bool = True
    follows_assumptions = False
    """Whether it allows for old fish that keep away and gear that improves, where the settings assume them."""
    _prediction_errors: Array | None = None

    def __init__(self, candidate: Model, problem: Problem) -> None:
        self.candidate, self.problem, self.data, self.targets = candidate, problem, problem.data, problem.targets

    def __repr__(self) -> str:
        return f"<fit of {self.candidate.key}: {self.candidate.name}>"

    @abstractmethod
    def predict(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        """Log cpue for fleets given by position, up to next year; NaN for a year class that has not been seen."""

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
    def count(self) -> int:
        """The values that it is fitted to."""
        return self.data.count

    @property
    def rank(self) -> int:
        """Its parameters, less a variance for each fleet."""
        return round(self.parameters) - len(self.data.fleets)

    @property
    def aicc(self) -> float:
        return selection.aicc(self.nll, self.parameters, self.count)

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
        fitted = self.predict(self.data.fleet_index, rows["year"], rows["x"], rows["year_class"])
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
        return self.validated()

    def validated(self, progress: Progress = no_progress) -> Array:
        if self._prediction_errors is None:
            self._prediction_errors = self._predict_targets(progress) - self.targets.observed
        return self._prediction_errors

    def _predict_targets(self, progress: Progress) -> Array:
        predicted = np.full(len(self.targets.rows), np.nan)
        for step, (year, rows) in enumerate(self.targets.rows.groupby("year"), 1):
            with suppress(InputError):
                earlier = self.candidate.fit(self.problem.before(year))
                fleet = pd.Index(earlier.data.fleets).get_indexer(rows["fleet"])
                predicted[rows.index] = earlier.predict(fleet, rows["year"], rows["x"], rows["year_class"])
            progress(step / len(self.targets.years))
        return predicted
