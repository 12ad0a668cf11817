"""The combined index in words, figures and tables, for the page and the report."""

import numpy as np
import pandas as pd

from fishidx_core.display import plotting
from fishidx_core.display.results import TOO_NARROW, Block, Exhibit, Summary
from fishidx_core.display.text import chance, listed, spans
from fishidx_core.errors import require
from fishidx_core.indices import figures
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.newest import newest_year_class
from fishidx_core.indices.settings import METHODS
from fishidx_core.statistics import convergence

DRIFT = 0.5
"""How far, in logs, an index must drift from the combined one over its span to be pointed out."""


def summarise(analysis: Analysis, comparison: pd.DataFrame, truth: pd.DataFrame | None = None) -> Summary:
    return Summary(
        _answer(analysis),
        Exhibit(f"{METHODS[analysis.method]}: bigger dots are trusted more", figures.combined(analysis, truth)),
        _verdict(analysis, comparison),
        Exhibit(
            "Methods",
            comparison,
            f"Each index's latest values are predicted from earlier {analysis.series.axis_plural} and the other "
            "indices. RMSE is on the log scale. AICc compares only the two likelihood fits.",
        ),
        tuple(filter(None, _warnings(analysis))),
        tuple(filter(None, (*analysis.notes, analysis.cv_note, *_notes(analysis)))),
    )


def _shift(ratio: float) -> tuple[str, str]:
    """The change in words, and the word that joins it to what it is compared with."""
    if abs(ratio - 1) < 0.005:
        return "the same", "as"
    if ratio >= 2:
        return f"{ratio:.1f} times as large", "as"
    return f"{abs(ratio - 1):.0%} {'larger' if ratio > 1 else 'smaller'}", "than"


def _answer(analysis: Analysis) -> str:
    recent, before, ratio, draws = analysis.trend.recent_change(analysis.settings.recent_years)
    by_year = analysis.series.axis == "year"
    subject = f"In {spans(recent)} the stock was" if by_year else f"The year classes of {spans(recent)} were"
    words = f"{subject} about {' '.join(_shift(ratio))} {'in' if by_year else 'those of'} {spans(before)}"
    if not len(draws):
        return f"{words}."
    lower, upper = (_shift(limit)[0] for limit in np.quantile(draws, [0.025, 0.975]))
    way, likelihood = ("rise", (draws > 1).mean()) if ratio > 1 else ("fall", (draws < 1).mean())
    return f"{words}, probably between {lower} and {upper}. The chance of a {way} is {chance(likelihood)}."


def _verdict(analysis: Analysis, comparison: pd.DataFrame) -> str:
    weights = analysis.trend.trust.set_index("index")["share_of_weight"]
    most, least = (listed(weights.index[np.isclose(weights, end)], 3) for end in (weights.max(), weights.min()))
    words = "All indices count equally." if most == least else f"Most weight goes to {most}, and least to {least}."
    tested = comparison.dropna(subset="rmse")
    return words + (
        f" Of those tested, the best at predicting is: {tested['method'][tested['rmse'].idxmin()]}."
        if len(tested)
        else ""
    )


def _drifting(analysis: Analysis) -> list[str]:
    """Indices that steadily part from the combined one, as a catch rate does when gear improves."""
    series, found = analysis.trend.series, []
    for name, gaps in zip(series.names, series.logs - np.log(analysis.trend.estimate), strict=True):
        years, gaps = series.years[np.isfinite(gaps)], gaps[np.isfinite(gaps)]
        if len(years) >= 10 and gaps.std() > 1e-6:
            r = np.corrcoef(years, gaps)[0, 1]
            if abs(r) > 0.8 and abs(r) * gaps.std() / years.std() * np.ptp(years) > DRIFT:
                found.append(name)
    return found


