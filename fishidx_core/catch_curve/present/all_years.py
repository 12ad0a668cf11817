"""Every sample's shares at age, and the fit's beside them: the bubble plot and the ternary diagram."""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.cases import CaseFit
from fishidx_core.catch_curve.sample import holds_counts
from fishidx_core.display import plotting as plot
from fishidx_core.display.results import Block, Exhibit
from fishidx_core.display.text import counted, span
from fishidx_core.errors import require

Breaks = tuple[int, int]
"""The oldest ages of the young group and of the middle one."""
CLOUD_POINTS = 300
UNNAMED = "Sample"
GROUPS = ["young", "middle", "old"]


@dataclass(frozen=True, eq=False)
class AgeShares:
    samples: pd.DataFrame
    """A row for each, by year: its year (0 if none), source, fish aged (NaN for rates) and whether it is fitted."""
    sources: list[str]
    ages: Array
    shares: Array
    """(sample, age)."""
    up_to: Array
    """(sample, age): the share of that age or younger. NaN within a plus group, which can't be split."""
    model_up_to: Array
    """The same for the fitted curve, and then for samples simulated from it."""
    model_note: str
    strong_classes: list[int]

    def breaks(self, chosen: Breaks | None = None) -> Breaks:
        """The nearest that leave each group an age. By default they cut the average sample into rough thirds."""
        first, last = int(self.ages[0]), int(self.ages[-1]) - 1
        if chosen is None:
            last = max(first + 1, min(last, first + int(np.isfinite(self.up_to).all(axis=0).sum()) - 1))
            usual = self.shares.mean(axis=0).cumsum()
            chosen = first + int(np.abs(usual - 1 / 3).argmin()), first + int(np.abs(usual - 2 / 3).argmin())
        young = min(max(chosen[0], first), last - 1)
        return young, min(max(chosen[1], young + 1), last)

    def in_three(self, up_to: Array, breaks: Breaks) -> Array:
        """(row, 3): the shares of young, middle-aged and old fish."""
        cuts = up_to[:, np.subtract(breaks, self.ages[0])]
        return np.diff(cuts, prepend=0, append=1).clip(0, 1)

    def group_ages(self, breaks: Breaks) -> tuple[str, str, str]:
        return span(int(self.ages[0]), breaks[0]), span(breaks[0] + 1, breaks[1]), f"{breaks[1] + 1}+"

    def table(self, breaks: Breaks) -> pd.DataFrame:
        names = [f"{group.title()} ({ages})" for group, ages in zip(GROUPS, self.group_ages(breaks), strict=True)]
        about = self.samples[["year", "source"]].assign(fish_aged=self.samples["fish"].astype("Int64"))
        table = about.join(pd.DataFrame(self.in_three(self.up_to, breaks), columns=names))
        return table if table["year"].any() else table.drop(columns="year")


def age_shares(analysis: Fitted, fit: CaseFit) -> AgeShares:
    """Fish of every age count, as in Schnute and Haigh's Figure 4, so no sample's place depends on the design."""
    rows, sample = analysis.table.rows("ages"), analysis.data.sample
    rows = rows.assign(year=rows.get("year", 0), source=rows.get("source", UNNAMED))
    sources, keys = sorted(rows["source"].unique()), ["year", "source"]
    plus_ages = rows[rows["plus_group"]].groupby(keys)["age"].min()
    rows = rows[rows["count"] > 0]
    ages = np.arange(rows["age"].min(), rows["age"].max() + 1)
    require(len(ages) > 2, "It takes three ages to tell young, middle-aged and old fish apart.")
    amounts = rows.groupby([*keys, "age"])["count"].sum().unstack(fill_value=0).reindex(columns=ages, fill_value=0)
    totals = amounts.sum(axis=1)
    shares = amounts.div(totals, axis=0).to_numpy()
    in_plus_group = ages >= plus_ages.reindex(amounts.index).to_numpy(float)[:, None]
    samples = totals.rename("fish").reset_index()
    # Counts that came through a key, or with a sample size, are not the fish that were aged.
    if "effective_n" in rows or not holds_counts(analysis.table, rows):
        samples["fish"] = np.nan
    fitted_sources = [sample.source] if sample.source in sources else sample.source.split(" + ")
    samples["fitted"] = samples["year"].isin(sample.years or [0]) & (
        samples["source"].isin(fitted_sources) | (not sample.source)
    )
    return AgeShares(
        samples,
        sources,
        ages,
        shares,
        np.where(in_plus_group, np.nan, shares.cumsum(axis=1)),
        _model_up_to(fit, ages, analysis.settings.seed),
        _model_note(fit, int(ages[0])),
        [sample.year_of_ages - age for age in analysis.data.anomalies] if sample.year_of_ages else [],
    )


