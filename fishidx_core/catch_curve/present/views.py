"""The models side by side in the paper's own terms, and the checks, as blocks for the page and the report."""

import math
from collections import defaultdict

import pandas as pd

from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.base import NO_MORTALITY
from fishidx_core.catch_curve.models.cases import CASES, NAMES
from fishidx_core.catch_curve.models.classic import Ages, classic_estimates
from fishidx_core.catch_curve.models.posterior import MortalityChange, Posterior
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES, Line
from fishidx_core.catch_curve.natural import natural_mortality
from fishidx_core.catch_curve.present import figures, findings
from fishidx_core.catch_curve.validation import AGED_FORWARD, LAST_SAMPLE
from fishidx_core.display.comparison import Measure, full_name
from fishidx_core.display.plotting import trace_figure
from fishidx_core.display.results import TOO_NARROW, Block, Caution, Exhibit, Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import chance, listed, number
from fishidx_core.errors import require
from fishidx_core.statistics.selection import CLOSE_CALL, NORMAL_95

FIRST_COLUMNS = ["case", "distribution", "Z", "nll", "AIC", "AICc"]


def measure(analysis: Fitted) -> Measure:
    return Measure(
        "Z per year",
        "each age group's share of the fish",
        analysis.validation.sentence,
        "the last sample as it was",
        "Later samples can't change an earlier one's catch curve, so hindsight pools the samples used then with all "
        "that came after. A real change in Z therefore shows as a lean too.",
        lambda z: number(z, 2) if z > NO_MORTALITY else "0",
        forecasts_in_logs=False,
        is_death_rate=True,
    )


def every_column(analysis: Fitted) -> tuple[Exhibit, ...]:
    table, scores = analysis.comparison.reset_index(names="model"), analysis.validation.scores
    table = table.sort_values("distribution", key=lambda names: names == "multinomial", kind="stable")
    cases = Exhibit(
        "Cases and distributions",
        _dated(table.drop(columns=["case", "distribution"]), analysis),
        f"{verdict(analysis)} These ranges are from sampling alone. Dirichlet and logistic-normal fits are ranked "
        "together. The multinomial is on another scale, so it is ranked on its own and left out of the average.",
    )
    if scores.empty:
        return (cases,)
    caption = "Skill is against the last sample as it was, and then against it aged forward."
    return cases, Exhibit("Forecasts, with the two simple rules", scores.reset_index(names="model"), caption)


def verdict(analysis: Fitted) -> str:
    """Among the paper's cases, as the paper puts it."""
    rows = analysis.comparison.loc[[fit.name for fit in analysis.average.fits]]
    if rows["AICc"].isna().all():
        return "There are too few age groups to rank the cases."
    by_aicc, by_aic = rows["case"].iloc[0], rows["case"][rows["AIC"].idxmin()]
    words = f"AICc picks Case {by_aicc}" + (
        ", and AIC agrees." if by_aic == by_aicc else f", while AIC picks Case {by_aic}."
    )
    if close := sorted(set(rows["case"][rows["delta"] < CLOSE_CALL]) - {by_aicc}):
        words += f" The data can't tell it from Case {listed(close)}."
    if unranked := sorted({fit.curve.case for fit in analysis.cases.values()} - set(rows["case"])):
        words += f" There are too few age groups to rank Case {listed(unranked)}."
    fitted = analysis.comparison["Z"]
    return f"{words} Across the models, Z runs from {fitted.min():.3f} to {fitted.max():.3f}."


def full_table(analysis: Fitted, every_estimator: bool = False) -> pd.DataFrame:
    """The twelve models with their forecast scores. If asked, the others and the simple rules follow, under `case`."""
    table = analysis.comparison.assign(groups=len(analysis.data.observed))
    if every_estimator:
        leads = [key for key in analysis.fits if key not in CASES]
        others = pd.DataFrame([analysis.fits[key].estimate for key in leads], leads, ["Z", "lower", "upper"])
        others = others.reindex([*leads, LAST_SAMPLE, AGED_FORWARD])
        table = pd.concat([table, others.assign(case=others.index)]).astype({"groups": "Int64"})
    return table[[*FIRST_COLUMNS, *table.columns.drop(FIRST_COLUMNS)]].join(analysis.validation.scores)


