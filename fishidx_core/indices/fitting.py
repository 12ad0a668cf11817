"""Which method the settings come to, and fitting it to a series."""

from dataclasses import replace

import numpy as np

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.text import listed
from fishidx_core.errors import require
from fishidx_core.indices.approximate import growth_rate_stand_in, level_stand_in
from fishidx_core.indices.growth_rate import growth_rate_trend
from fishidx_core.indices.level import level_trend
from fishidx_core.indices.multiplicative import fit_multiplicative, multiplicative_trend, trend_of
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import ALLOWANCE, ERRORS, METHODS, T_DEGREES, Method, Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.indices.walk import Walk, WalkFit, best_walk, why_no_walk
from fishidx_core.indices.walk_trend import walk_centre, walk_trend

FITTERS = {"multiplicative": multiplicative_trend, "growth-rate": growth_rate_trend, "level": level_trend}
STAND_INS = {"growth-rate": growth_rate_stand_in, "level": level_stand_in}
SIDE_DRAWS = 800
"""For refits that are not the main result."""


def filled_in(settings: Settings) -> Settings:
    """With a value for each choice that depends on whether a method is named."""
    ours = not settings.names_a_method
    return replace(
        settings,
        ages=settings.ages or ("youngest" if ours else "all"),
        ages_err_together=ours if settings.ages_err_together is None else settings.ages_err_together,
        shrunk=ours if settings.shrunk is None else settings.shrunk,
        allowance=ALLOWANCE * ours if settings.allowance is None else settings.allowance,
    )


def default_method(series: Series) -> Method:
    """Year classes don't follow one another as a stock's years do, so they aren't smoothed by a walk."""
    walkable = series.axis == "year" and not why_no_walk(series, Walk("none", False))
    return "random-walk" if walkable or len(series.names) == 1 else "multiplicative"


def first_default(table: Table, cvs: Table | None) -> Method:
    """The default of release 0.1, which its saved work and its scripts still get."""
    return "level" if (cvs or "cv" in table.frame) and "age" not in table.frame else "multiplicative"


def with_method(settings: Settings, series: Series, fallback: Method) -> Settings:
    """With the method and its errors named. `fallback` is for settings that tune a method without naming it."""
    method = settings.method or (fallback if settings.names_a_method else default_method(series))
    errors = settings.errors or ERRORS[method][0]
    require(
        errors in ERRORS[method],
        f"The {METHODS[method].lower()} takes {listed(ERRORS[method])} errors, not {errors}."
        + " For heavy tails, set κ to 1." * (method == "multiplicative"),
    )
    return replace(settings, method=method, errors=errors)


def fit(series: Series, settings: Settings, progress: Progress = no_progress) -> tuple[Trend, WalkFit | None]:
    """By settings that name the method. The second result is the walk's own fit."""
    walk = best_walk(series, settings) if settings.method == "random-walk" else None
    trend = walk_trend(walk, settings) if walk else FITTERS[str(settings.method)](series, settings, progress)
    return trend.allowing(settings.allowance or 0, settings.seed), walk


def as_measured(trend: Trend, walk: WalkFit, settings: Settings) -> Trend:
    """A single index, unsmoothed. The walk only says how noisy its values are."""
    series, random = walk.series, np.random.default_rng(settings.seed)
    shape = settings.draws // 2, len(series.years)
    errors = random.standard_t(T_DEGREES, shape) if settings.errors == "t" else random.standard_normal(shape)
    draws = series.logs[0] + np.vstack([errors, -errors]) * np.sqrt(walk.noise[walk.grid.present])
    unsmoothed = Trend(series, np.exp(series.logs[0]), draws, trend.residuals, trend.trust)
    return unsmoothed.allowing(settings.allowance or 0, settings.seed)


def centre(series: Series, settings: Settings) -> Trend:
    """A quick refit for its estimate alone, in which stand-ins take the samplers' place."""
    if settings.method in STAND_INS:
        return STAND_INS[settings.method](series, settings)
    if settings.method == "multiplicative":
        return trend_of(fit_multiplicative(series, settings), settings, resample=False)
    walk = best_walk(series, settings)
    return headline_trend(walk_centre(walk), walk, settings)


def headline_trend(trend: Trend, walk: WalkFit | None, settings: Settings) -> Trend:
    """With one index there is nothing to combine, and smoothing would report less change than was measured."""
    if walk and len(walk.series.names) == 1 and not settings.smoothed_change:
        return as_measured(trend, walk, settings)
    return trend
