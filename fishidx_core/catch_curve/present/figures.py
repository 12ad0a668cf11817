"""Figures of one sample, its fits and their posteriors, and of other years' Z."""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.models.cases import CASES, CaseFit
from fishidx_core.catch_curve.models.posterior import MortalityChange, Posterior
from fishidx_core.catch_curve.models.random_classes import Line
from fishidx_core.catch_curve.sample import to_plus_class
from fishidx_core.data.samples import adult_mortality
from fishidx_core.display import plotting as plot
from fishidx_core.display.text import number


def case_colour(case: int) -> str:
    """The first colour is kept for the headline."""
    return plot.colour_of(case, [0, 1, 2, 4, 3])


def fitted_at_age(fit: CaseFit) -> tuple[Array, Array]:
    """Ages up to the plus class, and the fitted percentage at each."""
    data = fit.curve.data
    ages = np.arange(data.youngest_age, data.plus_age + 1)
    return ages, 100 * to_plus_class(fit.shares(data.last_age), len(ages) - 1)


CASE_DASHES = {1: "dot", 2: "dash", 3: "longdash", 4: "solid"}
"""The paper's own."""


def cases_overlaid(fits: list[CaseFit]) -> go.Figure:
    """The paper's Figure 5: shares at age, and the same added up."""
    data = fits[0].curve.data
    ages, observed = fitted_at_age(fits[0])[0], 100 * data.observed_at_age
    at_age, added_up = (
        [plot.bars(ages, shares, "Sample", plot.faded(plot.GREY, 0.4))] for shares in (observed, observed.cumsum())
    )
    for fit in fits:
        case, shares = fit.curve.case, fitted_at_age(fit)[1]
        width = 2.5 if fit.curve.has_selectivity else 5  # So that the case under it still shows where they agree.
        style = f"Case {case}: Z = {number(fit.z, 2)}", case_colour(case), width, CASE_DASHES[case]
        # A plus class is many ages, so its share is a point apart from the curve.
        at_age += [plot.line(ages[:-1], shares[:-1], *style), plot.points(ages[-1:], shares[-1:], *style[:2])]
        added_up.append(plot.line(ages, shares.cumsum(), *style))
    contents = {"At each age": at_age, "That age or younger": added_up}
    return plot.panels(contents, f"Age in years (the last is {ages[-1]}+)", "Share of the fish (%)", row_height=280)


def log_numbers(line: Line) -> go.Figure:
    """The classic picture, in which a steady Z is a straight line."""
    sample, first = line.sample, line.first_age
    held = np.flatnonzero(sample.amounts[: -1 if sample.ending == "plus" else None])
    young, used, ends = held[held < first], held[held >= first], np.array([first, held[-1]])
    scale = sample.amounts[first:].sum() / line.counts.sum()
    traces = [
        plot.points(young, sample.amounts[young], "Not yet fully caught", plot.GREY, 9, "circle-open"),
        plot.points(used, sample.amounts[used], "Fully caught", size=10),
        plot.line(ends, scale * line.middling(ends), "A middling year class"),
    ]
    return plot.figure(traces, "Age (years)", "Fish (log scale)", log_y=True, height=340)


def components(fit: CaseFit) -> go.Figure:
    data = fit.curve.data
    ages = np.arange(data.youngest_age, data.plus_age + 1)
    titles = ("Survival S", "Selectivity β", "Recruitment R")
    contents = {
        title: [plot.joined_points(ages, values[0], colour=case_colour(fit.curve.case))]
        for title, values in zip(titles, fit.curve.components(fit.theta[None], ages), strict=True)
    }
    return plot.panels(contents, "Age (years)", "Relative to the base level").update_yaxes(rangemode="tozero")


def residuals(fit: CaseFit) -> go.Figure:
    values = fit.errors.residuals(fit.predicted, fit.spread)
    trace = plot.bars(fit.curve.data.labels, values, colour=case_colour(fit.curve.case))
    return plot.figure([trace], "Age group (years)", "Observed − fitted (SDs)", height=320)


def mortality_by_year(table: pd.DataFrame, truth: pd.DataFrame | None = None) -> go.Figure:
    table = table.assign(source=table["source"].fillna("Sample"))
    sources = sorted(table["source"].unique())
    traces = []
    for source, rows in table.dropna(subset="Z").groupby("source"):
        style = plot.colour_of(source, sources), 11, plot.symbol_of(source, sources)
        traces.append(
            plot.with_limits(plot.points(rows["year"], rows["Z"], source, *style), rows["lower"], rows["upper"])
        )
    if truth is not None:
        adults = adult_mortality(truth)
        traces.append(plot.truth_line(adults.index, adults))
    return plot.figure(traces, "Year", "Mortality Z (per year)", yaxis=dict(rangemode="tozero"))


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
    boxes = [_box(name, change.ratios, CASES[name].number) for name, change in changes.items()]
    no_change = dict(type="line", x0=1, x1=1, y0=0, y1=1, yref="paper", line=dict(color=plot.GREY, dash="dash"))
    return _boxes_figure(boxes, "Later Z ÷ earlier Z", len(boxes), shapes=[no_change])


def pairs(posterior: Posterior) -> go.Figure:
    """Histograms on the diagonal, and each pair of parameters below it."""
    names, draws = posterior.names[:MOST_PAIRED], posterior.draws.reshape(-1, len(posterior.names))
    some, count = draws[:: max(1, len(draws) // PAIRS_POINTS)], len(names)
    mode, mean = list(posterior.fit.estimates.values()), draws.mean(axis=0)
    marks = ("Mode", mode, plot.RED, "triangle-up"), ("Mean", mean, plot.ORANGE, "square")
    plain, traces, axes = dict(nticks=3, tickformat="", dtick=None, zeroline=False, automargin=True), [], {}
    for place_number, (row, column) in enumerate(zip(*np.tril_indices(count), strict=True), 1):
        cell = [plot.points(some[:, column], some[:, row], colour=plot.faded(plot.BLUE, 0.4), size=4)]
        if row == column:
            heights, edges = np.histogram(draws[:, row], 20)
            cell = [plot.bars((edges[1:] + edges[:-1]) / 2, heights)]
        for name, at, colour, symbol in marks:
            cell.append(plot.points([at[column]], [at[row] * (row != column)], name, colour, 11, symbol))
        suffix = str(place_number) if place_number > 1 else ""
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
