"""The paper's terms: a slope, a log curve for selectivity, and a polynomial in year."""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.year_class.observations import Observations

TERMS = 6
"""1, −x, log(x + 1), x·y, x·y² and x·y³."""
LEVEL, SLOPE, SELECTIVITY, TREND = range(4)
POWERS = np.arange(1, 4)


@dataclass(frozen=True)
class Basis:
    last_year: int
    mean_year: float
    mean_powers: Array
    taylor_order: int

    def terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """Shaped (row, term). Past the last year, the polynomial follows its Taylor series."""
        x, year = np.broadcast_arrays(np.asarray(x, float), np.asarray(year, float))
        ahead = np.maximum(year - self.last_year, 0)
        y = year - ahead - self.mean_year
        powers = [
            sum(comb(k, j) * y ** (k - j) * ahead**j for j in range(min(k, self.taylor_order) + 1)) for k in (1, 2, 3)
        ]
        centred = np.column_stack(powers) - self.mean_powers
        return np.column_stack([np.ones_like(x), -x, np.log1p(x), x[:, None] * centred])

    def at(self, fleet: ArrayLike, age: ArrayLike, x: ArrayLike, year: ArrayLike) -> Array:
        return self.terms(x, year)

    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """Minus the slope of each term along a cohort, where age and year advance together."""
        x, year = np.broadcast_arrays(np.asarray(x, float), np.asarray(year, float))
        y = (year - self.mean_year)[:, None]
        trend = y**POWERS - self.mean_powers + x[:, None] * POWERS * y ** (POWERS - 1)
        return np.column_stack([np.zeros_like(x), np.ones_like(x), -1 / (x + 1), -trend])


def polynomials(data: Observations, masks: list[Array], last_years: list[int], taylor_order: int) -> list[Basis]:
    """One for each window of rows, centred on that window's own years."""
    bases = []
    for used, last in zip(masks, last_years, strict=True):
        year = data.rows["year"].to_numpy()[used]
        bases.append(Basis(last, year.mean(), ((year - year.mean())[:, None] ** POWERS).mean(axis=0), taylor_order))
    return bases
