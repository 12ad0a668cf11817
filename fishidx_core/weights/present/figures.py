"""Figures of weights, their forecasts and the errors."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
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
    titles = list(dict.fromkeys(rule.title for rule in (*rules, fitted.shown_model)))
    return plot.INK if name == BLEND.title else plot.colour_of(name, titles)


def along_cohorts(fitted: Fitted) -> go.Figure:
    series, forecast = fitted.series, fitted.forecast()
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
        known = fitted.problem.fitted_cells & np.isfinite(values + series.catch)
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


def errors_by_year(fitted: Fitted) -> go.Figure:
    rows = fitted.validation()
    misses = (100 * (rows["weight"] / rows["observed"] - 1)).groupby([rows["age"], rows["year"]]).first().unstack()
    return plot.heat_map(misses, "Year", "Age (years)", "Forecast too high (%)", max(misses.abs().max(axis=None), 1))


def year_effects(fitted: Fitted, fit: RegressionFit, correlations: Array) -> go.Figure:
    colour, limit = _rule_colour(fitted, fit.rule.title), NORMAL_95 / np.sqrt(len(fit.year_effects))
    ends = [0.5, len(correlations) + 0.5]
    chance = plot.line(*plot.broken([(ends, [limit] * 2), (ends, [-limit] * 2)]), "Chance limits", plot.GREY, 2, "dash")
    contents = {
        "Year effects": [plot.bars(fitted.series.years[fit.years], fit.year_effects, colour=colour)],
        "Their autocorrelation": [plot.bars(np.arange(len(correlations)) + 1, correlations, colour=colour), chance],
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


LABELS_IN_A_COLUMN = 17
"""As many as fit the picture without touching."""
LEADER, COLUMN_WIDTH = 0.06, 0.09
"""As shares of the years that are drawn."""


def age_lines(fitted: Fitted, truth: pd.DataFrame | None = None) -> go.Figure:
    series, at = fitted.series, fitted.headline_position
    years, history, coming = series.years, series.catch, fitted.fit.forecasts[-1]
    colours = np.where(outside_the_rules(fitted), plot.GREY, plot.BLUE)
    colours[at] = plot.ORANGE
    step = [fitted.year - 1, fitted.year]
    lower, upper = ([history[-2, at], limit] for limit in coming[at, 1:])
    traces = [plot.band(step, lower, upper, colour=plot.ORANGE)]
    for colour, width in ((plot.GREY, 1.5), (plot.BLUE, 2), (plot.ORANGE, 4)):
        own = colours == colour
        steps = plot.broken((step, pair) for pair in zip(history[-2, own], coming[own, 0], strict=True))
        # Marks are slow to draw, so only the answer's age has them, and lines that would otherwise hide a value.
        draw = plot.joined_points if colour == plot.ORANGE or _has_lone_value(history[:, own]) else plot.line
        lines = draw(*plot.broken((years, line) for line in history.T[own]), "", colour, width)
        ends = plot.points(np.full(own.sum(), fitted.year), coming[own, 0], "", colour, 7 + 2 * width, "diamond")
        traces += [
            lines | dict(text=np.repeat([f"Age {age}" for age in series.ages[own]], len(years) + 1)),
            plot.line(*steps, "", colour, width, "dot") | dict(hoverinfo="skip"),
            plot.with_limits(ends, *coming[own, 1:].T) if colour == plot.ORANGE else ends,
        ]
    if truth is not None:
        true = truth[truth["age"].isin(series.ages) & truth["year"].isin(years)].groupby("age")
        traces.append(plot.truth_line(*plot.broken((rows["year"], rows["weight"]) for _, rows in true)))
    labels, reach, edge = _labels(fitted, np.vstack([history[:-1], coming[:, 0]]), coming[at], colours)
    return plot.figure(
        traces + labels,
        "Year",
        in_unit("Mean weight", fitted),
        height=430,
        margin=dict(l=10, r=70, t=10 if truth is None else 35, b=10),
        xaxis=dict(range=[years[0] - 0.3, edge], tickformat="d", dtick=_year_step(len(years))),
        yaxis=dict(range=reach, dtick=None),
    )


def outside_the_rules(fitted: Fitted) -> Array:
    """By age: whether it takes its recent mean under every rule."""
    return ~fitted.problem.fitted_cells.any(axis=0) | fitted.series.plus_group[-1]


def _has_lone_value(weights: Array) -> bool:
    known = np.pad(np.isfinite(weights), ((1, 1), (0, 0)))
    return bool((known[1:-1] & ~known[:-2] & ~known[2:]).any())


def _year_step(count: int) -> int | None:
    return 1 if count <= 6 else 2 if count <= 10 else 5 if count < 40 else None


def _spread(places: Array, gap: float, bottom: float, top: float) -> Array:
    """Rising places, moved apart until they are at least `gap` from each other, between `bottom` and `top`."""
    steps = gap * np.arange(len(places))
    raised, lowered = np.maximum.accumulate(places - steps), np.minimum.accumulate((places - steps)[::-1])[::-1]
    return np.clip((raised + lowered) / 2, bottom, top - steps[-1]) + steps


def _labels(
    fitted: Fitted, weights: Array, headline: Array, colours: Array
) -> tuple[list[plot.Trace], list[float], float]:
    """A label for each age with weights, the range of the weight axis, and where the year axis must end.

    They are traces, since Plotly takes as long over a dozen annotations as over the rest of the figure.
    """
    series, ends = fitted.series, pd.DataFrame(weights).ffill().iloc[-1].dropna().sort_values()
    drawn = np.r_[weights.ravel(), headline]
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    padding = 0.05 * max(high - low, high / 10)
    low, high = max(low - padding, 0), high + padding
    columns, gap = math.ceil(len(ends) / LABELS_IN_A_COLUMN), (high - low) / (LABELS_IN_A_COLUMN + 1)
    at, column, places = ends.index.to_numpy(), np.arange(len(ends)) % columns, np.empty(len(ends))
    for one in range(columns):
        places[column == one] = _spread(ends.to_numpy()[column == one], gap, low + gap / 2, high - gap / 2)
    starts = fitted.year + len(weights) * (LEADER + COLUMN_WIDTH * column)
    words = ["Age " * (columns == 1) + str(series.ages[one]) + "+" * bool(series.plus_group[-1, one]) for one in at]
    words = [f"<b>{own}</b>" if one == fitted.headline_position else own for one, own in zip(at, words, strict=True)]
    leaders = plot.broken(([fitted.year, x], pair) for x, *pair in zip(starts, ends, places, strict=True))
    style = dict(mode="text", textposition="middle right", textfont=dict(color=colours[at]), cliponaxis=False)
    traces = [
        plot.line(*leaders, "", plot.faded(plot.GREY, 0.5), 1),
        plot.points(starts, places, size=0) | style | dict(text=words),
    ]
    return [trace | dict(hoverinfo="skip") for trace in traces], [low, high], float(starts.max())
