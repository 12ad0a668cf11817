"""The candidates side by side: their answers, their support, and how well they forecast."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.results import LEVELS, Exhibit
from fishidx_core.display.text import listed, span, spans
from fishidx_core.statistics.scores import skill
from fishidx_core.year_class import diagnostics
from fishidx_core.year_class.credibility import Credibility
from fishidx_core.year_class.death_rates import death_rate, long_run_change
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.base import ModelFit
from fishidx_core.year_class.models.candidates import SWITCHES
from fishidx_core.year_class.validation.forward import baseline_errors

AVERAGE = "average"


def default_key(fitted: Fitted) -> str:
    return AVERAGE if fitted.averages(None) else fitted.shown(None).candidate.key


def every_fit(fitted: Fitted) -> dict[str, ModelFit]:
    """The headline's own first, among the candidates or not; then by AICc."""
    ranked = {key: fitted.fits[key] for key in fitted.comparison.index if key in fitted.fits}
    return ({fitted.lead.candidate.key: fitted.lead} if fitted.lead else {}) | ranked


def name_of(fitted: Fitted, fit: ModelFit) -> str:
    """A fitted trend is named for the way that it goes."""
    course = long_run_change(fitted, fit) if "trending" in fit.candidate.name else None
    way = {1: "rising", -1: "falling"}.get(course.direction if course else 0, "trending")
    return fit.candidate.name.replace("trending", way)


def scored(fitted: Fitted, age: int | None = None) -> Comparison:
    """The part that is slow, and that no click on a row changes."""
    fits, targets = every_fit(fitted), fitted.best.targets
    simple = pd.Series(baseline_errors(targets) ** 2)
    squares = pd.DataFrame({key: _common_errors(fitted, fit) ** 2 for key, fit in fits.items()})
    losses = squares.groupby(targets.rows["year"]).mean()
    rows = []
    if fitted.averages(None):
        average, why = death_rate(fitted, None, age), "an average of models"
        limits = average.estimate, average.lower, average.upper
        rows.append(ModelRow(AVERAGE, "Average of the models", "", *limits, why_no_aicc=why, why_no_forecast=why))
    ranks = fitted.comparison[["delta", "akaike_weight"]].reindex(list(fits)).to_numpy().tolist()
    for (key, fit), (delta, weight) in zip(fits.items(), ranks, strict=True):
        answer, gain = death_rate(fitted, key, age), skill(squares[key], simple)
        why = "too few values" if key in fitted.fits else "not a chosen candidate"
        why = "fits the catch too" if fit.candidate.needs_catch else why
        rows.append(
            ModelRow(
                key,
                name_of(fitted, fit),
                key,
                answer.estimate,
                answer.lower,
                answer.upper,
                delta,
                weight,
                float(losses[key].mean()),
                gain,
                fit.targets.share_held(_common_errors(fitted, fit)),
                why_no_aicc=why * bool(np.isnan(delta)),
                why_no_forecast=("too few years" if fitted.settings.validate_years else "validation is off")
                * bool(np.isnan(gain)),
                assumes=fit.candidate.assumes,
            )
        )
    for key in fitted.unavailable:
        why = "can't be fitted"
        rows.append(ModelRow(key, fitted.candidates[key].name, key, why_no_aicc=why, why_no_forecast=why))
    years = fitted.predicted_years
    return Comparison(
        tuple(rows),
        default_key(fitted),
        f"mean Z, {span(*fitted.headline_years)}" if fitted.lead else "Z in the last year",
        f"Forecast error is the mean squared miss in log cpue over {spans(years)}, each predicted from earlier years "
        f"alone, on the values that every model can predict. {partly_validated(fitted)}".strip()
        if years
        else "No year can be validated.",
        "each year class's last catch rate, faded as usual",
        losses,
        format="{:z.2f}".format,
    )


def partly_validated(fitted: Fitted) -> str:
    made = pd.DataFrame({key: fit.prediction_errors for key, fit in fitted.fits.items()}).notna()
    by_year = made.groupby(fitted.best.targets.window).any()
    keys = listed(by_year.columns[~by_year[by_year.any(axis=1)].all()])
    return keys and f"{keys} could not be fitted in some of the earlier validation years."


def _common_errors(fitted: Fitted, fit: ModelFit) -> Array:
    return np.where(fitted.commonly_predicted, fit.prediction_errors, np.nan)


def on_show(fitted: Fitted, scores: Comparison, key: str | None, ratings: Mapping[str, Credibility]) -> Comparison:
    notes = [_why_it_leads(fitted, scores), _most_credible(fitted, ratings)]
    caption = (
        "The first MSPE weights years and ages as the paper does, over the values that all candidates can predict."
    )
    return replace(
        scores,
        shown=key if key and key in fitted.fits else scores.shown,
        details=(Exhibit("Candidates", _every_column(fitted, ratings), caption),),
        note=" ".join(filter(None, notes)),
    )


def _why_it_leads(fitted: Fitted, scores: Comparison) -> str:
    beaten = fitted.lead and scores.best_fitting and scores.rows[0] not in scores.best_fitting
    return "The first row leads, as the most accurate for Z in tests." if beaten else ""


def _most_credible(fitted: Fitted, ratings: Mapping[str, Credibility]) -> str:
    levels = {key: LEVELS.index(rating.level) for key, rating in ratings.items() if key in fitted.fits}
    if not levels:
        return ""
    best = min(levels.values())
    keys = listed((key for key, level in levels.items() if level == best), 4)
    return f"Rated {LEVELS[best]} for credibility: {keys}."


def _every_column(fitted: Fitted, ratings: Mapping[str, Credibility]) -> pd.DataFrame:
    table = fitted.comparison.drop(columns=list(SWITCHES))
    rated = [ratings.get(key) for key in table.index]
    table.insert(1, "assumes", [fitted.candidates[key].name for key in table.index])
    table.insert(
        2, "credibility", [": ".join(filter(None, (one.level, one.reason))) if one else "unrated" for one in rated]
    )
    return table


def forecasts(fitted: Fitted) -> Forecasts:
    parts = [diagnostics.predictions(fit).assign(model=key) for key, fit in every_fit(fitted).items()]
    table = pd.concat(parts, ignore_index=True)
    return Forecasts(table[["model", "fleet", "year", "age", "observed", "predicted"]], "catch rate (cpue)")