def options(analysis: Fitted) -> list[Option]:
    """The available cases under the errors in use."""
    found = []
    for name, fit in analysis.cases.items():
        if fit.errors.name == analysis.case.errors.name:
            ages, shares = figures.fitted_at_age(fit)
            sketch = Sketch("Age", "Share of fish", (stroke("", ages[:-1], shares[:-1]),))
            statistics = statistics_of(analysis.comparison.loc[name], ["Z", "AICc", "delta"])
            found.append(Option(f"Case {fit.curve.case}", f"{CASES[name].name}. {fit.description}", sketch, statistics))
    return found


def _dated(table: pd.DataFrame, analysis: Fitted) -> pd.DataFrame:
    """So that a downloaded table says which years it is of."""
    sample = analysis.data.sample
    return table.assign(sample=sample.label) if sample.year else table


def four_cases(analysis: Fitted) -> list[Block]:
    """Under the errors in use."""
    cases = [case for case in CASES.values() if case.errors == analysis.case.errors.name]
    fits = [analysis.cases[case.key] for case in cases if case.key in analysis.cases]
    caption = " ".join(f"Case {case}: {name.lower()}." for case, name in NAMES.items())
    missing: dict[str, list[int]] = defaultdict(list)
    for case in cases:
        if why := analysis.problem.why_unfitted(case):
            missing[why].append(case.number)
    for why, numbers in missing.items():
        caption += f" Case{'s' * (len(numbers) > 1)} {listed(numbers)} can't be fitted. {why}"
    if not analysis.data.anomalies:
        caption += " To mark one, click its bar under Answer."
    table = analysis.comparison.loc[[fit.name for fit in fits], ["Z", "lower", "upper", "AICc", "delta"]]
    return [
        Exhibit(f"Schnute and Haigh's cases for {analysis.data.sample.label}", figures.cases_overlaid(fits), caption),
        Exhibit(
            "The cases, in numbers",
            _dated(table.reset_index(names="model"), analysis),
            f"{verdict(analysis)} These ranges are from sampling alone.",
        ),
    ]


def _line_details(analysis: Fitted, line: Line) -> list[Block]:
    caption = (
        f"The line falls by {line.slope:z.3f} a year, and year classes scatter about it with an SD of {line.sd:.2f}. "
        "Ages with no fish and any plus group are fitted too, but can't be drawn here."
    )
    title = f"{full_name(analysis.model)}: {analysis.data.sample.label}"
    return [Exhibit(title, figures.log_numbers(line), caption)]


def fit_details(analysis: Fitted) -> list[Block]:
    """Of the model on show; for the average, of the case that weighs most in it."""
    if isinstance(analysis.fit, Line):
        return _line_details(analysis, analysis.fit)
    fit = analysis.headline_case or analysis.case
    estimates = pd.DataFrame(
        [(name, value, *fit.ranges[name], name in fit.at_bound) for name, value in fit.estimates.items()],
        columns=["parameter", "estimate", "lower_bound", "upper_bound", "at_a_bound"],
    )
    groups = pd.DataFrame({"ages": analysis.data.labels, "observed": analysis.data.observed, "fitted": fit.predicted})
    return [
        f"{fit.name}{'' if fit is analysis.fit else ', which fits best'}: {fit.description}",
        Exhibit("Observed and fitted", figures.cases_overlaid([fit])),
        Exhibit(
            "What the curve is made of", figures.components(fit), "Survival, selectivity and recruitment multiply."
        ),
        Exhibit("Residuals by age group", figures.residuals(fit)),
        Exhibit("Estimates", _dated(estimates, analysis)),
        Exhibit("Age groups", _dated(groups, analysis)),
    ]


def classic(analysis: Fitted, ages: Ages | None) -> list[Block]:
    table = classic_estimates(analysis.data.sample, ages)
    ours = [("compositional, averaged", *analysis.averaged_z, "")]
    if analysis.random_classes:
        ours.append((RANDOM_CLASSES.key, *analysis.fits[RANDOM_CLASSES.key].estimate, ""))
    table = pd.concat([table, pd.DataFrame(ours, columns=["method", "Z", "lower", "upper", "note"])], ignore_index=True)
    caption = (
        "The first three allow for no strong year classes. All these ranges are from sampling alone, and in "
        "simulations the plain regression's held the truth only about 8 times in 10."
    )
    table = _dated(table.astype({"first_age": "Int64", "last_age": "Int64"}), analysis)
    return [Exhibit("Classic estimates", table, caption)]