def _warnings(analysis: Analysis) -> list[str]:
    warnings = [analysis.convergence_warning]
    if not len(analysis.trend.log_draws):
        warnings.append(
            "The indices overlap too little, or agree too exactly, to measure their errors. There is no range."
        )
    elif len(analysis.trend.series.names) == 2:
        warnings.append("With only two indices, the data can hardly say which is the better one.")
    if analysis.method != "growth-rate" and (drifting := _drifting(analysis)):
        warnings.append(
            f"There is a steady drift between the combined index and {listed(drifting, 4)}. "
            "The methods assume none: see “Leave one out”."
        )
    if pairs := analysis.entangled_pairs:
        named = listed((f"{first} with {second}" for first, second in pairs), 3)
        warnings.append(
            f"Some indices err together ({named}). The weights assume they don't, so the range is too narrow."
        )
    return warnings


def _notes(analysis: Analysis) -> list[str]:
    series, notes = analysis.trend.series, []
    if lone := series.years[series.present.sum(axis=0) == 1].tolist():
        notes.append(f"Only one index covers {series.axis} {spans(lone)}, so nothing checks it there.")
    if analysis.method == "growth-rate":
        notes.append(
            "This model chains yearly changes, so its range grows with time and is zero in the first year. Its table "
            "starts at 1; the figure is scaled to average 1. It can't notice an index that drifts "
            "slowly. For an assessment model, the level model's CVs suit better."
        )
    return notes


def combined_table(analysis: Analysis) -> list[Block]:
    table = analysis.combined.rename(columns={"year": analysis.series.axis.replace(" ", "_")})
    return [Exhibit("Combined index", table, "With its CV, ready for an assessment model.")]


def trust(analysis: Analysis) -> list[Block]:
    floored = "after_floor" in analysis.trend.trust and analysis.settings.floor
    floor = (
        "The steadiest third of the indices all get the variability of the least steady among them." if floored else ""
    )
    return [
        Exhibit(
            "How far each index is believed",
            figures.trust(analysis),
            "An index earns weight by staying close to the others.",
        ),
        Exhibit("Weights", analysis.trend.trust, floor),
        Exhibit(
            "Correlation between the indices' residuals",
            plotting.heat_map(analysis.residual_correlation, "Index", "Index"),
            "The weights assume none. With few indices some negative correlation is normal. "
            "Blank pairs overlap too little.",
        ),
    ]


def methods(analysis: Analysis, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    return [
        *notes,
        Exhibit("All methods on one scale", figures.methods(analysis, table)),
        Exhibit("All methods, in numbers", table),
    ]


def without_each(analysis: Analysis, table: pd.DataFrame, notes: list[str]) -> list[Block]:
    caption = "Where a thin line leaves the thick one, the answer leans on that index."
    chart = figures.without_each(analysis, table)
    return [
        *notes,
        Exhibit("The trend without each index", chart, caption),
        Exhibit("Without each index, in numbers", table),
    ]


def newest(analysis: Analysis) -> list[Block]:
    result = newest_year_class(analysis.series, analysis.settings)
    both, name = result.table.iloc[-1], f"{analysis.series.axis} {result.year}"
    return [
        f"{name.capitalize()} is about {both['median']:.2f} times the earlier average, probably between "
        f"{both['lower']:.2f} and {both['upper']:.2f}. It is measured by {listed(result.indices)}.",
        Exhibit(
            f"How large is {name}?",
            figures.newest(result),
            f"From the multiplicative model, fitted without it. {TOO_NARROW}",
        ),
        Exhibit(f"Size of {name}", result.table),
    ]


def changes(analysis: Analysis) -> list[Block]:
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


def sampling(analysis: Analysis) -> list[Block]:
    chains = analysis.trend.chains
    assert chains
    worst = chains.diagnostics.sort_values("effective_draws")
    shown = worst.index[:9].to_numpy()
    traces = convergence.trace_figure(chains.draws[:, :, shown], worst["quantity"][:9].tolist())
    return [Exhibit("Traces of the slowest-mixing quantities", traces), Exhibit("Posterior summaries", worst)]
