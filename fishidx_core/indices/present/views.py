"""The combined index's figures and tables, for the page and the report."""

from contextlib import suppress
from dataclasses import asdict
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.data.samples import recruits_by_year_class, total_biomass
from fishidx_core.display import plotting as plot
from fishidx_core.display.comparison import Measure
from fishidx_core.display.plotting import trace_figure
from fishidx_core.display.results import Block, Caution, Exhibit, Picture
from fishidx_core.display.text import listed, span
from fishidx_core.errors import InputError, require
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.models.base import IndexModel
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.present.findings import short, signed_change
from fishidx_core.indices.refits import Newest, newest_year_class, process_densities
from fishidx_core.indices.validation import LAST_VALUE, MEAN_INDEX
from fishidx_core.statistics.convergence import unconverged
from fishidx_core.statistics.gridding import gridded

SMALLEST_DOT, LARGEST_DOT = 8, 12
WIDEST_LINEAR_RANGE = 15
MOST_IN_LEGEND = 8
MOST_SOLID_DOTS = 200
"""More would hide the combined line, so they are drawn paler."""
MOST_PANELS = 24
TRACES_DRAWN = 9
UNLISTED = dict(showlegend=False)
SIZES = {
    "stock": "Stock size",
    "numbers": "Number of fish",
    "weight": "Weight of fish",
    "spawners": "Spawners",
    "year classes": "Year-class size",
}


def style(analysis: Fitted, survey: str) -> tuple[str, str]:
    return plot.colour_of(survey, analysis.surveys), plot.symbol_of(survey, analysis.surveys)


def size_title(analysis: Fitted) -> str:
    if len(analysis.series.names) == 1:
        return "Index, in its own units"
    return f"{SIZES[analysis.subject]} (average = 1)"


def on_log_axis(analysis: Fitted) -> bool:
    wide = analysis.trend.estimate.max() > WIDEST_LINEAR_RANGE * analysis.trend.estimate.min()
    return bool(wide) or analysis.series.axis != "year" or analysis.trend.anchored


def trend_drawing(analysis: Fitted, traces: list[plot.Trace], **layout: Any) -> plot.Drawing:
    titles = analysis.series.axis.capitalize(), size_title(analysis)
    return plot.drawing(
        traces, *titles, log_y=on_log_axis(analysis), height=420, yaxis=dict(rangemode="tozero"), **layout
    )


def every_year(analysis: Fitted) -> pd.DataFrame:
    """The estimate and limits as drawn, with an empty row for each year without one, so that lines break there."""
    table, columns = analysis.trend.table, ["estimate", "lower", "upper"]
    years = table["year"].to_numpy()
    values = np.full((years[-1] - years[0] + 1, len(columns)), np.nan)
    values[years - years[0]] = np.transpose([table[column] for column in columns]) / analysis.display_scale
    return pd.DataFrame(values, pd.RangeIndex(years[0], years[-1] + 1, name="year"), columns)


def scaled_values(analysis: Fitted) -> Array:
    """Each index's values on the combined index's scale. A zero is drawn as one, unless the axis is in logs."""
    trend = analysis.trend
    shown = trend.estimate / analysis.display_scale
    gaps = trend.series.logs - np.log(shown)
    values = shown * np.exp(gaps - np.nanmean(gaps, axis=1, keepdims=True) if trend.chains else trend.residuals)
    rows, series = analysis.problem.rows, trend.series
    zero = gridded(rows["value"], rows["index"], series.names, rows["year"], series.years) == 0
    return values if on_log_axis(analysis) else values * ~zero


def shadings(analysis: Fitted, later_colour: str) -> list[dict[str, Any]]:
    place = dict(type="rect", y0=0, y1=1, yref="paper", layer="below", line=dict(width=0))
    return [
        place | dict(x0=first - 0.45, x1=last + 0.45, fillcolor=plot.faded(colour, 0.13))
        for (first, last), colour in zip(analysis.periods, (plot.GREY, later_colour), strict=True)
    ]


def true_sizes(analysis: Fitted, truth: pd.DataFrame) -> pd.Series:
    return total_biomass(truth) if analysis.series.axis == "year" else recruits_by_year_class(truth)


def dots(analysis: Fitted, values: Array, one_colour: str = "") -> list[plot.Trace]:
    """A trace for each index, the more trusted larger."""
    series, weights, traces = analysis.trend.series, analysis.trend.shares, []
    # Among several ages of each survey there are many more dots, so the largest are smaller.
    largest = LARGEST_DOT - 2 * (len(series.names) > len(set(series.surveys)))
    sizes = SMALLEST_DOT + (largest - SMALLEST_DOT) * np.sqrt(weights / weights.max())
    in_legend = {} if len(set(series.surveys)) <= MOST_IN_LEGEND else UNLISTED
    opacity = 0.4 if np.isfinite(series.logs).sum() > MOST_SOLID_DOTS else 1
    for name, survey, own, size in zip(series.names, series.surveys, values, sizes, strict=True):
        colour, symbol = style(analysis, survey)
        trace = plot.points(series.years, own, short(survey), one_colour or colour, size, symbol)
        traces.append(trace | in_legend | dict(hovertext=plot.plain(name), opacity=opacity))
    return traces