def fishing(analysis: Fitted) -> list[Block]:
    require(analysis.falls, "These ages give no death rate to set beside M.")
    if not (share := findings.fishing(analysis)):
        return ["To see how much of Z is fishing, give the species' greatest age, or its natural mortality M."]
    z, reach = analysis.headline, math.exp(NORMAL_95 * share.m_sd)
    rows = [
        ("All deaths, Z", z.estimate, z.lower, z.upper),
        ("Natural deaths, M", share.m, share.m / reach, share.m * reach),
        ("Fishing, F = Z − M", share.f, math.nan, math.nan),
        ("F ÷ M", share.f / share.m, *share.f_over_m_interval),
    ]
    caption = (
        "The first is used. They are not averaged, since several rest on the same stocks. Take the greatest age "
        "from the least fished years known: in a fished stock it makes M too high and F too low."
    )
    return [
        share.sentence,
        Exhibit("Z beside M", _dated(pd.DataFrame(rows, columns=["quantity", "estimate", "lower", "upper"]), analysis)),
        Exhibit("Estimates of M", natural_mortality(analysis.settings.life), caption),
    ]


def by_year(table: pd.DataFrame, truth: pd.DataFrame | None = None) -> list[Block]:
    caption = (
        "Each year is pooled as the one on show is, and uses the design pinned for it or else a suggested one. "
        "Ranges are from sampling alone. A catch curve lags behind a change in fishing, because its older fish "
        "lived through the earlier years."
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


def two_years_by_model(changes: dict[str, MortalityChange]) -> list[Block]:
    rows = [
        {"model": name, **change.table.iloc[2][["median", "lower", "upper"]]}
        | {"chance_of_rise": chance(change.probability_of_rise), "note": _what_differs(name, change)}
        for name, change in changes.items()
    ]
    caption = "Boxes hold half of the draws, whiskers 95%. Right of the dashed line, mortality rose."
    return [
        Exhibit("The ratio under every model", figures.ratio_boxes(changes), caption),
        Exhibit("The ratio under every model, in numbers", pd.DataFrame(rows)),
    ]


def _what_differs(model: str, change: MortalityChange) -> str:
    both = change.early, change.late
    notes = [
        f"{one.fit.curve.data.sample.when} has no strong year class, so it uses Case {one.fit.curve.case}."
        for one in both
        if one.fit.curve.case != CASES[model].number
    ]
    return " ".join(notes + ["The random sampling has not settled."] * any(one.warning for one in both))


def pinned_designs(table: pd.DataFrame) -> list[Block]:
    return [Exhibit("Pinned designs", table, "AICc ranks designs only when they share a sample and its age groups.")]


def posterior_details(posteriors: dict[str, Posterior], shown: Posterior) -> list[Block]:
    checks = pd.DataFrame(
        {"model": name, **one.table.loc[0, ["median", "lower", "upper"]]}
        | {"r_hat": one.table["r_hat"].max(), "effective_draws": one.table["effective_draws"].min()}
        for name, one in posteriors.items()
    )
    name, left_out = shown.fit.name, shown.names[figures.MOST_PAIRED :]
    not_paired = f"There is no room for {listed(left_out)}; the table below has every parameter." if left_out else ""
    return [
        *(Caution(f"{model}: {one.warning}") for model, one in posteriors.items() if one.warning),
        Exhibit(
            "Posterior of Z under each model",
            figures.mortality_boxes(posteriors),
            f"Boxes hold half of the draws, whiskers 95%. With selectivity, "
            f"the priors pull Z down a little. {TOO_NARROW}",
        ),
        Exhibit("Posterior of Z, with each model's worst diagnostics", checks),
        Exhibit(f"Pairs of parameters: {name}", figures.pairs(shown), not_paired),
        Exhibit(f"Parameters: {name}", shown.table),
        Exhibit(f"Traces: {name}", trace_figure(shown.draws, shown.names)),
    ]
