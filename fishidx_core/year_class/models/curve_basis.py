"""A family of curves: its terms and its words."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
from fishidx_core.year_class.prepare import Observations

Sharing = Literal["shared", "fleet"]
Slope = Literal["common", "fleet"]
Selectivity = Literal["none", "common", "fleet", "plateau"]
Degree = Literal[0, 1, 2, 3]
TERMS = 6
"""A level, a slope, a selectivity and three of trend. Any after these belong each to one young age of one fleet."""
LEVEL, SLOPE, SELECTIVITY, TREND = range(4)


@dataclass(frozen=True)
class Switches:
    """Which terms a curve has, and which of them each fleet has for itself."""

    year_classes: Sharing = "shared"
    slope: Slope = "common"
    selectivity: Selectivity = "none"
    degree: Degree = 0


@dataclass(frozen=True)
class Catching:
    """How a value of the selectivity switch reads."""

    label: str
    name: str
    of_one_fleet: str
    of_several: str
    caution: str = ""


@dataclass(frozen=True, eq=False)
class Basis(ABC):
    letter: ClassVar[str]
    """Starts the keys of its curves."""
    levels_off: ClassVar[bool] = False
    """Whether each fleet has an age from which it catches all fish equally well."""
    catching: ClassVar[dict[Selectivity, Catching]]

    mean_year: float
    years: Years
    """The first and last whose Z the data measure."""
    full_age: Array
    """(fleet,): each younger age has a term of its own."""
    measuring: Array
    """(fleet,): whether it has a say in Z."""
    seen: Array
    """(fleet, age)"""

    @cached_property
    def youngest(self) -> Array:
        """(fleet,): the age of its first such term."""
        return self.seen.argmax(axis=1)

    @cached_property
    def size(self) -> int:
        return TERMS + max(0, int((self.full_age - self.youngest).max()))

    @staticmethod
    @abstractmethod
    def formula(switches: Switches) -> str: ...

    @classmethod
    @abstractmethod
    def of(cls, data: Observations, order: int) -> "Basis":
        """`order` is of any Taylor series."""

    @abstractmethod
    def at(self, fleet: ArrayLike, age: ArrayLike, x: ArrayLike, year: ArrayLike) -> Array:
        """Shaped (row, term)."""

    @abstractmethod
    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """Minus the slope of each term along a cohort, where age and year advance together."""

    def young_terms(self, fleet: Array, age: Array) -> Array:
        """Shaped (row, term), and 0 but for a young age's own. NaN for one that the fleet has not caught."""
        terms, young = np.zeros((len(age), self.size)), np.flatnonzero(age < self.full_age[fleet])
        known = self.seen[fleet[young], age[young]]
        terms[young[known], TERMS + (age - self.youngest[fleet])[young[known]]] = 1
        terms[young[~known]] = np.nan
        return terms

    def trend_when_young(self, data: Observations) -> Array:
        """The trend's terms for each year class at the youngest age, where its level leaves them out."""
        return np.zeros((1, TERMS - TREND))
