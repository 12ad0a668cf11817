"""How much the answer leans on the method and on any one index or value; and the newest year class on its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from fishidx_core import InputError
from fishidx_core.aliases import Array, Progress, no_progress, part_of
from fishidx_core.errors import require
from fishidx_core.indices.change import Periods, change_in, contrast
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.models import METHODS, selected
from fishidx_core.indices.models.base import IndexModel
from fishidx_core.indices.models.bayesian import Bayesian
from fishidx_core.indices.models.growth_rate import GrowthRate
from fishidx_core.indices.models.multiplicative import fit_multiplicative
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import SIDE_DRAWS, Indices

MOST_FULL_REFITS = 30
"""Leaving out each of more indices than this uses the samplers' stand-ins, and keeps to the model on show."""
DECISIVE = math.log(1.25)
GRID_POINTS = 2000
DENSITY_POINTS = 300
FEWEST_RESIDUALS = 3
Refit = Callable[[Progress], Trend]


def centre(series: Series, used: Settings) -> Trend:
    """A quick refit for the headline's estimate alone, in which stand-ins take the samplers' place."""
    problem = Indices(series, used)
    return problem.fit(selected(problem, used)).centre


def _line(problem: Indices, settings: Settings, progress: Progress) -> Trend:
    fit = problem.fit(selected(problem, settings).drawn)
    return fit.trend(progress) if isinstance(fit.model, Bayesian) else fit.centre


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
    lines = (line for method in METHODS.values() for line in method.lines(analysis.series, analysis.used).items())
    return _on_one_scale(analysis, {name: partial(_line, analysis.problem, own) for name, own in lines}, progress)


def leave_one_out(analysis: Fitted, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """The trend without each index in turn, and why any is missing."""
    names, settings = np.array(analysis.series.names), replace(analysis.used, draws=SIDE_DRAWS)

    def without(name: str, progress: Progress) -> Trend:
        rest = analysis.series.part((names != name)[:, None])
        if len(names) > MOST_FULL_REFITS:
            return centre(rest, analysis.shown_model.applied(settings))
        return _line(Indices(rest, settings), settings, progress)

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
    shares = series.present * trend.shares[:, None]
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
        before = change_in(analysis.fit.centre, change.periods).ratio
        moved = change_in(centre(series.part(~cell), analysis.used), change.periods).ratio / before
    except InputError:
        return DecisiveValue(name, year, math.nan) if min(len(change.earlier), len(change.later)) == 1 else None
    return DecisiveValue(name, year, change.ratio * moved) if abs(math.log(moved)) > enough else None


@dataclass(frozen=True, eq=False)
class Newest:
    year: int
    indices: list[str]
    curves: pd.DataFrame = field(repr=False)
    """`size`, against the geometric mean of the earlier ones, and the three cumulative probabilities."""

    @property
    def table(self) -> pd.DataFrame:
        curves = self.curves.set_index("size")
        rows = [(evidence, *np.interp([0.5, 0.025, 0.975], own, curves.index)) for evidence, own in curves.items()]
        return pd.DataFrame(rows, columns=["evidence", "median", "lower", "upper"])


def _bandwidth(values: Array) -> float:
    """Silverman's rule of thumb."""
    sd, quartiles = values.std(ddof=1), np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34
    return max(0.9 * (min(sd, quartiles) if quartiles > 1e-6 else sd) * len(values) ** -0.2, 1e-3)


def _log_density(at: Array, values: Array) -> Array:
    """A Gaussian kernel density up to a constant. In logs, so that far tails still multiply."""
    return logsumexp(-0.5 * ((at[:, None] - values) / _bandwidth(values)) ** 2, axis=1)


def sampled(analysis: Fitted, progress: Progress = no_progress) -> tuple[IndexModel, Trend]:
    """A fit that has posterior process errors: the one on show if it has, or else Conn's growth-rate model."""
    model = analysis.shown_model if isinstance(analysis.shown_model, Bayesian) else GrowthRate()
    return model, analysis.problem.fit(model).trend(progress)


def process_densities(trend: Trend) -> pd.DataFrame:
    """By process SD, a column for each index. Kernels are reflected at zero, below which no SD lies."""
    assert trend.chains
    names = trend.series.names
    draws = trend.chains.draws[:, :, : len(names)].reshape(-1, len(names)).T
    grid = np.linspace(0, 1.2 * np.quantile(draws, 0.975, axis=1).max(), DENSITY_POINTS)

    def density(own: Array) -> Array:
        both_sides = np.exp(_log_density(grid, own)) + np.exp(_log_density(-grid, own))
        return both_sides / (len(own) * _bandwidth(own) * math.sqrt(2 * math.pi))

    return pd.DataFrame(dict(zip(names, map(density, draws), strict=True)), grid)


def newest_year_class(series: Series, settings: Settings) -> Newest:
    earlier = series.linked().part(series.years < series.years[-1])
    fit = fit_multiplicative(earlier, settings)
    latest = dict(zip(series.names, series.logs[:, -1], strict=True))
    # A value that was alone in its year has a residual of zero, which says nothing about its error.
    shared = earlier.present & (earlier.present.sum(axis=0) > 1)
    implied = {
        name: latest[name] - calibration - residuals[keep]
        for name, calibration, residuals, keep in zip(
            earlier.names, fit.log_calibrations, fit.residuals, shared, strict=True
        )
        if np.isfinite(latest[name]) and keep.sum() >= FEWEST_RESIDUALS
    }
    require(
        implied,
        f"No index of {series.axis} {series.years[-1]} has {FEWEST_RESIDUALS} earlier values to judge its errors by.",
    )
    samples = [fit.log_sizes, *implied.values()]
    margin = 4 * max(map(_bandwidth, samples))
    grid = np.linspace(min(map(min, samples)) - margin, max(map(max, samples)) + margin, GRID_POINTS)
    history = _log_density(grid, fit.log_sizes)
    indices = np.sum([_log_density(grid, values) for values in implied.values()], axis=0)
    densities = {"History alone": history, "New indices alone": indices, "Both": history + indices}
    curves = {name: np.cumsum(mass := softmax(logs)) - mass / 2 for name, logs in densities.items()}
    return Newest(int(series.years[-1]), list(implied), pd.DataFrame({"size": np.exp(grid)} | curves))
