"""Figures of posteriors, and of two years' Z compared."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.models.cases import NUMBERS
from fishidx_core.catch_curve.models.posterior import MortalityChange, Posterior
from fishidx_core.catch_curve.present.figures import case_colour
from fishidx_core.display import plotting as plot

PAIRS_POINTS = 400
MOST_PAIRED = 10
"""Enough for four strong year classes, the most that are ever suggested, and one more."""


def _box(name: str, draws: Array, case: int) -> plot.Trace:
    """It holds half of the draws, and its whiskers 95%."""
    ends = np.quantile(draws, [0.025, 0.25, 0.5, 0.75, 0.975])[:, None]
    box = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), ends, strict=True))
    return box | dict(type="box", y=[name], orientation="h", marker=dict(color=case_colour(case)))


def _boxes_figure(traces: list[plot.Trace], title: str, rows: int, **layout: Any) -> go.Figure:
    layout |= dict(xaxis=dict(tickformat="", dtick=None), yaxis=dict(autorange="reversed"))
    return plot.figure(traces, title, "", height=160 + 32 * rows, **layout)


def mortality_boxes(posteriors: dict[str, Posterior]) -> go.Figure:
    boxes = [_box(name, one.z, one.fit.curve.case) for name, one in posteriors.items()]
    modes = plot.points(
        [one.fit.z for one in posteriors.values()], list(posteriors), "Mode", plot.RED, 11, "triangle-up"
    )
    return _boxes_figure([*boxes, modes], "Mortality Z (per year)", len(boxes))


def ratio_boxes(changes: dict[str, MortalityChange]) -> go.Figure:
    boxes = [_box(name, change.ratios, NUMBERS[name]) for name, change in changes.items()]
    no_change = dict(type="line", x0=1, x1=1, y0=0, y1=1, yref="paper", line=dict(color=plot.GREY, dash="dash"))
    return _boxes_figure(boxes, "Later Z ÷ earlier Z", len(boxes), shapes=[no_change])


def pairs(posterior: Posterior) -> go.Figure:
    """Histograms on the diagonal, and each pair of parameters below it."""
    names, draws = posterior.names[:MOST_PAIRED], posterior.draws.reshape(-1, len(posterior.names))
    some, count = draws[:: max(1, len(draws) // PAIRS_POINTS)], len(names)
    mode, mean = list(posterior.fit.estimates.values()), draws.mean(axis=0)
    marks = ("Mode", mode, plot.RED, "triangle-up"), ("Mean", mean, plot.ORANGE, "square")
    plain, traces, axes = dict(nticks=3, tickformat="", dtick=None, zeroline=False, automargin=True), [], {}
    for number, (row, column) in enumerate(zip(*np.tril_indices(count), strict=True), 1):
        cell = [plot.points(some[:, column], some[:, row], colour=plot.faded(plot.BLUE, 0.4), size=4)]
        if row == column:
            heights, edges = np.histogram(draws[:, row], 20)
            cell = [plot.bars((edges[1:] + edges[:-1]) / 2, heights)]
        for name, at, colour, symbol in marks:
            cell.append(plot.points([at[column]], [at[row] * (row != column)], name, colour, 11, symbol))
        suffix = str(number) if number > 1 else ""
        traces += [trace | dict(xaxis="x" + suffix, yaxis="y" + suffix) for trace in cell]
        x_title, y_title = names[column] * int(row == count - 1), names[row] * int(column == 0 < row)
        for letter, other, start, title in (("x", "y", column, x_title), ("y", "x", count - 1 - row, y_title)):
            place = dict(domain=[start / count, (start + 0.92) / count], anchor=other + suffix)
            axes[f"{letter}axis{suffix}"] = plain | place | dict(title=dict(text=title), showticklabels=bool(title))
    return plot.figure(traces, "", "", height=max(350, 110 * count), **axes)


def mortality_ratio(change: MortalityChange) -> go.Figure:
    logs = np.log(change.ratios)
    counts, edges = np.histogram(logs, 50, range=tuple(np.quantile(logs, [0.001, 0.999])))
    ratios, shares = np.exp((edges[1:] + edges[:-1]) / 2), 100 * counts / len(logs)
    traces = [
        plot.line(ratios, shares, "Plausible ratios") | dict(fill="tozeroy"),
        plot.line([1, 1], [0, shares.max()], "No change", plot.GREY, 2, "dash"),
    ]
    return plot.figure(traces, "Later Z ÷ earlier Z", "Share of draws (%)", log_x=True, height=320)
