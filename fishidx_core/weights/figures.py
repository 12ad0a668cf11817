"""Figures of weights, their forecasts and the errors."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display import plotting as plot
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.weights.analysis import Analysis
from fishidx_core.weights.regression import Fit
from fishidx_core.weights.rules import BLEND, DEFAULT_RULES, under
from fishidx_core.weights.stock import Biomass


def in_unit(words: str, analysis: Analysis) -> str:
    return f"{words} ({analysis.unit or 'units of the file'})"


def _rule_colour(analysis: Analysis, name: str) -> str:
    """A rule keeps its colour when others are switched off. The blend comes on top of the palette's eight."""
    rules = (under(rule, analysis.settings.errors) for rule in (*DEFAULT_RULES, *analysis.settings.rules))
    return plot.INK if name == BLEND.name else plot.colour_of(name, list(dict.fromkeys(rule.name for rule in rules)))


def _age_colour(analysis: Analysis, age: int) -> str:
    return plot.colour_of(age, analysis.series.ages.tolist())


def along_cohorts(analysis: Analysis, key: str) -> go.Figure:
    series, forecast = analysis.series, analysis.forecast(key)
    rows = series.long(weight=np.where(series.plus_group, np.nan, series.catch))
    cohorts = rows.groupby(rows["year"] - rows["age"])
    alive = {born for born in analysis.year - series.ages}
    past, present = (
        plot.broken((own["age"], own["weight"]) for born, own in cohorts if (born in alive) == wanted)
        for wanted in (False, True)
    )
    steps = [
        ([age - 1, age], pair)
        for age, *pair in zip(series.ages, series.cohort_last_year[-1], forecast["weight"], strict=True)
    ]
    traces = [
        plot.line(*past, "Earlier year classes", plot.faded(plot.GREY, 0.35), 1),
        plot.line(*present, "Year classes now in the catch", plot.BLUE, 2),
        plot.band(series.ages, forecast["lower"], forecast["upper"], "95% range", plot.ORANGE),
        plot.line(*plot.broken(steps), colour=plot.ORANGE, width=2, dash="dot"),
        plot.points(series.ages, forecast["weight"], f"Forecast for {analysis.year}", plot.ORANGE, 12, "diamond"),
    ]
    return plot.figure(traces, "Age (years)", in_unit("Mean weight", analysis), height=450)


def departures(analysis: Analysis) -> go.Figure:
    weights = pd.DataFrame(analysis.series.catch, analysis.series.years, analysis.series.ages).iloc[:-1]
    table = 100 * (weights / weights.median() - 1).T
    limit = max(float(np.nanquantile(table.abs(), 0.95)), 1)
    return plot.heat_map(table, "Year", "Age (years)", "Heavier than usual (%)", limit)


def against_predictors(analysis: Analysis, log: bool) -> go.Figure:
    series, contents = analysis.series, {}
    for title, values in (
        ("Same fish last year (cWlast)", series.cohort_last_year),
        ("This year's survey (sW)", series.survey),
    ):
        known = analysis.fitted_cells & np.isfinite(values + series.catch)
        if known.any():
            contents[title] = [
                plot.points(values[own, at], series.catch[own, at], f"Age {age}", _age_colour(analysis, age))
                for at, (age, own) in enumerate(zip(series.ages.tolist(), known.T, strict=True))
                if own.any()
            ]
    titles = in_unit("Predictor", analysis), in_unit("Catch weight", analysis)
    return plot.panels(contents, *titles, log_x=log, log_y=log, row_height=300)


def errors_by_age(analysis: Analysis) -> go.Figure:
    traces = [
        plot.joined_points(rows["age"], 100 * rows["median_miss"], name, _rule_colour(analysis, name))
        for name, rows in analysis.by_age.groupby("rule", sort=False)
    ]
    return plot.figure(traces, "Age (years)", "Typical miss (median, %)", yaxis=dict(rangemode="tozero"))


def errors_by_year(analysis: Analysis, key: str) -> go.Figure:
    rows = analysis.validation(key)
    misses = (100 * (rows["weight"] / rows["observed"] - 1)).groupby([rows["age"], rows["year"]]).first().unstack()
    return plot.heat_map(misses, "Year", "Age (years)", "Forecast too high (%)", max(misses.abs().max(axis=None), 1))


def year_effects(analysis: Analysis, fit: Fit, correlations: pd.DataFrame) -> go.Figure:
    colour, limit = _rule_colour(analysis, fit.rule.name), NORMAL_95 / np.sqrt(len(fit.year_effects))
    ends = [0.5, len(correlations) + 0.5]
    chance = plot.line(*plot.broken([(ends, [limit] * 2), (ends, [-limit] * 2)]), "Chance limits", plot.GREY, 2, "dash")
    contents = {
        "Year effects": [plot.bars(analysis.series.years[fit.year_levels], fit.year_effects, colour=colour)],
        "Their autocorrelation": [
            plot.bars(correlations["lag"], correlations["autocorrelation"], colour=colour),
            chance,
        ],
    }
    effect = "Effect (log scale)" if fit.rule.errors == "lognormal" else in_unit("Effect", analysis)
    return plot.panels(contents, ["Year", "Years apart"], [effect, "Correlation"], row_height=300).update_layout(
        xaxis2=dict(dtick=1)
    )


def biomass_by_age(analysis: Analysis, stock: Biomass) -> go.Figure:
    table = stock.by_age
    traces = [plot.bars(table["age"], table[name], name, _rule_colour(analysis, name)) for name in table.columns[1:]]
    return plot.figure(traces, "Age (years)", f"Biomass ({stock.unit})")


def retrospective(analysis: Analysis, stock: Biomass) -> go.Figure:
    table = stock.retrospective
    traces = [plot.line(table["year"], table["Observed weights"], "Observed weights", plot.GREY, 7)]
    traces += [
        plot.line(table["year"], table[name], name, _rule_colour(analysis, name), 2) for name in table.columns[2:]
    ]
    return plot.figure(traces, "Year", f"Biomass, age {stock.from_age}+ ({stock.unit})")
