"""The weight forecasts in words, figures and tables, for the page, the report and the room."""

import numpy as np
import pandas as pd

from fishidx_core.display.results import Block, Exhibit, Option, Sketch, Summary, statistics_of, stroke
from fishidx_core.display.text import counted, listed, number, span, spans
from fishidx_core.errors import require
from fishidx_core.weights import figures
from fishidx_core.weights.analysis import Analysis, Run
from fishidx_core.weights.scores import year_effect_test
from fishidx_core.weights.stock import Biomass

FEW_VALIDATION_YEARS = 5
CLOSE_RMSE = 1.05


def summarise(analysis: Analysis, key: str | None = None, truth: pd.DataFrame | None = None) -> Summary:
    run = analysis.run_named(key)
    forecast = analysis.forecast(run.rule.key)
    years = analysis.validation_years
    scope = (
        f"Ages {span(*analysis.ages)} in {spans(years)}, each year forecast from earlier years alone. " if years else ""
    )
    caption = (
        f"{scope}Errors are forecast − observed, in {analysis.unit or 'the units of the file'}. "
        f"AICc is on the scale of the "
        f"weights, for the {analysis.common_cells.sum()} weights that all the regressions can use."
    )
    return Summary(
        _answer(analysis, run, forecast),
        Exhibit(
            f"Weight at each age, and the forecast for {analysis.year} with its 95% range",
            figures.by_age(analysis, run.rule.key, truth),
            f"{run.rule.name}: {run.rule.sentence(analysis.settings.recent_years)}",
        ),
        _verdict(analysis),
        Exhibit("Rules", analysis.comparison, caption),
        (*analysis.series.warnings, *_warnings(analysis, run, forecast)),
        analysis.series.notes,
    )


def _answer(analysis: Analysis, run: Run, forecast: pd.DataFrame) -> str:
    known = forecast.dropna(subset="weight")
    if known.empty:
        return f"There are no recent weights to forecast {analysis.year} from."
    row = known.loc[(known["age"] - np.mean(analysis.ages)).abs().idxmin()]
    unit = f" {analysis.unit}" if analysis.unit else ""
    words = f"In {analysis.year} a fish aged {row['age']} should weigh about {number(row['weight'])}{unit}"
    if pd.notna(row["lower"]):
        words += f", probably between {number(row['lower'])} and {number(row['upper'])}"
    words += f" ({row['made_by']})."
    if pd.notna(row["change"]):
        way = "more" if row["change"] > 0 else "less"
        size = "about the same as" if abs(row["change"]) < 0.005 else f"{abs(row['change']):.0%} {way} than"
        words += f" That is {size} at that age in {analysis.year - 1}."
    return words


def _verdict(analysis: Analysis) -> str:
    table = analysis.comparison
    tested, words = table.dropna(subset="relative_rmse"), []
    if len(tested):
        best = tested.iloc[0]
        words.append(
            f"The best past forecasts came from {best['rule']}, which typically missed by {best['relative_rmse']:.1%}."
        )
        if close := tested["rule"][tested["relative_rmse"] < CLOSE_RMSE * best["relative_rmse"]].tolist()[1:]:
            words.append(f"{listed(close)} did about as well.")
    if table["AICc"].notna().sum() > 1:
        favourite = table["rule"][table["AICc"].idxmin()]
        agrees = len(tested) and favourite == tested["rule"].iloc[0]
        words.append("AICc agrees." if agrees else f"AICc, which judges fit and not forecasts, favours {favourite}.")
    return " ".join(words) or "There are too few years to compare the rules."


def _warnings(analysis: Analysis, run: Run, forecast: pd.DataFrame) -> list[str]:
    warnings = []
    lacking = forecast[forecast["made_by"].str.contains(r"\(no |\(the rule|^None")]
    for reason, rows in lacking.groupby("made_by"):
        warnings.append(f"The forecast at age {spans(rows['age'])} is not from {run.rule.name}. {reason}.")
    years = len(analysis.validation_years)
    if years < FEW_VALIDATION_YEARS:
        warnings.append(f"The rules could be tested on {counted(years, 'year')}, too few to say which is best.")
    elif (held := analysis.comparison["intervals_held"][run.rule.key]) < 0.9:
        warnings.append(f"This rule's 95% ranges held only {held:.0%} of the time in the past, so they are too narrow.")
    growth = (analysis.series.catch / analysis.series.cohort_last_year).ravel()
    if (growth < 1).sum() > (growth > 1).sum():
        warnings.append("Most values fall as the fish grow older. Check that this file holds weights.")
    return warnings


def options(analysis: Analysis) -> list[Option]:
    found = []
    for name, run in analysis.runs.items():
        forecast = analysis.forecast(name)
        ages = forecast[forecast["age"].between(*analysis.ages)]
        strokes = stroke("Forecast", ages["age"], 100 * ages["change"]), stroke("No change", ages["age"], 0)
        statistics = statistics_of(analysis.comparison.loc[name], ["AICc", "delta", "relative_rmse"])
        sentence = run.rule.sentence(analysis.settings.recent_years)
        found.append(Option(run.rule.name, sentence, Sketch("Age", "Weight change", strokes), statistics))
    return found


def forecast_details(analysis: Analysis, run: Run) -> list[Block]:
    key = run.rule.key
    everything = analysis.forecasts.pivot(index="age", columns="model", values="weight")[list(analysis.runs)]
    everything.columns = [one.rule.name for one in analysis.runs.values()]
    return [
        Exhibit(
            figures.in_unit(f"Forecast for {analysis.year}", analysis),
            analysis.forecast(key),
            "The change is from the same age last year.",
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
    ]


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
