"""The main picture, which is the combined index among its values, and the figures that check it."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.data.truth import recruits_by_year_class, total_biomass
from fishidx_core.display import plotting as plot
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.newest import Newest
from fishidx_core.indices.present.findings import short

SMALLEST_DOT, LARGEST_DOT = 8, 12
WIDEST_LINEAR_RANGE = 15
MOST_IN_LEGEND = 8
MOST_SOLID_DOTS = 200
"""More would hide the combined line, so they are drawn paler."""
MOST_PANELS = 24


def style(analysis: Fitted, survey: str) -> tuple[str, str]:
    return plot.colour_of(survey, analysis.surveys), plot.symbol_of(survey, analysis.surveys)


def size_title(analysis: Fitted) -> str:
    if len(analysis.series.names) == 1:
        return "Index, in its own units"
    what = {"stock": "Stock size", "numbers": "Number of fish", "weight": "Weight of fish"}
    return f"{what.get(analysis.measure, 'Year-class size')} (average = 1)"


def on_log_axis(analysis: Fitted) -> bool:
    wide = analysis.trend.estimate.max() > WIDEST_LINEAR_RANGE * analysis.trend.estimate.min()
    return bool(wide) or analysis.series.axis != "year" or analysis.trend.anchored


def trend_drawing(analysis: Fitted, traces: list[plot.Trace], **layout: Any) -> plot.Drawing:
    titles = analysis.series.axis.capitalize(), size_title(analysis)
    return plot.drawing(
        traces, *titles, log_y=on_log_axis(analysis), height=420, yaxis=dict(rangemode="tozero"), **layout
    )


def every_year(analysis: Fitted) -> pd.DataFrame:
    """The estimate and limits as drawn, with an empty row for each year without one, so that lines break there."""
    table, columns = analysis.trend.table, ["estimate", "lower", "upper"]
    years = table["year"].to_numpy()
    values = np.full((years[-1] - years[0] + 1, len(columns)), np.nan)
    values[years - years[0]] = np.transpose([table[column] for column in columns]) / analysis.display_scale
    return pd.DataFrame(values, pd.RangeIndex(years[0], years[-1] + 1, name="year"), columns)


def scaled_values(analysis: Fitted) -> Array:
    """Each index's values on the combined index's scale. A zero is drawn as one, unless the axis is in logs."""
    trend = analysis.trend
    shown = trend.estimate / analysis.display_scale
    gaps = trend.series.logs - np.log(shown)
    values = shown * np.exp(gaps - np.nanmean(gaps, axis=1, keepdims=True) if trend.chains else trend.residuals)
    if on_log_axis(analysis):
        return values
    measured = analysis.rows.pivot(index="index", columns="year", values="value")
    return values * (measured.loc[trend.series.names, trend.series.years].to_numpy() != 0)


def _shading(first: int, last: int, colour: str) -> dict[str, Any]:
    place = dict(type="rect", x0=first - 0.5, x1=last + 0.5, y0=0, y1=1, yref="paper", layer="below")
    return place | dict(fillcolor=plot.faded(colour, 0.13), line=dict(width=0))


def combined(analysis: Fitted, truth: pd.DataFrame | None = None) -> plot.Drawing:
    series, table = analysis.trend.series, every_year(analysis)
    weights = analysis.trend.trust["share_of_weight"].to_numpy()
    # Among several ages of each survey there are many more dots, so the largest are smaller.
    largest = LARGEST_DOT - 2 * (len(series.names) > len(set(series.surveys)))
    sizes = SMALLEST_DOT + (largest - SMALLEST_DOT) * np.sqrt(weights / weights.max())
    unlisted = dict(showlegend=False)
    listed = {} if len(set(series.surveys)) <= MOST_IN_LEGEND else unlisted
    opacity = 0.4 if np.isfinite(series.logs).sum() > MOST_SOLID_DOTS else 1
    traces = [plot.band(table.index, table["lower"], table["upper"], "95% range", plot.GREY) | unlisted]
    for name, survey, values, size in zip(series.names, series.surveys, scaled_values(analysis), sizes, strict=True):
        colour, symbol = style(analysis, survey)
        dots = plot.points(series.years, values, short(survey), colour, size, symbol)
        traces.append(dots | listed | dict(hovertext=plot.plain(name), opacity=opacity))
    past, ahead = table.loc[: series.years[-1], "estimate"], table.loc[series.years[-1] :, "estimate"]
    draw = plot.line if analysis.walk else plot.joined_points
    traces.append(draw(past.index, past, "Combined", plot.INK, 5 if analysis.walk else 4) | unlisted)
    if len(ahead) > 1:
        traces.append(plot.line(ahead.index, ahead, "Forecast", plot.INK, 4, "dot") | unlisted)
    if truth is not None:
        true = (total_biomass(truth) if series.axis == "year" else recruits_by_year_class(truth)).reindex(past.index)
        traces.append(plot.truth_line(past.index, true * np.exp(np.log(past / true).mean())))
    earlier, later = analysis.change.periods
    return trend_drawing(analysis, traces, shapes=[_shading(*earlier, plot.GREY), _shading(*later, plot.BLUE)])


def each_survey(analysis: Fitted) -> go.Figure:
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


def trust(analysis: Fitted) -> go.Figure:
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


def methods(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
    styles = zip(table.columns[1:], cycle(plot.PALETTE), cycle(plot.DASHES))
    traces = [plot.line(table["year"], table[name], name, colour, 3, dash) for name, colour, dash in styles]
    return go.Figure(trend_drawing(analysis, traces))


def without_each(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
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


def growth_rates(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
    level = plot.line(table["year"].iloc[[0, -1]], [1, 1], "No change", plot.GREY, 2, "dash")
    dots = plot.points(table["year"], table["median"], "λ, with 95% range", size=10)
    traces = [level, plot.with_limits(dots, table["lower"], table["upper"])]
    return plot.figure(traces, analysis.series.axis.capitalize(), "Next year ÷ this year (λ)", height=350)


def latent_changes(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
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
