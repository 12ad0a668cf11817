"""Every rule's forecasts, for the coming year and for past years from what was known then."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fishidx_core.aliases import Array, Progress
from fishidx_core.errors import InputError, require
from fishidx_core.weights import blend
from fishidx_core.weights.baselines import baseline_forecasts, with_ranges
from fishidx_core.weights.refits import forecasts_from_earlier
from fishidx_core.weights.regression import Fit, complete_rows, fit_regression
from fishidx_core.weights.rules import RECENT_MEAN, Baseline, Blend, Regression, Rule
from fishidx_core.weights.series import Series
from fishidx_core.weights.settings import Settings

YEARS_BEFORE_VALIDATION = 5


@dataclass(frozen=True, eq=False)
class Run:
    rule: Rule
    fit: Fit | None
    forecasts: Array
    """(year, age, 3): weight and 95% limits, for the validation years and the coming one."""
    fell_back: Array
    """(year, age): where the recent mean stands in for the rule."""
    members: tuple[tuple[str, ...], ...] = ()
    """For a blend, the keys of its rules in each year."""


class Forward(NamedTuple):
    scored_cells: Array
    recent_mean: Array
    runs: dict[str, Run]
    unavailable: dict[str, str]


def forecast_forward(series: Series, fitted_cells: Array, settings: Settings, progress: Progress) -> Forward:
    fits, unavailable = _fits(series, fitted_cells, settings)
    blends = [rule for rule in settings.applied_rules if isinstance(rule, Blend)]
    recent_mean = baseline_forecasts(series, RECENT_MEAN, settings)
    modelled = fitted_cells.any(axis=0) & ~series.plus_group
    modelled[-1] &= ~series.constant
    testable = _testable_years(series, [fit.rule for fit in fits.values() if fit], fitted_cells)
    years_ago = series.years[-1] - series.years
    # A blend's range looks back over its misses, and each of those came from a choice that looked back as far again.
    forecast = testable & (years_ago <= settings.validate_years + 2 * blend.MEMORY * bool(blends))
    scorable = forecast[:, None] & modelled & np.isfinite(series.catch + recent_mean[..., 0])

    def run_of(rule: Rule, fit: Fit | None, own: Array) -> Run:
        fell_back = (np.isnan(own[..., 0]) | ~modelled) & (rule != RECENT_MEAN)
        return Run(rule, fit, np.where(fell_back[..., None], recent_mean, own), fell_back)

    singles = []
    for step, (rule, fit) in enumerate(fits.items()):
        if isinstance(rule, Baseline):
            singles.append(run_of(rule, None, baseline_forecasts(series, rule, settings)))
        elif fit:
            singles.append(run_of(rule, fit, _refitted_each_year(fit, fitted_cells, forecast)))
        progress((step + 1) / len(fits))
    runs = {run.rule.key: run for run in singles}
    for rule in blends:
        weight, members = _blended(singles, series, scorable, rule)
        weight[np.isnan(recent_mean[..., 0])] = np.nan  # Its rules have no recent record at such an age.
        ranged = with_ranges(weight, series.catch, settings.errors, blend.MEMORY)
        runs[rule.key] = replace(run_of(rule, None, ranged), members=members)
    return Forward(scorable & (years_ago <= settings.validate_years)[:, None], recent_mean, runs, unavailable)


def _fits(series: Series, fitted_cells: Array, settings: Settings) -> tuple[dict[Rule, Fit | None], dict[str, str]]:
    """The single rules that can be used, and by key why the others can't."""
    fits: dict[Rule, Fit | None] = {}
    unavailable = {}
    for rule in (rule for rule in settings.applied_rules if not isinstance(rule, Blend)):
        try:
            fits[rule] = fit_regression(series, rule, fitted_cells) if isinstance(rule, Regression) else None
        except InputError as error:
            unavailable[rule.key] = str(error)
    require(fits, f"No chosen rule can be fitted. {next(iter(unavailable.values()), '')}")
    return fits, unavailable


def _testable_years(series: Series, regressions: list[Regression], fitted_cells: Array) -> Array:
    """The past years before which every regression has enough years to be fitted."""
    usable = np.all(
        [fitted_cells & np.isfinite(series.catch), *(complete_rows(series, r) for r in regressions)], axis=0
    )
    years_before = np.cumsum(usable.any(axis=1)) - usable.any(axis=1)
    needed = min(YEARS_BEFORE_VALIDATION, max(3, years_before[-1] - 3))
    return (years_before >= needed) & (series.years < series.years[-1])


def _refitted_each_year(fit: Fit, fitted_cells: Array, wanted: Array) -> Array:
    series = fit.series
    forecasts = np.full((*series.catch.shape, 3), np.nan)
    forecasts[-1] = fit.forecast(len(series.years) - 1)
    # With too few early rows there is no forecast: the recent mean stands in, and is counted.
    forecasts[wanted] = forecasts_from_earlier(fit, fitted_cells, np.flatnonzero(wanted))
    return forecasts


def _blended(
    singles: list[Run], series: Series, scorable: Array, rule: Blend
) -> tuple[Array, tuple[tuple[str, ...], ...]]:
    """Until there are forecasts to judge by, the simple rules come first."""
    runs = sorted(singles, key=lambda run: run.fit is not None)
    weights = np.array([run.forecasts[..., 0] for run in runs])
    usable = np.array([(np.isfinite(run.forecasts[..., 0]) & ~run.fell_back).any(axis=1) for run in runs])
    chosen = blend.choose(weights, usable, series.catch, scorable, rule.size)
    members = tuple(tuple(run.rule.key for run, taken in zip(runs, year, strict=True) if taken) for year in chosen.T)
    return blend.geometric_mean(weights, chosen), members
