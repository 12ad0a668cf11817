"""Fitting and validating every model on one series, and scoring them on the same values."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress, part_of
from fishidx_core.errors import InputError
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.fitting import STAND_INS, default_method
from fishidx_core.indices.models import (
    GROWTH,
    MEASURED,
    PAPERS_GROWTH,
    UNWEIGHTED,
    Model,
    level_model,
    model_of,
    walk_models,
    weighted_model,
)
from fishidx_core.indices.multiplicative import fit_multiplicative, trend_of
from fishidx_core.indices.series import Disconnected, Series
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.indices.validation import Predictions, last_values, mean_index, validate
from fishidx_core.indices.walk import fit_walks, why_no_walk
from fishidx_core.indices.walk_trend import walk_trend
from fishidx_core.statistics import scores, selection

STAND_IN_DRAWS = 2000
FEWEST_FORECASTS = 3
SIMPLE_RULES = {"mean-index": "The mean of the scaled indices", "last-value": "The index's own last value"}
"""Skill is measured against the first. The second also follows each index's own lasting errors, which no trend can."""
Heat = tuple[Model, ...]
"""Models that are fitted together, and cached together."""


@dataclass(frozen=True, eq=False)
class Entry:
    model: Model
    trend: Trend | None = None
    """Before any allowance. None if the model can't be fitted."""
    parameters: int | None = None
    aicc: float = math.nan
    why_no_aicc: str = ""
    predictions: Predictions | None = None
    merit: float = math.nan
    """A walk's, by which the default is chosen."""


def shown_model(analysis: Analysis) -> Model:
    if analysis.headline_trend is not analysis.trend:
        return MEASURED
    return model_of(analysis.used, analysis.walk.walk if analysis.walk else None)


def heats(analysis: Analysis) -> list[Heat]:
    """Everything to compare, the model on show first."""
    series, used, found = analysis.series, analysis.used, list[Heat]()
    if series.axis == "year" or analysis.walk:
        found += [walk_models("t")] * (used.errors == "t" and analysis.walk is not None) + [walk_models()]
    shown = model_of(used, analysis.walk.walk if analysis.walk else None)
    if len(series.names) > 1:
        found += [(weighted_model(2), weighted_model(1), UNWEIGHTED, level_model(), GROWTH, PAPERS_GROWTH)]
    found += [] if any(shown in heat for heat in found) else [(shown,)]
    return sorted(found, key=lambda heat: shown not in heat)


def common_settings(used: Settings) -> Settings:
    """Only what the fits depend on, so that they stay cached while other settings change."""
    kept = Settings(floor=used.floor, priors=used.priors, draws=used.draws, seed=used.seed)
    return replace(kept, ages_err_together=used.ages_err_together, shrunk=used.shrunk)


def _entry(series: Series, model: Model, settings: Settings) -> Entry:
    try:
        if model.method in STAND_INS:
            trend = STAND_INS[model.method](series, settings, STAND_IN_DRAWS)
            return Entry(model, trend, why_no_aicc="Bayesian: no AICc")
        fit = fit_multiplicative(series, settings)
    except InputError as error:
        apart = isinstance(error, Disconnected)
        return Entry(model, why_no_aicc="indices don't overlap" if apart else "gaps break the chain")
    return Entry(model, trend_of(fit, settings), fit.parameters, fit.aicc, "too few values" * math.isnan(fit.aicc))


def run_heat(series: Series, heat: Heat, settings: Settings, progress: Progress = no_progress) -> tuple[Entry, ...]:
    walks = [model.walk for model in heat if model.walk]
    fits = fit_walks(series, walks, heat[0].errors == "t") if walks else {}
    entries = []
    for model in heat:
        if model.walk is None:
            entries.append(_entry(series, model, model.applied(settings)))
        elif fit := fits.get(model.walk):
            entries.append(Entry(model, walk_trend(fit, settings), fit.parameters, fit.aicc, merit=fit.merit))
        elif model.walk.extra_variance != "each" or len(series.names) > 1:
            entries.append(Entry(model, why_no_aicc=why_no_walk(series, model.walk)))
    predictions = validate(series, tuple(entry.model for entry in entries if entry.trend), settings, progress)
    return tuple(replace(entry, predictions=predictions.get(entry.model)) for entry in entries)


