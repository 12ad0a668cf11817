"""What a model is given, and what it must give back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.prepare.design import Grouped, Range
from fishidx_core.catch_curve.prepare.sample import AgeSample

FORECAST_DRAWS = 400
NO_MORTALITY = 0.001
"""A Z this low is a flat curve, which the fit has pushed against its bound."""
ESCAPE, CLASSES = "whether young fish escape", "whether year classes differ"
SIDES = {True: "if they do", False: "if they don't"}


@dataclass(frozen=True, eq=False)
class Forecast:
    shares: Array
    """In the earlier sample's age groups, so that all models can be scored alike."""
    draws: Array | None = None
    """Samples as the model would scatter them, shaped (draw, group)."""


@dataclass(frozen=True, eq=False)
class Outlook:
    """All that a forecast of a later sample may know."""

    data: Grouped
    last: AgeSample
    """The latest of the samples that were fitted, on its own."""
    gap: int
    """In years."""
    random: np.random.Generator
    made: Mapping[str, Forecast]
    """By the models that come earlier in the list."""


class ModelFit(ABC):
    if TYPE_CHECKING:  # A fit gives each of these, as a field or as a property.

        @property
        def z(self) -> float: ...
        @property
        def z_interval(self) -> Range: ...
        @property
        def first_age(self) -> int: ...
        @property
        def description(self) -> str: ...

    @property
    def falls(self) -> bool:
        """Whether the curve slopes down, as it must to give a death rate."""
        return self.z > NO_MORTALITY

    @abstractmethod
    def shares(self, last_age: int) -> Array:
        """Of the fish from the first age on, at each age to the last."""

    @abstractmethod
    def forecast(self, outlook: Outlook) -> Forecast: ...


OwnFit = TypeVar("OwnFit", bound=ModelFit, covariant=True)


@dataclass(frozen=True, eq=False)
class Model(Generic[OwnFit]):
    key: str
    name: str
    code: str
    fit: Callable[["Prepared"], OwnFit]
    """Raises InputError if the sample can't bear it."""
    errors: str
    assumes: tuple[tuple[str, str], ...] = ()
    uses_design: bool = False
    """Whether it follows the paper's design vector. If not, it starts at the first fully caught age."""
    method: str = ""
    """A note for when it gives the answer."""


@dataclass(frozen=True, eq=False)
class Prepared:
    """One sample, ready for any model. Its groups and fits are made when first asked for, and then kept."""

    sample: AgeSample
    fully_caught_age: int
    grouping: Callable[[], Grouped]
    seed: int
    rough: bool = False
    """Whether fits may stop short of the last digits, which a forecast or a choice of design has no use for."""
    _fits: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def data(self) -> Grouped:
        return self.grouping()

    def fit(self, model: Model[OwnFit]) -> OwnFit:
        if model.key not in self._fits:
            self._fits[model.key] = model.fit(self)
        return self._fits[model.key]
