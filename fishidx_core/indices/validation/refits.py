"""How much the answer leans on the model, on any one index or value, and on the last few years."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from fishidx_core import InputError
from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.indices.change import Periods, change_in, contrast, periods_of
from fishidx_core.indices.fitting import Fitted, centre, fit_series
from fishidx_core.indices.models import MODELS, model
from fishidx_core.indices.models.random_walk import headline_trend
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.prepare.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics import retrospective as hindsight

SIDE_DRAWS = 800
"""For refits that are not the main result."""
MOST_FULL_REFITS = 30
"""Leaving out each of more indices than this uses the samplers' stand-ins, and keeps to the variant on show."""
DECISIVE = math.log(1.25)
Refit = Callable[[Progress], Trend]


def _refit(series: Series, settings: Settings, progress: Progress) -> Trend:
    own = model(settings.method)
    return own.fit(series, settings, progress) if own.sampled else own.quick_fit(series, settings)


def _on_one_scale(analysis: Fitted, refits: dict[str, Refit], progress: Progress) -> tuple[pd.DataFrame, list[str]]:
    """Each refit, scaled to the main trend's geometric mean over the years that they share."""
    main = pd.Series(analysis.trend.estimate / analysis.display_scale, analysis.trend.series.years)
    columns, notes = {}, []
    for step, (name, refit) in enumerate(refits.items()):
        try:
            trend = refit(part_of(progress, step, len(refits)))
            sizes = pd.Series(trend.estimate, trend.series.years)
            columns[name] = sizes * np.exp(np.log(main / sizes).mean())
        except InputError as error:
            notes.append(f"{name}: {error}")
        progress((step + 1) / len(refits))
    years = pd.RangeIndex(analysis.series.years[0], analysis.series.years[-1] + 1, name="year")
    return pd.DataFrame(columns, years).reset_index(), notes


def all_methods(analysis: Fitted, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """Every model's trend on one scale, and why any is missing. The one on show is not fitted again."""
    series, used = analysis.series, analysis.used
    refits: dict[str, Refit] = {
        name: (lambda _: analysis.trend) if own == used else partial(_refit, series, own)
        for one in MODELS
        for name, own in one.trend_lines(series, used).items()
    }
    return _on_one_scale(analysis, refits, progress)


def leave_one_out(analysis: Fitted, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """The trend without each index in turn, and why any is missing."""
    names, settings = np.array(analysis.series.names), replace(analysis.used, draws=SIDE_DRAWS)

    def without(name: str, progress: Progress) -> Trend:
        rest = analysis.series.part((names != name)[:, None])
        if len(names) > MOST_FULL_REFITS:
            return centre(rest, analysis.variant.applied(settings))
        return _refit(rest, settings, progress)

    return _on_one_scale(analysis, {f"Without {name}": partial(without, name) for name in names}, progress)


@dataclass(frozen=True)
class DecisiveValue:
    index: str
    year: int
    without: float
    """The headline's ratio for the same years once it is left out; NaN if nothing is then left to compare."""


def _likeliest_value(trend: Trend, periods: Periods) -> tuple[int, int, float]:
    """The value whose loss would most move an unsmoothed change: its row, its column, and that move in logs."""
    series, weights = trend.series, contrast(trend.series.years, periods)
    gaps = series.logs - np.nanmean(series.logs - np.log(trend.estimate), axis=1, keepdims=True)
    shares = series.present * trend.trust[["share_of_weight"]].to_numpy()
    shares = shares / shares.sum(axis=0)
    levels = np.nansum(shares * gaps, axis=0)
    moves = np.nan_to_num(weights * (gaps - levels) * shares / np.maximum(1 - shares, 1e-12))
    for period in (weights < 0, weights > 0):
        alone = period & (series.present.sum(axis=0) == 1)
        lost = (levels[alone] - levels[period].mean()) / (period.sum() - 1) if period.sum() > 1 else 1e9
        moves[:, alone] = series.present[:, alone] * lost
    row, column = np.unravel_index(np.abs(moves).argmax(), moves.shape)
    return int(row), int(column), float(abs(moves[row, column]))


def decisive_value(analysis: Fitted) -> DecisiveValue | None:
    """A value without which the change would move by a quarter, by half of itself, and by its standard error."""
    trend, change = analysis.headline_trend, analysis.change
    spread = float(np.log(change.sampling_draws).std()) if len(change.draws) else 0.0
    enough = max(DECISIVE, abs(math.log(change.ratio)) / 2, spread)
    row, column, move = _likeliest_value(trend, change.periods)
    if move < enough:
        return None
    series, name, year = analysis.series, trend.series.names[row], int(trend.series.years[column])
    cell = (np.array(series.names) == name)[:, None] & (series.years == year)
    try:
        before = change_in(centre(series, analysis.used), change.periods).ratio if trend.chains else change.ratio
        moved = change_in(centre(series.part(~cell), analysis.used), change.periods).ratio / before
    except InputError:
        return DecisiveValue(name, year, math.nan) if min(len(change.earlier), len(change.later)) == 1 else None
    return DecisiveValue(name, year, change.ratio * moved) if abs(math.log(moved)) > enough else None


def retrospective(analysis: Fitted, progress: Progress = no_progress) -> hindsight.Retrospective:
    series, used = analysis.series, replace(analysis.used, draws=SIDE_DRAWS)

    def refit(year: int) -> tuple[float, float, float, float]:
        trend = fit_series(series.part(series.survey_years <= year), used)
        periods = periods_of(trend.series.years, used)
        back = max(0, periods[1][1] - int(trend.series.years[-1]))
        earlier, later = ((first - back, last - back) for first, last in periods)
        then = change_in(headline_trend(trend, used), (earlier, later))
        return then.ratio, *then.limits, change_in(analysis.headline_trend, then.periods).ratio

    caption = (
        f"Each point is the headline from the surveys up to that year. Hindsight is the change between the same "
        f"{series.axis_plural}, from all the data."
    )
    quantity = f"Later {series.axis_plural} ÷ earlier"
    return hindsight.retrospective(series.survey_years[series.present], refit, quantity, caption, progress)
