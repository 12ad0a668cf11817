"""Least squares on the rows before each of many years, at once. Indices: w window, t fitted year, k coefficient.

Year effects are taken out by centring each year on its own means, so no matrix grows with the number of years.
"""

import numpy as np

from fishidx_core.aliases import Array

SINGULAR = 1e-12
"""The least eigenvalue of the scaled normal matrix that still separates the predictors."""


class Windows:
    """Rows come in order of `year`. A window has those before its year in `ends`."""

    def __init__(self, design: Array, response: Array, year: Array, ends: Array, year_effects: bool) -> None:
        self.years, starts, sizes = np.unique(year, return_index=True, return_counts=True)
        self.ends, self.year_counts = ends, np.searchsorted(self.years, ends)
        self.row_share = year_effects / sizes  # Of its year's mean. Without year effects, nothing is centred.
        self.design_means = np.add.reduceat(design, starts) * self.row_share[:, None]
        response_means = np.add.reduceat(response, starts) * self.row_share
        x, y = design - self.design_means.repeat(sizes, axis=0), response - response_means.repeat(sizes)

        earlier = year < ends[:, None]
        normal_matrix = np.array([x[:count].T @ x[:count] for count in earlier.sum(axis=1)])
        self.unscaled_covariance, self.rank = _pseudo_inverse(normal_matrix, np.sqrt(earlier @ design**2))
        self.beta = np.einsum("wjk,wk->wj", self.unscaled_covariance, (earlier * y) @ x)
        self.levels = response_means - self.beta @ self.design_means.T  # (w, t): each year's own intercept.
        self.squares = (earlier * (y - self.beta @ x.T) ** 2).sum(axis=1)
        self.df = earlier.sum(axis=1) - self.rank - year_effects * self.year_counts

    def predict(self, ahead: Array) -> tuple[Array, Array]:
        """The mean and variance of new rows shaped (w, row, k), which take the last fitted year's effect."""
        last = self.year_counts - 1
        centre = np.einsum("wrk,wk->wr", ahead, self.beta) + np.take_along_axis(self.levels, last[:, None], axis=1)
        offset = ahead - self.design_means[last, None]
        leverage = ((offset @ self.unscaled_covariance) * offset).sum(axis=2) + self.row_share[last, None]
        return centre, (self.squares / self.df.clip(1))[:, None] * (1 + leverage)

    def drift(self) -> tuple[Array, Array]:
        """The variance of the year effect's change since the last fitted year, and the changes that it rests on."""
        squares = (self.years[1:] < self.ends[:, None]) * np.diff(self.levels) ** 2 / np.diff(self.years)
        changes, years_ahead = (self.year_counts - 1).clip(1), self.ends - self.years[self.year_counts - 1]
        return squares.sum(axis=1) / changes * years_ahead, changes


def _pseudo_inverse(matrices: Array, lengths: Array) -> tuple[Array, Array]:
    """And each matrix's rank. Both are found with the design's columns scaled to the same length."""
    lengths = np.where(lengths > 0, lengths, 1)
    scales = lengths[:, None] * lengths[:, :, None]
    sizes, directions = np.linalg.eigh(matrices / scales)
    kept = sizes > SINGULAR
    return (directions / np.where(kept, sizes, np.inf)[:, None]) @ directions.mT / scales, kept.sum(axis=1)
