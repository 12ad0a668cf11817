"""Figures of weights, their forecasts and the errors."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display import plotting as plot
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.models import BLEND, DEFAULT_RULES
from fishidx_core.weights.models.regression import RegressionFit
from fishidx_core.weights.stock import Biomass


def in_unit(words: str, fitted: Fitted) -> str:
    return f"{words} ({fitted.unit or 'units of the file'})"


def _rule_colour(fitted: Fitted, name: str) -> str:
    """A rule keeps its colour when others are switched off. The blend comes on top of the palette's eight."""
    rules = filter(None, map(fitted.settings.applied, (*DEFAULT_RULES, *fitted.settings.rules)))
    return plot.INK if name == BLEND.name else plot.colour_of(name, list(dict.fromkeys(rule.name for rule in rules)))


def along_cohorts(fitted: Fitted, key: str) -> go.Figure:
    series, forecast = fitted.series, fitted.forecast(key)
    rows = series.long(weight=np.where(series.plus_group, np.nan, series.catch))
    cohorts = rows.groupby(rows["year"] - rows["age"])
    alive = set(fitted.year - series.ages)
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
        plot.points(series.ages, forecast["weight"], f"Forecast for {fitted.year}", plot.ORANGE, 12, "diamond"),
    ]
    return plot.figure(traces, "Age (years)", in_unit("Mean weight", fitted), height=450)


def departures(fitted: Fitted) -> go.Figure:
    weights = pd.DataFrame(fitted.series.catch, fitted.series.years, fitted.series.ages).iloc[:-1]
    table = 100 * (weights / weights.median() - 1).T
    limit = max(float(np.nanquantile(table.abs(), 0.95)), 1)
    return plot.heat_map(table, "Year", "Age (years)", "Heavier than usual (%)", limit)


def against_predictors(fitted: Fitted, log: bool) -> go.Figure:
    series, ages, contents = fitted.series, fitted.series.ages.tolist(), {}
    predictors = {"Same fish last year (cWlast)": series.cohort_last_year, "This year's survey (sW)": series.survey}
    for title, values in predictors.items():
        known = fitted.fitted_cells & np.isfinite(values + series.catch)
        if known.any():
            contents[title] = [
                plot.points(values[own, at], series.catch[own, at], f"Age {age}", plot.colour_of(age, ages))
                for at, (age, own) in enumerate(zip(ages, known.T, strict=True))
                if own.any()
            ]
    titles = in_unit("Predictor", fitted), in_unit("Catch weight", fitted)
    return plot.panels(contents, *titles, log_x=log, log_y=log, row_height=300)


def errors_by_age(fitted: Fitted) -> go.Figure:
    traces = [
        plot.joined_points(rows["age"], 100 * rows["median_miss"], name, _rule_colour(fitted, name))
        for name, rows in fitted.by_age.groupby("rule", sort=False)
    ]
    return plot.figure(traces, "Age (years)", "Typical miss (median, %)", yaxis=dict(rangemode="tozero"))


def errors_by_year(fitted: Fitted, key: str) -> go.Figure:
    rows = fitted.validation(key)
    misses = (100 * (rows["weight"] / rows["observed"] - 1)).groupby([rows["age"], rows["year"]]).first().unstack()
    return plot.heat_map(misses, "Year", "Age (years)", "Forecast too high (%)", max(misses.abs().max(axis=None), 1))


def year_effects(fitted: Fitted, fit: RegressionFit, correlations: pd.DataFrame) -> go.Figure:
    colour, limit = _rule_colour(fitted, fit.rule.name), NORMAL_95 / np.sqrt(len(fit.year_effects))
    ends = [0.5, len(correlations) + 0.5]
    chance = plot.line(*plot.broken([(ends, [limit] * 2), (ends, [-limit] * 2)]), "Chance limits", plot.GREY, 2, "dash")
    contents = {
        "Year effects": [plot.bars(fitted.series.years[fit.years], fit.year_effects, colour=colour)],
        "Their autocorrelation": [
            plot.bars(correlations["lag"], correlations["autocorrelation"], colour=colour),
            chance,
        ],
    }
    effect = "Effect (log scale)" if fit.rule.errors == "lognormal" else in_unit("Effect", fitted)
    return plot.panels(contents, ["Year", "Years apart"], [effect, "Correlation"], row_height=300).update_layout(
        xaxis2=dict(dtick=1)
    )


def biomass_by_age(fitted: Fitted, stock: Biomass) -> go.Figure:
    table = stock.by_age
    traces = [plot.bars(table["age"], table[name], name, _rule_colour(fitted, name)) for name in table.columns[1:]]
    return plot.figure(traces, "Age (years)", f"Biomass ({stock.unit})")


def past_biomass(fitted: Fitted, stock: Biomass) -> go.Figure:
    table = stock.retrospective
    traces = [plot.line(table["year"], table["Observed weights"], "Observed weights", plot.GREY, 7)]
    traces += [plot.line(table["year"], table[name], name, _rule_colour(fitted, name), 2) for name in table.columns[2:]]
    return plot.figure(traces, "Year", f"Biomass, age {stock.from_age}+ ({stock.unit})")