def _model_up_to(fit: CaseFit, ages: Array, seed: int) -> Array:
    """Samples are simulated in the fit's own groups, and each group is spread over its ages as the curve has it."""
    data, curve = fit.curve.data, fit.shares(fit.curve.data.last_age)
    group = np.searchsorted(data.first_ages, np.arange(data.youngest_age, data.last_age + 1), "right") - 1
    within = curve / np.maximum(np.bincount(group, curve), 1e-300)[group]
    simulated = fit.errors.simulate(fit.predicted, fit.spread, CLOUD_POINTS, np.random.default_rng(seed))
    modelled = np.vstack([curve, simulated[:, group] * within])
    too_young = data.sample.amounts[: data.youngest_age] / data.sample.amounts.sum()
    from_age_0 = np.hstack([np.tile(too_young, (len(modelled), 1)), modelled * (1 - too_young.sum())])
    return from_age_0.cumsum(axis=1)[:, np.minimum(ages, data.last_age)]


def _model_note(fit: CaseFit, youngest_seen: int) -> str:
    youngest = fit.curve.data.youngest_age
    as_seen = f", with fish younger than {youngest} as they were seen" * (youngest > youngest_seen)
    return f"The star is the fit ({fit.name}{as_seen}), and the grey cloud is how samples would scatter under it."


BUBBLES = "A bubble's area is that age's share of its sample. Year classes travel along the diagonals."
TERNARY = (
    "The nearer a sample lies to a corner, the more of its fish are in that group. Lines join each source's "
    "samples through time. On the dashed line young and middle-aged fish are equally many; on a dotted one they "
    "are in that source's usual ratio (of geometric means)."
)
# The rest are in pixels, at the report's width.
LARGEST_BUBBLE = 34
PLOT_WIDTH = 600
TRIANGLE_HEIGHT = 400
LABEL_SIZE = np.array([34, 16])
MARKER_SIZE = 10
LABEL_OFFSETS = {"top center": (0, 15), "middle right": (24, 0), "middle left": (-24, 0), "bottom center": (0, -15)}


def stills(analysis: Fitted, fit: CaseFit, breaks: Breaks | None) -> list[Block]:
    shares = age_shares(analysis, fit)
    breaks = shares.breaks(breaks)
    unplaced = int(np.isnan(shares.in_three(shares.up_to, breaks)).any(axis=1).sum())
    left_out = f"Left out for a plus group that spans a break: {counted(unplaced, 'sample')}." * bool(unplaced)
    caption = " ".join(filter(None, [TERNARY, shares.model_note, left_out]))
    return [
        Exhibit("Ages in every year", _bubbles(shares, breaks), f"{BUBBLES} The level lines part the three groups."),
        Exhibit("Young, middle-aged and old fish", _ternary(shares, breaks), caption),
    ]


