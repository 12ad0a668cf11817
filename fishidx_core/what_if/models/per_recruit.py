"""What one recruit gives over its life (Thompson and Bell 1934).

Z = M + F s        N' = N exp(−Z)        a plus group is divided by 1 − exp(−Z)
yield = Σ N w (F s / Z)(1 − exp(−Z))     spawners = Σ N v m exp(−pf F s − pm M)

Where a year has several steps of age, these are summed over its steps, and the rest of the model sees whole years.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from fishidx_core.aliases import Array
from fishidx_core.what_if.prepare.stock import Stock


@dataclass(frozen=True, eq=False)
class PerRecruit:
    stock: Stock
    f: ArrayLike
    """One value, or one for each draw."""
    m: Array
    """By age, or by draw and age."""
    selectivity: Array | None = None
    """Likewise, where it is not the stock's."""

    @cached_property
    def _selected(self) -> Array:
        return np.array(self.stock.selectivity) if self.selectivity is None else self.selectivity

    @cached_property
    def _z_in_step(self) -> Array:
        return (self.m + np.asarray(self.f)[..., None] * self._selected) / self.stock.steps

    def _by_year(self, values: Array) -> Array:
        return values.reshape(*values.shape[:-1], -1, self.stock.steps)

    @cached_property
    def z(self) -> Array:
        return self._by_year(self._z_in_step).sum(axis=-1)

    @cached_property
    def _left(self) -> Array:
        """Of the fish that began the year, at the start of each step."""
        z = self._by_year(self._z_in_step)
        return np.exp(z - np.cumsum(z, axis=-1))

    def _over_the_year(self, values: Array) -> Array:
        steps = self.stock.steps
        return values if steps == 1 else np.einsum("...s,...s", self._left, self._by_year(values)) / steps

    @cached_property
    def numbers(self) -> Array:
        """At the start of each age."""
        numbers = np.exp(self.z - np.cumsum(self.z, axis=-1))
        if self.stock.plus_group:
            numbers[..., -1] /= -np.expm1(-self.z[..., -1])
        return numbers

    @cached_property
    def _caught(self) -> Array:
        z = self._z_in_step
        return self._over_the_year(np.multiply(self.stock.weight, self._selected) * -np.expm1(-z) / z)

    @cached_property
    def _spawning(self) -> Array:
        (of_f, of_m), m = self.stock.before_spawning, self.m / self.stock.steps
        return self._over_the_year(self.stock.spawning_weight * np.exp(-of_f * (self._z_in_step - m) - of_m * m))

    def catch_rate_from(self, numbers: Array) -> Array:
        """A year's yield over F. Unlike the yield, it can still be compared where F is 0."""
        return np.einsum("...a,...a", numbers, self._caught)

    def spawners_from(self, numbers: Array) -> Array:
        return np.einsum("...a,...a", numbers, self._spawning)

    @property
    def catch(self) -> Array:
        return np.multiply(self.f, self.catch_rate_from(self.numbers))

    @property
    def spawners(self) -> Array:
        return self.spawners_from(self.numbers)

    @property
    def spr(self) -> Array:
        """Spawners over those of an unfished stock."""
        return self.spawners / PerRecruit(self.stock, 0.0, self.m).spawners


def delayed(selectivity: Array, steps: float) -> Array:
    """Moved older. It is 0 a step below the youngest age, and stays level past the oldest."""
    if not steps:
        return selectivity
    ages = np.arange(selectivity.shape[-1])
    return selectivity @ np.array([np.interp(ages - steps, np.r_[-1, ages], np.r_[0, ages == age]) for age in ages])


def year_on(survivors: Array, recruits: Array, plus_group: bool) -> Array:
    """The numbers at each age on the next 1 January."""
    numbers = np.roll(survivors, 1, axis=-1)
    numbers[..., 0] = recruits
    numbers[..., -1] += plus_group * survivors[..., -1]
    return numbers


SPR_AT_F40, SPR_AT_F30 = 0.4, 0.3
HIGHEST_F = 5.0
"""It kills over 99 in 100 a year, so a point beyond it is no point at all."""
_SEARCHED = np.r_[0, np.geomspace(1e-3, HIGHEST_F, 100)]
_STEP = 1e-6


@dataclass(frozen=True)
class ReferencePoints:
    """In the terms of the stock's F. Each is NaN where no F up to HIGHEST_F reaches it."""

    f40: float
    f30: float
    f01: float
    fmax: float


def reference_points(stock: Stock) -> ReferencePoints:
    def spr(f: Array) -> Array:
        return PerRecruit(stock, f, stock.m).spr

    def slope(f: Array) -> Array:
        return (PerRecruit(stock, f + _STEP, stock.m).catch - PerRecruit(stock, f - _STEP, stock.m).catch) / (2 * _STEP)

    return ReferencePoints(
        f40=stock.f_share * _first_fall_to(SPR_AT_F40, spr),
        f30=stock.f_share * _first_fall_to(SPR_AT_F30, spr),
        f01=stock.f_share * _first_fall_to(0.1 * float(slope(np.array(0.0))), slope),
        fmax=stock.f_share * _first_fall_to(0.0, slope),
    )


def _first_fall_to(level: float, curve: Callable[[Array], Array]) -> float:
    below = np.flatnonzero(curve(_SEARCHED) < level)
    if not below.size:
        return math.nan
    return float(brentq(lambda f: curve(f) - level, _SEARCHED[below[0] - 1], _SEARCHED[below[0]]))