def combined(analysis: Fitted, truth: pd.DataFrame | None = None) -> plot.Drawing:
    series, table = analysis.trend.series, every_year(analysis)
    traces = [plot.band(table.index, table["lower"], table["upper"], "95% range", plot.GREY) | UNLISTED]
    traces += dots(analysis, scaled_values(analysis))
    past, ahead = table.loc[: series.years[-1], "estimate"], table.loc[series.years[-1] :, "estimate"]
    draw = plot.line if analysis.trend.walk else plot.joined_points
    traces.append(draw(past.index, past, "Combined", plot.INK, 5 if analysis.trend.walk else 4) | UNLISTED)
    if len(ahead) > 1:
        traces.append(plot.line(ahead.index, ahead, "Forecast", plot.INK, 4, "dot") | UNLISTED)
    if truth is not None:
        true = true_sizes(analysis, truth).reindex(past.index)
        traces.append(plot.truth_line(past.index, true * np.exp(np.log(past / true).mean())))
    return trend_drawing(analysis, traces, shapes=shadings(analysis, plot.BLUE))


def each_survey(analysis: Fitted) -> go.Figure:
    series, table, values = analysis.trend.series, every_year(analysis), scaled_values(analysis)
    contents = {}
    for survey in list(dict.fromkeys(series.surveys))[:MOST_PANELS]:
        colour, symbol = style(analysis, survey)
        marks = [
            plot.points(series.years, own, "", colour, 8, symbol) | dict(hovertext=plot.plain(name))
            for name, own, source in zip(series.names, values, series.surveys, strict=True)
            if source == survey
        ]
        band = plot.band(table.index, table["lower"], table["upper"], "95% range", plot.GREY)
        contents[survey] = [band, plot.line(table.index, table["estimate"], "Combined", plot.INK), *marks]
    columns = 2 if len(contents) <= 4 else 3
    titles = series.axis.capitalize(), size_title(analysis)
    return plot.panels(contents, *titles, columns=columns, log_y=on_log_axis(analysis), row_height=210, shared=True)


