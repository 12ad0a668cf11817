"""The main picture: a row for each age, with each candidate's change from last year and its weight in figures."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display import plotting as plot
from fishidx_core.display.contenders import Contender
from fishidx_core.display.text import number
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.present.figures import in_unit

MOST_ROWS = 20
"""As many rows of figures as can be read on a first screen."""
ROWS_IN_FULL_SIZE, SMALL_TYPE = 14, 12
"""More rows than these would touch in a presentation's larger type."""
COLUMN_WIDTH = 0.125
"""As a share of the picture."""


def ages_printed(fitted: Fitted) -> Array:
    """By age: all, or else evenly spaced ones that include the answer's."""
    count = len(fitted.series.ages)
    return (np.arange(count) - fitted.headline_position) % math.ceil(count / MOST_ROWS) == 0


def drawing(fitted: Fitted, truth: pd.DataFrame | None, contenders: Sequence[Contender]) -> plot.Drawing:
    series, at, printed = fitted.series, fitted.headline_position, ages_printed(fitted)
    ages, last_year, step = series.ages, series.catch[-2], len(printed) / printed.sum()
    rows = contenders or [Contender(fitted, "", shown=True)]

    def change(weights: Array) -> Array:
        return 100 * (weights / last_year - 1)

    lower, upper = change(fitted.fit.forecasts[-1, :, 1:].T)
    band = plot.band(ages, lower, upper, colour=next((one.colour for one in rows if one.shown), plot.GREY))
    edges = [ages[0] - step / 2, ages[-1] + step / 2]
    lines, columns = [], [(str(fitted.year - 1), last_year, plot.GREY)]
    for one in rows:
        weights, name = one.analysis.fit.forecasts[-1, :, 0], one.letter if contenders else str(fitted.year)
        lines.append(one.line(change(weights), ages) | dict(mode="lines+markers", name=name, marker=dict(size=8)))
        columns.append((name, weights, one.colour))
    if truth is not None and (coming := truth[truth["year"] == fitted.year]).size:
        true = coming.set_index("age")["weight"].reindex(ages).to_numpy()
        lines.append(plot.line(change(true), ages, "Simulated truth", plot.INK, 2, "dashdot"))
    # The oldest ages' ranges are so wide that, drawn whole, they would squeeze the lines together.
    seen = np.r_[-1, 1, lower[at], upper[at], *(line["x"] for line in lines)]
    low, high = np.nanmin(seen), np.nanmax(seen)
    traces = [band | dict(x=band["y"], y=band["x"]), plot.line([0, 0], edges, "", plot.GREY, 2), *lines]
    traces += [_column(fitted, place, *column, step) for place, column in enumerate(columns)]
    labels = [f"{age}{'+' * bool(plus)}" for age, plus in zip(ages, series.plus_group[-1], strict=True)]
    split = 1 - COLUMN_WIDTH * len(columns)
    return plot.drawing(
        traces,
        f"Change from {fitted.year - 1} (%)",
        "Age (years)",
        margin=dict(l=10, r=10, t=10, b=10),
        xaxis=dict(domain=[0, split - 0.02], range=[low - (high - low) / 20, high + (high - low) / 20], dtick=None),
        yaxis=dict(
            range=[edges[1], edges[0] - step],
            showgrid=False,
            tickfont=_font(fitted),
            tickvals=ages[printed],
            ticktext=_marked(fitted, labels),
        ),
        xaxis2=dict(
            domain=[split, 1],
            range=[-0.5, len(columns) - 0.5],
            title=dict(text=in_unit("Weight", fitted), standoff=12),
            anchor="y",
            tickvals=[],
            zeroline=False,
        ),
    )


def _font(fitted: Fitted) -> dict[str, object]:
    return dict(size=SMALL_TYPE) if ages_printed(fitted).sum() > ROWS_IN_FULL_SIZE else {}


def _marked(fitted: Fitted, words: list[str]) -> list[str]:
    """Those of the ages that are printed, with the answer's in bold."""
    at = fitted.headline_position
    return [f"<b>{words[row]}</b>" if row == at else words[row] for row in np.flatnonzero(ages_printed(fitted))]


def _column(fitted: Fitted, place: int, heading: str, weights: Array, colour: str, step: float) -> plot.Trace:
    ages = fitted.series.ages
    rows = np.r_[ages[0] - step, ages[ages_printed(fitted)]]
    text = [f"<b>{heading}</b>", *_marked(fitted, list(map(number, weights)))]
    style = dict(mode="text", xaxis="x2", hoverinfo="skip", textfont=_font(fitted) | dict(color=colour))
    return plot.points(np.full(len(rows), place), rows, size=0) | style | dict(text=text, cliponaxis=False)
