"""The weight forecasts in figures and tables, for the page and the report."""

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.errors import require
from fishidx_core.weights import age_lines, figures
from fishidx_core.weights.analysis import Analysis
from fishidx_core.weights.forward import Run
from fishidx_core.weights.scores import year_effect_test
from fishidx_core.weights.stock import Biomass

YEARS_PICTURED = 15


def picture(analysis: Analysis, run: Run, truth: pd.DataFrame | None = None) -> Picture:
    age, outside = analysis.series.ages[analysis.headline_position], not analysis.fitted_cells.any(axis=0).all()
    return Picture(
        f"Weight at each age, and the forecast for {analysis.year}",
        age_lines.by_age(analysis, run.rule.key, truth, YEARS_PICTURED),
        f"Diamonds are forecasts; the answer is for age {age}." + " Grey ages take their recent mean." * outside,
    )


def all_years(analysis: Analysis, run: Run, truth: pd.DataFrame | None = None) -> list[Block]:
    return [
        Exhibit(
            "Weight at each age in every year", go.Figure(age_lines.by_age(analysis, run.rule.key, truth, height=430))
        ),
        Exhibit(
            "Heavy and light years",
            figures.departures(analysis),
            "Each weight beside the median for its age. A column of one colour is a good or bad year; "
            "a diagonal is a year class that stayed heavy or light.",
        ),
    ]


def forecast_details(analysis: Analysis, run: Run) -> list[Block]:
    key = run.rule.key
    everything = analysis.forecasts.pivot(index="age", columns="model", values="weight")[list(analysis.runs)]
    everything.columns = [one.rule.name for one in analysis.runs.values()]
    return [
        Exhibit(
            figures.in_unit(f"Forecast for {analysis.year}", analysis),
            analysis.forecast(key),
            f"{run.rule.sentence(analysis.settings.recent_years)} The change is from the same age last year.",
        ),
        Exhibit("Growth along each year class", figures.along_cohorts(analysis, key)),
        Exhibit(figures.in_unit("Every rule's forecast", analysis), everything.reset_index()),
    ]


def errors(analysis: Analysis, run: Run) -> list[Block]:
    require(analysis.validation_years, "There are too few years to test the rules.")
    name, by_age = run.rule.name, analysis.by_age
    return [
        Exhibit("Misses by age", figures.errors_by_age(analysis)),
        Exhibit(f"Misses by age and year: {name}", figures.errors_by_year(analysis, run.rule.key)),
        Exhibit("Scores by age", by_age.iloc[(by_age["rule"] != name).argsort(kind="stable")]),
        Exhibit(f"Past forecasts: {name}", analysis.validation(run.rule.key)),
        *([_members(analysis, run)] if run.members else []),
    ]


def _members(analysis: Analysis, blend: Run) -> Exhibit:
    names = ["; ".join(analysis.runs[key].rule.name for key in keys) for keys in blend.members]
    table = pd.DataFrame({"year": analysis.series.years, "rules": names})
    return Exhibit(
        "The rules in each year's blend",
        table[table["year"].isin([*analysis.validation_years, analysis.year])],
        "They were chosen afresh each year, by their forecasts of earlier years alone.",
    )


def error_distributions(table: pd.DataFrame) -> list[Block]:
    caption = "Normal misses are as large for small fish as for big ones; lognormal ones grow with the fish."
    return [Exhibit("Each regression under both kinds of errors", table, caption)]


def predictors(analysis: Analysis, run: Run) -> list[Block]:
    caption = "If the scatter widens with size on plain axes but not on log axes, lognormal errors suit the data."
    return [
        Exhibit("Catch weight against each predictor", figures.against_predictors(analysis, log=False)),
        Exhibit("The same on log axes", figures.against_predictors(analysis, log=True), caption),
        *([Exhibit(f"Coefficients: {run.rule.name}", run.fit.coefficients)] if run.fit else []),
    ]


def year_effects(analysis: Analysis, run: Run) -> list[Block]:
    fits = [one.fit for one in (run, *analysis.runs.values()) if one.fit and one.fit.rule.year_effects]
    require(fits, "None of the chosen rules has year effects. Add Model 5 to see them.")
    correlations, p_value = year_effect_test(fits[0])
    first = correlations["autocorrelation"][0]
    reading = (
        "there is no clear sign that one year's effect carries over to the next"
        if p_value >= 0.05
        else "good and bad years tend to repeat"
        if first > 0
        else "a good year tends to be followed by a bad one"
    )
    return [
        f"Box–Pierce test at lag 1: correlation {first:.2f}, p = {p_value:.3f}. So {reading}.",
        Exhibit(f"Year effects of {fits[0].rule.name}", figures.year_effects(analysis, fits[0], correlations)),
    ]


def biomass(analysis: Analysis, stock: Biomass) -> list[Block]:
    blocks: list[Block] = [*stock.notes]
    total = f"Biomass from age {stock.from_age}"
    if len(stock.by_age):
        blocks += [
            Exhibit(f"{total} in {analysis.year} ({stock.unit})", stock.totals),
            Exhibit(f"Biomass by age in {analysis.year}", figures.biomass_by_age(analysis, stock)),
            Exhibit(f"Biomass by age ({stock.unit})", stock.by_age),
        ]
    if len(stock.retrospective):
        blocks += [
            Exhibit(
                f"{total} in past years, with each rule's forecast weights", figures.retrospective(analysis, stock)
            ),
            Exhibit(f"Departures from the biomass with observed weights ({stock.unit})", stock.deviations),
            Exhibit(f"{total} in past years ({stock.unit})", stock.retrospective),
        ]
    return blocks
