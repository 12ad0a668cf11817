"""The rules side by side, in the form that all four pages share."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.statistics.retrospective import MOST_YEARS_REMOVED, EarlierAnswer, Retrospective
from fishidx_core.weights.analysis import Analysis
from fishidx_core.weights.rules import Baseline, Blend, Regression, Rule


def quantity(analysis: Analysis) -> str:
    age = analysis.series.ages[analysis.headline_position]
    return f"weight at age {age}" + f" ({analysis.unit})" * bool(analysis.unit)


def comparison(analysis: Analysis, key: str | None = None) -> Comparison:
    rules, scores = {rule.key: rule for rule in analysis.settings.applied_rules}, analysis.comparison.to_dict("index")
    order = sorted(scores, key=lambda own: (own != analysis.leading.rule.key, own in analysis.unavailable))
    years = analysis.validation_years
    scope = f"Ages {span(*analysis.ages)} in {spans(years)} were each forecast from earlier years alone. " * bool(years)
    caption = (
        f"{scope}Errors are forecast − observed, in {analysis.unit or 'the units of the file'}. AICc is on the scale "
        f"of the weights, for the {analysis.common_cells.sum()} weights that all the regressions can use."
    )
    return Comparison(
        tuple(_row(analysis, rules[own], scores[own]) for own in order),
        analysis.run_named(key).rule.key,
        quantity(analysis),
        f"{scope}The forecast error is the root mean square of the misses, in percent of the observed weight.",
        f"the {analysis.settings.recent_years}-year mean",
        analysis.losses,
        (Exhibit("Rules", analysis.comparison, caption),),
    )


def _row(analysis: Analysis, rule: Rule, scores: dict[str, float]) -> ModelRow:
    label, code = rule.label(analysis.settings.recent_years), rule.code if isinstance(rule, Regression) else ""
    if rule.key in analysis.unavailable:
        no_survey = getattr(rule, "survey_weight", False) and analysis.survey is None
        why = "Needs survey weights" if no_survey else "Can't be fitted"
        return ModelRow(rule.key, label, code, why_no_aicc=why, why_no_forecast=why)
    no_aicc = {Blend: "Not one fit", Baseline: "Nothing is fitted", Regression: "Too few weights"}[type(rule)]
    no_skill = "Weights never change" if analysis.validation_years else "No years to test"
    estimate, lower, upper = analysis.runs[rule.key].forecasts[-1, analysis.headline_position].tolist()
    return ModelRow(
        rule.key,
        label,
        code,
        estimate,
        lower,
        upper,
        scores["delta"],
        scores["akaike_weight"],
        100 * scores["relative_rmse"],
        scores["skill"],
        scores["intervals_held"],
        no_aicc * math.isnan(scores["delta"]),
        no_skill * math.isnan(scores["skill"]),
    )


def under_each_errors(analyses: Iterable[Analysis]) -> pd.DataFrame:
    """The regressions of analyses that differ only in their errors, ranked together."""
    rows = [
        {"rule": run.rule.label(analysis.settings.recent_years), "errors": run.fit.rule.errors}
        | analysis.comparison.loc[key, ["AICc", "relative_rmse", "skill", "intervals_held"]].to_dict()
        for analysis in analyses
        for key, run in analysis.runs.items()
        if run.fit
    ]
    require(rows, "None of the chosen regressions can be fitted.")
    table = selection.ranked(pd.DataFrame(rows)).sort_values("AICc", ignore_index=True)
    return table[["rule", "errors", "AICc", "delta", "relative_rmse", "skill", "intervals_held"]]


def forecasts(analysis: Analysis) -> Forecasts:
    tables = [analysis.validation(key).assign(model=key) for key in analysis.runs]
    table = pd.concat(tables, ignore_index=True).rename(columns={"weight": "predicted"})
    columns = ["model", "year", "age", "observed", "predicted", "lower", "upper"]
    return Forecasts(table[columns], f"weight ({analysis.unit or 'units of the file'})")


def retrospective(analysis: Analysis, key: str | None = None) -> Retrospective:
    """Forward validation has already made each year's forecast without the years from then on."""
    series, at = analysis.series, analysis.headline_position
    then, observed = analysis.run_named(key).forecasts[:, at], series.catch[:, at]
    recent = np.isin(series.years, analysis.validation_years) & (series.years >= analysis.year - MOST_YEARS_REMOVED)
    rows = np.flatnonzero(recent & np.isfinite(then[:, 0] + observed))[::-1]
    return Retrospective(
        tuple(
            EarlierAnswer(int(series.years[row]) - 1, *then[row].tolist(), *observed[[row]].tolist()) for row in rows
        ),
        quantity(analysis).capitalize(),
        "Each answer is the forecast for the year after the data stop. Hindsight is the weight that was then measured.",
    )
