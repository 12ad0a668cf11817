"""The stock as plain numbers: what its fish are like at each age, and what kills them now."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.errors import InputError, require

F_SD = 0.3
M_SD = 0.2
RECRUITMENT_SD = 0.6
MOST_MORTALITY = 10.0
LEAST_M = 0.001


@dataclass(frozen=True)
class Stock:
    """Each tuple has a value for every age. Raises InputError for numbers that no stock could have."""

    ages: tuple[int, ...]
    weight: tuple[float, ...]
    selectivity: tuple[float, ...]
    maturity: tuple[float, ...]
    fishing_mortality: float
    """F at a selectivity of 1."""
    natural_mortality: float
    """M of grown fish."""
    plus_group: bool = True
    spawning_time: float = 0.0
    """As a share of the year."""
    f_sd: float = F_SD
    m_sd: float = M_SD
    z_sd: float | None = None
    """The SDs are of logs. With this one, F is a measured Z less M, and `f_sd` is not used."""
    natural_mortality_at_age: tuple[float, ...] = ()
    """Where M is not the same at every age."""
    unit: str = ""
    """Of weight."""
    recruitment_sd: float = RECRUITMENT_SD
    """Of a year class's log size. It widens the ranges, and leaves the path as it is."""

    def __post_init__(self) -> None:
        for name in ("ages", "weight", "selectivity", "maturity", "natural_mortality_at_age"):
            object.__setattr__(self, name, tuple(np.asarray(getattr(self, name)).tolist()))  # Lists and columns too.
        self._check_ages()
        self._check_values("weight", self.weight, math.inf)
        self._check_values("selectivity", self.selectivity, 1)
        self._check_values("maturity", self.maturity, 1)
        require(np.dot(self.weight, self.selectivity), "No age is caught: each has a selectivity or a weight of 0.")
        require(np.dot(self.weight, self.maturity), "No age spawns: each has a maturity or a weight of 0.")
        rates = [("F", self.fishing_mortality, 0), *(("M", m, LEAST_M) for m in (self.natural_mortality, *self.m))]
        for name, rate, least in rates:
            require(
                least <= rate <= MOST_MORTALITY,
                f"{name} must lie from {least:g} to {MOST_MORTALITY:g}; it is {rate:g}. "
                "It is a yearly rate such as 0.2, and not a percentage.",
            )
        require(
            0 <= self.spawning_time <= 1,
            f"The spawning time must be a share of the year, from 0 to 1; it is {self.spawning_time:g}.",
        )
        require(min(self.f_sd, self.m_sd, self.z_sd or 0, self.recruitment_sd) >= 0, "An SD can't be negative.")

    def _check_ages(self) -> None:
        require(len(self.ages) > 1, f"At least two ages are needed; found {len(self.ages)}.")
        for younger, older in zip(self.ages, self.ages[1:], strict=False):
            require(older == younger + 1, f"The ages must rise a year at a time, but {older} follows {younger}.")
        for name in ("weight", "selectivity", "maturity", "m"):
            count = len(getattr(self, name))
            require(count == len(self.ages), f"There are {len(self.ages)} ages, but {count} values of {name}.")

    def _check_values(self, name: str, values: tuple[float, ...], most: float) -> None:
        for age, value in zip(self.ages, values, strict=True):
            require(0 <= value < math.inf, f"The {name} at age {age} must be a number, 0 or more; it is {value:g}.")
        if (largest := max(values)) > most:
            hint = " If these are percentages, divide them by 100." if 5 < largest <= 100 else ""
            age = self.ages[values.index(largest)]
            raise InputError(f"The {name} must be a share from 0 to 1, but at age {age} it is {largest:g}.{hint}")

    @property
    def m(self) -> Array:
        """By age."""
        return np.array(self.natural_mortality_at_age or [self.natural_mortality] * len(self.ages))

    @property
    def table(self) -> pd.DataFrame:
        columns = {"age": self.ages, "weight": self.weight, "selectivity": self.selectivity, "maturity": self.maturity}
        return pd.DataFrame(columns).assign(F=self.fishing_mortality * np.array(self.selectivity), M=self.m)
