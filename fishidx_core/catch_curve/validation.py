"""Forward validation: each sample is forecast from the same source's earlier ones."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.catch_curve import forecast
from fishidx_core.catch_curve.design import Grouped
from fishidx_core.catch_curve.fit import MODELS, averaging_weights, fit_models, name_for
from fishidx_core.catch_curve.oldest import prepared
from fishidx_core.catch_curve.random_classes import random_classes
from fishidx_core.catch_curve.sample import AgeSample, series
from fishidx_core.catch_curve.settings import AVERAGE, RANDOM_CLASSES, Settings
from fishidx_core.catch_curve.suggestion import completed, line_start
from fishidx_core.data import Table
from fishidx_core.display.text import counted, number
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.scores import skill

LAST_SAMPLE = "last sample"
AGED_FORWARD = "last sample, aged forward"
ONE_SAMPLE, UNFIT, TURNED_OFF = "Takes two samples", "Earlier samples won't fit", "Turned off"
WHY_NONE = {
    ONE_SAMPLE: "It takes two samples to test a forecast, and this one has no earlier sample from its source.",
    UNFIT: "No forecast is tested: the earlier samples have too few ages to fit, or to compare with the next.",
    TURNED_OFF: "No forecast is tested: the number of samples to forecast is set to 0.",
}
COLUMNS = ["model", "from_year", "year", "ages", "observed", "predicted", "lower", "upper"]
SCORES = ["forecast_error", "skill", "skill_aged_forward", "ranges_held", "samples_forecast"]


@dataclass(frozen=True, eq=False)
class Validation:
    forecasts: pd.DataFrame
    """A row for each model or simple rule, year forecast and age group. The values are shares."""
    losses: pd.DataFrame
    """By year and model: the sum over ages of the gap between forecast and observed cumulative shares, in years."""
    why_none: str = ""
    """In a few words, when nothing could be forecast."""

    @cached_property
    def scores(self) -> pd.DataFrame:
        """By model, with the two simple rules."""
        ranged = self.forecasts.dropna(subset="lower")
        held = ranged["observed"].between(ranged["lower"] - 1e-12, ranged["upper"] + 1e-12)
        shares = held.groupby(ranged["model"]).mean()
        rows = [
            (
                own.mean(),
                skill(own, self.losses[LAST_SAMPLE]),
                skill(own, self.losses[AGED_FORWARD]),
                shares.get(model, math.nan),
                own.count(),
            )
            for model, own in self.losses.items()
        ]
        return pd.DataFrame(rows, list(self.losses), SCORES, float).astype({"samples_forecast": "Int64"})

    @property
    def sentence(self) -> str:
        if self.why_none:
            return WHY_NONE[self.why_none]
        last, aged = map(number, self.scores.loc[[LAST_SAMPLE, AGED_FORWARD], "forecast_error"])
        return (
            f"{counted(len(self.losses), 'sample')} of this source {'were' if len(self.losses) > 1 else 'was'} "
            "forecast from earlier ones. The error is the area between the forecast and observed cumulative shares "
            f"at age, in years. The last sample as it was erred by {last}, and aged forward by {aged}."
        )


def for_validating(settings: Settings) -> Settings:
    """Without what describes the latest sample alone, which no forecast of it may know."""
    return replace(settings.for_fitting, design=settings.design.for_another_year)


def validate(table: Table, settings: Settings = Settings(), progress: Progress = no_progress) -> Validation:
    """For the chosen sample's source, up to its year."""
    settings.check()
    settings = for_validating(settings)
    samples = series(table, settings.year, settings.source, settings.sample_size)
    positions = range(max(1, len(samples) - settings.validate_samples), len(samples))
    rows, losses = [], {}
    for step, position in enumerate(positions):
        earlier, later = samples[:position], samples[position]
        with suppress(InputError):
            data, forecasts = _forecasts(earlier, later.year or 0, settings)
            _require_comparable(data, later)
            observed = forecast.in_groups(data, later.amounts)
            widths = np.diff(data.first_ages)
            losses[later.year] = {
                model: np.abs(np.cumsum(one.shares - observed))[:-1] @ widths for model, one in forecasts.items()
            }
            for model, one in forecasts.items():
                groups = zip(data.labels, observed, one.shares, *one.limits, strict=True)
                rows += [(model, earlier[-1].year, later.year, *group) for group in groups]
        progress((step + 1) / len(positions))
    why_none = ONE_SAMPLE if len(samples) < 2 else UNFIT if positions else TURNED_OFF
    return Validation(
        pd.DataFrame(rows, columns=COLUMNS),
        pd.DataFrame.from_dict(losses, orient="index"),
        "" if losses else why_none,
    )


def _require_comparable(data: Grouped, later: AgeSample) -> None:
    require(later.amounts[data.youngest_age :].any(), "The later sample has no fish old enough.")
    require(later.plus_age is None or later.plus_age >= data.first_ages[-1], "Its plus group hides these ages.")


def _forecasts(
    earlier: Sequence[AgeSample], year: int, settings: Settings
) -> tuple[Grouped, dict[str, forecast.Forecast]]:
    """The later sample gives its year and nothing else."""
    sample = prepared(earlier, settings)
    last = replace(earlier[-1], ending=sample.ending)
    data, gap = completed(sample, settings), year - (sample.year or 0)
    fits, _ = fit_models(data, settings.seed, rough=True)
    require(fits and last.amounts[data.youngest_age :].any(), "No model can be fitted.")
    random, first = np.random.default_rng([abs(settings.seed), year]), line_start(sample, settings)
    found = {name: forecast.by_case(fit, gap, random) for name, fit in fits.items()}
    weights = averaging_weights(fits)
    found[AVERAGE] = forecast.mixture([found[name] for name in weights], np.array(list(weights.values())), random)
    found |= {name: found[name_for(data, name)] for name in MODELS if name_for(data, name) in fits}
    with suppress(InputError):
        found[RANDOM_CLASSES] = forecast.by_random_classes(random_classes(sample, first), data, last, gap, random)
    found[LAST_SAMPLE] = forecast.as_it_was(data, last)
    found[AGED_FORWARD] = forecast.aged_forward(data, last, gap, first)
    return data, found
