"""Forward validation in calendar time: each of the last survey years is forecast from earlier surveys alone."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
import pandas as pd

from fishidx_core import InputError
from fishidx_core.aliases import Array, Progress, no_progress, part_of
from fishidx_core.indices.fitting import Fitted, default_method
from fishidx_core.indices.models import MODELS, model
from fishidx_core.indices.models.base import Variant
from fishidx_core.indices.models.forecast import Fold, Forecast, last_values, mean_index
from fishidx_core.indices.models.growth_rate import AS_PUBLISHED
from fishidx_core.indices.models.level import Level
from fishidx_core.indices.models.multiplicative import UNWEIGHTED, weighted
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.prepare.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics import selection
from fishidx_core.statistics.selection import NORMAL_95

YEARS_PREDICTED = 8
YEARS_BEFORE = 5
VALUES_BEFORE = 3
FEWEST_FORECASTS = 3
SIMPLE_RULES = {
    "mean-index": ("The mean of the scaled indices", mean_index),
    "last-value": ("The index's own last value", last_values),
}
"""Skill is measured against the first. The second also follows each index's own lasting errors, which no trend can."""


@dataclass(frozen=True, eq=False)
class Candidate:
    variant: Variant
    trend: Trend | None
    """Before any allowance. None if it can't be fitted."""
    why_no_aicc: str
    predictions: Array
    """The logs forecast and their SDs, each shaped like the series; NaN where there is none."""


def folds(series: Series) -> Iterator[Fold]:
    when = series.survey_years
    for year in np.unique(when[series.present])[YEARS_BEFORE:][-YEARS_PREDICTED:].tolist():
        with suppress(InputError):
            earlier = series.part(when < year, VALUES_BEFORE)
            index, column = np.nonzero(series.present & (when == year) & np.isin(series.names, earlier.names)[:, None])
            if len(index):
                yield Fold(earlier, series, (index, column))


def _laid_out(series: Series, forecasts: Iterable[tuple[Fold, Forecast | None]]) -> Array:
    predictions = np.full((2, *series.logs.shape), np.nan)
    for fold, forecast in forecasts:
        predictions[:, *fold.cells] = forecast or np.nan
    return predictions


def batches(fitted: Fitted) -> list[tuple[Variant, ...]]:
    """Everything to compare. One model's variants with the same errors are fitted together, and cached together."""
    variants = [variant for one in MODELS for variant in one.variants(fitted.series, fitted.used)]
    found = [tuple(own) for _, own in groupby(variants, lambda one: (one.choices.method, one.choices.errors))]
    return found + [(fitted.variant,)] * (fitted.variant not in variants)


def batch_settings(used: Settings) -> Settings:
    """Only what the fits depend on, so that they stay cached while other settings change."""
    kept = Settings(floor=used.floor, priors=used.priors, draws=used.draws, seed=used.seed, allowance=0, exponent_sd=0)
    return replace(kept, ages_err_together=used.ages_err_together, shrunk=used.shrunk)


def validate_batch(
    series: Series, variants: tuple[Variant, ...], settings: Settings, progress: Progress = no_progress
) -> tuple[Candidate, ...]:
    own, forecasts, candidates = model(variants[0].choices.method), [], []
    fits = own.fit_each(series, variants, settings)
    possible = [variant for variant, fit in fits.items() if isinstance(fit, Trend)]
    for done, fold in enumerate(folds(series) if possible else (), 1):
        forecasts.append((fold, own.forecast_each(fold, possible, settings)))
        progress(done / YEARS_PREDICTED)
    for variant, fit in fits.items():
        predictions = _laid_out(series, ((fold, made.get(variant)) for fold, made in forecasts))
        if isinstance(fit, Trend):
            why = "too few values" if fit.parameters else own.why_no_aicc
            candidates.append(Candidate(variant, fit, why * math.isnan(fit.aicc), predictions))
        else:
            candidates.append(Candidate(variant, None, fit, predictions))
    return tuple(candidates)


