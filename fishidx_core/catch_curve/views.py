"""The catch curve in words, figures and tables, for the page, the report and the room."""

import pandas as pd

from fishidx_core.catch_curve import composition_figures, figures
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.bayes import MortalityChange, Posterior
from fishidx_core.catch_curve.classic import classic_estimates
from fishidx_core.catch_curve.curve import has_anomalies, has_selectivity
from fishidx_core.catch_curve.fit import Fit
from fishidx_core.display.results import (
    TOO_NARROW,
    Block,
    Caution,
    Exhibit,
    Option,
    Sketch,
    Summary,
    statistics_of,
    stroke,
)
from fishidx_core.display.text import counted, deaths_per_hundred, listed, number
from fishidx_core.statistics import convergence
from fishidx_core.statistics.selection import CLOSE_CALL

FEW_FISH = 100


def summarise(analysis: Analysis, model: str | None = None) -> Summary:
    data, shown = analysis.data, analysis.fit_named(model)
    z, lower, upper = analysis.averaged_z
    answer = (
        f"About {deaths_per_hundred(z)} in 100 fish die each year, probably between {deaths_per_hundred(lower)} "
        f"and {deaths_per_hundred(upper)} (Z = {number(z, 2)}, averaged over the models)."
    )
    fish = f"{data.fish:.0f} fish" if data.sample.are_counts else "Fish"
    notes = [f"{fish} aged {data.youngest_age} and over are used, in {counted(len(data.observed), 'age group')}."]
    if " + " in data.sample.source:
        notes.append(f"The counts from {data.sample.source} are added up.")
    if not data.sample.are_counts:
        notes.append(
            "The values are rates or proportions, not counts. Give the number of fish aged to use every method."
        )
    if analysis.settings.design.anomalies is None and data.anomalies:
        notes.append(
            "The strong year classes were suggested by this same sample, which flatters the models that use them."
        )
    notes.append("One year's ages give the average mortality over those fish's lives, if recruitment had no trend.")
    table = analysis.comparison.reset_index(names="model").drop(columns=["case", "distribution"])
    return Summary(
        answer,
        Exhibit(
            f"Ages in {data.sample.label}; the thick line is {shown.name}",
            figures.observed_and_fitted(analysis, shown),
            f"Case {shown.curve.case}: {sentence(shown)}",
        ),
        _verdict(analysis),
        Exhibit(
            "Cases and distributions",
            table.iloc[(analysis.comparison["distribution"] == "multinomial").argsort(kind="stable")],
            "Dirichlet and logistic-normal fits are ranked together. The multinomial allows for sampling error "
            "only and is on another scale, so it is ranked on its own and left out of the average.",
        ),
        tuple(_warnings(analysis, shown)),
        tuple(notes),
    )


def _verdict(analysis: Analysis) -> str:
    rows = analysis.contenders
    if rows["AICc"].isna().all():
        return f"There are too few age groups to rank the models, so the simplest is shown: {rows.index[0]}."
    by_aicc, by_aic = rows["case"].iloc[0], rows["case"][rows["AIC"].idxmin()]
    words = f"AICc picks Case {by_aicc}" + (
        ", and AIC agrees." if by_aic == by_aicc else f", while AIC picks Case {by_aic}."
    )
    if close := sorted(set(rows["case"][rows["delta"] < CLOSE_CALL]) - {by_aicc}):
        words += f" The data can't tell it from Case {listed(close)}."
    if unranked := sorted({fit.curve.case for fit in analysis.fits.values()} - set(rows["case"])):
        words += f" There are too few age groups to rank Case {listed(unranked)}."
    fitted = analysis.comparison["Z"]
    return f"{words} Across the models, Z runs from {fitted.min():.3f} to {fitted.max():.3f}."


def _warnings(analysis: Analysis, shown: Fit) -> list[str]:
    data, (z, lower, upper), warnings = analysis.data, analysis.averaged_z, []
    if any("Z" in fit.at_bound for fit in (analysis.best, shown)):
        warnings.append(
            "Z is at one of its bounds, so it is a limit and not an estimate. Check the ages and the bounds."
        )
    elif upper > 5 * lower:
        warnings.append(
            f"This sample says little about mortality: Z could be from {number(lower, 2)} to {number(upper, 2)}."
        )
    if data.sample.are_counts and data.fish < FEW_FISH:
        warnings.append(f"Only {data.fish:.0f} fish are used. A catch curve wants {FEW_FISH} or more.")
    if data.last_age > data.sample.oldest_age and z * (data.last_age - data.youngest_age) < 4.6:
        warnings.append(
            f"At this Z over 1% of fish outlive the last modelled age, {data.last_age}, so Z depends on that setting."
        )
    return warnings + _shape_warnings(analysis)


def _shape_warnings(analysis: Analysis) -> list[str]:
    """Where the sample's shape breaks an assumption that no available model can relax."""
    data, warnings = analysis.data, []
    shares, ends_abruptly = data.observed_at_age, data.plus_age == len(data.sample.amounts) - 1
    if ends_abruptly and data.sample.plus_age is None and data.last_age > data.plus_age:
        warnings.append(
            f"Age {data.plus_age} is taken to include all older fish. If the file just stops there, Z is too high: "
            f"set the last modelled age to {data.plus_age}."
        )
    peak = int(shares[:-1].argmax())
    if shares[-2] == shares[:-1].max():
        warnings.append(
            "The numbers don't fall with age, so this is no mortality rate. Check that the file holds fish."
        )
    elif peak and not any(map(has_selectivity, analysis.contenders["case"])):
        warnings.append(
            f"Fish younger than {data.youngest_age + peak} look under-caught, and no model with selectivity can be "
            "ranked, so Z may be too low. Try a higher youngest age."
        )
    return warnings


