"""Nonlinear least squares for a chain of years, in which every row touches one year, or two in a row.

Each year has the same number of unknowns, and they are numbered year by year. The normal matrix is then block
tridiagonal, and so banded. So a step, and every variance that a row needs, cost time in proportion to the years.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dpbtrf, dpbtrs, dtrtri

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
    def pairs(self) -> tuple[Array, Array, Array, Array]:
        """Each pair of a row's columns, once; and, shaped (row, pair), its lower unknown and the gap to the other."""
        first, second = np.triu_indices(self.columns.shape[1])
        one, other = self.columns[:, first], self.columns[:, second]
        return first, second, np.minimum(one, other), np.abs(one - other)

    def products(self, slopes: Array) -> Array:
        return slopes[:, self.pairs[0]] * slopes[:, self.pairs[1]]


def linear_rows(width: int, *terms: tuple[float, Array], plus: float = 0.0) -> Rows:
    """Each is a constant plus the sum of some multiples of unknowns."""
    columns = np.stack([own.ravel() for own in np.broadcast_arrays(*(own for _, own in terms))], axis=1)
    multiples = np.array([multiple for multiple, _ in terms], float)
    slopes = np.broadcast_to(multiples, columns.shape)
    return Rows(columns, lambda unknowns: (unknowns[columns] @ multiples + plus, slopes), width)


class NormalEquations:
    """Of weighted rows, as the banded Cholesky factor U of UᵀU."""

    def __init__(self, years: int, weighted: Sequence[tuple[Rows, Array, Array]]) -> None:
        """`weighted` has each set of rows with its slopes and weights."""
        self.years, self.width = years, weighted[0][0].width
        low, gap = (np.concatenate([rows.pairs[part].ravel() for rows, _, _ in weighted]) for part in (2, 3))
        products = np.concatenate([(rows.products(slopes) * by[:, None]).ravel() for rows, slopes, by in weighted])
        reach = gap.max() + 1
        band = np.bincount(low * reach + gap, products, years * self.width * reach).reshape(-1, reach)
        self.factor, failed = dpbtrf(band.T, lower=True, overwrite_ab=True)
        """(gap, unknown): U's entry that far to the right of the unknown's diagonal one."""
        require(not failed, "The data leave part of the model undetermined.")

    def solve(self, pull: Array) -> Array:
        """`pull` is shaped (unknown,) or (unknown, column)."""
        return dpbtrs(self.factor, pull, lower=True)[0]

    @cached_property
    def covariance(self) -> Array:
        """(year, unknown, unknown of that year and then of the next), by one sweep backwards.

        With T a year's block of U, and B the one beside it, that year's is (TᵀT)⁻¹ + T⁻¹B (the next's) (T⁻¹B)ᵀ.
        """
        width, reach = self.width, len(self.factor)
        found, later = np.empty((self.years, width, 2 * width)), np.zeros((width, width))
        blocks, own = np.zeros((width, 2 * width + reach)), np.arange(width)[:, None]
        for year in reversed(range(self.years)):
            blocks[own, own + np.arange(reach)] = self.factor.T[year * width : (year + 1) * width]
            inverse = dtrtri(blocks[:, :width])[0]
            through = dtrmm(1.0, inverse, blocks[:, width : 2 * width])
            found[year, :, width:] = across = -through @ later
            found[year, :, :width] = later = inverse @ inverse.T - across @ through.T
        return found

    def variances(self, rows: Rows, slopes: Array) -> Array:
        first, second, low, gap = rows.pairs
        covariances = self.covariance.reshape(-1, 2 * self.width)[low, low % self.width + gap]
        return (rows.products(slopes) * covariances) @ np.where(first == second, 1, 2)


def gradient(rows: Rows, slopes: Array, weights: Array, unknowns: int) -> Array:
    """Of a weighted sum of the rows."""
    return np.bincount(rows.columns.ravel(), (slopes * weights[:, None]).ravel(), unknowns)
