"""Figures of one sample and its fits."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.bayes import MortalityChange, Posterior
from fishidx_core.catch_curve.curve import CASES
from fishidx_core.catch_curve.design import to_plus_class
from fishidx_core.catch_curve.fit import Fit
from fishidx_core.data.truth import adult_mortality
from fishidx_core.display import plotting as plot

PAIRS_POINTS = 400


def case_colour(case: int) -> str:
    return plot.colour_of(case, [3, 1, 2, 4])


def fitted_at_age(fit: Fit) -> tuple[Array, Array]:
    """Ages up to the plus class, and the fitted percentage at each."""
    data = fit.curve.data
    ages = np.arange(data.youngest_age, data.plus_age + 1)
    return ages, 100 * to_plus_class(fit.curve.at_age(fit.theta), len(ages) - 1)


def observed_and_fitted(analysis: Analysis, shown: Fit, cumulative: bool = False) -> go.Figure:
    """The bars are the first trace, so that a click on one can be recognised."""
    data, total = analysis.data, np.cumsum if cumulative else np.asarray
    ages, observed = fitted_at_age(shown)[0], total(100 * data.observed_at_age)
    marked = np.isin(ages, data.anomalies) & (not cumulative)
    colours = np.where(marked, plot.faded(plot.RED, 0.6), plot.faded(plot.GREY, 0.45)).tolist()
    traces = [plot.bars(ages, observed, "Sample", colours) | dict(showlegend=False)]
    for fit in analysis.fits.values():
        if fit.errors.name == shown.errors.name:
            case, chosen = fit.curve.case, fit is shown
            style = case_colour(case), 4.5 if chosen else 2, "solid" if chosen else plot.DASHES[1 + case % 3]
            line = plot.line(ages, total(fitted_at_age(fit)[1]), f"{case}: {CASES[case]}", *style)
            traces.append(line | dict(hoverinfo="skip"))
    year = data.sample.year
    labels = [
        dict(x=age, y=height, text=f"born {year - age}" if year else "strong", ax=0, ay=-22, arrowhead=0)
        for age, height in zip(ages[marked].tolist(), observed[marked], strict=True)
    ]
    return plot.figure(
        traces,
        f"Age in years (the last bar is {data.plus_age} and older)",
        "Fish this age or younger (%)" if cumulative else "Share of the fish (%)",
        annotations=labels,
    )


def components(fit: Fit) -> go.Figure:
    data = fit.curve.data
    ages = np.linspace(data.youngest_age, data.plus_age, data.plus_age - data.youngest_age + 1)
    titles = ("Survival S", "Selectivity β", "Recruitment R")
    contents = {
        title: [plot.joined_points(ages, values[0], colour=case_colour(fit.curve.case))]
        for title, values in zip(titles, fit.curve.components(fit.theta[None], ages), strict=True)
    }
    return plot.panels(contents, "Age (years)", "Relative to the base level").update_yaxes(rangemode="tozero")


def residuals(fit: Fit) -> go.Figure:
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


def mortality_boxes(posteriors: dict[str, Posterior]) -> go.Figure:
    """Boxes hold half of the draws, and whiskers 95%."""
    traces = []
    for name, one in posteriors.items():
        ends = np.quantile(one.z, [0.025, 0.25, 0.5, 0.75, 0.975])[:, None]
        box = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), ends, strict=True))
        traces.append(
            box | dict(type="box", y=[name], orientation="h", marker=dict(color=case_colour(one.fit.curve.case)))
        )
    traces.append(
        plot.points([one.fit.z for one in posteriors.values()], list(posteriors), "Mode", plot.RED, 11, "triangle-up")
    )
    layout: dict[str, Any] = dict(xaxis=dict(tickformat="", dtick=None), yaxis=dict(autorange="reversed"))
    return plot.figure(traces, "Mortality Z (per year)", "", height=160 + 32 * len(posteriors), **layout)


def pairs(posterior: Posterior, most: int = 9) -> go.Figure:
    """Histograms on the diagonal, and each pair of parameters below it."""
    names = posterior.names[:most]
    draws = posterior.draws.reshape(-1, len(posterior.names))
    some, mode, mean = (
        draws[:: max(1, len(draws) // PAIRS_POINTS)],
        list(posterior.fit.estimates.values()),
        draws.mean(axis=0),
    )
    layout: dict[str, Any] = {}
    traces, count = [], len(names)
    for number, (row, column) in enumerate(zip(*np.tril_indices(count), strict=True), 1):
        if row == column:
            heights, edges = np.histogram(draws[:, row], 20)
            cell = [plot.bars((edges[1:] + edges[:-1]) / 2, heights)]
        else:
            cell = [plot.points(some[:, column], some[:, row], colour=plot.faded(plot.BLUE, 0.4), size=4)]
        for name, values, colour, symbol in (
            ("Mode", mode, plot.RED, "triangle-up"),
            ("Mean", mean, plot.ORANGE, "square"),
        ):
            cell.append(plot.points([values[column]], [0 if row == column else values[row]], name, colour, 11, symbol))
        suffix = str(number) if number > 1 else ""
        traces += [trace | dict(xaxis="x" + suffix, yaxis="y" + suffix) for trace in cell]
        for letter, other, start, name, labelled in (
            ("x", "y", column, names[column], row == count - 1),
            ("y", "x", count - 1 - row, names[row], column == 0 and row > 0),
        ):
            layout[f"{letter}axis{suffix}"] = dict(
                domain=[start / count, (start + 0.92) / count],
                anchor=other + suffix,
                title=dict(text=name if labelled else ""),
                showticklabels=bool(labelled),
                nticks=3,
                tickformat="",
                dtick=None,
                zeroline=False,
                automargin=True,
            )
    return plot.figure(traces, "", "", height=max(350, 110 * count), **layout)


def mortality_ratio(change: MortalityChange) -> go.Figure:
    logs = np.log(change.ratios)
    counts, edges = np.histogram(logs, 50, range=tuple(np.quantile(logs, [0.001, 0.999])))
    ratios, shares = np.exp((edges[1:] + edges[:-1]) / 2), 100 * counts / len(logs)
    traces = [
        plot.line(ratios, shares, "Plausible ratios") | dict(fill="tozeroy"),
        plot.line([1, 1], [0, shares.max()], "No change", plot.GREY, 2, "dash"),
    ]
    return plot.figure(traces, "Later Z ÷ earlier Z", "Share of draws (%)", log_x=True, height=320)
