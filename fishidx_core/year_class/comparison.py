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
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.credibility import Credibility
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.headline import change
from fishidx_core.year_class.validation import baseline_errors

AVERAGE = "average"


def default_key(analysis: Analysis) -> str:
    return AVERAGE if analysis.averages(None) else analysis.shown(None).candidate.key


def every_fit(analysis: Analysis) -> dict[str, Fit]:
    """The headline's own first, among the candidates or not; then by AICc."""
    ranked = {key: analysis.fits[key] for key in analysis.comparison.index if key in analysis.fits}
    return ({analysis.lead.candidate.key: analysis.lead} if analysis.lead else {}) | ranked


def name_of(analysis: Analysis, fit: Fit) -> str:
    """A fitted trend is named for the way that it goes."""
    course = change(fit, analysis.years) if fit.candidate.degree == 1 else None
    way = {1: "rising", -1: "falling"}.get(course.direction if course else 0, "trending")
    return fit.candidate.name.replace("trending", way)


def scored(analysis: Analysis, age: int | None = None) -> Comparison:
    """The part that is slow, and that no click on a row changes."""
    fits, targets = every_fit(analysis), analysis.best.targets
    simple = pd.Series(baseline_errors(analysis.data, targets) ** 2)
    squares = pd.DataFrame({key: _common_errors(analysis, fit) ** 2 for key, fit in fits.items()})
    losses = squares.groupby(targets.rows["year"]).mean()
    rows = []
    if analysis.averages(None):
        average, why = analysis.death_rate(None, age), "an average of models"
        limits = average.estimate, average.lower, average.upper
        rows.append(ModelRow(AVERAGE, "Average of the models", "", *limits, why_no_aicc=why, why_no_forecast=why))
    ranks = analysis.comparison[["delta", "akaike_weight"]].reindex(list(fits)).to_numpy().tolist()
    for (key, fit), (delta, weight) in zip(fits.items(), ranks, strict=True):
        answer, gain = analysis.death_rate(key, age), skill(squares[key], simple)
        why = "too few values" if key in analysis.fits else "not a chosen candidate"
        rows.append(
            ModelRow(
                key,
                name_of(analysis, fit),
                key,
                answer.estimate,
                answer.lower,
                answer.upper,
                delta,
                weight,
                float(losses[key].mean()),
                gain,
                fit.targets.share_held(_common_errors(analysis, fit)),
                why_no_aicc=why * bool(np.isnan(delta)),
                why_no_forecast=("too few years" if analysis.settings.validate_years else "validation is off")
                * bool(np.isnan(gain)),
            )
        )
    for key in analysis.unavailable:
        why = "can't be fitted"
        rows.append(ModelRow(key, analysis.candidates[key].name, key, why_no_aicc=why, why_no_forecast=why))
    years = analysis.predicted_years
    return Comparison(
        tuple(rows),
        default_key(analysis),
        f"mean Z, {span(*analysis.years)}" if analysis.lead else "Z in the last year",
        f"Forecast error is the mean squared miss in log cpue over {spans(years)}, each predicted from earlier years "
        f"alone, on the values that every model can predict. {partly_validated(analysis)}".strip()
        if years
        else "No year can be validated.",
        "each year class's last catch rate, faded as usual",
        losses,
        format="{:z.2f}".format,
    )


def partly_validated(analysis: Analysis) -> str:
    keys = listed(key for key, fit in analysis.fits.items() if not fit.solution.identified.all())
    return keys and f"{keys} could not be fitted in some of the earlier validation years."


def _common_errors(analysis: Analysis, fit: Fit) -> Array:
    return np.where(analysis.commonly_predicted, fit.prediction_errors, np.nan)


def on_show(analysis: Analysis, scores: Comparison, key: str | None, ratings: Mapping[str, Credibility]) -> Comparison:
    notes = [_why_it_leads(analysis, scores), _most_credible(analysis, ratings)]
    caption = (
        "The first MSPE weights years and ages as the paper does, over the values that all candidates can predict."
    )
    return replace(
        scores,
        shown=key if key and key in analysis.fits else scores.shown,
        details=(Exhibit("Candidates", _every_column(analysis, ratings), caption),),
        note=" ".join(filter(None, notes)),
    )


def _why_it_leads(analysis: Analysis, scores: Comparison) -> str:
    beaten = analysis.lead and scores.best_fitting and scores.rows[0] not in scores.best_fitting
    return "The first row leads, as the most accurate for Z in tests." if beaten else ""


def _most_credible(analysis: Analysis, ratings: Mapping[str, Credibility]) -> str:
    levels = {key: LEVELS.index(rating.level) for key, rating in ratings.items() if key in analysis.fits}
    if not levels:
        return ""
    best = min(levels.values())
    keys = listed((key for key, level in levels.items() if level == best), 4)
    return f"Rated {LEVELS[best]} for credibility: {keys}."


def _every_column(analysis: Analysis, ratings: Mapping[str, Credibility]) -> pd.DataFrame:
    table = analysis.comparison.drop(columns=["year_classes", "slope", "selectivity", "degree"])
    rated = [ratings.get(key) for key in table.index]
    table.insert(1, "assumes", [analysis.candidates[key].name for key in table.index])
    table.insert(
        2, "credibility", [": ".join(filter(None, (one.level, one.reason))) if one else "unrated" for one in rated]
    )
    return table


def forecasts(analysis: Analysis) -> Forecasts:
    parts = [diagnostics.predictions(fit).assign(model=key) for key, fit in every_fit(analysis).items()]
    table = pd.concat(parts, ignore_index=True)
    return Forecasts(table[["model", "fleet", "year", "age", "observed", "predicted"]], "catch rate (cpue)")
