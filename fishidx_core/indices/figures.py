"""The figures that check the combined index and the indices behind it."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display import plotting as plot
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.main_figure import every_year, on_log_axis, scaled_values, size_title, style, trend_drawing
from fishidx_core.indices.newest import Newest

MOST_PANELS = 24


def each_survey(analysis: Analysis) -> go.Figure:
    series, table, values = analysis.trend.series, every_year(analysis), scaled_values(analysis)
    contents = {}
    for survey in list(dict.fromkeys(series.surveys))[:MOST_PANELS]:
        colour, symbol = style(analysis, survey)
        dots = [
            plot.points(series.years, own, "", colour, 8, symbol) | dict(hovertext=plot.plain(name))
            for name, own, source in zip(series.names, values, series.surveys, strict=True)
            if source == survey
        ]
        band = plot.band(table.index, table["lower"], table["upper"], "95% range", plot.GREY)
        contents[survey] = [band, plot.line(table.index, table["estimate"], "Combined", plot.INK), *dots]
    columns = 2 if len(contents) <= 4 else 3
    titles = series.axis.capitalize(), size_title(analysis)
    return plot.panels(contents, *titles, columns, log_y=on_log_axis(analysis), row_height=210, shared=True)


def trust(analysis: Analysis) -> go.Figure:
    table = analysis.trend.trust
    names = [plot.plain(name) for name in table["index"]]
    colours = [style(analysis, survey)[0] for survey in analysis.trend.series.surveys]
    if analysis.trend.chains:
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
    traces = [
        plot.line(table["year"], table[name], name, plot.PALETTE[place], 3, plot.DASHES[place % len(plot.DASHES)])
        for place, name in enumerate(table.columns[1:])
    ]
    return go.Figure(trend_drawing(analysis, traces))


def without_each(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    series = analysis.series
    main = every_year(analysis).loc[: series.years[-1]]
    traces = [plot.line(main.index, main["estimate"], "All indices", plot.INK, 6)]
    for index, survey in zip(series.names, series.surveys, strict=True):
        if (column := f"Without {index}") in table:
            label = column if index == survey else f"Without one age of {survey}"
            known = table.dropna(subset=column) if analysis.walk else table
            line = plot.line(known["year"], known[column], label, style(analysis, survey)[0], 2)
            traces.append(line | dict(hovertext=plot.plain(column)))
    return go.Figure(trend_drawing(analysis, traces))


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
