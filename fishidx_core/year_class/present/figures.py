"""Figures of the year-class curves."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Years
from fishidx_core.data.samples import recruits_by_year_class
from fishidx_core.display import plotting as plot
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.prepare import Observations

MOST_PANELS = 48
MOST_AGE_LABELS = 12


def _style(data: Observations, fleet: str) -> tuple[str, int, str]:
    return plot.colour_of(fleet, data.fleet_order), 7, plot.symbol_of(fleet, data.fleet_order)


def _by_fleet(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return list(table.groupby("fleet", sort=False))


def in_100(z: Any) -> Any:
    """The fish in 100 that die in a year."""
    return -100 * np.expm1(-z)


def deaths(shown: pd.DataFrame, colour: str, lines: list[plot.Trace], headline: Years | None) -> plot.Drawing:
    """The lines over the band of the fit on show, with the headline's years marked."""
    traces = [plot.band(shown["year"], in_100(shown["lower"]), in_100(shown["upper"]), colour=colour)]
    traces += [one | dict(hovertemplate="%{x}: %{y:.0f} in 100") for one in lines]
    drawing = plot.drawing(traces, "Year", "Fish in 100 that die each year")
    if headline:
        place = dict(x0=headline[0] - 0.5, x1=headline[1] + 0.5, y0=0, y1=1, yref="paper", layer="below")
        drawing["layout"]["shapes"] = [
            dict(type="rect", fillcolor=plot.faded(plot.GREY, 0.14), line={"width": 0}) | place
        ]
    return drawing


def followed(fit: CohortFit, fleet: str, born: int) -> plot.Drawing:
    """One year class in one fleet, over the others in grey. Every point carries its year class, for a click."""
    years, all_ages, x, cpue = (fit.data.rows[column].to_numpy() for column in ("year", "age", "x", "cpue"))
    position, classes, colour = fit.data.fleets.index(fleet), years - all_ages, _style(fit.data, fleet)[0]
    seen = fit.data.fleet_index == position
    years, all_ages, x, cpue, classes = (values[seen] for values in (years, all_ages, x, cpue, classes))
    curves = np.exp(fit.log_cpue(np.full(len(years), position), years, x, classes))
    own, others = classes == born, [classes == other for other in np.unique(classes) if other != born]
    year, curve = plot.broken((years[part], curves[part]) for part in others)
    _, whose = plot.broken((years[part], classes[part]) for part in others)
    neighbours = plot.joined_points(year, curve, colour=plot.faded(plot.GREY, 0.45), width=1.5)
    full_age = fit.full_ages.get(fleet, np.inf) if fit.full_ages else 0
    ages, every = all_ages[own], math.ceil(own.sum() / MOST_AGE_LABELS)
    labels = [f"{'age ' * (place == 0)}{age}" * (place % every == 0) for place, age in enumerate(ages)]
    places = ["top left", *["top right"] * (len(ages) - 1)]
    dots = plot.points(years[own], cpue[own], colour=colour, size=14)
    dots["marker"] |= dict(
        symbol=np.where(ages < full_age, "circle-open", "circle"), line=dict(width=3 * (ages < full_age))
    )
    traces = [
        neighbours | dict(customdata=whose, hovertemplate="Born %{customdata}<extra></extra>"),
        plot.line(years[own], curves[own], colour=colour, width=4) | dict(hoverinfo="skip"),
        dots
        | dict(mode="markers+text", text=labels, textposition=places, textfont=dict(color=colour), cliponaxis=False)
        | dict(customdata=classes[own], hovertemplate="%{x}: %{y}<extra></extra>"),
    ]
    return plot.drawing(traces, "Year", "Catch rate (cpue)", log_y=True, margin=dict(l=10, r=25, t=15, b=10))


