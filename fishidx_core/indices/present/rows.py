"""The first screen's picture: each row's trend over the last years, all equal to 1 in the earlier years compared."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display import plotting as plot
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Picture
from fishidx_core.display.text import span
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.present import views

YEARS_BEFORE = 4
"""Drawn ahead of those compared. A whole history would leave the rows' differences too small to see."""


def _base(analysis: Fitted, logs: Array) -> Array:
    """The mean over the earlier years compared, along the last axis."""
    return logs[..., np.isin(analysis.headline_trend.series.years, analysis.change.earlier)].mean(-1, keepdims=True)


def _course(analysis: Fitted) -> pd.Series:
    """Its geometric mean over the later years is the row's figure."""
    logs = np.log(analysis.headline_trend.estimate)
    return pd.Series(np.exp(logs - _base(analysis, logs)), analysis.headline_trend.series.years)


def _dots(lead: Fitted, first: int) -> list[plot.Trace]:
    series = lead.trend.series
    scale = lead.display_scale / np.exp(_base(lead, np.log(lead.headline_trend.estimate)))
    drawn = (series.years >= first) & series.present
    return [
        dots | dict(opacity=0.6)
        for dots, own in zip(
            views.dots(lead, np.where(drawn, views.scaled_values(lead) * scale, np.nan), plot.GREY), drawn, strict=True
        )
        if own.any()
    ]


def _band(shown: Contender, first: int) -> list[plot.Trace]:
    trend = shown.analysis.headline_trend
    if not len(trend.log_draws):
        return []
    years, drawn = trend.series.years, trend.series.years >= first
    limits = np.exp(np.quantile(trend.log_draws - _base(shown.analysis, trend.log_draws), [0.025, 0.975], axis=0))
    return [plot.band(years[drawn], limits[0, drawn], limits[1, drawn], "95% range", shown.colour) | views.UNLISTED]


def picture(contenders: Sequence[Contender], truth: pd.DataFrame | None) -> Picture:
    """The dots are always the lead's, so that they stay in place and show the index that a row sets aside."""
    lead = contenders[0].analysis
    earlier, axis = lead.periods[0], lead.series.axis
    first, last = max(earlier[0] - YEARS_BEFORE, lead.series.years[0]), lead.series.years[-1]
    courses = [_course(one.analysis).loc[first:] for one in contenders]
    traces = [trace for one in contenders if one.shown for trace in _band(one, first)]
    traces += [plot.line([first, last], [1, 1], "No change", plot.GREY, 1) | views.UNLISTED, *_dots(lead, first)]
    traces += [one.line(own.index, own) | dict(legendrank=1) for one, own in zip(contenders, courses, strict=True)]
    if truth is not None:
        true = views.true_sizes(lead, truth).loc[first:last]
        true = true / np.exp(np.log(true.loc[earlier[0] : earlier[1]]).mean())
        traces.append(plot.line(true.index, true, "Simulated truth", plot.INK, 3, "dashdot"))
    drawing = plot.drawing(
        traces,
        axis.capitalize(),
        f"{views.SIZES[lead.subject]} ({span(*earlier)} = 1)",
        log_y=views.on_log_axis(lead),
        height=420,
        xaxis=dict(range=[first - 0.5, last + 0.5]),
        shapes=views.shadings(lead, plot.GREY),
    )
    caption = (
        f"Each line averages 1 in {span(*earlier)}. Its height after that is its change. Grey marks are the indices."
    )
    return Picture("Each row's trend, with the chosen one's 95% range", drawing, caption)
