"""How much the answer leans on the method, on any one index or value, and on the last few years."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.errors import InputError
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.change import Periods, change_in, contrast, periods_of
from fishidx_core.indices.fitting import SIDE_DRAWS, STAND_INS, centre, fit, headline_trend
from fishidx_core.indices.models import (
    GROWTH,
    PAPERS_GROWTH,
    UNWEIGHTED,
    level_model,
    model_of,
    walk_model,
    weighted_model,
)
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import METHODS, Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.statistics.retrospective import MOST_YEARS_REMOVED, EarlierAnswer, Retrospective

MOST_FULL_REFITS = 30
"""Leaving out each of more indices than this uses the samplers' stand-ins, and keeps to the walk on show."""
DECISIVE = math.log(1.25)
Refit = Callable[[Progress], Trend]


def _sampled(series: Series, settings: Settings, progress: Progress) -> Trend:
    return fit(series, settings, progress)[0] if settings.method in STAND_INS else centre(series, settings)


def _on_one_scale(analysis: Analysis, refits: dict[str, Refit], progress: Progress) -> tuple[pd.DataFrame, list[str]]:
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


def kappa_column(analysis: Analysis, kappa: float) -> str:
    """Where `all_methods` puts the weighted fit with this κ."""
    return METHODS["multiplicative"] if kappa == analysis.used.kappa else f"Multiplicative, κ = {kappa:g}"


def all_methods(analysis: Analysis, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """Every method's trend on one scale, and why any is missing. The one on show is not fitted again."""
    used = analysis.used
    level = level_model("t" if used.errors == "t" else "lognormal")
    models = {METHODS["multiplicative"]: weighted_model(used.kappa), PAPERS_GROWTH.title: PAPERS_GROWTH}
    models |= {METHODS["level"]: level, UNWEIGHTED.title: UNWEIGHTED, GROWTH.title: GROWTH}
    models |= {kappa_column(analysis, kappa): weighted_model(kappa) for kappa in (2, 1)}
    refits: dict[str, Refit] = {
        name: partial(_sampled, analysis.series, model.applied(used)) for name, model in models.items()
    }
    if analysis.series.axis == "year" or analysis.walk:
        walk = replace(used, method="random-walk", errors=level.errors, smoothed_change=True)
        refits[METHODS["random-walk"]] = partial(_sampled, analysis.series, walk)
    own = [name for name, model in models.items() if model == model_of(used, None)]
    refits[METHODS["random-walk"] if analysis.walk else own[0]] = lambda _: analysis.trend
    return _on_one_scale(analysis, refits, progress)


def leave_one_out(analysis: Analysis, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """The trend without each index in turn, and why any is missing."""
    names, quick = np.array(analysis.series.names), replace(analysis.used, draws=SIDE_DRAWS, smoothed_change=True)
    if analysis.walk and len(names) > MOST_FULL_REFITS:
        quick = walk_model(analysis.walk.walk, quick.errors or "lognormal").applied(quick)

    def without(name: str, progress: Progress) -> Trend:
        rest = analysis.series.part((names != name)[:, None])
        return centre(rest, quick) if len(names) > MOST_FULL_REFITS else _sampled(rest, quick, progress)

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


def decisive_value(analysis: Analysis) -> DecisiveValue | None:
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


def retrospective(analysis: Analysis, progress: Progress = no_progress) -> Retrospective:
    series, used, peels = analysis.series, replace(analysis.used, draws=SIDE_DRAWS), []
    for removed, year in enumerate(np.unique(series.survey_years[series.present])[-2::-1][:MOST_YEARS_REMOVED], 1):
        with suppress(InputError):
            trend, walk = fit(series.part(series.survey_years <= year), used)
            periods = periods_of(trend.series.years, used)
            back = max(0, periods[1][1] - int(trend.series.years[-1]))
            earlier, later = ((first - back, last - back) for first, last in periods)
            then = change_in(headline_trend(trend, walk, used), (earlier, later))
            now = change_in(analysis.headline_trend, then.periods)
            peels.append(EarlierAnswer(int(year), then.ratio, *then.limits, now.ratio))
        progress(removed / MOST_YEARS_REMOVED)
    caption = (
        f"Each point is the headline from the surveys up to that year. Hindsight is the change between the same "
        f"{series.axis_plural}, from all the data."
    )
    return Retrospective(tuple(peels), f"Later {series.axis_plural} ÷ earlier", caption)
