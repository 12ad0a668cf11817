"""The main picture: a line for each age, labelled at its end, running on to its forecast."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.display import plotting as plot
from fishidx_core.weights.analysis import Analysis
from fishidx_core.weights.figures import in_unit

LABELS_IN_A_COLUMN = 17
"""As many as fit the first screen's picture without touching."""


def by_age(
    analysis: Analysis, key: str, truth: pd.DataFrame | None = None, last_years: int | None = None, height: int = 400
) -> go.Figure:
    series, at = analysis.series, analysis.headline_position
    shown = slice(-1 - (last_years or len(series.years)), None)
    years, history, coming = series.years[shown], series.catch[shown], analysis.run_named(key).forecasts[-1]
    colours = np.where(analysis.fitted_cells.any(axis=0), plot.BLUE, plot.GREY)
    colours[at] = plot.ORANGE
    step = [analysis.year - 1, analysis.year]
    lower, upper = ([history[-2, at], limit] for limit in coming[at, 1:])
    traces = [plot.band(step, lower, upper, colour=plot.ORANGE)]
    for colour, width in ((plot.GREY, 1.5), (plot.BLUE, 2), (plot.ORANGE, 4)):
        own = colours == colour
        steps = plot.broken((step, pair) for pair in zip(history[-2, own], coming[own, 0], strict=True))
        lines = plot.joined_points(*plot.broken((years, line) for line in history.T[own]), "", colour, width)
        ends = plot.points(np.full(own.sum(), analysis.year), coming[own, 0], "", colour, 7 + 2 * width, "diamond")
        traces += [
            lines | dict(text=np.repeat([f"Age {age}" for age in series.ages[own]], len(years) + 1)),
            plot.line(*steps, "", colour, width, "dot") | dict(hoverinfo="skip"),
            plot.with_limits(ends, *coming[own, 1:].T) if colour == plot.ORANGE else ends,
        ]
    if truth is not None:
        true = truth[truth["age"].isin(series.ages) & truth["year"].isin(years)].groupby("age")
        traces.append(plot.truth_line(*plot.broken((rows["year"], rows["weight"]) for _, rows in true)))
    labels, reach, margin = _labels(analysis, np.vstack([history[:-1], coming[:, 0]]), coming[at], colours)
    return plot.figure(
        traces,
        "Year",
        in_unit("Mean weight", analysis),
        height=height,
        annotations=labels,
        margin=dict(l=10, r=margin, t=10 if truth is None else 35, b=10),
        xaxis=dict(range=[years[0] - 0.3, analysis.year + 0.5], dtick=5 if 10 < len(years) < 40 else None),
        yaxis=dict(range=reach, dtick=None),
    )


def _spread(places: Array, gap: float, bottom: float, top: float) -> Array:
    """Rising places, moved apart until they are at least `gap` from each other, between `bottom` and `top`."""
    steps = gap * np.arange(len(places))
    raised, lowered = np.maximum.accumulate(places - steps), np.minimum.accumulate((places - steps)[::-1])[::-1]
    return np.clip((raised + lowered) / 2, bottom, top - steps[-1]) + steps


def _labels(
    analysis: Analysis, weights: Array, headline: Array, colours: Array
) -> tuple[list[dict[str, Any]], list[float], int]:
    """A label for each age with weights, the range of the axis, and the margin that the labels need."""
    series, ends = analysis.series, pd.DataFrame(weights).ffill().iloc[-1].dropna().sort_values()
    drawn = np.r_[weights.ravel(), headline]
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    padding = 0.05 * max(high - low, high / 10)
    low, high = max(low - padding, 0), high + padding
    columns, gap = math.ceil(len(ends) / LABELS_IN_A_COLUMN), (high - low) / (LABELS_IN_A_COLUMN + 1)
    labels = []
    for column in range(columns):
        own = ends.iloc[column::columns]
        places = _spread(own.to_numpy(), gap, low + gap / 2, high - gap / 2)
        for at, end, place in zip(own.index, own, places, strict=True):
            text = "Age " * (columns == 1) + str(series.ages[at]) + "+" * bool(series.plus_group[-1, at])
            labels.append(
                dict(text=f"<b>{text}</b>" if at == analysis.headline_position else text, font=dict(color=colours[at]))
                | dict(x=analysis.year, y=end, ax=24 + 28 * column, ay=place, ayref="y", xanchor="left")
                | dict(arrowhead=0, arrowwidth=1, arrowcolor=plot.faded(colours[at], 0.5), standoff=7, borderpad=0)
            )
    return labels, [low, high], 85 if columns == 1 else 25 + 28 * columns
