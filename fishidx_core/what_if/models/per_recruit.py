"""What one recruit gives over its life (Thompson and Bell 1934).

Z = M + F s        N' = N exp(−Z)        a plus group is divided by 1 − exp(−Z)
yield = Σ N w (F s / Z)(1 − exp(−Z))     spawners = Σ N w m exp(−t Z)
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

    @cached_property
    def z(self) -> Array:
        return self.m + np.multiply.outer(self.f, self.stock.selectivity)

    @cached_property
    def numbers(self) -> Array:
        """At the start of each age."""
        numbers = np.exp(self.z - np.cumsum(self.z, axis=-1))
        if self.stock.plus_group:
            numbers[..., -1] /= -np.expm1(-self.z[..., -1])
        return numbers

    @cached_property
    def _caught(self) -> Array:
        return np.multiply(self.stock.weight, self.stock.selectivity) * -np.expm1(-self.z) / self.z

    @cached_property
    def _spawning(self) -> Array:
        return np.multiply(self.stock.weight, self.stock.maturity) * np.exp(-self.stock.spawning_time * self.z)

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


SPR_AT_F40, SPR_AT_F30 = 0.4, 0.3
HIGHEST_F = 5.0
"""It kills over 99 in 100 a year, so a point beyond it is no point at all."""
_SEARCHED = np.r_[0, np.geomspace(1e-3, HIGHEST_F, 100)]
_STEP = 1e-6


@dataclass(frozen=True)
class ReferencePoints:
    """Each is NaN where no F up to HIGHEST_F reaches it."""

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
        f40=_first_fall_to(SPR_AT_F40, spr),
        f30=_first_fall_to(SPR_AT_F30, spr),
        f01=_first_fall_to(0.1 * float(slope(np.array(0.0))), slope),
        fmax=_first_fall_to(0.0, slope),
    )


def _first_fall_to(level: float, curve: Callable[[Array], Array]) -> float:
    below = np.flatnonzero(curve(_SEARCHED) < level)
    if not below.size:
        return math.nan
    return float(brentq(lambda f: curve(f) - level, _SEARCHED[below[0] - 1], _SEARCHED[below[0]]))
