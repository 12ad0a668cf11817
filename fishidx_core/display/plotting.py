"""The house style for figures: colours, traces, axes and panels.

Traces are plain dicts until `drawing`, `figure` or `panels` puts them together. Every name passes through
`plain`, so a fleet called <b>x</b> is drawn as that text.
"""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array

Trace = dict[str, Any]
Drawing = dict[str, Any]
"""A figure's `data` and `layout` as the browser takes them. Making a `go.Figure` of them costs more than most fits."""

# Okabe and Ito's colour-blind-safe set, less the black and yellow that vanish on a dark or light page.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8e7cc3", "#999933")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "star")
DASHES = ("solid", "dash", "dot", "dashdot")
BLUE, ORANGE, GREEN, _, _, RED = PALETTE[:6]
GREY = "#858585"
FONT_SIZE = 15
SIMULATED_MARK = dict(
    text="Simulated data",
    font=dict(color=GREY, size=13, weight=400),
    x=0.995,
    y=0.012,
    xanchor="right",
    yanchor="bottom",
)
"""It stands inside the figure, as its title, so that a downloaded image keeps it."""
INK = "#6b7b92"
"""For a line that stands for all fleets; it shows on light and dark pages alike."""


def plain(text: object) -> str:
    return html.escape(str(text), quote=False)


def colour_of(name: object, among: Sequence[object]) -> str:
    return PALETTE[list(among).index(name) % len(PALETTE)]


def symbol_of(name: object, among: Sequence[object]) -> str:
    return SYMBOLS[list(among).index(name) % len(SYMBOLS)]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _trace(x: Any, y: Any, name: str, **more: Any) -> Trace:
    name = plain(name)
    return dict(type="scatter", x=np.asarray(x), y=np.asarray(y), name=name, legendgroup=name) | more


def line(x: Any, y: Any, name: str = "", colour: str = BLUE, width: float = 3, dash: str = "solid") -> Trace:
    return _trace(x, y, name, mode="lines", line=dict(color=colour, width=width, dash=dash))


def points(x: Any, y: Any, name: str = "", colour: str = BLUE, size: Any = 8, symbol: str = "circle") -> Trace:
    marker = dict(
        color=colour, size=size, symbol=symbol, opacity=0.85, line=dict(width=0 if "open" not in symbol else 2)
    )
    return _trace(x, y, name, mode="markers", marker=marker)


def joined_points(x: Any, y: Any, name: str = "", colour: str = BLUE, width: float = 3) -> Trace:
    """A line on which a value between two gaps still shows."""
    return line(x, y, name, colour, width) | dict(mode="lines+markers", marker=dict(size=width * 2))


def bars(x: Any, y: Any, name: str = "", colour: Any = BLUE) -> Trace:
    return _trace(x, y, name, type="bar", marker=dict(color=colour))


def length_bars(edges: Any, percent: Any, colour: Any) -> Trace:
    middles, hover = (np.add(edges[:-1], edges[1:]) / 2).round(5), "Length %{x}: %{y:.2~f}%<extra></extra>"
    return bars(middles, percent, colour=colour) | dict(width=0.9 * np.diff(edges), hovertemplate=hover)


def length_title(unit: str) -> str:
    return f"Length ({unit or 'as in the file'})"


def with_limits(trace: Trace, lower: Any, upper: Any, axis: str = "y") -> Trace:
    centre = np.asarray(trace[axis], float)
    whiskers = dict(
        array=np.asarray(upper, float) - centre,
        arrayminus=centre - np.asarray(lower, float),
        color=trace["marker"]["color"],
        thickness=2,
        width=4,
    )
    return trace | {f"error_{axis}": whiskers}


def band(x: Any, lower: Any, upper: Any, name: str = "", colour: str = BLUE) -> Trace:
    """A shaded range, broken wherever a limit is missing."""
    table = np.column_stack([np.asarray(values, float) for values in (x, lower, upper)])
    known = np.isfinite(table).all(axis=1)
    outline: list[tuple[float, float]] = []
    for run in np.split(np.arange(len(table)), np.flatnonzero(np.diff(known)) + 1):
        if len(run) and known[run[0]]:
            outline += [*table[run][:, [0, 1]], *table[run[::-1]][:, [0, 2]], (np.nan, np.nan)]
    xs, ys = np.reshape(outline, (-1, 2)).T
    style = dict(fill="toself", fillcolor=faded(colour, 0.2), line=dict(width=1, color=faded(colour, 0.2)))
    return _trace(xs, ys, name, mode="lines", hoverinfo="skip", **style)


