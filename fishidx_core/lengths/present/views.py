"""The main picture, and the details."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.display import plotting as plot
from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import number
from fishidx_core.errors import require
from fishidx_core.lengths.fitting import Fitted
from fishidx_core.lengths.prepare import growth_rows
from fishidx_core.lengths.present.findings import described

MOST_DOTS = 3000


def measure(fitted: Fitted) -> Measure:
    tested = "Each year's shares by length are forecast from earlier years, and scored by the miss in logs."
    return Measure(
        "Z per year",
        "each class's share of the fish",
        "AICc can't rank the two, since one fits the log counts and the other only their mean length. "
        + (tested if fitted.problem.years[1:] else "Forecasts need lengths from several years."),
        "the last sample as it was",
        "Hindsight pools the years used then with all that came after, so a real change in Z shows as a lean too.",
        lambda z: number(z, 2),
        is_death_rate=True,
    )


def picture(fitted: Fitted, contenders: Sequence[Contender]) -> Picture:
    classes, chosen = fitted.classes, fitted.problem.chosen
    percent, inside = 100 * classes.counts / classes.counts.sum(), np.arange(chosen[0], chosen[-1] + 1)
    shades = [plot.faded(plot.GREY, 0.5 if at in chosen else 0.2) for at in range(len(percent))]
    traces = [plot.length_bars(classes.edges, percent, shades)]
    # The lines start together, where the fitted curve does.
    start = np.exp(fitted.line.intercept - fitted.line.z * classes.ages[chosen[0]]) * classes.years_in[chosen[0]]
    for one in contenders or [Contender(fitted, "", shown=True)]:
        expected = classes.expected(one.answer[0])[inside]
        line = one.line(classes.middles[inside], 100 * start / classes.counts.sum() * expected / expected[0])
        traces.append(line | dict(hoverinfo="skip", showlegend=bool(contenders)))
    (firsts, lasts), edges = fitted.class_choices, classes.edges.tolist()
    handles = [
        dict(name="first", label="From", value=edges[chosen[0]], choices=[edges[at] for at in firsts], before=0),
        dict(name="last", label="To", value=edges[chosen[-1] + 1], choices=[edges[at + 1] for at in lasts], before=0),
    ]
    drawing = plot.drawing(
        traces,
        plot.length_title(fitted.table.unit),
        "Share of the catch (%, log scale)",
        log_y=True,
        meta=dict(handles=handles),
        legend=dict(x=1, xanchor="right", y=1, yanchor="top", bgcolor="rgba(0,0,0,0)", itemwidth=40, tracegroupgap=0),
    )
    caption = "Bars are the catch. Lines are fish in the sea: steeper means more die."
    return Picture(f"Lengths{fitted.when}, and the fish left in the sea", drawing, caption)


def curve(fitted: Fitted) -> list[Block]:
    classes, chosen, line = fitted.classes, fitted.problem.chosen, fitted.line
    ages, rest = classes.ages, np.setdiff1d(classes.with_points, chosen)
    traces = [
        plot.points(ages[chosen], classes.log_rates[chosen], "Fitted", size=12),
        plot.points(ages[rest], classes.log_rates[rest], "Left out", plot.GREY, 10, "circle-open"),
        plot.line(ages[chosen], line.intercept - line.z * ages[chosen], f"Slope −{number(line.z, 2)}"),
    ]
    chart = plot.figure(traces, "Age by the growth curve (years)", "log (fish ÷ years in the class)")
    caption = "Big fish grow slowly, so they pile up in a class. Each count is divided by the time spent in it."
    return [Exhibit("The length-converted catch curve", chart, caption)]


def what_moves_z(fitted: Fitted) -> list[Block]:
    by_classes = fitted.by_classes().rename(columns="Z to {:g}".format).rename_axis(index="first class", columns=None)
    return [
        Exhibit("Z with other classes", by_classes.reset_index(), "Classes are named by their mid-points."),
        Exhibit(
            "Z with L∞ a tenth smaller or larger", fitted.by_linf(), "K is held. A tenth more K is a tenth more Z."
        ),
    ]


def by_year(fitted: Fitted) -> list[Block]:
    require(fitted.problem.years[1:], "Z by year needs lengths from more than one year.")
    table = fitted.by_year()
    dots = plot.with_limits(plot.points(table["year"], table["Z"], size=12), table["lower"], table["upper"])
    caption = "Each year alone, with its 95% range. One year class can move it, and a change in fishing shows late."
    chart = plot.figure([dots], "Year", "Z per year", height=330, yaxis=dict(rangemode="tozero"))
    return [Exhibit("Z by year", chart, caption), Exhibit("Z by year, in numbers", table)]


def growth(curve: Growth, table: Table, source: str | None) -> list[Block]:
    rows = growth_rows(table, source).reindex(columns=["age", "length"]).dropna()
    rows = rows.sample(min(len(rows), MOST_DOTS), random_state=1)
    ages = np.linspace(0, max([3 / curve.k * rows.empty, *rows["age"]]) + 1, 100)
    traces = [plot.points(rows["age"], rows["length"], "Aged fish", plot.GREY, 6)] * (not rows.empty)
    traces.append(plot.line(ages, curve.length_at(ages), "Growth curve", width=4))
    traces.append(plot.line(ages[[0, -1]], [curve.linf] * 2, "L∞", plot.INK, 2, "dash"))
    chart = plot.figure(traces, "Age (years)", plot.length_title(table.unit))
    figures = pd.DataFrame({"parameter": ["L∞", "K", "t₀"], "value": [curve.linf, curve.k, curve.t0]})
    return [
        Exhibit("How the fish grow", chart, f"Von Bertalanffy's curve, with {described(curve, table.unit)}."),
        Exhibit("The growth curve", figures.assign(se=curve.se) if curve.covariance else figures),
    ]


def class_table(fitted: Fitted) -> list[Block]:
    classes, caught = fitted.classes, (number(fitted.length_caught(share)) for share in (0.5, 0.75, 0.95))
    table = pd.DataFrame({"from": classes.edges[:-1], "to": classes.edges[1:], "fish": classes.counts})
    table = table.assign(age=classes.ages, log_rate=classes.log_rates, fitted=table.index.isin(fitted.problem.chosen))
    caption = "The gear takes half of the fish at a length of {}, three quarters at {}, and 95% at {}.".format(*caught)
    return [Exhibit(f"The classes{fitted.when}", table, caption)]
