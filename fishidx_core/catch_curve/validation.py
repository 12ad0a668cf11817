"""Forward validation, in which each sample is forecast from the same source's earlier ones; and the retrospective."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models import MODELS, model
from fishidx_core.catch_curve.models.base import Forecast, Outlook
from fishidx_core.catch_curve.models.cases import Cases, stand_in
from fishidx_core.catch_curve.prepare.design import Grouped
from fishidx_core.catch_curve.prepare.sample import AgeSample, series, to_plus_class
from fishidx_core.catch_curve.prepare.suggestion import prepared
from fishidx_core.catch_curve.present.headline import widened
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.data import Table
from fishidx_core.display.text import counted, number
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import retrospective as looking_back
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


@dataclass(frozen=True, eq=False, repr=False)
class Validation:
    forecasts: pd.DataFrame
    """A row for each model or simple rule, year forecast and age group. The values are shares."""
    losses: pd.DataFrame
    """By year and model: the sum over ages of the gap between forecast and observed cumulative shares, in years."""
    why_none: str = ""
    """In a few words, when nothing could be forecast."""

    def __repr__(self) -> str:
        return f"<{self.sentence} See .scores>"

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
                shares.get(key, math.nan),
                own.count(),
            )
            for key, own in self.losses.items()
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
            require(later.amounts[data.youngest_age :].any(), "The later sample has no fish old enough.")
            require(later.plus_age is None or later.plus_age >= data.first_ages[-1], "Its plus group hides these ages.")
            observed, widths = _in_groups(data, later.amounts), np.diff(data.first_ages)
            losses[later.year] = {
                key: np.abs(np.cumsum(one.shares - observed))[:-1] @ widths for key, one in forecasts.items()
            }
            for key, one in forecasts.items():
                draws = np.full((1, len(observed)), np.nan) if one.draws is None else one.draws
                groups = zip(data.labels, observed, one.shares, *np.quantile(draws, [0.025, 0.975], 0), strict=True)
                rows += [(key, earlier[-1].year, later.year, *group) for group in groups]
        progress((step + 1) / len(positions))
    why_none = ONE_SAMPLE if len(samples) < 2 else UNFIT if positions else TURNED_OFF
    by_year = pd.DataFrame.from_dict(losses, orient="index")
    return Validation(pd.DataFrame(rows, columns=COLUMNS), by_year, "" if losses else why_none)


def _forecasts(earlier: Sequence[AgeSample], year: int, settings: Settings) -> tuple[Grouped, dict[str, Forecast]]:
    """The later sample gives its year and nothing else."""
    ready, made = prepared(earlier, settings, rough=True), dict[str, Forecast]()
    data, last = ready.data, replace(earlier[-1], ending=ready.sample.ending)
    require(Cases(ready) and last.amounts[data.youngest_age :].any(), "No model can be fitted.")
    outlook = Outlook(data, last, year - (last.year or 0), np.random.default_rng([abs(settings.seed), year]), made)
    for key in MODELS:
        with suppress(InputError):
            made[key] = made.get(own := stand_in(key, ready)) or ready.fit(model(own)).forecast(outlook)
    rules = {LAST_SAMPLE: last.amounts, AGED_FORWARD: _aged_forward(last, outlook.gap, ready.fully_caught_age)}
    return data, made | {rule: Forecast(_in_groups(data, amounts)) for rule, amounts in rules.items()}


def _in_groups(data: Grouped, amounts: Array) -> Array:
    """Amounts at each age from 0, as shares of the groups. They must include a fish old enough."""
    starts = data.first_ages - data.youngest_age
    totals = np.add.reduceat(to_plus_class(amounts[data.youngest_age :], starts[-1]), starts)
    return totals / totals.sum()


def _aged_forward(last: AgeSample, gap: int, first_age: int) -> Array:
    """Fully caught fish move up by the gap, and share what those ages held before. Younger ages stay as they were."""
    amounts = np.pad(last.amounts, (0, gap))
    moved = np.pad(last.amounts, (gap, 0))[first_age + gap :]
    if last.ending == "stops":
        moved[-gap:] = 0
    if moved.any():
        amounts[first_age + gap :] = moved * amounts[first_age + gap :].sum() / moved.sum()
    return amounts


def retrospective(fitted: Fitted, progress: Progress = no_progress) -> looking_back.Retrospective:
    settings, present = fitted.settings, fitted.data.sample
    # Judging the oldest age afresh each time would show as a lean in Z.
    oldest_age = settings.oldest_age if present.ending == "complete" else present.ending
    settings = replace(settings, design=settings.design.for_another_year, oldest_age=oldest_age)
    samples = series(fitted.table, settings.year, settings.source, settings.sample_size)

    def refit(year: int) -> tuple[float, float, float, float]:
        then = prepared([one for one in samples if (one.year or 0) <= year], settings)
        since = prepared(samples, replace(settings, pooled_years=(present.year or 0) - then.sample.years[0] + 1))
        early, late = (one.fit(model(stand_in(fitted.model, one))) for one in (then, since))
        return *widened((early.z, *early.z_interval), settings.allowance), late.z

    caption = (
        "Later samples can't change an earlier one's catch curve, so hindsight pools the samples used then with all "
        "that came after. A real change in Z therefore shows as a lean too."
    )
    years = [one.year or 0 for one in samples]
    return looking_back.retrospective(years, refit, "Mortality Z (per year)", caption, progress)
