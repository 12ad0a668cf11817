"""The combined index's figures and tables, for the page and the report."""

from contextlib import suppress
from dataclasses import asdict

import pandas as pd

from fishidx_core.display import plotting, traces
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import listed, span
from fishidx_core.errors import InputError, require
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.newest import newest_year_class
from fishidx_core.indices.present import figures
from fishidx_core.indices.present.headline import percent

TRACES_DRAWN = 9


def picture(analysis: Fitted, truth: pd.DataFrame | None = None) -> Picture:
    several = len(analysis.series.names) > 1
    title = "The combined index, with its 95% range" if several else "The index, smoothed, with its 95% range"
    caption = ["Bigger dots are trusted more." * several, f"Shaded {analysis.series.axis_plural} are those compared."]
    caption += ["The dashed end is a forecast."] * (analysis.walk is not None)
    return Picture(title, figures.combined(analysis, truth), " ".join(filter(None, caption)))


def all_years(analysis: Fitted) -> list[Block]:
    table = analysis.trend.table.rename(columns={"year": analysis.series.axis.replace(" ", "_")})
    blocks: list[Block] = []
    allowed_for = analysis.trend.has_allowance
    if long := analysis.long_view:
        earlier, later = (span(*period) for period in long.periods)
        limits = f", probably between {' and '.join(map(percent, long.limits))}" if len(long.draws) else ""
        sampling = f" Sampling alone: {' to '.join(map(percent, long.sampling_limits))}." if allowed_for else ""
        blocks.append(f"From {earlier} to {later} the change is {percent(long.ratio)}{limits}.{sampling}")
    caption = "The CV is the fit's own, for an assessment model." + " The limits add the allowance." * allowed_for
    partly = f" The first {figures.MOST_PANELS} are drawn." * (len(set(analysis.series.surveys)) > figures.MOST_PANELS)
    return [
        *blocks,
        Exhibit("Each survey beside the combined index", figures.each_survey(analysis), f"All on one scale.{partly}"),
        Exhibit("Combined index", table, caption),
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
    floored = "after_floor" in analysis.trend.trust and analysis.settings.floor
    floor = "The steadiest third of the indices all get the variability of the least steady among them." * floored
    earned = "Where the model lets their noise differ, an index earns weight by staying close to the others."
    correlations = plotting.heat_map(analysis.residual_correlation, "Index", "Index")
    assumed = "The weights assume none. With few indices some below zero is normal. Blank pairs overlap too little."
    return [
        Exhibit("How far each index is believed", figures.trust(analysis), earned),
        Exhibit("Weights", analysis.trend.trust, floor),
        Exhibit("Correlation between the indices' residuals", correlations, assumed),
    ]


def methods(analysis: Fitted, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    caption = (
        f"The weighted multiplicative model has κ = {analysis.used.kappa:g} unless it says otherwise. κ = 2 is like a "
        "mean and κ = 1 like a median. Where they part, an odd value is pulling."
    )
    chart = figures.methods(analysis, table)
    return [*notes, Exhibit("All methods on one scale", chart, caption), Exhibit("All methods, in numbers", table)]


def without_each(analysis: Fitted, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    caption = "Where a thin line leaves the thick one, the answer leans on that index."
    chart = figures.without_each(analysis, table)
    return [*notes, Exhibit("The trend without each index", chart, caption), Exhibit("Each trend, in numbers", table)]


def newest(analysis: Fitted) -> list[Block]:
    result = newest_year_class(analysis.series, analysis.used)
    both, name = result.table.iloc[-1], f"{analysis.series.axis} {result.year}"
    caption = "By the multiplicative model, without it. In simulations the range held only about 8 times in 10."
    return [
        f"{name.capitalize()} is about {both['median']:.2f} times the earlier average, probably between "
        f"{both['lower']:.2f} and {both['upper']:.2f}. It is measured by {listed(result.indices)}.",
        Exhibit(f"How large is {name}?", figures.newest(result), caption),
        Exhibit(f"Size of {name}", result.table),
    ]


def changes(analysis: Fitted) -> list[Block]:
    chains = analysis.trend.chains
    assert chains
    require(len(chains.latent_changes), "No index has values in consecutive years.")
    rates, latent = analysis.trend.growth_rates, chains.latent_changes
    caption = f"The first {figures.MOST_PANELS} indices." if latent["index"].nunique() > figures.MOST_PANELS else ""
    return [
        Exhibit("Growth rate λ by year", figures.growth_rates(analysis, rates)),
        Exhibit("Each index's changes, observed and latent", figures.latent_changes(analysis, latent), caption),
        Exhibit("Growth rates, in numbers", rates),
    ]


def sampling(analysis: Fitted) -> list[Block]:
    chains = analysis.trend.chains
    assert chains
    worst = chains.diagnostics.sort_values("effective_draws")
    chart = traces.trace_figure(chains.draws[:, :, worst.index], worst["quantity"].tolist(), TRACES_DRAWN)
    return [Exhibit("Traces, the slowest-mixing quantities first", chart), Exhibit("Posterior summaries", worst)]
