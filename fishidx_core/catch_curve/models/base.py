"""What a model is given, and what it must give back."""

from abc import abstractmethod
from typing import TYPE_CHECKING, TypeVar

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Estimate
from fishidx_core.catch_curve.design import Grouped, Range
from fishidx_core.catch_curve.sample import AgeSample
from fishidx_core.statistics.problem import Fit, Model, Problem

FORECAST_DRAWS = 400
NO_MORTALITY = 0.001
"""A Z this low is a flat curve, which the fit has pushed against its bound."""
Forecast = tuple[Array, Array]
"""The shares of the fitted sample's age groups; and samples as the model would scatter them, shaped (draw, group)."""


class Prepared(Problem):
    rough: bool
    """Whether fits may stop short of the last digits, which a forecast has no use for."""

    if TYPE_CHECKING:

        @property
        def sample(self) -> AgeSample: ...
        @property
        def last(self) -> AgeSample:
            """The latest of the samples that are pooled, on its own."""

        @property
        def data(self) -> Grouped: ...
        @property
        def fully_caught_age(self) -> int: ...
        @property
        def seed(self) -> int: ...


class AgeFit(Fit):
    if TYPE_CHECKING:  # A fit gives each of these, as a field or as a property.

        @property
        def z(self) -> float: ...
        @property
        def z_interval(self) -> Range: ...
        @property
        def first_age(self) -> int: ...
        @property
        def description(self) -> str: ...

    seed: int

    @property
    def estimate(self) -> Estimate:
        """Z and its 95% limits from sampling alone."""
        return self.z, *self.z_interval

    @property
    def falls(self) -> bool:
        """Whether the curve slopes down, as it must to give a death rate."""
        return self.z > NO_MORTALITY

    @abstractmethod
    def shares(self, last_age: int) -> Array:
        """Of the fish from the first age on, at each age to the last."""

    @abstractmethod
    def forecast(self, gap: int, random: np.random.Generator) -> Forecast:
        """Of a sample taken this many years later."""

    def predict(self, cases: pd.DataFrame) -> Array:
        earlier, year = cases["from_year"].iloc[0], cases["year"].iloc[0]
        shares, draws = self.forecast(int(year - earlier), np.random.default_rng([self.seed, year]))
        return np.column_stack([shares, *np.quantile(draws, [0.025, 0.975], 0)])


OwnFit = TypeVar("OwnFit", bound=AgeFit, covariant=True)


class AgeModel(Model[OwnFit]):
    errors: str
    uses_design = True
    """Whether it follows the paper's design vector. If not, it starts at the first fully caught age."""
    method = ""
    """A note for when it gives the answer."""
