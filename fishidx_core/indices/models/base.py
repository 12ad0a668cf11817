"""What a model must give to be compared, validated and pictured. models/__init__.py lists those that do."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import MODEL_CHOICES, Errors, Settings
from fishidx_core.indices.validation import Forecast, Indices
from fishidx_core.statistics.problem import Fit, Model
from fishidx_core.statistics.selection import NORMAL_95


class Words(NamedTuple):
    key: str
    name: str
    code: str
    title: str
    """Its technical name."""


class IndexModel(Model["IndexFit"]):
    """A subclass is a method, and each of its instances a row. Its dataclass fields are the settings that select it."""

    method: ClassVar[str]
    method_name: ClassVar[str]
    takes: ClassVar[tuple[Errors, ...]] = ("lognormal",)
    uses: ClassVar[tuple[str, ...]] = ()
    """The settings and priors that only some methods read. The page shows controls for these."""

    @property
    @abstractmethod
    def words(self) -> Words: ...

    @property
    def key(self) -> str:
        return self.words.key

    @property
    def name(self) -> str:
        return self.words.name

    @property
    def code(self) -> str:
        return self.words.code

    @classmethod
    @abstractmethod
    def selected(cls, problem: Indices, settings: Settings) -> "IndexModel": ...

    @classmethod
    def rivals(cls, problem: Indices, settings: Settings) -> list["IndexModel"]:
        """Those to compare, besides the one on show."""
        return [cls.selected(problem, Settings())] * (len(problem.series.names) > 1)

    @classmethod
    def lines(cls, series: Series, settings: Settings) -> dict[str, Settings]:
        """By name, what stands for the method where all the methods' trends are drawn."""
        errors = settings.errors if settings.errors in cls.takes else cls.takes[0]
        return {cls.method_name: replace(settings, method=cls.method, errors=errors)}

    @abstractmethod
    def with_ranges(self, fit: "IndexFit", progress: Progress) -> Trend:
        """Ask `fit.trend` for it."""

    def forecast(self, fit: "IndexFit", cases: pd.DataFrame) -> Forecast:
        return fit.problem.forecast_from(fit.centre, cases)

    @property
    def drawn(self) -> "IndexModel":
        """The one whose line is in the picture."""
        return self

    def applied(self, settings: Settings) -> Settings:
        own: dict[str, Any] = dict.fromkeys(MODEL_CHOICES) | vars(self) | {"method": self.method}
        return replace(settings, **own)


@dataclass(eq=False, repr=False)
class IndexFit(Fit):
    model: IndexModel
    problem: Indices
    centre: Trend
    """Without ranges, which are slow and which validation doesn't need."""
    nll: float = math.nan
    parameters: float = math.nan
    observations: int = 0
    ranked_with: str = ""
    why_no_aicc: str = "too few values"

    def trend(self, progress: Progress = no_progress) -> Trend:
        return self.problem.once(("trend", self.model), lambda: self.model.with_ranges(self, progress))

    def predict(self, cases: pd.DataFrame) -> Array:
        logs, sd = self.model.forecast(self.problem.established.fit(self.model), cases)
        limits = np.transpose([logs, logs - NORMAL_95 * sd, logs + NORMAL_95 * sd])
        return np.exp(limits.clip(-300, 300)) / cases["average"].to_numpy()[:, None]
