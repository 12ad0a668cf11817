"""The weight forecasts in figures and tables, for the page and the report."""

from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.present import age_lines, figures
from fishidx_core.weights.stock import Biomass
from fishidx_core.weights.validation.forward import RuleForecasts
from fishidx_core.weights.validation.scores import year_effect_test

YEARS_PICTURED = 15


def picture(fitted: Fitted, run: RuleForecasts, truth: pd.DataFrame | None = None) -> Picture:
    age, outside = fitted.series.ages[fitted.headline_position], bool(age_lines.outside_the_rules(fitted).any())
    return Picture(
        f"Weight at each age, and the forecast for {fitted.year}",
        age_lines.by_age(fitted, run.rule.key, truth, YEARS_PICTURED),
        f"Diamonds are forecasts; the answer is for age {age}." + " Grey ages take their recent mean." * outside,
    )


def all_years(fitted: Fitted, run: RuleForecasts, truth: pd.DataFrame | None = None) -> list[Block]:
    lines = go.Figure(age_lines.by_age(fitted, run.rule.key, truth, height=430))
    return [
        Exhibit("Weight at each age in every year", lines),
        Exhibit(
            "Heavy and light years",
            figures.departures(fitted),
            "Each weight beside the median for its age. A column of one colour is a good or bad year; "
            "a diagonal is a year class that stayed heavy or light.",
        ),
    ]


def forecast_details(fitted: Fitted, run: RuleForecasts) -> list[Block]:
    key = run.rule.key
    everything = fitted.forecasts.pivot(index="age", columns="model", values="weight")[list(fitted.runs)]
    everything.columns = [one.rule.name for one in fitted.runs.values()]
    return [
        Exhibit(
            figures.in_unit(f"Forecast for {fitted.year}", fitted),
            fitted.forecast(key),
            f"{run.rule.sentence(fitted.settings.recent_years)} The change is from the same age last year.",
        ),
        Exhibit("Growth along each year class", figures.along_cohorts(fitted, key)),
        Exhibit(figures.in_unit("Every rule's forecast", fitted), everything.reset_index()),
    ]


def errors(fitted: Fitted, run: RuleForecasts) -> list[Block]:
    require(fitted.validation_years, "There are too few years to test the rules.")
    name, by_age = run.rule.name, fitted.by_age
    return [
        Exhibit("Misses by age", figures.errors_by_age(fitted)),
        Exhibit(f"Misses by age and year: {name}", figures.errors_by_year(fitted, run.rule.key)),
        Exhibit("Scores by age", by_age.iloc[(by_age["rule"] != name).argsort(kind="stable")]),
        Exhibit(f"Past forecasts: {name}", fitted.validation(run.rule.key)),
        *([_members(fitted, run)] if run.members else []),
    ]


def _members(fitted: Fitted, blend: RuleForecasts) -> Exhibit:
    names = ["; ".join(fitted.runs[key].rule.name for key in keys) for keys in blend.members]
    table = pd.DataFrame({"year": fitted.series.years, "rules": names})
    return Exhibit(
        "The rules in each year's blend",
        table[table["year"].isin([*fitted.validation_years, fitted.year])],
        "They were chosen afresh each year, by their forecasts of earlier years alone.",
    )


def error_distributions(fits: Iterable[Fitted]) -> list[Block]:
    """The regressions of results that differ only in their errors, ranked together."""
    columns = ["rule", "errors", "AICc", "delta", "relative_rmse", "skill", "intervals_held"]
    rows = [
        {**fitted.comparison.loc[key], "rule": fitted.label(run.rule), "errors": run.fit.rule.errors}
        for fitted in fits
        for key, run in fitted.runs.items()
        if run.fit
    ]
    require(rows, "None of the chosen regressions can be fitted.")
    table = selection.ranked(pd.DataFrame(rows)).sort_values("AICc", ignore_index=True)
    caption = "Normal misses are as large for small fish as for big ones; lognormal ones grow with the fish."
    return [Exhibit("Each regression under both kinds of errors", table[columns], caption)]


def predictors(fitted: Fitted, run: RuleForecasts) -> list[Block]:
    caption = "If the scatter widens with size on plain axes but not on log axes, lognormal errors suit the data."
    return [
        Exhibit("Catch weight against each predictor", figures.against_predictors(fitted, log=False)),
        Exhibit("The same on log axes", figures.against_predictors(fitted, log=True), caption),
        *([Exhibit(f"Coefficients: {run.rule.name}", run.fit.coefficients)] if run.fit else []),
    ]


def year_effects(fitted: Fitted, run: RuleForecasts) -> list[Block]:
    fits = [one.fit for one in (run, *fitted.runs.values()) if one.fit and one.fit.rule.year_effects]
    require(fits, "None of the rules in use has year effects, as Model 5 does.")
    correlations, p_value = year_effect_test(fits[0])
    first = correlations["autocorrelation"][0]
    # An effect is growth since last year, so noise or one fat year gives a rise and then a fall.
    link = "good and poor years for growth repeat" if first > 0 else "weights that jump in one year tend to fall back"
    reading = link if p_value < 0.05 else "there is no clear sign that good and poor years for growth repeat"
    return [
        f"Box–Pierce test at lag 1: correlation {first:.2f}, p = {p_value:.3f}. So {reading}.",
        Exhibit(f"Year effects of {fits[0].rule.name}", figures.year_effects(fitted, fits[0], correlations)),
    ]


def biomass(fitted: Fitted, stock: Biomass) -> list[Block]:
    blocks: list[Block] = [*stock.notes]
    total = f"Biomass from age {stock.from_age}"
    if len(stock.by_age):
        blocks += [
            Exhibit(f"{total} in {fitted.year} ({stock.unit})", stock.totals),
            Exhibit(f"Biomass by age in {fitted.year}", figures.biomass_by_age(fitted, stock)),
            Exhibit(f"Biomass by age ({stock.unit})", stock.by_age),
        ]
    if len(stock.retrospective):
        blocks += [
            Exhibit(f"{total} in past years, with each rule's forecast weights", figures.past_biomass(fitted, stock)),
            Exhibit(f"Departures from the biomass with observed weights ({stock.unit})", stock.deviations),
            Exhibit(f"{total} in past years ({stock.unit})", stock.retrospective),
        ]
    return blocks
