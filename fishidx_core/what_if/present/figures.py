"""The path after a change, and the curves per recruit."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.display import plotting as plot
from fishidx_core.display.plotting import Drawing, Trace
from fishidx_core.display.text import span
from fishidx_core.what_if.fitting import Fitted, Outcome
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.present.findings import name

X_TITLE, Y_TITLE = "Years from now", "Change (%)"
_COLOURS = {"catch": plot.BLUE, "spawners": plot.GREEN}
_LEAST_SPAN = (-40, 60)
"""The axis holds still while a lever moves within this."""


def _from_now(ratios: pd.Series) -> Array:
    return np.r_[0, 100 * (ratios - 1)].round(2)


def _traces(outcome: Outcome) -> list[Trace]:
    path, years = outcome.path, np.arange(len(outcome.path) + 1)
    traces = [plot.line(years[[0, -1]], [0, 0], "As now", plot.GREY, 2, "dash")]
    for what, colour in list(_COLOURS.items())[outcome.was_closed :]:
        lower, upper = (_from_now(path[f"{what}_{limit}"]) for limit in ("lower", "upper"))
        traces.append(plot.band(years, lower, upper, colour=colour))
    line = plot.line(years, _from_now(path["spawners"]), "Spawners", _COLOURS["spawners"], 4)
    catch = [plot.joined_points(years, _from_now(path["catch"]), "Catch", _COLOURS["catch"], 4)]
    return [*catch * (not outcome.was_closed), line, *traces][::-1]


def path(outcome: Outcome, truth: pd.DataFrame | None = None) -> Drawing:
    """`truth` is a path from the true inputs."""
    traces = _traces(outcome)
    if truth is not None:
        traces += [plot.truth_line(np.arange(len(truth) + 1), _from_now(truth[what])) for what in _COLOURS]
    values = np.concatenate([_LEAST_SPAN, *(trace["y"] for trace in traces)])
    y_axis = dict(range=[np.nanmin(values) - 2, np.nanmax(values) + 2], zeroline=False)
    x_axis = dict(range=[0, len(outcome.path) + 0.3])
    chart = plot.drawing(traces, X_TITLE, Y_TITLE, xaxis=x_axis, yaxis=y_axis, shapes=_lean_years(outcome))
    chart["layout"]["legend"]["traceorder"] = "reversed"
    return chart


def with_lengths(chart: Drawing, stock: Stock, size: float | None) -> Drawing:
    """The sample of the catch, beside the path."""
    assert stock.sizes
    edges, counts, layout = np.array(stock.sizes.edges), np.array(stock.sizes.counts), chart["layout"]
    mature, on_left = stock.half_length(stock.maturity), dict(xaxis="x2", yaxis="y2")
    shades = np.where(edges[:-1] + edges[1:] < 2 * mature, plot.faded(plot.ORANGE, 0.8), plot.faded(plot.GREY, 0.5))
    bars = plot.length_bars(edges, 100 * counts / counts.sum(), shades.tolist()) | on_left
    marks = [(mature, "Mature", plot.GREEN, 0.92), *([(size, "Minimum", plot.RED, 0.84)] if size else [])]
    for x, text, colour, top in marks:
        side = "center" if text == "Mature" else "left" if x >= mature else "right"
        line = dict(type="line", xref="x2", yref="paper", x0=x, x1=x, y0=0, y1=top, line=dict(color=colour, width=3))
        layout["shapes"].append(line)
        words = dict(text=text, xref="x2", yref="paper", x=x, y=top, showarrow=False, font=dict(color=colour))
        layout.setdefault("annotations", []).append(words | dict(yanchor="bottom", xanchor=side))
    own = plot.drawing([bars], plot.length_title(stock.sizes.unit), "Share of the catch (%)")["layout"]
    layout["xaxis2"] = own["xaxis"] | dict(domain=[0, 0.34], anchor="y2", nticks=5)
    layout["yaxis2"] = own["yaxis"] | dict(anchor="x2", range=[0, 135 * counts.max() / counts.sum()], showgrid=False)
    layout["xaxis"]["domain"] = [0.5, 1]
    layout["legend"] |= dict(x=1, xanchor="right")
    return dict(data=[*chart["data"], bars], layout=layout)


def _lean_years(outcome: Outcome) -> list[dict[str, object]]:
    lean = np.flatnonzero(outcome.lean[: len(outcome.path)]) + 1
    if not lean.size:
        return []
    label = dict(text="Lean years" * bool(lean.size > len(outcome.path) / 5), textposition="top left")
    place = dict(x0=lean[0] - 0.5, x1=lean[-1] + 0.5, y0=0, y1=1, yref="paper", layer="below")
    return [dict(type="rect", fillcolor=plot.faded(plot.ORANGE, 0.12), line=dict(width=0), label=label, **place)]


def side_by_side(outcomes: list[Outcome]) -> go.Figure:
    contents = {name(outcome.option): _traces(outcome)[::-1] for outcome in outcomes}
    return plot.panels(contents, X_TITLE, Y_TITLE, columns=4, row_height=260, shared=True)


def marked_points(fitted: Fitted) -> dict[str, float]:
    """By name, each F worth marking that exists."""
    points, agreed = fitted.reference_points, fitted.settings.reference_f
    named = {"Now": fitted.stock.f_now} | ({"Agreed": fitted.reference_f} if agreed else {})
    named |= {"F40": points.f40, "F30": points.f30, "F0.1": points.f01, "Fmax": points.fmax}
    return {label: f for label, f in named.items() if math.isfinite(f)}


def per_recruit(fitted: Fitted) -> go.Figure:
    marked = marked_points(fitted)
    curve = fitted.per_recruit(np.linspace(0, 1.25 * max(marked.values()) or 1, 101))
    at_marks = fitted.per_recruit(np.array(list(marked.values()))).set_axis(list(marked))

    def panel(column: str, colour: str, scale: float) -> list[Trace]:
        traces = [plot.line(curve["F"], scale * curve[column], colour=colour)]
        for label, row in at_marks.iterrows():
            marks = ["Now", "F40", "F30", "F0.1", "Fmax", "Agreed"]
            shade = plot.RED if label == "Now" else plot.colour_of(label, marks)
            traces.append(
                plot.points([row["F"]], [scale * row[column]], str(label), shade, 15, plot.symbol_of(label, marks))
            )
        return traces

    contents = {"Spawners per recruit": panel("SPR", plot.INK, 100), "Yield per recruit": panel("yield", plot.INK, 1)}
    y_titles = ["% of unfished", f"Yield ({fitted.stock.unit or 'unit of the weights'})"]
    fish = f"at ages {span(*fitted.stock.f_ages)}" if fitted.stock.f_ages else "of fully selected fish"
    chart = plot.panels(contents, f"F {fish} (per year)", y_titles, row_height=250)
    return chart.update_yaxes(rangemode="tozero")


def inputs(fitted: Fitted) -> go.Figure:
    table = fitted.stock.table
    contents = {
        "Caught and mature": [
            plot.joined_points(table["age"], table["selectivity"], "Selectivity", _COLOURS["catch"]),
            plot.joined_points(table["age"], table["maturity"], "Maturity", _COLOURS["spawners"]),
        ],
        "Weight": [plot.joined_points(table["age"], table["weight"], colour=plot.INK)],
        "Deaths": [
            plot.joined_points(table["age"], table["F"], "F", plot.RED),
            plot.joined_points(table["age"], table["M"], "M", plot.ORANGE),
        ],
    }
    y_titles = ["Share", f"Weight ({fitted.stock.unit or 'as in the file'})", "Rate (per year)"]
    return plot.panels(contents, "Age (years)", y_titles, row_height=220).update_yaxes(rangemode="tozero")
