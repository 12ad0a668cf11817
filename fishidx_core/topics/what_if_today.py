"""The Stock page's fit, as the plain numbers that What if starts from."""

from contextlib import suppress

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.errors import InputError
from fishidx_core.statistics.chain import gradient
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.weights import WEIGHTS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import Stock, Today
from fishidx_core.whole_stock.analysis import Analysis
from fishidx_core.whole_stock.prepare import CATCH, kilograms

LATELY = 10


def never_caught(whole: Analysis) -> Array:
    """Whether each age is missing from the last ten catches. The fit's F there is a guess, with a vast error.

    The ages that F is of are left as they are, and so are the two oldest, which share theirs.
    """
    data, catch = whole.data, whole.data.rows[whole.data.rows["series"] == CATCH]
    lately = catch["age"][catch["year"].isin(np.unique(catch["year"])[-LATELY:])]
    return ~np.isin(data.ages, [*lately, *range(data.f_ages[0], data.f_ages[1] + 1), *data.ages[-2:]])


def fishing_at_age(whole: Analysis) -> Array:
    """In the last year of the catch, were the fishery open."""
    return np.exp(whole.fit.equations.log_fishing(whole.fit.unknowns)[whole.year_of("fishing") - whole.data.years[0]])


def _log_catch_scale(whole: Analysis, weights: Array) -> tuple[float, Array]:
    """The last recorded catch over the fitted, at the ages recorded, and its slopes. A closed year has none."""
    fit, rows, year = whole.fit, whole.data.rows, whole.year_of("catch")
    last = rows[(rows["series"] == CATCH) & (rows["year"] == year)]
    if last.empty:
        return 0.0, np.zeros(len(fit.unknowns))
    (_, expected), weight = fit.equations.observations(last)[0], weights[last["age"] - whole.data.ages[0]]
    logs, slopes = expected.at(fit.unknowns)
    fitted = np.exp(logs) * weight
    log_scale = np.log(last["observed"].to_numpy(float) @ weight / fitted.sum())
    return float(log_scale), -gradient(expected, slopes, fitted / fitted.sum(), len(fit.unknowns))


def _today(whole: Analysis, weight: Array) -> Today:
    fit, equations, year = whole.fit, whole.fit.equations, whole.year_of("fishing")
    row, count = year - whole.data.years[0], len(fit.unknowns)

    def slopes_of(unknowns: Array) -> Array:
        return 1.0 * (unknowns[:, None] == np.arange(count))

    log_scale, scale_slopes = _log_catch_scale(whole, weight)
    slopes = np.vstack(
        [
            slopes_of(equations.log_n[-2]),
            slopes_of(equations.f[row]) + slopes_of(equations.s_or_f[row]) * equations.has_s[:, None],
            slopes_of(equations.mu[-2]),
            scale_slopes,
        ]
    )
    covariance = slopes @ fit.normal.solve(slopes.T)
    # An F that is only a guess is held as known, since the error in the numbers at its age merely offsets it.
    held = len(weight) + np.flatnonzero(never_caught(whole))
    covariance -= covariance[:, held] @ np.linalg.solve(covariance[np.ix_(held, held)], covariance[held])
    # What the Stock page's range adds to the fit's own is a stock that is larger and less fished, or the reverse.
    larger = np.zeros(count)
    larger[equations.log_n], larger[equations.mu], larger[equations.f] = 1, 1, -1
    se, sd = whole.logs("fishing").loc[year, ["se", "sd"]]
    covariance += (sd**2 - se**2) * np.outer(slopes @ larger, slopes @ larger)
    return Today(
        year=whole.data.last_year,
        numbers=tuple(np.exp(fit.unknowns[equations.log_n[-2]]).tolist()),
        usual_recruits=np.exp(fit.unknowns[equations.mu[-2]]).item(),
        covariance=tuple(map(tuple, covariance.round(5).tolist())),
        catch_scale=float(np.exp(log_scale)),
    )


def weights_forecast(work: Workspace, run: Runner, whole: Analysis) -> Array:
    """The weight page's, in kg. It is NaN at each age that has none for a year after the last catch."""
    with suppress(InputError):
        page = WEIGHTS.study(work, run).analysis
        if page.year > whole.year_of("catch"):
            forecast = page.forecast().set_index("age")["weight"].reindex(whole.data.ages)
            return forecast.to_numpy() * kilograms(page.catch)
    return np.full(len(whole.data.ages), np.nan)


def stock_of(whole: Analysis, weight: Array, stock_weight: Array, maturity: Array) -> Stock:
    data, fit, year = whole.data, whole.fit, whole.year_of("fishing")
    is_open, fitted = data.is_open[year - data.years[0]], fishing_at_age(whole)
    # The fit's numbers allow for deaths at an age that is never caught. They are kept, but bring no catch.
    fishing = fitted * ~never_caught(whole)
    m = data.natural_mortality[-2] + (fitted - fishing) * is_open
    about_usual = fit.unknowns[fit.equations.log_n[:-1, 0]] - fit.unknowns[fit.equations.mu[:-1, 0]]
    return Stock(
        ages=tuple(data.ages),
        weight=tuple(weight),
        selectivity=tuple(fishing / fishing.max()),
        maturity=tuple(maturity),
        fishing_mortality=float(fishing.max() * is_open),
        natural_mortality=float(m[len(m) // 2 :].mean()),
        plus_group=data.plus_group,
        f_sd=float(whole.logs("fishing")["sd"][year]),
        natural_mortality_at_age=tuple(m),
        unit="kg",
        recruitment_sd=float(about_usual.std()),
        stock_weight=tuple(stock_weight),
        f_before_spawning=tuple(data.f_before_spawning[-1]),
        m_before_spawning=tuple(data.m_before_spawning[-1]),
        f_ages=data.f_ages,
        today=_today(whole, weight),
    )
