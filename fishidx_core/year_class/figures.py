"""Figures of the year-class curves."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.data.truth import recruits_by_year_class
from fishidx_core.display import plotting as plot
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.observations import Observations

MOST_PANELS = 48
MOST_FLEETS = 12


def _style(data: Observations, fleet: str) -> tuple[str, int, str]:
    return plot.colour_of(fleet, data.fleet_order), 7, plot.symbol_of(fleet, data.fleet_order)


def _by_fleet(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return list(table.groupby("fleet", sort=False))


def cohort_curves(fit: Fit) -> go.Figure:
    """A panel for each fleet, with a line for each year class."""
    contents = {}
    for fleet, rows in _by_fleet(fit.fitted)[:MOST_FLEETS]:
        colour = _style(fit.data, fleet)[0]
        ordered = rows.sort_values(["year_class", "age"])
        cuts = np.flatnonzero(np.diff(ordered["year_class"])) + 1
        curves = zip(
            np.split(ordered["year"].to_numpy(), cuts),
            np.split(np.exp(ordered["fitted"].to_numpy()), cuts),
            strict=True,
        )
        if rows["age"].nunique() == 1:
            curves = zip([rows["year"].to_numpy()], [np.exp(rows["fitted"].to_numpy())], strict=True)
        observed = plot.points(rows["year"], rows["cpue"], colour=plot.faded(plot.GREY, 0.8), size=5)
        contents[fleet] = [
            observed
            | dict(customdata=rows["age"].to_numpy(), hovertemplate="%{x}, age %{customdata}: %{y}<extra></extra>"),
            plot.line(*plot.broken(curves), colour=colour, width=2) | dict(hoverinfo="skip"),
        ]
    columns = 2 if len(contents) == 4 else 3
    return plot.panels(
        contents, "Year", "Catch rate (cpue)", columns, log_y=True, row_height=300 if len(contents) < 4 else 240
    )


def year_class_panels(fit: Fit, first: int, last: int) -> go.Figure:
    contents: dict[str, list[plot.Trace]] = {}
    chosen = fit.fitted[fit.fitted["year_class"].between(first, last)]
    for (born, fleet), rows in chosen.groupby(["year_class", "fleet"]):
        style = _style(fit.data, fleet)
        ages, observed, fitted = (rows[column].to_numpy() for column in ("age", "cpue", "fitted"))
        curve = plot.line(ages, np.exp(fitted), fleet, style[0], 2) | dict(showlegend=False)
        contents.setdefault(f"Born {born}", []).extend([plot.points(ages, observed, fleet, *style), curve])
    contents = dict(list(contents.items())[-MOST_PANELS:])
    return plot.panels(contents, "Age", "Catch rate (cpue)", 4, log_y=True, row_height=210, shared=True)


def recruitment(table: pd.DataFrame, truth: pd.DataFrame | None = None) -> go.Figure:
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
        colour = _style(data, fleet)[0]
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
    return plot.figure(traces, "Year" if by == "year" else "Age (years)", "Mortality Z (per year)", height=350)


def residuals(fit: Fit) -> go.Figure:
    contents = {
        f"By {column.replace('_', ' ')}": [
            plot.points(rows[column], rows["residual"], fleet, *_style(fit.data, fleet))
            for fleet, rows in _by_fleet(fit.fitted)
        ]
        for column in ("year", "age", "year_class")
    }
    chart = plot.panels(contents, ["Year", "Age (years)", "Year class"], "Observed − fitted (log)", 1, row_height=260)
    return chart.update_yaxes(zeroline=True, zerolinecolor=plot.GREY)


def predicted_against_observed(fit: Fit, table: pd.DataFrame) -> go.Figure:
    ends = [table["observed"].min(), table["observed"].max()]
    traces = [
        plot.points(rows["observed"], rows["predicted"], fleet, *_style(fit.data, fleet))
        for fleet, rows in _by_fleet(table)
    ]
    traces.append(plot.line(ends, ends, "Perfect prediction", plot.GREY, 2, "dash"))
    return plot.figure(traces, "Observed cpue", "Predicted a year earlier", log_x=True, log_y=True)


def forecast(fit: Fit, table: pd.DataFrame) -> go.Figure:
    traces = []
    for fleet, rows in _by_fleet(table.dropna(subset="cpue")):
        colour, _, symbol = _style(fit.data, fleet)
        traces.append(
            plot.with_limits(
                plot.points(rows["age"], rows["cpue"], fleet, colour, 10, symbol), rows["lower"], rows["upper"]
            )
        )
    return plot.figure(traces, "Age (years)", "Predicted catch rate (cpue)", log_y=True)


def biomass(fit: Fit, table: pd.DataFrame) -> go.Figure:
    traces = [
        plot.joined_points(rows["year"], rows["relative_biomass"], fleet, _style(fit.data, fleet)[0])
        for fleet, rows in _by_fleet(table)
    ]
    return plot.figure(traces, "Year", "Biomass (each fleet's average = 1)", yaxis=dict(rangemode="tozero"))
