"""The main picture: the combined index among the values behind it."""

from typing import Any

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.truth import recruits_by_year_class, total_biomass
from fishidx_core.display import plotting as plot
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.findings import short

SMALLEST_DOT, LARGEST_DOT = 8, 12
WIDEST_LINEAR_RANGE = 15
MOST_IN_LEGEND = 8
MOST_SOLID_DOTS = 200
"""More would hide the combined line, so they are drawn paler."""


def style(analysis: Analysis, survey: str) -> tuple[str, str]:
    return plot.colour_of(survey, analysis.surveys), plot.symbol_of(survey, analysis.surveys)


def size_title(analysis: Analysis) -> str:
    if len(analysis.series.names) == 1:
        return "Index, in its own units"
    what = {"stock": "Stock size", "numbers": "Number of fish", "weight": "Weight of fish"}
    return f"{what.get(analysis.measure, 'Year-class size')} (average = 1)"


def on_log_axis(analysis: Analysis) -> bool:
    wide = analysis.trend.estimate.max() > WIDEST_LINEAR_RANGE * analysis.trend.estimate.min()
    return bool(wide) or analysis.series.axis != "year" or analysis.method == "growth-rate"


def trend_drawing(analysis: Analysis, traces: list[plot.Trace], **layout: Any) -> plot.Drawing:
    titles = analysis.series.axis.capitalize(), size_title(analysis)
    return plot.drawing(
        traces, *titles, log_y=on_log_axis(analysis), height=420, yaxis=dict(rangemode="tozero"), **layout
    )


def every_year(analysis: Analysis) -> pd.DataFrame:
    """The estimate and limits as drawn, with an empty row for each year without one, so that lines break there."""
    table, columns = analysis.trend.table, ["estimate", "lower", "upper"]
    years = table["year"].to_numpy()
    values = np.full((years[-1] - years[0] + 1, len(columns)), np.nan)
    values[years - years[0]] = np.transpose([table[column] for column in columns]) / analysis.display_scale
    return pd.DataFrame(values, pd.RangeIndex(years[0], years[-1] + 1, name="year"), columns)


def scaled_values(analysis: Analysis) -> Array:
    """Each index's values on the combined index's scale."""
    trend = analysis.trend
    shown = trend.estimate / analysis.display_scale
    gaps = trend.series.logs - np.log(shown)
    return shown * np.exp(gaps - np.nanmean(gaps, axis=1, keepdims=True) if trend.chains else trend.residuals)


def _shading(first: int, last: int, colour: str) -> dict[str, Any]:
    place = dict(type="rect", x0=first - 0.5, x1=last + 0.5, y0=0, y1=1, yref="paper", layer="below")
    return place | dict(fillcolor=plot.faded(colour, 0.13), line=dict(width=0))


def combined(analysis: Analysis, truth: pd.DataFrame | None = None) -> plot.Drawing:
    series, table = analysis.trend.series, every_year(analysis)
    weights = analysis.trend.trust["share_of_weight"].to_numpy()
    # Among several ages of each survey there are many more dots, so the largest are smaller.
    largest = LARGEST_DOT - 2 * (len(series.names) > len(set(series.surveys)))
    sizes = SMALLEST_DOT + (largest - SMALLEST_DOT) * np.sqrt(weights / weights.max())
    unlisted, listed = (
        dict(showlegend=False),
        {} if len(set(series.surveys)) <= MOST_IN_LEGEND else dict(showlegend=False),
    )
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