def sentence(fit: Fit) -> str:
    data, case = fit.curve.data, fit.curve.case
    gear = (
        f"Fish younger than {data.full_selection_age} partly escape the gear."
        if has_selectivity(case)
        else f"The gear catches all ages from {data.youngest_age} equally well."
    )
    year, ages = data.sample.year, data.anomalies
    strong = f"born in {listed(sorted(year - age for age in ages))}" if year else f"aged {listed(ages)}"
    classes = (
        f"The fish {strong} were unusually many."
        if has_anomalies(case)
        else "Every year class began about the same size."
    )
    return f"{gear} {classes}"


def options(analysis: Analysis, model: str | None = None) -> list[Option]:
    """The available cases under the shown distribution."""
    distribution = analysis.fit_named(model).errors.name
    found = []
    for name, fit in analysis.fits.items():
        if fit.errors.name == distribution:
            ages, shares = figures.fitted_at_age(fit)
            sketch = Sketch("Age", "Share of fish", (stroke("", ages[:-1], shares[:-1]),))
            statistics = statistics_of(analysis.comparison.loc[name], ["Z", "AICc", "delta"])
            found.append(Option(f"Case {fit.curve.case}", sentence(fit), sketch, statistics))
    return found


def bubbles(analysis: Analysis) -> Exhibit:
    caption = "A bubble's area is that age's share of its sample. Year classes travel along the diagonals."
    return Exhibit("Ages in every year", composition_figures.bubbles(analysis), caption)


def ternary(analysis: Analysis, fit: Fit, breaks: tuple[int, int]) -> list[Block]:
    caption = (
        "The nearer a sample lies to a corner, the more of its fish are in that group. Lines join each source's "
        f"samples through time. The grey cloud shows how samples would scatter under {fit.name}."
    )
    return [Exhibit("Young, middle-aged and old fish", composition_figures.ternary(analysis, fit, breaks), caption)]


def fit_details(analysis: Analysis, fit: Fit) -> list[Block]:
    estimates = pd.DataFrame(
        [(name, value, *fit.ranges[name], name in fit.at_bound) for name, value in fit.estimates.items()],
        columns=["parameter", "estimate", "lower_bound", "upper_bound", "at_a_bound"],
    )
    groups = pd.DataFrame({"ages": analysis.data.labels, "observed": analysis.data.observed, "fitted": fit.predicted})
    return [
        f"{fit.name}: {sentence(fit)}",
        Exhibit("Observed and fitted, cumulative", figures.observed_and_fitted(analysis, fit, cumulative=True)),
        Exhibit(
            "What the curve is made of", figures.components(fit), "Survival, selectivity and recruitment multiply."
        ),
        Exhibit("Residuals by age group", figures.residuals(fit)),
        Exhibit("Estimates", estimates),
        Exhibit("Age groups", groups),
    ]


def classic(analysis: Analysis, ages: tuple[int, int] | None) -> list[Block]:
    table = classic_estimates(analysis.data.sample, ages)
    z, lower, upper = analysis.averaged_z
    ours = pd.DataFrame([{"method": "compositional, averaged", "Z": z, "lower": lower, "upper": upper, "note": ""}])
    table = pd.concat([table, ours], ignore_index=True).astype({"first_age": "Int64", "last_age": "Int64"})
    return [
        Exhibit(
            "Classic estimates",
            table,
            f"They use the chosen ages alone, and allow for no strong year classes. {TOO_NARROW}",
        )
    ]


def by_year(table: pd.DataFrame, truth: pd.DataFrame | None = None) -> list[Block]:
    caption = (
        "Each year uses the design pinned for it, or else a suggested one. A catch curve lags behind a change "
        "in fishing, because its older fish lived through the earlier years."
    )
    return [
        Exhibit("Z for every year", figures.mortality_by_year(table, truth), caption),
        Exhibit("Z for every year, in numbers", table),
    ]


def two_years(change: MortalityChange) -> list[Block]:
    return [
        *(Caution(one.warning) for one in (change.early, change.late) if one.warning),
        change.sentence,
        change.assumption,
        Exhibit("Ratio of the two years' Z", figures.mortality_ratio(change)),
        Exhibit("Two years compared", change.table),
    ]


def pinned_designs(table: pd.DataFrame) -> list[Block]:
    return [Exhibit("Pinned designs", table, "AICc ranks designs only when they share a sample and its age groups.")]


def posterior_details(posteriors: dict[str, Posterior], shown: Posterior) -> list[Block]:
    checks = pd.DataFrame(
        {"model": name, **one.table.loc[0, ["median", "lower", "upper"]]}
        | {"r_hat": one.table["r_hat"].max(), "effective_draws": one.table["effective_draws"].min()}
        for name, one in posteriors.items()
    )
    name = shown.fit.name
    return [
        *(Caution(f"{model}: {one.warning}") for model, one in posteriors.items() if one.warning),
        Exhibit(
            "Posterior of Z under each model",
            figures.mortality_boxes(posteriors),
            f"Boxes hold half of the draws, whiskers 95%. With selectivity, "
            f"the priors pull Z down a little. {TOO_NARROW}",
        ),
        Exhibit("Posterior of Z, with each model's worst diagnostics", checks),
        Exhibit(f"Pairs of parameters: {name}", figures.pairs(shown)),
        Exhibit(f"Parameters: {name}", shown.table),
        Exhibit(f"Traces: {name}", convergence.trace_figure(shown.draws, shown.names)),
    ]