def year_class_panels(fit: CohortFit, first: int, last: int) -> go.Figure:
    contents: dict[str, list[plot.Trace]] = {}
    chosen = fit.fitted[fit.fitted["year_class"].between(first, last)]
    for (born, fleet), rows in chosen.groupby(["year_class", "fleet"]):
        style = _style(fit.data, fleet)
        ages, observed, fitted = (rows[column].to_numpy() for column in ("age", "cpue", "fitted"))
        curve = plot.line(ages, np.exp(fitted), fleet, style[0], 2) | dict(showlegend=False)
        contents.setdefault(f"Born {born}", []).extend([plot.points(ages, observed, fleet, *style), curve])
    contents = dict(list(contents.items())[-MOST_PANELS:])
    return plot.panels(contents, "Age", "Catch rate (cpue)", columns=4, log_y=True, row_height=210, shared=True)


def recruitment(table: pd.DataFrame, truth: pd.DataFrame | None = None) -> go.Figure:
    table = table[table["seen_young"]]
    born = table["year_class"]
    estimates = plot.points(born, table["estimate"], "Estimate, with 95% interval", size=10)
    traces = [plot.with_limits(estimates, table["lower"], table["upper"])]
    if truth is not None:
        recruits = recruits_by_year_class(truth).reindex(born)
        traces.append(plot.truth_line(born, recruits * np.exp(np.log(table["estimate"] / recruits.to_numpy()).mean())))
    return plot.figure(traces, "Year class (year of birth)", "Size (average = 1)", log_y=True)


def mortality(data: Observations, table: pd.DataFrame, by: str, truth: pd.DataFrame | None = None) -> go.Figure:
    traces = []
    for fleet, rows in _by_fleet(table):
        colour = _style(data, fleet)[0] if fleet else plot.INK
        line = plot.joined_points(rows[by], rows["Z"], fleet, colour)
        band = plot.band(rows[by], rows["lower"], rows["upper"], fleet, colour) | dict(showlegend=False)
        traces += (
            [line, band]
            if len(rows) > 1
            else [plot.with_limits(line | dict(marker=dict(color=colour)), rows["lower"], rows["upper"])]
        )
    if truth is not None:
        other = "age" if by == "year" else "year"
        true = truth[(truth[other] == table[other].max()) & truth[by].isin(table[by])]
        traces.append(plot.truth_line(true[by], true["Z"]))
    return plot.figure(
        traces,
        "Year" if by == "year" else "Age (years)",
        "Mortality Z (per year)",
        height=350,
        yaxis=dict(rangemode="tozero"),
    )


def residuals(fit: CohortFit) -> go.Figure:
    contents = {
        f"By {column.replace('_', ' ')}": [
            plot.points(rows[column], rows["residual"], fleet, *_style(fit.data, fleet))
            for fleet, rows in _by_fleet(fit.fitted)
        ]
        for column in ("year", "age", "year_class")
    }
    chart = plot.panels(
        contents, ["Year", "Age (years)", "Year class"], "Observed − fitted (log)", columns=1, row_height=260
    )
    return chart.update_yaxes(zeroline=True, zerolinecolor=plot.GREY)


def forecast(fit: CohortFit, table: pd.DataFrame) -> go.Figure:
    traces = []
    for fleet, rows in _by_fleet(table.dropna(subset="cpue")):
        colour, _, symbol = _style(fit.data, fleet)
        traces.append(
            plot.with_limits(
                plot.points(rows["age"], rows["cpue"], fleet, colour, 10, symbol), rows["lower"], rows["upper"]
            )
        )
    return plot.figure(traces, "Age (years)", "Predicted catch rate (cpue)", log_y=True)


def biomass(fit: CohortFit, table: pd.DataFrame) -> go.Figure:
    traces = [
        plot.joined_points(rows["year"], rows["relative_biomass"], fleet, _style(fit.data, fleet)[0])
        for fleet, rows in _by_fleet(table)
    ]
    return plot.figure(traces, "Year", "Biomass (each fleet's average = 1)", yaxis=dict(rangemode="tozero"))