def growth_rates(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
    level = plot.line(table["year"].iloc[[0, -1]], [1, 1], "No change", plot.GREY, 2, "dash")
    rates = plot.points(table["year"], table["median"], "λ, with 95% range", size=10)
    traces = [level, plot.with_limits(rates, table["lower"], table["upper"])]
    return plot.figure(traces, analysis.series.axis.capitalize(), "Next year ÷ this year (λ)", height=350)


def latent_changes(analysis: Fitted, table: pd.DataFrame) -> go.Figure:
    contents = {}
    for name, rows in list(table.groupby("index", sort=False))[:MOST_PANELS]:
        contents[name] = [
            plot.points(rows["year"], rows["observed"], "Observed", plot.GREY, 8, "circle-open"),
            plot.line(rows["year"], rows["latent"], "Sampling error removed", plot.BLUE, 2),
        ]
    return plot.panels(contents, analysis.series.axis.capitalize(), "Next year ÷ this year", row_height=210)


def _chances(result: Newest) -> go.Figure:
    curves = result.curves[::5]
    chances = curves.iloc[:, 1:]
    curves = curves[(chances.max(axis=1) > 0.001) & (chances.min(axis=1) < 0.999)]
    styles = (plot.GREY, 3, "dashdot"), (plot.ORANGE, 7, "dash"), (plot.BLUE, 3, "solid")
    traces = [
        plot.line(curves["size"], 100 * curves[name], name, *style) for name, style in zip(chances, styles, strict=True)
    ]
    return plot.figure(traces, "Size (average of the earlier ones = 1)", "Chance it is no larger (%)", log_x=True)


def picture(analysis: Fitted, truth: pd.DataFrame | None = None) -> Picture:
    several = len(analysis.series.names) > 1
    title = "The combined index, with its 95% range" if several else "The index, smoothed, with its 95% range"
    caption = ["Bigger dots are trusted more." * several, f"Shaded {analysis.series.axis_plural} are those compared."]
    caption += ["The dashed end is a forecast."] * (analysis.trend.walk is not None)
    return Picture(title, combined(analysis, truth), " ".join(filter(None, caption)))


def _by_axis(analysis: Fitted, table: pd.DataFrame) -> pd.DataFrame:
    """So that a year class is never downloaded as a year."""
    return table.rename(columns={"year": analysis.series.axis.replace(" ", "_")})


def all_years(analysis: Fitted, truth: pd.DataFrame | None = None) -> list[Block]:
    blocks: list[Block] = []
    allowed_for = analysis.trend.has_allowance
    if long := analysis.long_view:
        earlier, later = (span(*period) for period in long.periods)
        limits = f", probably between {' and '.join(map(signed_change, long.limits))}" if len(long.draws) else ""
        sampling = f" Sampling alone: {' to '.join(map(signed_change, long.sampling_limits))}." if allowed_for else ""
        blocks.append(f"From {earlier} to {later} the change is {signed_change(long.ratio)}{limits}.{sampling}")
    caption = "The CV is the fit's own, for an assessment model." + " The limits add the allowance." * allowed_for
    partly = f" The first {MOST_PANELS} are drawn." * (len(set(analysis.series.surveys)) > MOST_PANELS)
    return [
        *blocks,
        picture(analysis, truth).exhibit,
        Exhibit("Each survey beside the combined index", each_survey(analysis), f"All on one scale.{partly}"),
        Exhibit("Combined index", _by_axis(analysis, analysis.trend.table), caption),
    ]


def advice(analysis: Fitted) -> list[Block]:
    ratios = {"Combined index": analysis.ratio} if analysis.ratio and len(analysis.series.names) > 1 else {}
    for name in analysis.series.names:
        with suppress(InputError):
            ratios[name if name not in ratios else f"{name} (as measured)"] = analysis.ratio_of(name)
    require(ratios, "The ratio needs a value in an index's last two years, and one above zero in the three before.")
    caption = (
        "The mean of the last two years over that of the three before. The older ICES rule caps it at 0.8–1.2. The "
        "safeguard of the rfb rule is the last value over the trigger, here 1.4 times the lowest. Both rules have "
        "other factors, so this is a trend and not advice. Single indices are as measured, with ranges from their CVs."
    )
    table = pd.DataFrame([{"series": name} | asdict(ratio) for name, ratio in ratios.items()])
    return [Exhibit("ICES two-over-three ratio", table, caption)]


def trust(analysis: Fitted) -> list[Block]:
    table = analysis.trend.trust
    names = [plot.plain(name) for name in table["index"]]
    colours = [style(analysis, survey)[0] for survey in analysis.trend.series.surveys]
    trace = plot.bars(100 * table["share_of_weight"], names, colour=colours) | dict(orientation="h")
    layout: dict[str, Any] = dict(xaxis=dict(rangemode="tozero"), yaxis=dict(autorange="reversed"))
    chart = plot.figure([trace], "Share of the weight (%)", "", height=min(1500, 150 + 26 * len(names)), **layout)
    floored = "after_floor" in table and analysis.settings.floor
    floor = "The steadiest third of the indices all get the variability of the least steady among them." * floored
    earned = "Where the model lets their noise differ, an index earns weight by staying close to the others."
    correlations = plot.heat_map(analysis.residual_correlation, "Index", "Index")
    assumed = "The weights assume none. With few indices some below zero is normal. Blank pairs overlap too little."
    return [
        Exhibit("How far each index is believed", chart, earned),
        Exhibit("Weights", table, floor),
        Exhibit("Correlation between the indices' residuals", correlations, assumed),
    ]


def process_errors(analysis: Fitted, model: IndexModel, trend: Trend) -> list[Block]:
    """Conn's Figure 2."""
    series, densities, contents = trend.series, process_densities(trend), {}
    for name, survey in list(zip(series.names, series.surveys, strict=True))[:MOST_PANELS]:
        curve = plot.line(densities.index, densities[name], "", style(analysis, survey)[0], 2)
        contents[name] = [curve | dict(fill="tozeroy")]
    columns = 3 if len(contents) in (3, 5, 6, 9) else 4
    chart = plot.panels(contents, "Process error (SD)", "Density", columns=columns, row_height=150, shared=True)
    caption = (
        "How far each index strays from the stock, beyond its sampling error. A hump further left is trusted more, and "
        f"a wide one is less sure. Posterior densities, by: {model.words.title}."
    )
    caption += f" The first {MOST_PANELS} are drawn." * (len(series.names) > MOST_PANELS)
    warnings = [Caution(text)] if trend.chains and (text := unconverged(trend.chains.diagnostics)) else []
    return [*warnings, Exhibit("Each index's process error", chart, caption), Exhibit("Process errors", trend.trust)]


def methods(analysis: Fitted, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    caption = (
        f"The weighted multiplicative model has κ = {analysis.used.kappa:g} unless it says otherwise. κ = 2 is like a "
        "mean and κ = 1 like a median. Where they part, an odd value is pulling."
    )
    styles = zip(table.columns[1:], cycle(plot.PALETTE), cycle(plot.DASHES))
    traces = [plot.line(table["year"], table[name], name, colour, 3, dash) for name, colour, dash in styles]
    chart = go.Figure(trend_drawing(analysis, traces))
    return [
        *notes,
        Exhibit("All methods on one scale", chart, caption),
        Exhibit("All methods, in numbers", _by_axis(analysis, table)),
    ]


def without_each(analysis: Fitted, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    caption = "Where a thin line leaves the thick one, the answer leans on that index."
    series = analysis.series
    main = every_year(analysis).loc[: series.years[-1]]
    traces = [plot.line(main.index, main["estimate"], "All indices", plot.INK, 6)]
    for index, survey in zip(series.names, series.surveys, strict=True):
        if (column := f"Without {index}") in table:
            label = column if index == survey else f"Without one age of {survey}"
            known = table.dropna(subset=column) if analysis.trend.walk else table
            line = plot.line(known["year"], known[column], label, style(analysis, survey)[0], 2)
            traces.append(line | dict(hovertext=plot.plain(column)))
    chart = go.Figure(trend_drawing(analysis, traces))
    return [
        *notes,
        Exhibit("The trend without each index", chart, caption),
        Exhibit("Each trend, in numbers", _by_axis(analysis, table)),
    ]


def newest(analysis: Fitted) -> list[Block]:
    result = newest_year_class(analysis.series, analysis.used)
    both, name = result.table.iloc[-1], f"{analysis.series.axis} {result.year}"
    caption = "By the multiplicative model, without it. In simulations the range held only about 8 times in 10."
    return [
        f"{name.capitalize()} is about {both['median']:.2f} times the earlier average, probably between "
        f"{both['lower']:.2f} and {both['upper']:.2f}. It is measured by {listed(result.indices)}.",
        Exhibit(f"How large is {name}?", _chances(result), caption),
        Exhibit(f"Size of {name}", result.table),
    ]


def changes(analysis: Fitted) -> list[Block]:
    chains = analysis.trend.chains
    assert chains
    require(len(chains.latent_changes), "No index has values in consecutive years.")
    rates, latent = analysis.trend.growth_rates, chains.latent_changes
    caption = f"The first {MOST_PANELS} indices." if latent["index"].nunique() > MOST_PANELS else ""
    return [
        Exhibit("Growth rate λ by year", growth_rates(analysis, rates)),
        Exhibit("Each index's changes, observed and latent", latent_changes(analysis, latent), caption),
        Exhibit("Growth rates, in numbers", _by_axis(analysis, rates)),
    ]


def sampling(analysis: Fitted) -> list[Block]:
    chains = analysis.trend.chains
    assert chains
    worst = chains.diagnostics.sort_values("effective_draws")
    chart = trace_figure(chains.draws[:, :, worst.index], worst["quantity"].tolist(), TRACES_DRAWN)
    return [Exhibit("Traces, the slowest-mixing quantities first", chart), Exhibit("Posterior summaries", worst)]


def measure(analysis: Fitted) -> Measure:
    earlier, later = (span(*period) for period in analysis.periods)
    what = "each year class seen before" if analysis.series.spans_ages else "every index"
    return Measure(
        f"{later} against {earlier}",
        "index values, each index's average = 1",
        f"In each of the last survey years, {what} is forecast from earlier surveys alone. The error is the root mean "
        "square on the log scale.",
        MEAN_INDEX.lower() if len(analysis.series.names) > 1 else "the index's last value",
        f"Each point is the later {analysis.series.axis_plural} over the earlier, from the surveys up to that year. "
        "Hindsight is the change between the same ones, from all the data.",
        signed_change,
        log_scale=True,
        reference=1.0,
    )


def by_model(analysis: Fitted) -> pd.DataFrame:
    """By key, in the order of the page's rows. The simple rules come last."""
    validation, rows = analysis.validated(), analysis.compared.rows
    titles = {one.key: one.words.title for one in analysis.models}
    about = {row.key: (titles[row.key], analysis.unavailable.get(row.key, row.why_no_aicc)) for row in rows}
    about |= {name: (name, "nothing is fitted") for name in (MEAN_INDEX, LAST_VALUE)}
    table = pd.DataFrame(list(about.values()), list(about), ["method", "note"])
    table = table.join([analysis.ranking.drop(columns="note"), validation.scores])
    table = table.assign(rmse=table["forecast_error"], predictions=validation.forecasts["model"].value_counts())
    columns = ["method", "predictions", "rmse", "parameters", "AICc", "delta", "note", "akaike_weight", "skill"]
    return table[[*columns, "ranges_held"]].astype({"predictions": "Int64", "parameters": "Int64"})