def broken(pieces: Iterable[tuple[Any, Any]]) -> tuple[np.ndarray, np.ndarray]:
    """Many short lines as one pair of arrays with gaps between, which draws far faster."""
    pairs = [np.vstack([np.column_stack([x, y]).astype(float), [np.nan, np.nan]]) for x, y in pieces]
    x, y = np.vstack(pairs or [np.empty((0, 2))]).T
    return x, y


def truth_line(x: Any, y: Any) -> Trace:
    return line(x, y, "Simulated truth", RED, 3, "dot")


def _axis(title: str, values: list[Any], log: bool, narrow: bool = False) -> dict[str, Any]:
    axis: dict[str, Any] = dict(title=dict(text=plain(title), standoff=12), automargin=True, zeroline=False)
    arrays = [np.asarray(part) for part in values if part is not None and len(part)]
    if any(array.dtype.kind not in "iuf" for array in arrays):
        return axis | dict(type="category")
    numbers = np.concatenate([array.ravel() for array in arrays] or [np.empty(0)])
    numbers = numbers[np.isfinite(numbers)]
    if log:
        positive = numbers[numbers > 0]
        decades = np.log10(positive.max() / positive.min()) if positive.size else 0
        return axis | dict(
            type="log",
            tickformat=".10~g",
            dtick=1 if decades > 2.2 else "D2" if decades > (0.6 if narrow else 0.8) else None,
        )
    if numbers.size and (numbers % 1 == 0).all():
        reach = np.ptp(numbers)
        step = 1 if reach <= (6 if narrow else 8) else 2 if reach <= 16 and not narrow else None
        return axis | dict(tickformat="d", dtick=step)
    return axis | dict(exponentformat="power", minexponent=6, separatethousands=False)


def _template(size: int) -> dict[str, Any]:
    font = dict(size=size)
    return dict(layout=dict(font=font, xaxis=dict(title=dict(font=font)), yaxis=dict(title=dict(font=font))))


def _assembled(traces: list[Trace], layout: dict[str, Any]) -> Drawing:
    named: set[str] = set()
    for trace in traces:
        name = trace.get("name", "")
        trace.setdefault("showlegend", bool(name) and name not in named)
        named.add(name)
    base = dict(
        template=_template(FONT_SIZE),
        margin=dict(l=10, r=30, t=14, b=10, pad=2),
        legend=dict(orientation="h", x=0, y=1.01, yanchor="bottom", itemsizing="constant", tracegroupgap=0),
        hoverlabel=dict(namelength=-1),
        hovermode="closest",
        modebar=dict(orientation="v"),
    )
    return dict(data=traces, layout=base | layout)


def drawing(
    traces: list[Trace], x: str, y: str, log_x: bool = False, log_y: bool = False, height: int = 400, **layout: Any
) -> Drawing:
    """`xaxis` and `yaxis` in the layout add to the axes' usual settings."""
    for letter, title, log in (("x", x, log_x), ("y", y, log_y)):
        usual = _axis(title, [trace.get(letter) for trace in traces], log)
        layout[f"{letter}axis"] = usual | layout.get(f"{letter}axis", {})
    return _assembled(traces, layout | dict(height=height))


def figure(traces: list[Trace], x: str, y: str, **options: Any) -> go.Figure:
    """As `drawing`."""
    return go.Figure(drawing(traces, x, y, **options))


