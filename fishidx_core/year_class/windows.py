"""Sums of squares and products for each window of years, computed once for all candidates.

Every candidate is linear in the same six terms, each either absent, common or per fleet. So these
sums are all that a fit needs, and its cost doesn't depend on the number of rows.
"""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.year_class.observations import Observations

TERMS = 6
"""1, −x, log(x + 1), x·y, x·y² and x·y³."""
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

    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """Minus the slope of each term along a cohort, where age and year advance together."""
        x, year = np.broadcast_arrays(np.asarray(x, float), np.asarray(year, float))
        y = (year - self.mean_year)[:, None]
        trend = y**POWERS - self.mean_powers + x[:, None] * POWERS * y ** (POWERS - 1)
        return np.column_stack([np.zeros_like(x), np.ones_like(x), -1 / (x + 1), -trend])


@dataclass(frozen=True, eq=False)
class Windows:
    """The last window is all the data; each earlier one stops before a year that is to be predicted."""

    bases: list[Basis]
    years_fitted: Array
    products: Array
    """(window, fleet, term, term), with log cpue as a seventh term."""
    class_sums: Array
    """(window, fleet, year class, term); the first term counts the rows."""
    non_zero: Array
    """(window, fleet, term)"""

    @property
    def counts(self) -> Array:
        return self.products[:, :, 0, 0]


def windows_of(data: Observations, predicted_years: list[int], taylor_order: int) -> Windows:
    year, x, log_cpue = (data.rows[column].to_numpy() for column in ("year", "x", "log_cpue"))
    fleets, classes = len(data.fleets), len(data.year_classes)
    usable_from = np.maximum(year, data.year_of_joining[data.fleet_index])
    masks = [usable_from < target for target in predicted_years]
    bases, years_fitted, products, class_sums, non_zero = [], [], [], [], []
    for after, used in zip([*predicted_years, year.max() + 1], [*masks, np.ones(len(year), bool)], strict=True):
        centred = year[used] - year[used].mean()
        basis = Basis(after - 1, year[used].mean(), (centred[:, None] ** POWERS).mean(axis=0), taylor_order)
        terms = np.column_stack([basis.terms(x[used], year[used]), log_cpue[used]])
        fleet = data.fleet_index[used]
        by_fleet = np.split(terms, np.searchsorted(fleet, np.arange(1, fleets)))
        cell = fleet * classes + data.class_index[used]
        sums = [np.bincount(cell, column, fleets * classes) for column in terms.T]
        bases.append(basis)
        years_fitted.append(len(np.unique(year[used])))
        products.append([part.T @ part for part in by_fleet])
        class_sums.append(np.transpose(sums).reshape(fleets, classes, -1))
        non_zero.append([(np.abs(part[:, :TERMS]) > 1e-9).sum(axis=0) for part in by_fleet])
    return Windows(bases, *map(np.array, (years_fitted, products, class_sums, non_zero)))
