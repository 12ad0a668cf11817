"""The contest between the models, in the form that every page shares."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import span
from fishidx_core.errors import InputError
from fishidx_core.indices.change import change_in, percent
from fishidx_core.indices.contest import SIMPLE_RULES, Contest, Entry, shown_model
from fishidx_core.indices.fitting import STAND_INS, headline_trend
from fishidx_core.indices.models import MEASURED, PAPERS_GROWTH
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.trend import Trend

LEADING_WALKS = 3
"""Listed before the other methods, which would otherwise miss the first screen."""


def trend_for(contest: Contest, entry: Entry) -> Trend | None:
    analysis, used = contest.analysis, contest.analysis.used
    if entry.model == shown_model(analysis):
        return analysis.headline_trend
    if entry.model == MEASURED:
        return headline_trend(analysis.trend, analysis.walk, replace(used, smoothed_change=False))
    return entry.trend.allowing(used.allowance or 0, used.seed) if entry.trend else None


def _row(contest: Contest, entry: Entry) -> ModelRow:
    model, scores, trend = entry.model, contest.table.loc[entry.model.key], trend_for(contest, entry)
    estimate = lower = upper = math.nan
    with suppress(InputError):  # A model may have no estimate for the years compared.
        if trend:
            change = change_in(trend, contest.analysis.change.periods)
            estimate, (lower, upper) = change.ratio, change.limits
    rough = model.method in STAND_INS and model != shown_model(contest.analysis)
    apart = math.isfinite(entry.aicc) and model.method != contest.default.method
    delta, weight, error, skill, held = map(float, scores[["delta", "akaike_weight", "rmse", "skill", "ranges_held"]])
    untested = "too few years" if trend else "not fitted"
    return ModelRow(
        model.key,
        model.name,
        model.code + ", approx." * rough,
        estimate,
        lower,
        upper,
        delta,
        weight,
        error,
        skill,
        held,
        entry.why_no_aicc,
        untested if math.isnan(error) else "the indices never change" * math.isnan(skill),
        ("walks" if model.walk else "multiplicative fits") * apart,
    )


def in_order(contest: Contest) -> list[Entry]:
    """The default, the best walks by AICc, the other methods by their forecasts, and then the rest."""
    error = contest.table["rmse"].fillna(math.inf)
    walks = sorted((entry for entry in contest.entries if entry.model.walk and entry.trend), key=lambda own: own.aicc)
    others = sorted(
        (entry for entry in contest.entries if entry not in walks and entry.trend),
        key=lambda entry: (entry.model == PAPERS_GROWTH, error[entry.model.key]),
    )
    default = [entry for entry in contest.entries if entry.model == contest.default]
    return list(dict.fromkeys([*default, *walks[:LEADING_WALKS], *others, *walks, *contest.entries]))


def _details(contest: Contest, order: list[Entry]) -> tuple[Exhibit, ...]:
    table: pd.DataFrame = contest.table.loc[[*(entry.model.key for entry in order), *SIMPLE_RULES]]
    caption = (
        "AICc ranks the walks among themselves, and the multiplicative fits among themselves. The Bayesian models are "
        "tested by fast stand-ins, which also give their answers until they are chosen."
    )
    return (Exhibit("Every model", table.reset_index(drop=True), caption),)


def comparison_of(contest: Contest) -> Comparison:
    analysis, order = contest.analysis, in_order(contest)
    earlier, later = (span(*period) for period in analysis.change.periods)
    what = "each year class seen before" if analysis.series.ages.any() else "every index"
    skill = contest.table["skill"]
    tested, several = skill.notna().any(), len(analysis.series.names) > 1
    unbeaten = several and tested and skill["last-value"] > skill.drop("last-value").max()
    return Comparison(
        tuple(_row(contest, entry) for entry in order),
        shown_model(analysis).key,
        f"{later} against {earlier}",
        f"In each of the last survey years, {what} is forecast from earlier surveys alone. The error is the root mean "
        "square on the log scale.",
        "the mean of the scaled indices" if several else "the index's last value",
        contest.losses if tested else pd.DataFrame(),
        _details(contest, order),
        "No model beats each index's own last value." if unbeaten else "",
        log_scale=True,
        reference=1.0,
        format=percent,
    )


def choosing(contest: Contest, key: str, settings: Settings) -> Settings:
    """The settings that show this model. The default is left free, so that it follows the data."""
    model = next((entry.model for entry in contest.entries if entry.model.key == key), contest.default)
    chosen = model.applied(settings)
    if model != contest.default:
        return chosen
    return replace(
        chosen, method=None if settings.floor else chosen.method, extra_variance=None, drift=None, smoothed_change=False
    )


def relative_forecasts(contest: Contest) -> pd.DataFrame:
    """Each index over its geometric mean. In their own units the indices would lie far apart, and all look right."""
    series, table = contest.analysis.series, contest.forecasts
    average = pd.Series(np.exp(np.nanmean(series.logs, axis=1)), series.names)[table["index"]].to_numpy()
    return table.assign(**{name: table[name] / average for name in ("observed", "predicted", "lower", "upper")})
