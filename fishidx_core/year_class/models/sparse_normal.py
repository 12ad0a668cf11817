"""Weighted least squares with thousands of unknowns, each of which meets only a few others."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dtrtri
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from fishidx_core.aliases import Array

BLOCK = 48
"""How many unknowns are worked on at once, as a dense matrix."""
NONE = -1


class Unknowns:
    """Numbers a model's unknowns, and remembers the year, age and fleet that each belongs to."""

    def __init__(self) -> None:
        self.places = np.empty((0, 3))

    def __len__(self) -> int:
        return len(self.places)

    def add(self, wanted: Array, year: ArrayLike = np.inf, age: ArrayLike = np.inf, fleet: ArrayLike = np.inf) -> Array:
        """A new unknown wherever `wanted`, and NONE elsewhere. One with no year bears on all years, and so on."""
        numbers = np.where(wanted, len(self) + np.cumsum(wanted).reshape(wanted.shape) - 1, NONE)
        places = np.stack(np.broadcast_arrays(year, age, fleet, wanted)[:3], axis=-1)
        self.places = np.vstack([self.places, places[wanted]])
        return numbers

    def pick(self, numbers: Array) -> csr_array:
        return picking(numbers, len(self))

    def best_order(self, design: csr_array) -> Array:
        """Year by year, age by age or fleet by fleet: whichever leaves the fewest unknowns in play at once."""

        def work(order: Array) -> float:
            met = np.bincount(_first_met(design[:, order]), minlength=len(order))
            return float(np.square(np.cumsum(met) - np.arange(len(order))).sum())

        year, age, fleet = self.places.T
        return min(map(np.lexsort, [(fleet, age, year), (year, fleet, age), (year, age, fleet)]), key=work)


def picking(numbers: Array, size: int) -> csr_array:
    """A row for each number, which picks that element of a vector. NONE picks nothing."""
    present = numbers.ravel() != NONE
    starts = np.r_[0, np.cumsum(present)]
    return csr_array((np.ones(starts[-1]), numbers.ravel()[present], starts), shape=(numbers.size, size))


class NormalEquations:
    """X'WX, factored with its unknowns in the given order. Its inverse is their covariance."""

    def __init__(self, design: csr_array, weights: Array, order: Array) -> None:
        self._order, self._places = order, np.argsort(order)
        entries = design.data * np.repeat(np.sqrt(weights), np.diff(design.indptr))
        self._rows = csr_array((entries, self._places[design.indices], design.indptr), design.shape)
        # The matrix is positive definite, so it needs no pivoting, and then its LU is LDL'.
        self._factor = splu(csc_array(self._rows.T @ self._rows), permc_spec="NATURAL", diag_pivot_thresh=0, relax=1)

    def solve(self, right: Array) -> Array:
        return self._factor.solve(right[self._order])[self._places]

    def covariance(self, combinations: csr_array) -> Array:
        blocks = (combinations[start : start + BLOCK] for start in range(0, combinations.shape[0], BLOCK))
        return np.hstack([combinations @ self.solve(block.toarray().T) for block in blocks])

    @cached_property
    def leverages(self) -> Array:
        """Of each row, by Takahashi's recursion, without the whole inverse.

        Working back from the last block of unknowns, it keeps the covariance of only those later ones that the
        block, or an earlier one, still meets. Any row that starts in the block lies among them.
        """
        lower, pivots, size = self._factor.L, self._factor.U.diagonal(), len(self._order)
        first_met, starts = _first_met(self._rows), _starts(self._rows)
        by_start = np.argsort(starts)
        rows, starts = self._rows[by_start], starts[by_start]
        leverages, place = np.empty(len(starts)), np.zeros(size, int)
        in_play, covariance = np.empty(0, int), np.empty((0, 0))
        for start in reversed(range(0, size, BLOCK)):
            end = min(start + BLOCK, size)
            kept = first_met[in_play] < end
            in_play, later = np.r_[start:end, in_play[kept]], covariance[kept][:, kept]
            place[in_play] = np.arange(len(in_play))
            columns = _dense(lower, start, end, place, len(in_play)).T
            inverse = dtrtri(columns[: end - start], lower=True, unitdiag=True)[0]
            reliance = columns[end - start :] @ inverse
            between = -later @ reliance
            own = inverse.T / pivots[start:end] @ inverse - reliance.T @ between
            covariance = np.vstack([np.hstack([own, between.T]), np.hstack([between, later])])
            low, high = np.searchsorted(starts, [start, end])
            block = _dense(rows, low, high, place, len(in_play))
            leverages[by_start[low:high]] = (block @ covariance * block).sum(axis=1)
        return leverages


def _starts(rows: csr_array) -> Array:
    """Each row's first unknown."""
    return np.minimum.reduceat(rows.indices, rows.indptr[:-1])


def _first_met(rows: csr_array) -> Array:
    """For each unknown, the first that shares a row with it."""
    first = np.arange(rows.shape[1], dtype=rows.indices.dtype)
    np.minimum.at(first, rows.indices, np.repeat(_starts(rows), np.diff(rows.indptr)))
    return first


def _dense(matrix: csr_array | csc_array, start: int, end: int, place: Array, size: int) -> Array:
    """Some rows of a CSR matrix, or columns of a CSC one, each entry moved to its `place`."""
    bounds, dense = matrix.indptr[start : end + 1], np.zeros((end - start, size))
    entries = slice(bounds[0], bounds[-1])
    dense[np.repeat(np.arange(end - start), np.diff(bounds)), place[matrix.indices[entries]]] = matrix.data[entries]
    return dense
