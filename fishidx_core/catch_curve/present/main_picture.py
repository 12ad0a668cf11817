"""The first screen's picture: the ages in the catch, and how fast each candidate has the fish in the sea die."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.fitting import Fitted, Switches
from fishidx_core.catch_curve.sample import to_plus_class
from fishidx_core.display import plotting as plot
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Picture

FEW_LEFT = 0.15
"""The key counts the survivors at the age when the lead has about this share left."""
BELOW_THE_KEY = 0.6
"""Of the picture's height: all that the oldest third of the bars may take."""


def picture(analysis: Fitted, contenders: Sequence[Contender] = ()) -> Picture:
    """Every age that was caught is drawn, and those that the model leaves out are pale."""
    data, sample, first = analysis.data, analysis.data.sample, analysis.fit.first_age
    percent, last = 100 * sample.amounts / sample.amounts.sum(), max(data.plus_age, min(first + 2, sample.last_age))
    ages = np.arange(min(int(np.flatnonzero(percent)[0]), first), last + 1)
    observed, fitted = to_plus_class(percent, last)[ages], to_plus_class(_fitted_percent(analysis), last - first)
    switches = Switches(analysis)
    named, marked = np.isin(ages, data.anomalies), np.isin(ages, switches.strong)
    shades = np.where(marked, plot.faded(plot.ORANGE, 0.7), plot.faded(plot.GREY, 0.45))
    bars = plot.bars(ages, observed, "Sample", np.where(ages < first, plot.faded(plot.GREY, 0.2), shades).tolist())
    colour, width = (plot.GREY, 2) if contenders else (plot.BLUE, 5)
    open_ended = sample.ending != "stops" or last < sample.last_age
    # A plus class is many ages, so its fitted share is a point apart from the curve.
    single_ages = np.arange(first, last + 1 - open_ended)
    curves = [plot.line(single_ages, fitted[: len(single_ages)], "", colour, width)]
    curves += [plot.points([last], fitted[-1:], "", colour, 11)] * open_ended
    title, caption = f"Ages in {sample.label}: {analysis.model.name.lower()}", analysis.fit.description
    layout: dict[str, Any] = {}
    heights = observed
    if contenders:
        lines, layout = _survivors(contenders, last, observed)
        curves += lines
        heights = np.log10(np.maximum(observed, 1e-9))  # As Plotly places labels on a log axis.
        title = f"Ages in {sample.label}, and the fish left in the sea"
        caption = "Bars are the catch. Lines are fish in the sea: steeper means more die."
    year = sample.year_of_ages
    labels = [
        dict(x=age, y=height, text=f"born {year - age}" if year else f"age {age}", showarrow=False)
        | dict(xanchor="left", yanchor="bottom", xshift=-12)
        for age, height in zip(ages[named].tolist(), heights[named], strict=True)
    ]
    drawing = plot.drawing(
        [
            bars | dict(showlegend=False, hovertemplate="Age %{x}: %{y:.2~f}%<extra></extra>"),
            *(trace | dict(hoverinfo="skip") for trace in curves),
        ],
        "Age in years" + f" (the last bar is {last}+)" * open_ended,
        "Share of the catch (%, log scale)" if contenders else "Share of the fish (%)",
        log_y=bool(contenders),
        annotations=labels,
        meta=_handles(switches),
        **layout,
    )
    return Picture(title, drawing, caption)


def _fitted_percent(analysis: Fitted) -> Array:
    """Of the whole sample, at each age from the first that is fitted."""
    amounts, fit = analysis.data.sample.amounts, analysis.fit
    return 100 * fit.shares(analysis.data.last_age) * amounts[fit.first_age :].sum() / amounts.sum()


def _survivors(contenders: Sequence[Contender], last: int, observed: Array) -> tuple[list[plot.Trace], dict[str, Any]]:
    """Lines that start together on the lead's curve and fall by each one's Z, with the layout that they need.

    An assumption leaves the fitted catch as it was, so it is only here that the rows differ.
    """
    lead = contenders[0].analysis
    start = max(lead.fit.first_age, min(lead.problem.fully_caught_age, last - 1))
    height, years = _fitted_percent(lead)[start - lead.fit.first_age], np.arange(max(last - start, 1) + 1)
    later = int(np.clip(round(-np.log(FEW_LEFT) / lead.fit.z), 1, years[-1]))
    traces: list[plot.Trace] = []
    for one in contenders:
        left, most, fewest = np.exp(-np.outer(one.answer, years))
        if one.shown:
            traces.insert(0, plot.band(start + years, height * fewest, height * most, colour=one.colour))
        name = f"{one.letter}: {100 * left[later]:.0f} reach age {start + later}"
        traces.append(one.line(start + years, height * left) | dict(name=name))
    key = dict(title=dict(text=f"Of 100 fish aged {start}"), x=1, xanchor="right", y=1, yanchor="top")
    key |= dict(bgcolor="rgba(0,0,0,0)", itemclick=False, itemdoubleclick=False, itemwidth=40, tracegroupgap=0)
    # The band would stretch the axis far below any bar.
    least = min(observed[observed > 0].min(), max(height * np.exp(-lead.fit.z * years[-1]), 0.01))
    foot, top, under_key = np.log10(
        [0.7 * least, 1.6 * max(*observed, height), max(*observed[-len(observed) // 3 :], least)]
    )
    top = max(top, foot + (under_key - foot) / BELOW_THE_KEY)
    return traces, dict(legend=key, yaxis=dict(range=[foot, top], dtick="D2" if top - foot < 3 else 1))


def _handles(switches: Switches) -> dict[str, object]:
    """What the page lays over the picture, to be dragged and pressed. Each handle stands before its age's bar."""
    handles = [
        ("youngest", "Youngest", switches.youngest, switches.youngest_choices),
        ("full_selection", "Full selection", switches.full_selection, switches.full_selection_choices),
    ]
    return {
        "handles": [dict(zip(("name", "label", "value", "choices"), one, strict=True)) for one in handles],
        "marks": [
            dict(x=age, label=f"Strong year class at age {age}", on=age in switches.strong)
            for age in switches.strong_choices
        ],
    }
