"""The comparison of models, in the form that every page shares."""

import math
from contextlib import suppress

import numpy as np
import pandas as pd

from fishidx_core import InputError
from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import quoted, span
from fishidx_core.errors import require
from fishidx_core.indices.change import change_in
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.models import model
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.present.headline import percent
from fishidx_core.indices.settings import Settings, with_default_model
from fishidx_core.indices.validation.forward import SIMPLE_RULES, Candidate, Validation

LEADING_VARIANTS = 3
"""Of the default model. The rest follow the other models, which would otherwise miss the first screen."""


def trend_for(fitted: Fitted, candidate: Candidate) -> Trend | None:
    if candidate.variant == fitted.variant:
        return fitted.headline_trend
    used = fitted.used
    return candidate.trend.allowing(used.allowance, used.seed, used.exponent_sd) if candidate.trend else None


def _row(validation: Validation, candidate: Candidate) -> ModelRow:
    fitted, variant = validation.fitted, candidate.variant
    own, scores, trend = model(variant.choices.method), validation.table.loc[variant.key], trend_for(fitted, candidate)
    estimate = lower = upper = math.nan
    with suppress(InputError):  # A model may have no estimate for the years compared.
        if trend:
            change = change_in(trend, fitted.change.periods)
            estimate, (lower, upper) = change.ratio, change.limits
    delta, weight, error, skill, held = map(float, scores[["delta", "akaike_weight", "rmse", "skill", "ranges_held"]])
    untested = "too few years" if trend else "not fitted"
    return ModelRow(
        variant.key,
        variant.name,
        variant.code + ", approx." * (own.sampled and variant != fitted.variant),
        estimate,
        lower,
        upper,
        delta,
        weight,
        error,
        skill,
        held,
        candidate.why_no_aicc,
        untested if math.isnan(error) else "the indices never change" * math.isnan(skill),
        f"{own.title.lower()}s" * (math.isfinite(delta) and own.key != validation.default.choices.method),
        variant.assumes,
    )


def in_order(validation: Validation) -> list[Candidate]:
    """The default, its model's best by AICc, the other models by their forecasts, and then the rest."""
    default, scores = validation.default, validation.table[["AICc", "rmse"]].fillna(math.inf)
    fitted = [one for one in validation.candidates if one.trend]
    kin = [one for one in fitted if one.variant.choices.method == default.choices.method]
    kin.sort(key=lambda one: (one.variant != default, scores.at[one.variant.key, "AICc"]))
    # Normal errors drag a trend down, which a forecast of one year hardly shows.
    others = [one for one in fitted if one not in kin]
    others.sort(key=lambda one: (one.variant.choices.errors == "normal", scores.at[one.variant.key, "rmse"]))
    return list(dict.fromkeys([*kin[:LEADING_VARIANTS], *others, *kin, *validation.candidates]))


def comparison_of(validation: Validation) -> Comparison:
    fitted, order = validation.fitted, in_order(validation)
    earlier, later = (span(*period) for period in fitted.change.periods)
    what = "each year class seen before" if fitted.series.ages.any() else "every index"
    table = validation.table.loc[[*(one.variant.key for one in order), *SIMPLE_RULES]]
    tested, several = table["skill"].notna().any(), len(fitted.series.names) > 1
    unbeaten = several and tested and table["skill"]["last-value"] > table["skill"].drop("last-value").max()
    caption = (
        "AICc ranks the walks among themselves, and the multiplicative fits among themselves. The Bayesian models are "
        "tested by fast stand-ins, which also give their answers until they are chosen."
    )
    return Comparison(
        tuple(_row(validation, one) for one in order),
        fitted.variant.key,
        f"{later} against {earlier}",
        f"In each of the last survey years, {what} is forecast from earlier surveys alone. The error is the root mean "
        "square on the log scale.",
        "the mean of the scaled indices" if several else "the index's last value",
        validation.losses if tested else pd.DataFrame(),
        (Exhibit("Every model", table.reset_index(drop=True), caption),),
        "No model beats each index's own last value." if unbeaten else "",
        log_scale=True,
        reference=1.0,
        format=percent,
    )


def choosing(validation: Validation, key: str, settings: Settings) -> Settings:
    """The settings that show this row. The default is left free, so that it follows the data."""
    variants = {one.variant.key: one.variant for one in validation.candidates}
    require(key in variants, f"There is no model {quoted(key)} for these data.")
    if variants[key] == validation.default and settings.floor:
        return with_default_model(settings)
    return variants[key].applied(settings)


def relative_forecasts(validation: Validation) -> pd.DataFrame:
    """Each index over its geometric mean. In their own units the indices would lie far apart, and all look right."""
    series, table = validation.fitted.series, validation.forecasts
    average = pd.Series(np.exp(np.nanmean(series.logs, axis=1)), series.names)[table["index"]].to_numpy()
    return table.assign(**{name: table[name] / average for name in ("observed", "predicted", "lower", "upper")})
