"""Sums of squares and products for each window of years, computed once for a whole family of candidates.

A family's candidates are linear in the same few terms, each either absent, common or per fleet. So these
sums are all that least squares needs, and its cost doesn't depend on the number of rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.plateau import Plateau, plateaus
from fishidx_core.year_class.polynomial import Basis, polynomials


@dataclass(frozen=True, eq=False)
class Windows:
    """The last window is all the data; each earlier one stops before a year that is to be predicted."""

    bases: Sequence[Basis | Plateau]
    years_fitted: Array
    products: Array
    """(window, fleet, term, term), with log cpue as a last term."""
    class_sums: Array
    """(window, fleet, year class, term); the first term counts the rows."""
    non_zero: Array
    """(window, fleet, term)"""

    @property
    def counts(self) -> Array:
        return self.products[:, :, 0, 0]


def masks_of(data: Observations, fleet: Array, year: Array, last_years: Sequence[int]) -> list[Array]:
    """Which of these rows each window holds."""
    usable_from = np.maximum(year, data.year_of_joining[fleet])
    return [*(usable_from <= last for last in last_years[:-1]), np.ones(len(year), bool)]


def windows_of(data: Observations, predicted_years: list[int], taylor_order: int, plateau: bool = False) -> Windows:
    year, age, x, log_cpue = (data.rows[column].to_numpy() for column in ("year", "age", "x", "log_cpue"))
    fleets, classes = len(data.fleets), len(data.year_classes)
    last_years = [*(target - 1 for target in predicted_years), int(year.max())]
    masks = masks_of(data, data.fleet_index, year, last_years)
    bases: Sequence[Basis | Plateau]
    bases = plateaus(data, masks, last_years) if plateau else polynomials(data, masks, last_years, taylor_order)
    years_fitted, products, class_sums, non_zero = [], [], [], []
    for window, used in enumerate(masks):
        fleet = data.fleet_index[used]
        terms = np.column_stack([bases[window].at(fleet, age[used], x[used], year[used]), log_cpue[used]])
        by_fleet = np.split(terms, np.searchsorted(fleet, np.arange(1, fleets)))
        cell = fleet * classes + data.class_index[used]
        sums = [np.bincount(cell, column, fleets * classes) for column in terms.T]
        years_fitted.append(len(np.unique(year[used])))
        products.append([part.T @ part for part in by_fleet])
        class_sums.append(np.transpose(sums).reshape(fleets, classes, -1))
        non_zero.append([(np.abs(part[:, :-1]) > 1e-9).sum(axis=0) for part in by_fleet])
    return Windows(bases, *map(np.array, (years_fitted, products, class_sums, non_zero)))