@dataclass(frozen=True, eq=False)
class Validation:
    """Every candidate, scored on the same values."""

    fitted: Fitted
    candidates: tuple[Candidate, ...]

    @cached_property
    def default(self) -> Variant:
        """What the page shows until another model is chosen."""
        trends = {one.variant: one.trend for one in self.candidates if one.trend}
        return model(default_method(self.fitted.series)).leader(trends)

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        """model, year (of the survey), index, observed, predicted, lower and upper. The simple rules come last.

        A model that forecasts under half of the values is left out, and then any value that one of the rest misses.
        """
        series, made = self.fitted.series, {one.variant.key: one.predictions for one in self.candidates}
        counts = {key: np.isfinite(own[0]).sum() for key, own in made.items()}
        made = {key: own for key, own in made.items() if counts[key] > max(counts.values()) / 2}
        years = list(folds(series))
        for key, (_, rule) in SIMPLE_RULES.items():
            made[key] = _laid_out(series, ((fold, rule(fold)) for fold in years))
        cells = np.isfinite([own[0] for own in made.values()]).all(axis=0)
        logs, sd = np.concatenate([own[:, cells] for own in made.values()], axis=1)
        about = dict(year=series.survey_years[cells], index=np.array(series.names)[np.nonzero(cells)[0]])
        about["observed"] = np.exp(series.logs[cells])
        limits = dict(predicted=logs, lower=logs - NORMAL_95 * sd, upper=logs + NORMAL_95 * sd)
        return pd.DataFrame(
            dict(model=np.repeat(list(made), cells.sum()))
            | {name: np.tile(own, len(made)) for name, own in about.items()}
            | {name: np.exp(np.clip(own, -700, 700)) for name, own in limits.items()}
        )

    @cached_property
    def _squared_errors(self) -> pd.Series:
        return np.log(self.forecasts["predicted"] / self.forecasts["observed"]) ** 2

    @cached_property
    def losses(self) -> pd.DataFrame:
        """Mean squared log errors, by year and model."""
        return self._squared_errors.groupby([self.forecasts["year"], self.forecasts["model"]]).mean().unstack()

    def _scores(self) -> pd.DataFrame:
        rows = self.forecasts
        held = rows["observed"].between(rows["lower"], rows["upper"]).astype(float).where(rows["lower"].notna())
        found = self._squared_errors.groupby(rows["model"]).agg(predictions="size", loss="mean")
        found = found[found["predictions"] >= FEWEST_FORECASTS]
        simple = found["loss"].get("mean-index") or math.nan
        return found.assign(
            rmse=found["loss"] ** 0.5, skill=1 - found["loss"] / simple, ranges_held=held.groupby(rows["model"]).mean()
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """By key. Each model has a likelihood of its own, so only its own variants are ranked together."""
        rows = {
            one.variant.key: dict(method=one.variant.title, family=one.variant.choices.method, note=one.why_no_aicc)
            | (dict(parameters=one.trend.parameters, AICc=one.trend.aicc) if one.trend else {})
            for one in self.candidates
        }
        rows |= {key: dict(method=name, family="", note="nothing is fitted") for key, (name, _) in SIMPLE_RULES.items()}
        table = pd.DataFrame(list(rows.values()), list(rows)).join(self._scores())
        table = selection.ranked(table, table["family"]).astype({"predictions": "Int64", "parameters": "Int64"})
        columns = ["method", "predictions", "rmse", "parameters", "AICc", "delta", "note"]
        return table[[*columns, "akaike_weight", "skill", "ranges_held"]]


def validate(fitted: Fitted, progress: Progress = no_progress) -> Validation:
    todo, settings, candidates = batches(fitted), batch_settings(fitted.used), list[Candidate]()
    for step, batch in enumerate(todo):
        candidates += validate_batch(fitted.series, batch, settings, part_of(progress, step, len(todo)))
    return Validation(fitted, tuple(candidates))


def compare_methods(analysis: Fitted, bayesian: bool = False, progress: Progress = no_progress) -> pd.DataFrame:
    """Every model's AICc and forecast scores. The Bayesian ones are tested whatever `bayesian` says."""
    table = validate(analysis, progress).table
    # Scripts written for the first release read its five rows by position.
    first = [UNWEIGHTED.key, weighted(analysis.used.kappa).key, AS_PUBLISHED.key, Level.key, "last-value"]
    order = [key for key in dict.fromkeys([*first, *table.index]) if key in table.index]
    return table.loc[order].reset_index(drop=True)
