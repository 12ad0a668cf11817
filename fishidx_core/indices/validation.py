"""Forward validation in calendar time: each of the last survey years is forecast from earlier surveys alone."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.errors import InputError
from fishidx_core.indices.fitting import centre
from fishidx_core.indices.models import Model
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.indices.two_way import error_variances
from fishidx_core.indices.walk import WalkFit, fit_walks
from fishidx_core.statistics.selection import NORMAL_95

YEARS_PREDICTED = 8
YEARS_BEFORE = 5
VALUES_BEFORE = 3
T_REACH = float(stdtrit(T_DEGREES, 0.975)) / NORMAL_95


@dataclass(frozen=True, eq=False)
class Predictions:
    """Of log values, shaped like the series; NaN where there is none."""

    logs: Array
    sd: Array


@dataclass(frozen=True, eq=False)
class Fold:
    year: int
    earlier: Series
    cells: tuple[Array, Array]
    """Where the values to forecast lie in the whole series."""
    rows: Array
    """Their indices' places in `earlier`."""


def folds(series: Series) -> Iterator[Fold]:
    when = series.survey_years
    for year in np.unique(when[series.present])[YEARS_BEFORE:][-YEARS_PREDICTED:].tolist():
        with suppress(InputError):
            earlier = series.part(when < year, VALUES_BEFORE)
            index, column = np.nonzero(series.present & (when == year) & np.isin(series.names, earlier.names)[:, None])
            if len(index):
                yield Fold(year, earlier, (index, column), pd.Index(earlier.names).get_indexer(series.names)[index])


def _by_walk(fit: WalkFit, series: Series, fold: Fold) -> tuple[Array, Array]:
    solution, length = fit.solution, len(fit.grid.years)
    # By year class, an index that joins late can reach a class older than any that the walk has.
    known = series.years[fold.cells[1]] >= fit.grid.years[0]
    level, offset = (series.years[fold.cells[1]] - fit.grid.years[0]) * known, length + fold.rows
    covariance = solution.covariance()
    variance = covariance[level, level] + covariance[offset, offset] + 2 * covariance[level, offset]
    noise = series.sampling_variance[fold.cells] + fit.extra_variances[fold.rows]
    logs = solution.levels[level] + (solution.offsets + fit.grid.means)[fold.rows]
    return np.where(known, logs, np.nan), np.sqrt(variance + noise * (1 if fit.credence is None else T_REACH**2))


def _by_trend(trend: Trend, series: Series, fold: Fold) -> tuple[Array, Array]:
    """The year class's size so far, or by year the last level, times each index's usual ratio to the trend."""
    own, sizes, years = trend.series, np.log(trend.estimate), series.years[fold.cells[1]]
    offsets = np.nanmean(own.logs - sizes - trend.residuals, axis=1)
    if np.ptp(series.ages):
        noise, unsure = error_variances(trend.residuals, own.present * trend.trust[["share_of_weight"]].to_numpy())
        level, variance = (pd.Series(values, own.years).reindex(years).to_numpy() for values in (sizes, unsure))
    else:
        noise = np.nanvar(trend.residuals, axis=1, ddof=1)
        level, variance = sizes[-1], np.mean(np.diff(sizes) ** 2 / np.diff(own.years)) * (years - own.years[-1])
    rows = pd.Index(own.names).get_indexer(series.names)[fold.cells[0]]
    spread = noise * (1 + 1 / own.present.sum(axis=1))
    return np.where(rows >= 0, level + offsets[rows], np.nan), np.sqrt(variance + spread[rows])


def _fold_forecasts(
    series: Series, fold: Fold, models: tuple[Model, ...], settings: Settings
) -> Iterator[tuple[Model, tuple[Array, Array]]]:
    if walks := {model.walk: model for model in models if model.walk}:
        ahead = max(0, int(series.years[fold.cells[1]].max() - fold.earlier.years[-1]))
        for walk, fit in fit_walks(fold.earlier, list(walks), models[0].errors == "t", ahead).items():
            yield walks[walk], _by_walk(fit, series, fold)
    for model in models:
        with suppress(InputError):  # The earlier years alone can't be combined; the table counts what was forecast.
            if not model.walk:
                yield model, _by_trend(centre(fold.earlier, model.applied(settings)), series, fold)


def validate(
    series: Series, models: tuple[Model, ...], settings: Settings, progress: Progress = no_progress
) -> dict[Model, Predictions]:
    """Walks that are passed together must have the same errors."""
    found = {model: Predictions(*np.full((2, *series.logs.shape), np.nan)) for model in models}
    for done, fold in enumerate(folds(series), 1):
        for model, (logs, sd) in _fold_forecasts(series, fold, models, settings):
            found[model].logs[fold.cells], found[model].sd[fold.cells] = logs, sd
        progress(done / YEARS_PREDICTED)
    return found


def last_values(series: Series) -> Predictions:
    """A simple rule: each index stays at its last value, give or take its past changes."""
    found = Predictions(*np.full((2, *series.logs.shape), np.nan))
    for fold in folds(series):
        pasts = [own[np.isfinite(own)] for own in fold.earlier.logs[fold.rows]]
        found.logs[fold.cells] = [own[-1] for own in pasts]
        found.sd[fold.cells] = [np.sqrt(np.mean(np.diff(own) ** 2)) for own in pasts]
    return found


def mean_index(series: Series) -> Predictions:
    """The baseline: the trend is the geometric mean of the indices, each over its own geometric mean."""
    found = Predictions(*np.full((2, *series.logs.shape), np.nan))
    for fold in folds(series):
        scaled = fold.earlier.logs - np.nanmean(fold.earlier.logs, axis=1, keepdims=True)
        sizes, alike = np.nanmean(scaled, axis=0), pd.DataFrame({"share_of_weight": np.ones(len(scaled))})
        trend = Trend(fold.earlier, np.exp(sizes), np.empty((0, len(sizes))), scaled - sizes, alike)
        found.logs[fold.cells], found.sd[fold.cells] = _by_trend(trend, series, fold)
    return found