def _bubbles(shares: AgeShares, breaks: Breaks) -> go.Figure:
    samples, ages = shares.samples, shares.ages
    first, last, oldest = samples["year"].min(), samples["year"].max(), ages[-1]
    beside = samples.groupby("year")["source"]
    x = (samples["year"] + 0.8 * (beside.cumcount() + 0.5) / beside.transform("size") - 0.4).to_numpy()

    def diagonal(born: int) -> tuple[Array, Array]:
        years = np.array([max(first - 0.5, born), min(last + 0.5, born + oldest)])
        return years, years - born

    cohorts = map(diagonal, range(5 * ((first - oldest) // 5 + 1), last, 5))
    traces = [plot.line(*plot.broken(cohorts), colour=plot.faded(plot.GREY, 0.3), width=1)]
    traces += [plot.line(*diagonal(born), f"Born {born}", plot.RED, 2, "dash") for born in shares.strong_classes]
    largest = min(LARGEST_BUBBLE, max(12, min(900 / (last - first + 1), 1500 / (oldest + 1))))
    for source, own in samples.groupby("source"):
        rows, columns = np.nonzero(shares.shares[own.index])
        sizes = largest * np.sqrt(shares.shares[own.index[rows], columns] / shares.shares.max())
        colour = plot.colour_of(source, shares.sources)
        traces.append(plot.points(x[own.index[rows]], ages[columns], source, colour, sizes))
    has_room = np.diff(x).min(initial=1) * PLOT_WIDTH / (last - first + 2) > 11
    upright = dict(y=0, yref="paper", textangle=-90, showarrow=False, yanchor="bottom", font=dict(size=11))
    fish = samples["fish"].dropna() if has_room else samples["fish"][:0]
    shapes = [
        dict(type="line", x0=0, x1=1, xref="paper", y0=age + 0.5, y1=age + 0.5, line=dict(color=plot.INK, width=2))
        for age in breaks
    ]
    shading = dict(type="rect", y0=0, y1=1, yref="paper", layer="below", fillcolor=plot.faded(plot.GREY, 0.2))
    fitted = samples["year"][samples["fitted"]].unique()
    shapes += [shading | dict(x0=year - 0.5, x1=year + 0.5, line=dict(width=0)) for year in fitted]
    return plot.figure(
        traces,
        "Year" + " (with the number of fish aged)" * (len(fish) > 0),
        "Age (years)",
        height=560,
        annotations=[upright | dict(x=x[row], text=f"{total:.0f}") for row, total in fish.items()],
        shapes=shapes,
        xaxis=dict(tickformat="d", dtick=1 if last - first < 12 else None, showticklabels=bool(last)),
        yaxis=dict(
            range=[-0.12 * oldest, 1.05 * oldest + 0.5],
            tickformat="d",
            tickvals=np.arange(0, oldest + 1, 1 if oldest < 12 else 5),
        ),
    )


def _ternary_trace(three: Array, name: str, mode: str, **style: object) -> plot.Trace:
    young, middle, old = three.T
    return dict(
        type="scatterternary", a=old, b=young, c=middle, name=plot.plain(name), mode=mode, cliponaxis=False, **style
    )


def _ratio_line(young: float, middle: float, name: str, colour: str, dash: str) -> plot.Trace:
    ends = np.array([[0, 0, 1], [young, middle, 0]])
    return _ternary_trace(ends, name, "lines", line=dict(color=colour, dash=dash))


def _label_sides(three: Array, order: list[int]) -> dict[int, str]:
    """By row, a side of its point on which its label covers no point and no label before it, if it has one."""
    places = TRIANGLE_HEIGHT * np.column_stack([(three[:, 1] - three[:, 0]) / np.sqrt(3), three[:, 2]])
    sides: dict[int, str] = {}
    labels = np.empty((0, 2))
    for row in order:
        for side, offset in LABEL_OFFSETS.items():
            label = places[row] + offset
            on_a_point = (np.abs(places - label) < (LABEL_SIZE + MARKER_SIZE) / 2).all(axis=1).any()
            if not (on_a_point or (np.abs(labels - label) < LABEL_SIZE + 2).all(axis=1).any()):
                sides[row], labels = side, np.vstack([labels, label])
                break
    return sides


def _ternary(shares: AgeShares, breaks: Breaks) -> go.Figure:
    three, model = (shares.in_three(up_to, breaks) for up_to in (shares.up_to, shares.model_up_to))
    samples = shares.samples[np.isfinite(three).all(axis=1)]
    years = samples["year"][samples["year"] > 0]
    last_then_round_years = [*years.index[-1:], *(years % 5 > 0)[:-1].sort_values(kind="stable").index]
    sides = _label_sides(np.vstack([three, model[:1]]), last_then_round_years)
    faint = dict(size=5, color=plot.faded(plot.GREY, 0.35))
    traces = [
        _ternary_trace(model[1:], "Simulated from the fit", "markers", marker=faint),
        _ratio_line(0.5, 0.5, "Young = middle", plot.GREY, "dash"),
        _ternary_trace(model[:1], "Fitted", "markers", marker=dict(size=20, color=plot.RED, symbol="star")),
    ]
    for source, own in samples.groupby("source"):
        colour, places = plot.colour_of(source, shares.sources), three[own.index]
        style = dict(
            marker=dict(size=MARKER_SIZE, color=colour, symbol=plot.symbol_of(source, shares.sources)),
            line=dict(color=plot.faded(colour, 0.5), width=1.5),
            text=[str(year) * (row in sides) for row, year in own["year"].items()],
            textposition=[sides.get(row, "top center") for row in own.index],
            textfont=dict(size=12),
        )
        traces.append(_ternary_trace(places, source, "lines+markers+text", **style))
        if len(both := places[(places[:, :2] > 0).all(axis=1), :2]):
            young, middle = np.exp(np.log(both).mean(axis=0))
            traces.append(_ratio_line(young, middle, f"Usual ratio: {source}", colour, "dot") | dict(showlegend=False))
    young_ages, middle_ages, old_ages = shares.group_ages(breaks)
    titles = f"Old ({old_ages})", f"<br>Young ({young_ages})", f"<br>Middle ({middle_ages})"
    grid = dict(tickformat=".0%", gridcolor=plot.faded(plot.GREY, 0.25), linecolor=plot.GREY, showline=True)
    axes = {f"{letter}axis": grid | dict(title=dict(text=title)) for letter, title in zip("abc", titles, strict=True)}
    # The margins are fixed, with a line for each name in the legend, since the labels are placed for one size.
    below = 90 + 20 * (1 + len(shares.sources) // 2)
    return plot.figure(
        traces,
        "",
        "",
        height=50 + TRIANGLE_HEIGHT + below,
        ternary=axes | dict(sum=1, bgcolor="rgba(0,0,0,0)"),
        margin=dict(l=60, r=60, t=50, b=below, autoexpand=False),
        legend=dict(orientation="h", x=0, y=-0.17, yanchor="top"),
        xaxis=dict(visible=False),
        yaxis=dict(visible=False),
    )
