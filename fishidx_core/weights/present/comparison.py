"""The rules side by side, in the form that all pages share."""

import math

import pandas as pd

from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import spans
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.models import Blend, Regression, Rule
from fishidx_core.weights.present.assumptions import BELIEFS


def quantity(fitted: Fitted) -> str:
    age = fitted.series.ages[fitted.headline_position]
    return f"weight at age {age}" + f" ({fitted.unit})" * bool(fitted.unit)


def comparison(fitted: Fitted, key: str | None = None) -> Comparison:
    rules, scores = {rule.key: rule for rule in fitted.settings.applied_rules}, fitted.comparison.to_dict("index")
    order = sorted(scores, key=lambda own: (own != fitted.leading.rule.key, own in fitted.unavailable))
    years, ages = fitted.validation_years, fitted.validation_ages
    scope = f"Ages {spans(ages)} in {spans(years)} were each forecast from earlier years alone. " * bool(years)
    caption = (
        f"{scope}Errors are forecast − observed, in {fitted.unit or 'the units of the file'}. AICc is on the scale "
        f"of the weights, for the {fitted.common_cells.sum()} weights that all the regressions can use."
    )
    return Comparison(
        tuple(_row(fitted, rules[own], scores[own]) for own in order),
        fitted.run_named(key).rule.key,
        quantity(fitted),
        f"{scope}The forecast error is the root mean square of the misses, in percent of the observed weight.",
        f"the {fitted.settings.recent_years}-year mean",
        fitted.losses,
        (Exhibit("Rules", fitted.comparison, caption),),
    )


def _name(fitted: Fitted, rule: Rule) -> str:
    """Two regressions that differ only in their errors would have the same label."""
    label = fitted.label(rule)
    shared = sum(fitted.label(other) == label for other in fitted.settings.applied_rules) > 1
    if shared and isinstance(rule, Regression) and rule.errors == "normal":
        return f"{', '.join(rule.terms('size', 'survey', 'year', 'age')) or 'average'} (normal)".capitalize()
    return label


def _row(fitted: Fitted, rule: Rule, scores: dict[str, float]) -> ModelRow:
    named = rule.key, _name(fitted, rule), rule.code
    if rule.key in fitted.unavailable:
        why = "Needs survey weights" if "survey" in rule.rests_on and fitted.survey is None else "Can't be fitted"
        return ModelRow(*named, why_no_aicc=why, why_no_forecast=why)
    no_skill = "Weights never change" if fitted.validation_years else "No years to test"
    estimate, lower, upper = fitted.runs[rule.key].forecasts[-1, fitted.headline_position].tolist()
    sides = [(f"whether {BELIEFS[basis]}", "if so" if basis in rule.rests_on else "if not") for basis in BELIEFS]
    return ModelRow(
        *named,
        estimate,
        lower,
        upper,
        scores["delta"],
        scores["akaike_weight"],
        100 * scores["relative_rmse"],
        scores["skill"],
        scores["intervals_held"],
        rule.why_no_aicc * math.isnan(scores["delta"]),
        no_skill * math.isnan(scores["skill"]),
        assumes=() if isinstance(rule, Blend) else tuple(sides),
    )


def forecasts(fitted: Fitted) -> Forecasts:
    tables = [fitted.validation(key).assign(model=key) for key in fitted.runs]
    table = pd.concat(tables, ignore_index=True).rename(columns={"weight": "predicted"})
    columns = ["model", "year", "age", "observed", "predicted", "lower", "upper"]
    return Forecasts(table[columns], f"weight ({fitted.unit or 'units of the file'})")
