"""Comparing the methods: how well each predicts an index's next value, and AICc where it applies.

Each method is calibrated on the years before the one predicted. It then sees the other indices
in that year, and never the value that it predicts.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress, part_of
from fishidx_core.errors import InputError
from fishidx_core.indices.analysis import SIDE_DRAWS, Analysis
from fishidx_core.indices.growth_rate import growth_rate_trend, yearly_changes
from fishidx_core.indices.level import level_trend, log_means, sampling_variance
from fishidx_core.indices.multiplicative import fit_multiplicative
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics import selection

YEARS_PREDICTED = 8
YEARS_BEFORE = 5
Predictor = Callable[[Series, Series, Settings], pd.Series]
"""From the earlier years, and the series cut to the last of them and the next: log predictions by index."""


def _rows(step: Series, names: list[str]) -> Array:
    return pd.Index(step.names).get_indexer(names)


def _mean_of_others(values: Array, weights: Array, prior_weight: float = 0) -> Array:
    """Along the last axis; NaN where no other has a value."""
    weights = np.where(np.isfinite(values), weights, 0)
    others = 1 - np.eye(values.shape[-1])
    total = weights @ others
    return (weights * np.nan_to_num(values)) @ others / np.where(total > 0, total + prior_weight, np.nan)


def _last_value(earlier: Series, step: Series, settings: Settings) -> pd.Series:
    return pd.DataFrame(earlier.logs, earlier.names).ffill(axis=1).iloc[:, -1]


def _multiplicative(earlier: Series, step: Series, settings: Settings) -> pd.Series:
    fit = fit_multiplicative(earlier, settings)
    sizes = step.logs[_rows(step, earlier.names), 1] - fit.log_calibrations
    level = _mean_of_others(sizes, 1 / fit.variability)
    for _ in range(0 if fit.kappa == 2 else 100):
        nearness = ((sizes - level[:, None]) ** 2 + 1e-8) ** (fit.kappa / 2 - 1)
        level = _reweighted(sizes, nearness / fit.variability)
    return pd.Series(level + fit.log_calibrations, earlier.names)


def _reweighted(sizes: Array, weights: Array) -> Array:
    """Row i's weighted mean of the sizes other than the i-th."""
    weights = np.nan_to_num(weights) * (1 - np.eye(len(sizes)))
    total = weights.sum(axis=1)
    return weights @ np.nan_to_num(sizes) / np.where(total > 0, total, np.nan)


def _growth_rate(earlier: Series, step: Series, settings: Settings) -> pd.Series:
    trend = growth_rate_trend(earlier, settings)
    assert trend.chains
    names = trend.series.names
    rows, process_sd = _rows(step, names), trend.chains.pooled[:, : len(names)]
    changes, variances = (values[rows, 0] for values in yearly_changes(step))
    rates = _mean_of_others(changes, 1 / (process_sd**2 + variances))
    rates = np.clip(rates, settings.priors.least_growth, settings.priors.most_growth)
    return pd.Series(step.logs[rows, 0] + np.log(rates).mean(axis=0), names)


def _level(earlier: Series, step: Series, settings: Settings) -> pd.Series:
    trend = level_trend(earlier, settings)
    assert trend.chains
    count, rows = len(earlier.names), _rows(step, earlier.names)
    sigma, chi, _ = np.split(trend.chains.pooled, [count, 2 * count], axis=1)
    offset = log_means(earlier) + chi
    weights = 1 / (sigma**2 + sampling_variance(step.cvs[rows, 1]))
    nu = _mean_of_others(step.logs[rows, 1] - offset, weights, settings.priors.level_sd**-2)
    return pd.Series((nu + offset).mean(axis=0), earlier.names)


def prediction_errors(
    series: Series, predictor: Predictor, settings: Settings, progress: Progress = no_progress
) -> Array:
    """Predicted − observed log values, shaped (index, year); NaN where there is no prediction."""
    errors = np.full(series.logs.shape, np.nan)
    targets = range(max(YEARS_BEFORE, len(series.years) - YEARS_PREDICTED), len(series.years))
    for done, at in enumerate(targets):
        pair = slice(at - 1, at + 1)
        step = replace(series, years=series.years[pair], logs=series.logs[:, pair], cvs=series.cvs[:, pair])
        try:
            predicted = predictor(series.only(years=series.years < series.years[at]), step, settings)
        except InputError:
            continue  # The earlier years alone can't be combined; the table counts what was predicted.
        errors[:, at] = predicted.reindex(series.names).to_numpy() - series.logs[:, at]
        progress((done + 1) / len(targets))
    return errors


def compare_methods(analysis: Analysis, bayesian: bool = False, progress: Progress = no_progress) -> pd.DataFrame:
    """All methods are scored on the same values. Only the multiplicative fits have an AICc."""
    series, settings = analysis.series, replace(analysis.settings, draws=SIDE_DRAWS, weighted=True)
    entries: dict[str, tuple[Predictor, Settings]] = {
        "Multiplicative, unweighted": (_multiplicative, replace(settings, weighted=False)),
        f"Multiplicative, weighted (κ = {settings.kappa:g})": (_multiplicative, settings),
        "Growth-rate model": (_growth_rate, settings),
        "Level model": (_level, settings),
        "The index's own last value": (_last_value, settings),
    }
    errors = {
        name: prediction_errors(series, predictor, own, part_of(progress, step, len(entries)))
        for step, (name, (predictor, own)) in enumerate(entries.items())
        if bayesian or predictor not in (_growth_rate, _level)
    }
    common = np.all([np.isfinite(own) for own in errors.values() if np.isfinite(own).any()], axis=0)
    rows = []
    for name, (predictor, own) in entries.items():
        made = errors[name][common & np.isfinite(errors[name])] if name in errors else np.empty(0)
        row = {"method": name, "predictions": len(made) or None, "rmse": math.nan, "AICc": math.nan}
        row["note"] = "" if len(made) else "Too little overlap to test." if name in errors else "Not tested yet."
        if len(made):
            row["rmse"] = math.sqrt((made**2).mean())
        if predictor is _multiplicative:
            fit = fit_multiplicative(series, own)
            why = selection.why_no_aicc(fit.parameters, int(series.present.sum()))
            row |= {"parameters": fit.parameters, "AICc": fit.aicc, "note": f"{row['note']} {why}".strip()}
        rows.append(row)
    table = selection.ranked(pd.DataFrame(rows).astype({"predictions": "Int64", "parameters": "Int64"}))
    return table[["method", "predictions", "rmse", "parameters", "AICc", "delta", "note"]]
