"""Figures of all the samples together: the bubble plot and the ternary diagram."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.fit import Fit
from fishidx_core.catch_curve.sample import holds_counts
from fishidx_core.data import Table
from fishidx_core.display import plotting as plot
from fishidx_core.display.text import span
from fishidx_core.errors import require

LARGEST_BUBBLE = 34
CLOUD_POINTS = 300


def _shares(table: Table, youngest_age: int = 0) -> pd.DataFrame:
    """Each age's share of its sample, among the fish old enough."""
    rows = table.rows("ages")
    rows = rows.assign(year=rows.get("year", 0), source=rows.get("source", "Sample"))
    rows = rows[(rows["count"] > 0) & (rows["age"] >= youngest_age)]
    total = rows.groupby(["year", "source"])["count"].transform("sum")
    return rows.assign(share=rows["count"] / total, total=total)


def _sources(table: Table) -> list[str]:
    return sorted(table.frame["source"].unique()) if "source" in table.frame else ["Sample"]


def bubbles(analysis: Analysis) -> go.Figure:
    """Each bubble's custom data is its year and its source's position, so that a click can select it."""
    rows, sources, data = _shares(analysis.table), _sources(analysis.table), analysis.data
    first, last, oldest = rows["year"].min(), rows["year"].max(), rows["age"].max()
    beside = rows.groupby("year")["source"]
    rows["x"] = rows["year"] + 0.7 * (beside.rank(method="dense") - 0.5) / beside.transform("nunique") - 0.35

    def diagonal(born: int) -> tuple[Array, Array]:
        years = np.array([max(first - 0.5, born), min(last + 0.5, born + oldest)])
        return years, years - born

    cohorts = map(diagonal, range(5 * ((first - oldest) // 5 + 1), last, 5))
    traces = [plot.line(*plot.broken(cohorts), colour=plot.faded(plot.GREY, 0.3), width=1) | dict(hoverinfo="skip")]
    for age in data.anomalies if data.sample.year else ():
        born = (data.sample.year or 0) - age
        traces.append(plot.line(*diagonal(born), f"Born {born}", plot.RED, 2, "dash") | dict(hoverinfo="skip"))
    scale = min(LARGEST_BUBBLE, max(12, min(900 / (last - first + 1), 1500 / (oldest + 1)))) / np.sqrt(
        rows["share"].max()
    )
    for source, own in rows.groupby("source"):
        trace = plot.points(
            own["x"], own["age"], source, plot.colour_of(source, sources), scale * np.sqrt(own["share"])
        )
        clicks = [[year, sources.index(source), share] for year, share in zip(own["year"], own["share"], strict=True)]
        hover = "%{customdata[0]}, age %{y}: %{customdata[2]:.1%}"
        traces.append(trace | dict(customdata=clicks, hovertemplate=hover))
    totals = rows.drop_duplicates("x")
    counted = holds_counts(analysis.table, rows) and len(totals) <= 80
    sizes = [
        dict(
            x=one.x,
            y=0,
            yref="paper",
            text=f"{one.total:.0f}",
            textangle=-90,
            showarrow=False,
            yanchor="bottom",
            font=dict(size=12),
        )
        for one in (totals.itertuples() if counted else ())
    ]
    year = data.sample.year or 0
    chosen = dict(type="rect", x0=year - 0.5, x1=year + 0.5, y0=0, y1=1, yref="paper", layer="below")
    return plot.figure(
        traces,
        "Year" + (" (with the number of fish aged)" if counted else ""),
        "Age (years)",
        height=560,
        annotations=sizes,
        shapes=[chosen | dict(fillcolor=plot.faded(plot.GREY, 0.2), line=dict(width=0))],
        xaxis=dict(tickformat="d", dtick=1 if last - first < 12 else None, showticklabels=bool(year)),
        yaxis=dict(
            range=[-0.12 * oldest, 1.05 * oldest + 0.5],
            tickformat="d",
            tickvals=np.arange(0, oldest + 1, 1 if oldest < 12 else 5),
        ),
    )


def default_breaks(analysis: Analysis) -> tuple[int, int]:
    """The oldest ages of the young and the middle group, so that the sample falls in rough thirds."""
    data = analysis.data
    young, middle = (data.youngest_age + np.searchsorted(np.cumsum(data.observed_at_age), [1 / 3, 2 / 3])).tolist()
    young = min(young, data.plus_age - 2)
    return young, min(max(middle, young + 1), data.plus_age - 1)


def three_groups(ages: Array, breaks: tuple[int, int]) -> Array:
    """(age, 3): which of the young, middle and old groups each age is in."""
    return np.eye(3)[np.searchsorted(breaks, ages)]


def _ternary_trace(shares: Array, name: str, **style: object) -> plot.Trace:
    young, middle, old = np.asarray(shares).T
    return dict(type="scatterternary", a=old, b=young, c=middle, name=plot.plain(name), cliponaxis=False) | style


def _cloud(fit: Fit, breaks: tuple[int, int], seed: int) -> tuple[Array, Array]:
    """The fitted point, and samples simulated in the fit's own groups and then pooled into three."""
    data, at_age = fit.curve.data, fit.curve.at_age(fit.theta)
    ages = np.arange(data.youngest_age, data.last_age + 1)
    pooled = np.add.reduceat(at_age[:, None] * three_groups(ages, breaks), data.first_ages - data.youngest_age)
    split = pooled / np.maximum(pooled.sum(axis=1, keepdims=True), 1e-300)
    simulated = fit.errors.simulate(fit.predicted, fit.spread, CLOUD_POINTS, np.random.default_rng(seed))
    return pooled.sum(axis=0), simulated @ split


def _spaced_labels(years: list[int], shares: Array, labelled: list[Array]) -> list[str]:
    """The last and first years, then any other with room for its label. `labelled` gains their places."""
    labels = [""] * len(years)
    for at in (-1, *range(len(years) - 1)):
        if years[at] and all(np.abs(shares[at] - other).max() > 0.07 for other in labelled):
            labels[at] = str(years[at])
            labelled.append(shares[at])
    return labels


def ternary(analysis: Analysis, fit: Fit, breaks: tuple[int, int]) -> go.Figure:
    """Only fish from the youngest modelled age count, so that samples and fit can be compared."""
    youngest, plus = analysis.data.youngest_age, analysis.data.sample.plus_age
    require(
        youngest <= breaks[0] < breaks[1] and (plus is None or breaks[1] < plus),
        f"The young group must end at age {youngest} or later, the middle group after it, "
        f"and both before any plus group.",
    )
    rows, sources = _shares(analysis.table, youngest), _sources(analysis.table)
    pooled = pd.DataFrame(three_groups(rows["age"].to_numpy(), breaks), rows.index).mul(rows["share"], axis=0)
    samples = pooled.groupby([rows["source"], rows["year"]]).sum()
    centre, cloud = _cloud(fit, breaks, analysis.settings.seed)
    faint = dict(size=5, color=plot.faded(plot.GREY, 0.35))
    traces = [
        _ternary_trace(cloud, "Simulated from the fit", mode="markers", marker=faint, hoverinfo="skip"),
        _ternary_trace(
            np.array([[0, 0, 1], [0.5, 0.5, 0]]),
            "Young = middle",
            mode="lines",
            line=dict(color=plot.GREY, dash="dash"),
        ),
    ]
    labelled: list[Array] = []
    for source, own in samples.groupby(level=0):
        colour, years = plot.colour_of(source, sources), own.index.get_level_values(1)
        marker = dict(size=10, color=colour, symbol=plot.symbol_of(source, sources))
        labels = _spaced_labels(years.tolist(), own.to_numpy(), labelled)
        style = dict(marker=marker, line=dict(color=colour, width=1.5), text=labels, hovertext=list(map(str, years)))
        traces.append(
            _ternary_trace(
                own.to_numpy(),
                source,
                mode="lines+markers+text",
                textposition="top center",
                textfont=dict(size=13),
                **style,
            )
        )
        both = own[(own[0] > 0) & (own[1] > 0)]
        if len(both):
            young, middle = np.exp(np.log(both[[0, 1]]).mean())
            ends = np.array([[0, 0, 1], [young, middle, 0]])
            traces.append(
                _ternary_trace(ends, f"Usual ratio: {source}", mode="lines", line=dict(color=colour, dash="dot"))
            )
    star = dict(size=18, color=plot.RED, symbol="star")
    traces.append(_ternary_trace(centre[None], f"Fitted, {analysis.data.sample.label}", mode="markers", marker=star))
    titles = (
        f"Old ({breaks[1] + 1}+)",
        f"<br>Young ({span(youngest, breaks[0])})",
        f"<br>Middle ({span(breaks[0] + 1, breaks[1])})",
    )
    grid = dict(tickformat=".0%", gridcolor=plot.faded(plot.GREY, 0.25), linecolor=plot.GREY, showline=True)
    axes = {f"{letter}axis": grid | dict(title=dict(text=title)) for letter, title in zip("abc", titles, strict=True)}
    return plot.figure(
        traces,
        "",
        "",
        height=600,
        ternary=axes | dict(sum=1, bgcolor="rgba(0,0,0,0)"),
        margin=dict(l=60, r=60, t=50, b=60),
        legend=dict(orientation="h", x=0, y=-0.2, yanchor="top"),
        xaxis=dict(visible=False),
        yaxis=dict(visible=False),
    )
