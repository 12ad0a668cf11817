"""Sums of squares and products for each window of years, computed once for a whole family of candidates.

A family's candidates are linear in the same few terms, each either absent, common or per fleet. So these
sums are all that least squares needs, and its cost doesn't depend on the number of rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.year_class.models.curves.basis import Basis
from fishidx_core.year_class.validation.forward import Targets


@dataclass(frozen=True, eq=False)
class Windows:
    """The last window is all the data; each earlier one stops before a year that is to be predicted."""

    bases: Sequence[Basis]
    products: Array
    """(window, fleet, term, term), with log cpue as a last term."""
    class_sums: Array
    """(window, fleet, year class, term); the first term counts the rows."""
    non_zero: Array
    """(window, fleet, term)"""
    target_terms: Array
    """(target, term), each from the window that predicts it."""

    @property
    def counts(self) -> Array:
        return self.products[:, :, 0, 0]


def windows_of(family: type[Basis], targets: Targets, taylor_order: int) -> Windows:
    data = targets.data
    year, age, x, log_cpue = (data.rows[column].to_numpy() for column in ("year", "age", "x", "log_cpue"))
    fleets, classes, masks = len(data.fleets), len(data.year_classes), [*targets.masks, np.ones(len(year), bool)]
    bases = family.each(data, masks, [*(target - 1 for target in targets.years), data.years[1]], taylor_order)
    products, class_sums, non_zero = [], [], []
    for window, used in enumerate(masks):
        fleet = data.fleet_index[used]
        terms = np.column_stack([bases[window].at(fleet, age[used], x[used], year[used]), log_cpue[used]])
        by_fleet = np.split(terms, np.searchsorted(fleet, np.arange(1, fleets)))
        cell = fleet * classes + data.class_index[used]
        sums = [np.bincount(cell, column, fleets * classes) for column in terms.T]
        products.append([part.T @ part for part in by_fleet])
        class_sums.append(np.transpose(sums).reshape(fleets, classes, -1))
        non_zero.append([(np.abs(part[:, :-1]) > 1e-9).sum(axis=0) for part in by_fleet])
    target_terms, target_x = np.empty((len(targets.rows), terms.shape[1] - 1)), targets.rows["x"].to_numpy()
    for window, target in enumerate(targets.years):
        own = targets.window == window
        target_terms[own] = bases[window].at(targets.fleet[own], targets.age[own], target_x[own], target)
    return Windows(bases, np.array(products), np.array(class_sums), np.array(non_zero), target_terms)
