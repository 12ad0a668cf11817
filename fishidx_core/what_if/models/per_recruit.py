"""What one recruit gives over its life (Thompson and Bell 1934).

Z = M + F s        N' = N exp(−Z)        a plus group is divided by 1 − exp(−Z)
yield = Σ N w (F s / Z)(1 − exp(−Z))     spawners = Σ N w m exp(−t Z)
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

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