@dataclass(frozen=True, eq=False)
class Contest:
    analysis: Analysis
    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, analysis: Analysis, results: Iterable[tuple[Entry, ...]]) -> "Contest":
        entries = tuple(entry for result in results for entry in result)
        if len(analysis.series.names) == 1:
            entries = (
                Entry(MEASURED, None, why_no_aicc="nothing is fitted", predictions=last_values(analysis.series)),
                *entries,
            )
        return cls(analysis, entries)

    @cached_property
    def default(self) -> Model:
        """What the page shows until another model is chosen."""
        series = self.analysis.series
        walks = [entry for entry in self.entries if entry.model in walk_models() and entry.trend]
        if len(series.names) == 1:
            return MEASURED
        if default_method(series) == "random-walk":
            return min(walks, key=lambda entry: entry.merit).model
        return weighted_model(2)

    @cached_property
    def simple_rules(self) -> dict[str, Predictions]:
        return {"mean-index": mean_index(self.analysis.series), "last-value": last_values(self.analysis.series)}

    @cached_property
    def scored(self) -> tuple[dict[Model, Predictions], Array]:
        """The models that forecast most of the values, and a mask of the values that all of those forecast."""
        made = {entry.model: entry.predictions for entry in self.entries if entry.predictions}
        counts = {model: int(np.isfinite(own.logs).sum()) for model, own in made.items()}
        enough = {model: own for model, own in made.items() if counts[model] > max(counts.values()) / 2}
        return enough, np.all(
            [np.isfinite(own.logs) for own in [*self.simple_rules.values(), *enough.values()]], axis=0
        )

    def _forecasts_of(self, key: str, predictions: Predictions) -> pd.DataFrame:
        series, cells = self.analysis.series, self.scored[1]
        logs, reach = predictions.logs[cells], selection.NORMAL_95 * predictions.sd[cells]
        about = dict(model=key, year=series.survey_years[cells], index=np.array(series.names)[np.nonzero(cells)[0]])
        limits = dict(observed=series.logs[cells], predicted=logs, lower=logs - reach, upper=logs + reach)
        return pd.DataFrame(about | {name: np.exp(np.clip(own, -700, 700)) for name, own in limits.items()})

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        """model, year (of the survey), index, observed, predicted, lower and upper. The simple rules come last."""
        parts = [self._forecasts_of(model.key, own) for model, own in self.scored[0].items()]
        parts += [self._forecasts_of(key, own) for key, own in self.simple_rules.items()]
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def losses(self) -> pd.DataFrame:
        """Mean squared log errors, by year and model."""
        rows = self.forecasts.assign(loss=np.log(self.forecasts["predicted"] / self.forecasts["observed"]) ** 2)
        return rows.groupby(["year", "model"])["loss"].mean().unstack()

    def _scores(self, predictions: Predictions | None) -> dict[str, object]:
        cells, observed = self.scored[1], self.analysis.series.logs
        if predictions is None or cells.sum() < FEWEST_FORECASTS:
            return dict(predictions=None, rmse=math.nan, skill=math.nan, ranges_held=math.nan)
        errors, simple = (
            pd.Series((own.logs - observed)[cells]) for own in (predictions, self.simple_rules["mean-index"])
        )
        held = (errors.abs() / predictions.sd[cells]).dropna() <= selection.NORMAL_95
        rmse, skill = math.sqrt((errors**2).mean()), scores.skill(errors**2, simple**2)
        return dict(predictions=len(errors), rmse=rmse, skill=skill, ranges_held=held.mean())

    @cached_property
    def table(self) -> pd.DataFrame:
        """By key. The walks and the multiplicative fits have different likelihoods, and are ranked apart."""
        rows = {
            entry.model.key: dict(method=entry.model.title, family=entry.model.method, note=entry.why_no_aicc)
            | dict(parameters=entry.parameters, AICc=entry.aicc)
            | self._scores(self.scored[0].get(entry.model))
            for entry in self.entries
        }
        for key, own in self.simple_rules.items():
            rows[key] = dict(method=SIMPLE_RULES[key], family="", note="nothing is fitted") | self._scores(own)
        table = pd.DataFrame.from_dict(rows, orient="index").astype({"predictions": "Int64", "parameters": "Int64"})
        table = selection.ranked(table, table["family"])
        columns = ["method", "predictions", "rmse", "parameters", "AICc", "delta", "note"]
        return table[[*columns, "akaike_weight", "skill", "ranges_held"]]


def hold(analysis: Analysis, progress: Progress = no_progress) -> Contest:
    todo, settings = heats(analysis), common_settings(analysis.used)
    steps = (part_of(progress, step, len(todo)) for step in range(len(todo)))
    return Contest.of(analysis, [run_heat(analysis.series, heat, settings, next(steps)) for heat in todo])


def compare_methods(analysis: Analysis, bayesian: bool = False, progress: Progress = no_progress) -> pd.DataFrame:
    """Every model's AICc and forecast scores. The Bayesian ones are tested whatever `bayesian` says."""
    table = hold(analysis, progress).table
    first = [UNWEIGHTED.key, weighted_model(analysis.used.kappa).key, PAPERS_GROWTH.key, "level", "last-value"]
    order = [key for key in dict.fromkeys([*first, *table.index]) if key in table.index]
    return table.loc[order].reset_index(drop=True)
