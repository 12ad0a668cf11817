"""The stock as plain numbers: what its fish are like at each age, and what kills them now."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.display.text import span, spans
from fishidx_core.errors import InputError, Missing, require
from fishidx_core.what_if.settings import MOST_DELAY

F_SD = 0.3
M_SD = 0.2
RECRUITMENT_SD = 0.6
MOST_MORTALITY = 10.0
LEAST_M = 0.001
_OPTIONAL = "natural_mortality_at_age", "stock_weight", "f_before_spawning", "m_before_spawning"
BY_AGE = "weight", "selectivity", "maturity", *_OPTIONAL


@dataclass(frozen=True)
class Today:
    """The fish that there are, from an assessment. Thousands of fish at so many kg are tonnes."""

    year: int
    numbers: tuple[float, ...]
    """At each age, on 1 January. They are fished as now for that year, and an option begins in the next."""
    usual_recruits: float
    covariance: tuple[tuple[float, ...], ...]
    """Of the logs of: the numbers, F at each age, the usual recruits, and the catch's scale."""
    catch_scale: float = 1.0
    """The last recorded catch over the fitted one."""


@dataclass(frozen=True)
class Sizes:
    """How long the fish are at each age, and in the catch."""

    growth: Growth
    unit: str = ""
    edges: tuple[float, ...] = ()
    counts: tuple[float, ...] = ()
    """Of a sample of the catch, in the classes between those edges."""

    def share_below(self, length: float) -> float:
        return float(np.interp(length, self.edges, np.cumsum([0, *self.counts])) / sum(self.counts))


@dataclass(frozen=True)
class Stock:
    """Each tuple has a value for every age. Raises InputError for numbers that no stock could have."""

    ages: tuple[float, ...]
    """Whole years; or equal steps within them, for fish that grow and die too fast for that."""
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
    stock_weight: tuple[float, ...] = ()
    """Of spawners, where it is not the weight in the catch."""
    f_before_spawning: tuple[float, ...] = ()
    m_before_spawning: tuple[float, ...] = ()
    """The shares of each that come before spawning, in place of `spawning_time`."""
    f_ages: tuple[int, int] | None = None
    """Every F in the answer is a mean over these; by default it is that at a selectivity of 1."""
    today: Today | None = None
    """Without it, the path starts from the numbers that present fishing leaves in the long run."""
    sizes: Sizes | None = None

    def __post_init__(self) -> None:
        for name in ("ages", *BY_AGE):
            object.__setattr__(self, name, tuple(np.asarray(getattr(self, name)).tolist()))  # Lists and columns too.
        self._check_ages()
        for name in BY_AGE:
            if name != "natural_mortality_at_age" and (values := getattr(self, name)):
                self._check_values(name.replace("_", " "), values, math.inf if "weight" in name else 1)
        require(np.dot(self.weight, self.selectivity), "No age is caught: each has a selectivity or a weight of 0.")
        require(self.spawning_weight.any(), "No age spawns: each has a maturity or a weight of 0.")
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
        if today := self.today:
            count = len(self.ages)
            require(
                len(today.numbers) == count and np.shape(today.covariance) == (2 * count + 2,) * 2,
                f"With {count} ages, today's fish need {count} numbers, and a covariance of {2 * count + 2} rows.",
            )

    def _check_ages(self) -> None:
        require(len(self.ages) > 1, f"At least two ages are needed; found {len(self.ages)}.")
        for younger, older in zip(self.ages, self.ages[1:], strict=False):
            is_next = math.isclose(older, younger + 1 / self.steps)
            require(is_next, f"The ages must rise a year at a time, but {older} follows {younger}.")
        require(not len(self.ages) % self.steps, "Steps of age must make up whole years.")
        for name in ("weight", "selectivity", "maturity", "m", *(one for one in _OPTIONAL if getattr(self, one))):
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
    def steps(self) -> int:
        """The ages in a year."""
        gap = self.ages[1] - self.ages[0]
        return round(1 / gap) if 0 < gap < 1 else 1

    @property
    def year_classes(self) -> int:
        return len(self.ages) // self.steps

    def half_age(self, shares: tuple[float, ...]) -> float:
        """That at which they first reach half of their highest."""
        rising = np.maximum.accumulate([0, *shares])
        at, ages = int(np.argmax(rising >= rising[-1] / 2)), [self.ages[0] - 1 / self.steps, *self.ages]
        return float(np.interp(rising[-1] / 2, rising[at - 1 : at + 1], ages[at - 1 : at + 1]))

    def half_length(self, shares: tuple[float, ...]) -> float:
        return float(self.sizes.growth.length_at(self.half_age(shares))) if self.sizes else math.nan

    def delay_to(self, size: float, unit: str = "") -> float:
        """The years that fish take to grow to that size, from the one at which half are caught now."""
        if not self.sizes:
            raise Missing("A minimum size needs the fish's growth: L∞ and K, or aged fish.", "growth", "no_size")
        growth, own = self.sizes.growth, self.sizes.unit
        delay = float(growth.age_at(size)) - self.half_age(self.selectivity)
        if not abs(delay) <= MOST_DELAY or (unit and own and unit != own):
            found = f"{size:g} {unit}".strip()
            raise Missing(
                f"A size of {found} doesn't suit fish that grow to {growth.linf:.3g} {own}".strip() + ".", "no_size"
            )
        return delay

    @property
    def m(self) -> Array:
        """By age."""
        return np.array(self.natural_mortality_at_age or [self.natural_mortality] * len(self.ages))

    @property
    def spawning_weight(self) -> Array:
        return np.multiply(self.stock_weight or self.weight, self.maturity)

    @property
    def before_spawning(self) -> tuple[Array, Array]:
        """The shares of F and of M."""
        return np.array(self.f_before_spawning or self.spawning_time), np.array(
            self.m_before_spawning or self.spawning_time
        )

    def mean_over(self, ages: tuple[int, int] | None, values: Array) -> Array:
        """Without ages, the value at the most selected one, scaled to a selectivity of 1."""
        if not ages:
            return values[..., np.argmax(self.selectivity)] / max(self.selectivity)
        require(
            ages[0] <= ages[1] and set(ages) <= set(self.ages),
            f"The ages don't line up: F is a mean over {span(*ages)}, and the stock has {spans(map(int, self.ages))}.",
        )
        mean = values[..., self.ages.index(ages[0]) : self.ages.index(ages[1]) + 1].mean(axis=-1)
        require(mean.all(), f"No fish are caught at the ages over which F is a mean, {span(*ages)}.")
        return mean

    @property
    def f_share(self) -> float:
        """What turns an F at a selectivity of 1 into the F of the answer."""
        return float(self.mean_over(self.f_ages, np.array(self.selectivity)))

    @property
    def f_now(self) -> float:
        return self.fishing_mortality * self.f_share

    @property
    def table(self) -> pd.DataFrame:
        columns = {"age": self.ages, "weight": self.weight, "selectivity": self.selectivity, "maturity": self.maturity}
        more = {name: getattr(self, name) for name in _OPTIONAL[1:] if any(getattr(self, name))}
        more |= {"numbers": self.today.numbers} if self.today else {}
        return pd.DataFrame(columns).assign(F=self.fishing_mortality * np.array(self.selectivity), M=self.m, **more)
