"""A regression refitted before each of many years, as one array. Indices: w window, r row, a age, k coefficient."""

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.weights.regression import SINGULAR, Fit, complete_rows, design_of, with_limits, year_drift

CELLS_AT_ONCE = 2**16
"""Of the windows' matrices, which may have a row and a column for every year."""


def forecasts_from_earlier(fit: Fit, within: Array, years: Array) -> Array:
    """Shaped (w, a, 3): for each year's position, what `fit_regression` forecasts from the rows before it.

    NaN where it would refuse them. `within` is what `fit` was fitted to.
    """
    year, age = np.nonzero(within & complete_rows(fit.series, fit.rule))
    design = design_of(fit.series, fit.rule, year, age, fit.year_levels, fit.age_levels)
    size = max(CELLS_AT_ONCE // len(fit.beta) ** 2, 1)
    batches = (_batch(fit, year, age, design, years[start : start + size]) for start in range(0, len(years), size))
    return np.concatenate([np.empty((0, len(fit.series.ages), 3)), *batches])


def _batch(fit: Fit, year: Array, age: Array, design: Array, years: Array) -> Array:
    series, rule, ages = fit.series, fit.rule, np.arange(len(fit.series.ages))
    counts = np.searchsorted(year, years)
    known, last = np.arange(counts.max()) < counts[:, None], year[np.maximum(counts - 1, 0)]
    seen = known @ (age[: counts.max(), None] == ages)
    active = _active(fit, years, seen)
    used = active.any(axis=0)  # Leaves out the later years, and so moves none of the earlier ones' columns.
    active, design, response = active[:, used], design[: counts.max(), used], fit.response[: counts.max()]
    gram = np.array([design[:count].T @ design[:count] for count in counts]) * active[:, None] * active[:, :, None]
    scale = np.where(active, np.sqrt(np.einsum("wkk->wk", gram)).clip(1e-150), 1)
    scales = scale[:, None] * scale[:, :, None]
    sizes, directions = np.linalg.eigh(gram / scales + ~active[:, None] * np.eye(used.sum()))
    df = counts - active.sum(axis=1)
    usable = (last > year[0]) & (df > 1) & (sizes[:, 0] > SINGULAR)
    sizes, df = np.where(usable[:, None], sizes, 1), np.where(usable, df, 1)
    covariance = (directions / sizes[:, None]) @ directions.transpose(0, 2, 1)
    covariance = covariance / np.where(usable[:, None, None], scales, np.inf) * active[:, None] * active[:, :, None]
    beta = (covariance @ ((known * response) @ design)[..., None])[..., 0]
    squares = (known * (response - beta @ design.T) ** 2).sum(axis=1)

    cells = np.repeat(years, len(ages)), np.tile(ages, len(years))
    ahead = design_of(series, rule, *cells, fit.year_levels, fit.age_levels, np.repeat(last, len(ages)))
    ahead = ahead.reshape(len(years), len(ages), -1)[..., used]
    variance = (squares / df)[:, None] * (1 + ((ahead @ covariance) * ahead).sum(axis=2))
    drift, steps = np.zeros(len(years)), np.ones(len(years))
    for window in np.flatnonzero(usable & rule.year_effects):
        levels = fit.year_levels[fit.year_levels < years[window]]
        drift[window], steps[window] = year_drift(
            beta[window, fit.year_columns][: len(levels) - 1], levels, years[window]
        )
    limits = with_limits(rule, (ahead @ beta[..., None])[..., 0], variance, df[:, None], drift[:, None], steps[:, None])
    return np.where((usable[:, None] & (seen | (not rule.age_effects)))[..., None], limits, np.nan)


def _active(fit: Fit, years: Array, seen: Array) -> Array:
    """(w, k): the coefficients that a window has. Its own first age takes the intercept, as its first year does."""
    ages = seen[:, fit.age_levels]
    later_ages = ages & (np.cumsum(ages, axis=1) > 1)
    slopes = np.ones((len(years), fit.year_columns.start), bool)
    return np.hstack([slopes, fit.year_levels[1:] < years[:, None], later_ages[:, 1:]])
