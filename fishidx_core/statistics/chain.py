"""Nonlinear least squares for a chain of years, in which every row touches one year, or two in a row.

Each year has the same number of unknowns, and they are numbered year by year. The normal matrix is then block
tridiagonal, so a step, and every variance that a row needs, cost time in proportion to the years.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri

from fishidx_core.aliases import Array
from fishidx_core.errors import require


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of one form, each a function of a few unknowns."""

    columns: Array
    """(row, k): the unknowns that each touches. One that is listed twice has a slope of 0 the second time."""
    at: Callable[[Array], tuple[Array, Array]]
    """Given all the unknowns: each row's value, and its slopes, shaped like `columns`."""
    width: int
    """The unknowns in a year."""

    @cached_property
    def _pairs(self) -> tuple[Array, Array, Array]:
        """Each pair of a row's columns, once, and the pair's place in a band of two blocks."""
        first, second = np.triu_indices(self.columns.shape[1])
        low, high = np.sort([self.columns[:, first], self.columns[:, second]], axis=0)
        return first, second, 2 * self.width * low + high - low // self.width * self.width


def linear_rows(width: int, *terms: tuple[float, Array], plus: float = 0.0) -> Rows:
    """Each is a constant plus the sum of some multiples of unknowns."""
    columns = np.stack([own.ravel() for own in np.broadcast_arrays(*(own for _, own in terms))], axis=1)
    multiples = np.array([multiple for multiple, _ in terms], float)
    slopes = np.broadcast_to(multiples, columns.shape)
    return Rows(columns, lambda unknowns: (unknowns[columns] @ multiples + plus, slopes), width)


class NormalEquations:
    """Of weighted rows, factored as UᵀU. U has triangular blocks T on its diagonal, and blocks B beside them."""

    def __init__(self, years: int, weighted: Sequence[tuple[Rows, Array, Array]]) -> None:
        """`weighted` has each set of rows with its slopes and weights."""
        width = weighted[0][0].width
        places = np.concatenate([rows._pairs[2].ravel() for rows, _, _ in weighted])
        products = [
            (own[:, rows._pairs[0]] * own[:, rows._pairs[1]] * by[:, None]).ravel() for rows, own, by in weighted
        ]
        band = np.bincount(places, np.concatenate(products), years * width * 2 * width).reshape(years, width, -1)
        self.inverses, self.beside = band[:, :, :width], band[:, :, width:]
        for year in range(years):
            block = self.inverses[year] - self.beside[year - 1].T @ self.beside[year - 1] if year else self.inverses[0]
            factor, failed = dpotrf(block)
            require(not failed, "The data leave part of the model undetermined.")
            self.inverses[year] = inverse = dtrtri(factor, overwrite_c=True)[0]
            self.beside[year] = dtrmm(1.0, inverse, self.beside[year], trans_a=True)

    def solve(self, pull: Array) -> Array:
        """`pull` is shaped (unknown,) or (unknown, column)."""
        found = pull.reshape(*self.inverses.shape[:2], -1).copy()
        for year, inverse in enumerate(self.inverses):
            found[year] = inverse.T @ (found[year] - self.beside[year - 1].T @ found[year - 1] if year else found[0])
        later = np.zeros(found.shape[1:])
        for year in reversed(range(len(found))):
            later = found[year] = self.inverses[year] @ (found[year] - self.beside[year] @ later)
        return found.reshape(pull.shape)

    @cached_property
    def covariance(self) -> Array:
        """(year, unknown, unknown of that year and then of the next), by one sweep backwards."""
        years, width, _ = self.inverses.shape
        band, later = np.empty((years, width, 2 * width)), np.zeros((width, width))
        for year in reversed(range(years)):
            through = self.inverses[year] @ self.beside[year]
            band[year, :, width:] = across = -through @ later
            band[year, :, :width] = later = self.inverses[year] @ self.inverses[year].T - across @ through.T
        return band

    def variances(self, rows: Rows, slopes: Array) -> Array:
        first, second, places = rows._pairs
        return (slopes[:, first] * slopes[:, second] * self.covariance.ravel()[places]) @ np.where(
            first == second, 1, 2
        )


def gradient(rows: Rows, slopes: Array, weights: Array, unknowns: int) -> Array:
    """Of a weighted sum of the rows."""
    return np.bincount(rows.columns.ravel(), (slopes * weights[:, None]).ravel(), unknowns)