def panel_drawing(
    contents: dict[str, list[Trace]],
    x: str | Sequence[str],
    y: str | Sequence[str],
    columns: int = 3,
    log_x: bool = False,
    log_y: bool = False,
    row_height: int = 250,
    shared: bool = False,
) -> Drawing:
    """A grid of titled panels. An axis title may be one for all, or one for each panel."""
    columns = max(1, min(columns, len(contents)))
    rows = max(1, math.ceil(len(contents) / columns))
    own_x, own_y = not isinstance(x, str), not isinstance(y, str)
    x_gap, y_gap = 0.025 if shared else 0.11 if own_y else 0.07, (95 if own_x else 60) / (rows * row_height)
    everything = [trace for traces in contents.values() for trace in traces]
    layout: dict[str, Any] = dict(annotations=[], height=rows * row_height + 110)
    placed = []
    for position, (title, traces) in enumerate(contents.items()):
        row, column = divmod(position, columns)
        suffix = str(position + 1) if position else ""
        left, top = column * (1 + x_gap) / columns, 1 - row * (1 + y_gap) / rows
        right, bottom = left + (1 + x_gap) / columns - x_gap, top - (1 + y_gap) / rows + y_gap
        x_title = x[position] if own_x else str(x) if position + columns >= len(contents) else ""
        y_title = y[position] if own_y else str(y) if column == 0 and row % 3 == min(1, (rows - 1) // 2) else ""
        if position == 0 or not shared:
            seen = everything if shared else traces
            x_axis = _axis("", [trace.get("x") for trace in seen], log_x, narrow=True)
            y_axis = _axis("", [trace.get("y") for trace in seen], log_y, narrow=True)
        for letter, other, axis, words, domain in (
            ("x", "y", x_axis, x_title, [left, min(right, 1)]),
            ("y", "x", y_axis, y_title, [max(bottom, 0), top]),
        ):
            own = dict(domain=domain, anchor=other + suffix, title=axis["title"] | dict(text=plain(words)), nticks=6)
            linked = dict(matches=letter, showticklabels=letter == "x" or column == 0) if shared and position else {}
            layout[f"{letter}axis{suffix}"] = axis | own | linked
        layout["annotations"].append(
            dict(text=plain(title), x=left, y=top, xref="paper", yref="paper", showarrow=False)
            | dict(xanchor="left", yanchor="bottom")
        )
        placed += [trace | dict(xaxis="x" + suffix, yaxis="y" + suffix) for trace in traces]
    layout["legend"] = dict(orientation="h", x=0, y=1 + 32 / (rows * row_height), yanchor="bottom", tracegroupgap=0)
    return _assembled(placed, layout | dict(margin=dict(l=10, r=30, t=65, b=10)))


def panels(
    contents: dict[str, list[Trace]], x: str | Sequence[str], y: str | Sequence[str], **options: Any
) -> go.Figure:
    """As `panel_drawing`."""
    return go.Figure(panel_drawing(contents, x, y, **options))


def heat_map(table: pd.DataFrame, x: str, y: str, scale: str = "Correlation", limit: float = 1) -> go.Figure:
    """For values either side of zero."""
    trace = dict(
        type="heatmap",
        z=table.to_numpy(float),
        x=[plain(name) for name in table.columns],
        y=[plain(name) for name in table.index],
        zmin=-limit,
        zmax=limit,
        colorscale=[[0, BLUE], [0.5, "#f2f2f2"], [1, RED]],
        colorbar=dict(title=dict(text=scale, side="right"), thickness=14),
        hoverongaps=False,
        texttemplate="%{z:.2f}" if table.size <= 100 else None,
    )
    height = min(750, 220 + 24 * len(table))
    return figure(
        [trace], x, y, height=height, xaxis=dict(showgrid=False), yaxis=dict(autorange="reversed", showgrid=False)
    )


def dressed(chart: go.Figure, size: int, simulated: bool) -> go.Figure:
    """For a report. The page dresses its own figures, in its theme."""
    return chart.update_layout(template=_template(size), title=SIMULATED_MARK if simulated else {})


CHAINS_DRAWN = 4


def trace_figure(draws: Array, names: list[str], most: int = 12) -> go.Figure:
    """The traces of the first few Markov chains of the first few quantities. It says what it leaves out."""
    steps = np.arange(0, draws.shape[1], max(1, draws.shape[1] // 250))
    contents = {
        name: [
            line(steps + 1, chain[steps, position], f"Chain {number + 1}", PALETTE[number], 1)
            for number, chain in enumerate(draws[:CHAINS_DRAWN])
        ]
        for position, name in enumerate(names[:most])
    }
    chart = panels(contents, "Draw", "Value", row_height=190)
    counts = (most, len(names), "quantities"), (CHAINS_DRAWN, len(draws), "chains")
    if parts := [f"{drawn} of {total} {what}" for drawn, total, what in counts if total > drawn]:
        corner = dict(x=1, y=1, xref="paper", yref="paper", xanchor="right", yanchor="bottom", yshift=32)
        chart.add_annotation(text=f"Showing {' and '.join(parts)}", showarrow=False, **corner)
    return chart
