"""F40 and F30 leave 40% and 30% of the unfished spawners.

The yield's slope is a tenth of its first at F0.1, and 0 at Fmax.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fishidx_core.aliases import Array
from fishidx_core.what_if.models.per_recruit import PerRecruit
from fishidx_core.what_if.prepare.stock import Stock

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
