"""What a method supplies to be compared: its models, their fits, and the problem that they are fitted to."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection

Kept = TypeVar("Kept")


class Fit(ABC):
    """One that has no likelihood leaves the first three as they are, and says why in `why_no_aicc`."""

    nll: float = math.nan
    parameters: float = math.nan
    """Its variances included."""
    observations: int = 0
    why_no_aicc: str = "too few values"
    ranked_with: str = ""
    """Names the fits whose likelihoods are of the same values, where these are not the method's usual ones."""

    @property
    def aicc(self) -> float:
        return selection.aicc(self.nll, self.parameters, self.observations)

    @abstractmethod
    def predict(self, cases: pd.DataFrame) -> Array:
        """Shaped (case, 3): each value with its 95% limits, and NaN for what it can't give."""


OwnFit = TypeVar("OwnFit", bound=Fit, covariant=True)


class Model(ABC, Generic[OwnFit]):
    """Any of these words may be given as a plain class attribute."""

    @property
    @abstractmethod
    def key(self) -> str: ...

    @property
    @abstractmethod
    def name(self) -> str:
        """What it assumes, as a short plain sentence with no full stop."""

    @property
    def code(self) -> str:
        """Its name in the paper, such as Case 4."""
        return ""

    @property
    def caution(self) -> str:
        """Which way its answer is known to err."""
        return ""

    @abstractmethod
    def fit(self, problem: Any) -> OwnFit:
        """Raises InputError, with the reason, where the data can't support it. Ask `problem.fit` for a fit."""


class Problem(ABC):
    """A method's data, and how to fit them. It keeps every fit, so each is made once, and only when it is wanted."""

    @property
    @abstractmethod
    def years(self) -> Sequence[int]:
        """Those with data, in order."""

    @abstractmethod
    def cut_before(self, year: int) -> Self:
        """The same problem with only what was known before that year. May raise InputError. Ask `before` for it."""

    @abstractmethod
    def cases_to_forecast(self) -> pd.DataFrame:
        """A row for each value that validation forecasts: `year`, `observed`, and whatever `Fit.predict` needs."""

    @abstractmethod
    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        """By name, what simple rules expect of the next year's cases. Skill is measured against the first."""

    def loss(self, predicted: Array) -> Array:
        """Of each of `cases`, and NaN where there is no forecast. By default, the squared miss in logs."""
        return np.log(predicted / self.cases["observed"].to_numpy()) ** 2

    def forecast_error(self, mean_loss: float) -> float:
        """On a scale that people can read."""
        return math.sqrt(mean_loss)

    def with_ranges(self, forecasts: Array) -> Array:
        """For a method whose ranges come from a model's misses in earlier years, and not from its fit."""
        return forecasts

    def fit_to_rank(self, model: Model[Fit]) -> Fit:
        """For a method whose models use different rows, and are fitted again to those that they share."""
        return self.fit(model)

    @cached_property
    def _kept(self) -> dict[Hashable, Any]:
        return {}

    def once(self, key: Hashable, work_out: Callable[[], Kept]) -> Kept:
        """Keeps a result, or the refusal to give one."""
        if key not in self._kept:
            try:
                self._kept[key] = work_out()
            except InputError as refusal:
                self._kept[key] = refusal
        if isinstance(kept := self._kept[key], InputError):
            raise kept.with_traceback(None)
        return kept

    def fit(self, model: Model[OwnFit]) -> OwnFit:
        return self.once(model, lambda: model.fit(self))

    def why_unfitted(self, model: Model[Fit]) -> str:
        """Empty if it can be fitted."""
        try:
            self.fit(model)
        except InputError as refusal:
            return str(refusal)
        return ""

    def before(self, year: int) -> Self:
        return self.once(("before", year), lambda: self.cut_before(year))

    @cached_property
    def cases(self) -> pd.DataFrame:
        return self.cases_to_forecast().reset_index(drop=True)

    @cached_property
    def _cases_by_year(self) -> dict[int, pd.DataFrame]:
        return {int(year): cases for year, cases in self.cases.groupby("year")}

    def past_forecasts(self, model: Model[Fit]) -> Array:
        """Forward validation: each of `cases` as forecast by a fit to earlier years alone, shaped (case, 3)."""

        def forecast() -> Array:
            made = np.full((len(self.cases), 3), np.nan)
            for year, cases in self._cases_by_year.items():
                with suppress(InputError):
                    made[cases.index] = self.before(year).fit(model).predict(cases)
            return self.with_ranges(made)

        return self.once(("forecasts", model), forecast)

    def losses(self, forecasts: Array) -> pd.Series:
        """By what names each case, so that they can be paired with those of a problem that has other cases."""
        names = self.cases.select_dtypes(exclude=float)
        return pd.Series(self.loss(forecasts[:, 0])).groupby([names[column] for column in names]).mean()

    @cached_property
    def past_simple_forecasts(self) -> dict[str, Array]:
        """The same for each simple rule, which gives no range."""
        made: dict[str, Array] = {}
        for year, cases in self._cases_by_year.items():
            with suppress(InputError):
                for name, values in self.before(year).simple_forecasts(cases).items():
                    made.setdefault(name, np.full((len(self.cases), 3), np.nan))[cases.index, 0] = values
        return made
