"""Figures of the combined index and of the indices behind it."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.data.truth import recruits_by_year_class, total_biomass
from fishidx_core.display import plotting as plot
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.newest import Newest

MOST_PANELS = 24


def _survey(analysis: Analysis, index: str) -> str:
    """Indices at age are named for their survey and their age."""
    return index if analysis.series.axis == "year" else index.rsplit(" ", 1)[0]


def _style(analysis: Analysis, index: str) -> tuple[str, str]:
    surveys, survey = analysis.surveys, _survey(analysis, index)
    return plot.colour_of(survey, surveys), plot.symbol_of(survey, surveys)


def _trend_figure(analysis: Analysis, traces: list[plot.Trace]) -> go.Figure:
    by_year = analysis.series.axis == "year"
    log = not by_year or analysis.method == "growth-rate"
    title = f"{'Stock' if by_year else 'Year-class'} size (average = 1)"
    return plot.figure(
        traces, analysis.series.axis.capitalize(), title, log_y=log, height=420, yaxis=dict(rangemode="tozero")
    )


def _every_year(table: pd.DataFrame) -> pd.DataFrame:
    """With an empty row for each year without data, so that lines break there."""
    return table.set_index("year").reindex(range(table["year"].min(), table["year"].max() + 1))


def combined(analysis: Analysis, truth: pd.DataFrame | None = None) -> go.Figure:
    trend, table = analysis.trend, _every_year(analysis.combined) / analysis.display_scale
    series, shown = trend.series, trend.estimate / analysis.display_scale
    gaps = series.logs - np.log(shown)
    offsets = trend.residuals if analysis.method == "multiplicative" else gaps - np.nanmean(gaps, axis=1, keepdims=True)
    weights = trend.trust["share_of_weight"].to_numpy()
    traces = [plot.band(table.index, table["lower"], table["upper"], "95% range", plot.GREY)]
    for name, offset, weight in zip(series.names, offsets, weights / weights.max(), strict=True):
        colour, symbol = _style(analysis, name)
        dots = plot.points(
            series.years, shown * np.exp(offset), _survey(analysis, name), colour, max(4, 13 * weight**0.5), symbol
        )
        traces.append(dots | dict(hovertext=plot.plain(name)))
    traces.append(plot.joined_points(table.index, table["estimate"], "Combined", plot.INK, 4))
    if truth is not None:
        true = total_biomass(truth) if series.axis == "year" else recruits_by_year_class(truth)
        true = true.reindex(table.index)
        traces.append(plot.truth_line(table.index, true * np.exp(np.log(table["estimate"] / true).mean())))
    return _trend_figure(analysis, traces)


def trust(analysis: Analysis) -> go.Figure:
    table = analysis.trend.trust
    names = [plot.plain(name) for name in table["index"]]
    colours = [_style(analysis, name)[0] for name in table["index"]]
    if "process_SD" in table:
        dots = plot.points(table["process_SD"], names, colour=plot.GREY, size=13)
        trace = plot.with_limits(dots, table["lower"], table["upper"], "x")
        trace["marker"] = trace["marker"] | dict(color=colours)
        title = "Process error (SD): smaller is trusted more"
    else:
        trace = plot.bars(100 * table["share_of_weight"], names, colour=colours) | dict(orientation="h")
        title = "Share of the weight (%)"
    layout: dict[str, Any] = dict(xaxis=dict(rangemode="tozero"), yaxis=dict(autorange="reversed"))
    return plot.figure([trace], title, "", height=min(1500, 150 + 26 * len(names)), **layout)


def methods(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    order = ["Level model", "Multiplicative model", "Growth-rate model", "Multiplicative, unweighted"]
    traces = [
        plot.line(table["year"], table[name], name, plot.colour_of(name, order), 3, plot.DASHES[order.index(name)])
        for name in table.columns[1:]
    ]
    return _trend_figure(analysis, traces)


def without_each(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    main = _every_year(analysis.combined) / analysis.display_scale
    traces = [plot.line(main.index, main["estimate"], "All indices", plot.INK, 6)]
    for column in table.columns[1:]:
        index = column.removeprefix("Without ")
        label = (
            f"Without {index}" if analysis.series.axis == "year" else f"Without one age of {_survey(analysis, index)}"
        )
        line = plot.line(table["year"], table[column], label, _style(analysis, index)[0], 2)
        traces.append(line | dict(hovertext=plot.plain(column)))
    return _trend_figure(analysis, traces)


def growth_rates(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    traces = [
        plot.line(table["year"].iloc[[0, -1]], [1, 1], "No change", plot.GREY, 2, "dash"),
        plot.with_limits(
            plot.points(table["year"], table["median"], "λ, with 95% range", size=10), table["lower"], table["upper"]
        ),
    ]
    return plot.figure(traces, analysis.series.axis.capitalize(), "Next year ÷ this year (λ)", height=350)


def latent_changes(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    contents = {}
    for name, rows in list(table.groupby("index", sort=False))[:MOST_PANELS]:
        contents[name] = [
            plot.points(rows["year"], rows["observed"], "Observed", plot.GREY, 8, "circle-open"),
            plot.line(rows["year"], rows["latent"], "Sampling error removed", plot.BLUE, 2),
        ]
    return plot.panels(contents, analysis.series.axis.capitalize(), "Next year ÷ this year", row_height=210)


def newest(result: Newest) -> go.Figure:
    curves = result.curves[::5]
    chances = curves.iloc[:, 1:]
    curves = curves[(chances.max(axis=1) > 0.001) & (chances.min(axis=1) < 0.999)]
    styles = (plot.GREY, 3, "dashdot"), (plot.ORANGE, 7, "dash"), (plot.BLUE, 3, "solid")
    traces = [
        plot.line(curves["size"], 100 * curves[name], name, *style) for name, style in zip(chances, styles, strict=True)
    ]
    return plot.figure(traces, "Size (average of the earlier ones = 1)", "Chance it is no larger (%)", log_x=True)
