"""Every rule's forecasts, for the coming year and for past years from what was known then."""

from dataclasses import dataclass, replace

import numpy as np

from fishidx_core.aliases import Array, Progress
from fishidx_core.errors import InputError, require
from fishidx_core.weights.models import RECENT_MEAN, Baseline, Rule
from fishidx_core.weights.models.blend import MEMORY, Blend
from fishidx_core.weights.models.past_years import with_ranges
from fishidx_core.weights.models.regression import Regression, RegressionFit
from fishidx_core.weights.prepare import WeightSeries
from fishidx_core.weights.settings import Settings

YEARS_BEFORE_VALIDATION = 5
Fits = dict[Rule, RegressionFit | None]


@dataclass(frozen=True, eq=False)
class RuleForecasts:
    rule: Rule
    fit: RegressionFit | None
    forecasts: Array
    """(year, age, 3): weight and 95% limits, for the validation years and the coming one."""
    fell_back: Array
    """(year, age): where the recent mean stands in for the rule."""
    members: tuple[tuple[str, ...], ...] = ()
    """For a blend, the keys of its rules in each year."""


def forecast_forward(
    series: WeightSeries, fitted_cells: Array, settings: Settings, progress: Progress
) -> tuple[Array, Array, dict[str, RuleForecasts], dict[str, str]]:
    """The cells to score, the recent mean's forecasts, each rule's, and by key why a rule has none."""
    fits, unavailable = _fits(series, fitted_cells, settings)
    blends = [rule for rule in settings.applied_rules if isinstance(rule, Blend)]
    recent_mean = _simple(series, RECENT_MEAN, settings)
    modelled = fitted_cells.any(axis=0) & ~series.plus_group
    modelled[-1] &= ~series.constant
    testable = _testable_years(series, [fit.rule for fit in fits.values() if fit], fitted_cells)
    years_ago = series.years[-1] - series.years
    # A blend's range looks back over its misses, and each of those came from a choice that looked back as far again.
    forecast = testable & (years_ago <= settings.validate_years + 2 * MEMORY * bool(blends))
    scorable = forecast[:, None] & modelled & np.isfinite(series.catch + recent_mean[..., 0])

    def run_of(rule: Rule, fit: RegressionFit | None, own: Array) -> RuleForecasts:
        fell_back = (np.isnan(own[..., 0]) | ~modelled) & (rule != RECENT_MEAN)
        return RuleForecasts(rule, fit, np.where(fell_back[..., None], recent_mean, own), fell_back)

    singles, wanted = [], np.flatnonzero(forecast | (years_ago == 0))
    for step, (rule, fit) in enumerate(fits.items(), 1):
        own = _simple(series, rule, settings) if isinstance(rule, Baseline) else np.full(recent_mean.shape, np.nan)
        if fit:
            own[wanted] = fit.forecasts(wanted)
        singles.append(run_of(rule, fit, own))
        progress(step / len(fits))
    runs = {run.rule.key: run for run in singles}
    for rule in blends:
        weight, members = _blended(singles, series, scorable, rule)
        weight[np.isnan(recent_mean[..., 0])] = np.nan  # Its rules have no recent record at such an age.
        ranged = with_ranges(weight, series.catch, settings.errors, MEMORY)
        runs[rule.key] = replace(run_of(rule, None, ranged), members=members)
    return scorable & (years_ago <= settings.validate_years)[:, None], recent_mean, runs, unavailable


def _simple(series: WeightSeries, rule: Baseline, settings: Settings) -> Array:
    weight = rule.formula.weights(series, settings.recent_years)
    return with_ranges(weight, series.catch, settings.errors, len(weight))


def _fits(series: WeightSeries, fitted_cells: Array, settings: Settings) -> tuple[Fits, dict[str, str]]:
    """The single rules that can be used, and by key why the others can't."""
    fits: Fits = {}
    unavailable = {}
    for rule in (rule for rule in settings.applied_rules if not isinstance(rule, Blend)):
        try:
            fits[rule] = RegressionFit(series, rule, fitted_cells) if isinstance(rule, Regression) else None
        except InputError as error:
            unavailable[rule.key] = str(error)
    require(fits, f"No chosen rule can be fitted. {next(iter(unavailable.values()), '')}")
    return fits, unavailable


def _testable_years(series: WeightSeries, regressions: list[Regression], fitted_cells: Array) -> Array:
    """The past years before which every regression has enough years to be fitted."""
    complete = [rule.complete_rows(series) for rule in regressions]
    usable = np.all([fitted_cells & np.isfinite(series.catch), *complete], axis=0).any(axis=1)
    years_before = np.cumsum(usable) - usable
    needed = min(YEARS_BEFORE_VALIDATION, max(3, years_before[-1] - 3))
    return (years_before >= needed) & (series.years < series.years[-1])


def _blended(
    singles: list[RuleForecasts], series: WeightSeries, scorable: Array, rule: Blend
) -> tuple[Array, tuple[tuple[str, ...], ...]]:
    """Until there are forecasts to judge by, the simple rules come first."""
    runs = sorted(singles, key=lambda run: run.fit is not None)
    weights = np.array([run.forecasts[..., 0] for run in runs])
    usable = np.array([(np.isfinite(run.forecasts[..., 0]) & ~run.fell_back).any(axis=1) for run in runs])
    weight, chosen = rule.forecast(weights, usable, series.catch, scorable)
    members = tuple(tuple(run.rule.key for run, taken in zip(runs, year, strict=True) if taken) for year in chosen.T)
    return weight, members
