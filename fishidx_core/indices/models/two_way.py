"""Fitting a table as a year effect plus an index effect, with the year effects averaging zero.

Tables and weights are shaped (data set, index, year), with weight zero where there is no value.
Each function returns the year effects and the index effects of every data set.
"""

import numpy as np

from fishidx_core.aliases import Array

Effects = tuple[Array, Array]


def _centred(years: Array, indices: Array) -> Effects:
    mean = years.mean(axis=1, keepdims=True)
    return years - mean, indices + mean


def _index_equations(weights: Array) -> tuple[Array, Array]:
    """Each index's share of each year, and the normal matrix of the index effects with the years absorbed."""
    share = weights / weights.sum(axis=1, keepdims=True)
    totals = weights.sum(axis=2)
    matrix = totals[:, None] * np.eye(weights.shape[1]) - weights @ share.transpose(0, 2, 1)
    # Adding a constant to the matrix pins down the one shift that the data leave free.
    return share, matrix + totals.min(axis=1)[:, None, None]


def least_squares(table: Array, weights: Array) -> Effects:
    share, matrix = _index_equations(weights)
    target = (weights * (table - (share * table).sum(axis=1, keepdims=True))).sum(axis=2)
    indices = np.linalg.solve(matrix, target[..., None])
    return _centred((share * (table - indices)).sum(axis=1), indices[..., 0])


def leverages(weights: Array) -> Array:
    """How much each value of one table, shaped (index, year), decides its own fitted value."""
    (share,), (matrix,) = _index_equations(weights[None])
    inverse = np.linalg.inv(matrix)
    pulled = inverse @ share
    return share + weights * (np.diag(inverse)[:, None] - 2 * pulled + (share * pulled).sum(axis=0))


def error_variances(residuals: Array, weights: Array) -> tuple[Array, Array]:
    """Of each index's values and of each year's effect, from one table's residuals; NaN if they show nothing."""
    freedom = np.where(weights > 0, 1 - leverages(weights), 0).sum(axis=1)
    squares = np.nansum(residuals**2, axis=1)
    pooled = squares.sum() / freedom.sum() if freedom.sum() > 0.5 else np.nan
    own = np.where(freedom > 1, squares / np.maximum(freedom, 1), pooled)
    return own, own @ (weights / weights.sum(axis=0)) ** 2


def least_power(table: Array, weights: Array, kappa: float, rough: bool = False) -> Effects:
    """Minimise Σ w|r|^κ by reweighted least squares. `rough` is close enough for a bootstrap."""
    years, indices = least_squares(table, weights)
    smoothing = 0.1
    for _ in range(0 if kappa == 2 else 12 if rough else 3000):
        squares = (table - years[:, None] - indices[..., None]) ** 2
        before = years
        years, indices = least_squares(table, weights * (squares + smoothing**2) ** (kappa / 2 - 1))
        smoothing = max(smoothing * 0.7, 1e-7)
        if smoothing == 1e-7 and np.abs(years - before).max() < 1e-8:
            break
    return years, indices


def least_absolute(table: Array, weights: Array) -> Effects:
    """Minimise Σ w|r| exactly, for one data set, through the dual linear programme."""
    from scipy.optimize import linprog  # Slow to import, and only κ = 1 needs it.
    from scipy.sparse import coo_array

    index, year = np.nonzero(weights[0])
    _, indices, years = weights.shape
    cells = np.tile(np.arange(len(index)), 2)
    balance = coo_array((np.ones(len(cells)), (np.r_[year, years + index], cells)))
    limit = weights[0][index, year] / weights.max()
    found = linprog(-table[0][index, year], A_eq=balance, b_eq=np.zeros(years + indices), bounds=np.c_[-limit, limit])
    effects = -found.eqlin.marginals[None]
    return _centred(effects[:, :years], effects[:, years:])
