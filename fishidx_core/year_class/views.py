"""The year-class curves in words, figures and tables, for the page, the report and the room."""

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display import plotting
from fishidx_core.display.results import (
    LEVELS,
    TOO_NARROW,
    Block,
    Exhibit,
    Option,
    Sketch,
    Summary,
    statistics_of,
    stroke,
)
from fishidx_core.display.text import deaths_per_hundred, listed, spans
from fishidx_core.statistics.selection import CLOSE_CALL
from fishidx_core.year_class import diagnostics, estimates, figures
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.credibility import Credibility
from fishidx_core.year_class.fit import Fit

CORRELATED = 0.3


def summarise(
    analysis: Analysis,
    key: str | None = None,
    age: int | None = None,
    credibility: dict[str, Credibility] | None = None,
) -> Summary:
    fit, credibility = analysis.fit_named(key), credibility or {}
    # The best candidate's own range ignores that it was picked, so the average leads until the user picks one.
    averaging = key not in analysis.fits and analysis.comparison["AICc"].notna().sum() > 1
    mortality = analysis.averaged_mortality(age=age) if averaging else estimates.mortality(fit, age=age)
    answer = _answer(fit, mortality, "averaged over the models" if averaging else f"under {fit.candidate.key}")
    years = analysis.predicted_years
    tested = (
        f"Validation predicts {spans(years)}, each from earlier years alone." if years else "No year can be validated."
    )
    fleets = len(analysis.data.fleets)
    undrawn = f" Only the first {figures.MOST_FLEETS} of {fleets} fleets are drawn." * (fleets > figures.MOST_FLEETS)
    return Summary(
        answer,
        Exhibit(
            f"Each line is one year class under {fit.candidate.key}; dots are the catches",
            figures.cohort_curves(fit),
            f"{fit.candidate.key}: {fit.candidate.sentence(fleets)}{undrawn}",
        ),
        verdict(analysis, credibility),
        Exhibit(
            "Candidates",
            comparison(analysis, credibility),
            f"{tested} The first MSPE is over the values that all candidates can predict.",
        ),
        tuple(_warnings(fit, mortality)),
        (*analysis.data.notes, *_notes(analysis, fit)),
    )


def _answer(fit: Fit, mortality: pd.DataFrame, basis: str) -> str:
    """About the fleet with the most values, and the year classes that were seen often enough to judge."""
    main = mortality.iloc[int(np.argmax(fit.data.extents["values"]))]
    seen = fit.data.rows["year_class"].value_counts()
    sizes = estimates.recruitment(fit).set_index("year_class")["estimate"]
    strongest = sizes[seen.index[seen >= min(3, seen.max())]].idxmax()
    loss = (
        f"about {deaths_per_hundred(main['Z'])} in 100 fish aged {main['age']} are gone a year later, probably between "
        f"{deaths_per_hundred(main['lower'])} and {deaths_per_hundred(main['upper'])}"
        if main["Z"] > 0
        else f"catch rates at age {main['age']} don't fall with age, so they give no death rate"
    )
    when = f" in {main['year']}" if fit.candidate.degree else ""
    return (
        f"In {main['fleet']}, {loss} (Z = {main['Z']:.2f}{when}, {basis}). "
        f"The strongest year class was born in {strongest}."
    )


def comparison(analysis: Analysis, credibility: dict[str, Credibility]) -> pd.DataFrame:
    table = analysis.comparison.drop(columns=["year_classes", "slope", "selectivity", "degree"])
    rated = [credibility.get(key) for key in table.index]
    table.insert(1, "assumes", [analysis.candidates[key].outline for key in table.index])
    table.insert(
        2, "credibility", [": ".join(filter(None, (one.level, one.reason))) if one else "unrated" for one in rated]
    )
    return table


def verdict(analysis: Analysis, credibility: dict[str, Credibility]) -> str:
    table = analysis.comparison.loc[lambda rows: rows.index.isin(analysis.fits)]
    favourites = {
        name: [table[column].idxmin()]
        for name, column in (("AICc", "AICc"), ("prediction", "MSPE"))
        if table[column].notna().any()
    }
    levels = {key: LEVELS.index(credibility[key].level) for key in table.index if key in credibility}
    if levels:
        favourites["credibility"] = [key for key, level in levels.items() if level == min(levels.values())]
    if len(table) == 1 or not favourites:
        return f"There is nothing to rank, so {table.index[0]} is shown."
    agreed = set.intersection(*map(set, favourites.values()))
    if agreed:
        words = f"{min(agreed)} comes first on {listed(favourites)}."
    else:
        words = (
            f"The tests disagree: {listed(f'{name} favours {listed(keys, 4)}' for name, keys in favourites.items())}."
        )
    close = table.index[table["delta"] < CLOSE_CALL]
    return words + (f" AICc can't tell {listed(close, 5)} apart." if len(close) > 1 else "")


def _warnings(fit: Fit, mortality: pd.DataFrame) -> list[str]:
    warnings = []
    several_ages = (fit.data.extents["oldest_age"] > fit.data.extents["youngest_age"]).to_numpy()
    if rising := mortality["fleet"][(mortality["Z"] <= 0) & several_ages].tolist():
        warnings.append(
            f"In {listed(rising)} the fitted catch rate rises with age, so Z there is no death rate. "
            "Check that the file holds catch rates, and that the gear catches those ages fully."
        )
    if held := [fleet for fleet, own in zip(fit.data.fleets, fit.solution.held[-1], strict=True) if own]:
        warnings.append(
            f"Too little is left of {listed(held)} to measure its scatter, "
            f"so it has the average weight. AICc may flatter this model."
        )
    if not fit.solution.converged:
        warnings.append("The fleet weights did not settle. Try a simpler candidate, or switch weighting off.")
    return warnings


def _notes(analysis: Analysis, fit: Fit) -> list[str]:
    correlation = diagnostics.neighbour_correlation(fit)
    moving = listed(f"{fleet} ({value:.2f})" for fleet, value in correlation[correlation > CORRELATED].items())
    notes = [
        "Correlated residuals make the standard errors, and so the ranges here, too small."
        + (f" Neighbouring ages move together in {moving}." if moving else ""),
        "Z includes fish that leave a survey's area, and changes in how easily it catches them.",
    ]
    if fit.candidate.degree:
        notes.append(
            "Z in the last year lies at the end of a fitted trend, and is less certain than its range suggests."
        )
    if partly := [key for key, one in analysis.fits.items() if not one.solution.identified.all()]:
        notes.append(f"{listed(partly)} could not be fitted in some of the earlier validation years.")
    return notes


def sketch(fit: Fit) -> Sketch:
    """How one year class fades in each fleet, from a common starting height."""
    strokes = []
    extents = fit.data.extents.assign(position=range(len(fit.data.fleets)))
    extents = extents[extents["oldest_age"] > extents["youngest_age"]].nlargest(4, "values")
    for extent in extents.sort_values("position").itertuples():
        ages = np.arange(extent.youngest_age, extent.oldest_age + 1)
        terms = fit.basis.at(extent.position, ages, ages + extent.timing, extent.last_year + ages - ages[-1])
        logs = terms @ fit.solution.per_fleet[-1, extent.position]
        strokes.append(stroke(extent.Index, ages, logs - logs[0]))
    return Sketch("Age", "Catch rate (log)", tuple(strokes))


def options(analysis: Analysis) -> list[Option]:
    """In the order of their names, which gives nothing away."""
    return [
        Option(
            name,
            fit.candidate.sentence(len(analysis.data.fleets)),
            sketch(fit),
            statistics_of(analysis.comparison.loc[name], ["AICc", "delta", "MSPE"]),
        )
        for name, fit in sorted(analysis.fits.items(), key=lambda item: int(item[0][1:]))
    ]


def stock(fit: Fit, age: int | None = None, truth: pd.DataFrame | None = None) -> list[Block]:
    sizes, changes = estimates.recruitment(fit), estimates.catchability_changes(fit)
    by_age, by_year = estimates.mortality(fit, "age"), estimates.mortality(fit, "year", age)
    return [
        Exhibit(
            "Relative recruitment",
            figures.recruitment(sizes, truth),
            "The first year classes were seen only when old, so their sizes lean most on the model.",
        ),
        Exhibit(
            f"Z by fleet under {fit.candidate.key}",
            estimates.mortality(fit, age=age),
            f"When the candidate is the one that AICc picked, prefer the averaged Z. {TOO_NARROW}",
        ),
        *([Exhibit("Change in catchability at the split", changes)] if len(changes) else []),
        Exhibit("Z by age, in each fleet's last year", figures.mortality(fit.data, by_age, "age", truth)),
        Exhibit("Z by year", figures.mortality(fit.data, by_year, "year", truth), "At the ages in the table above."),
        Exhibit("Relative recruitment, in numbers", sizes),
    ]


def mortality_table(fit: Fit, age: int | None = None) -> Exhibit:
    both = pd.concat([estimates.mortality(fit, "age"), estimates.mortality(fit, "year", age)])
    return Exhibit("Z by age and by year, in numbers", both.drop_duplicates(["fleet", "year", "age"]))


def averaged_mortality(analysis: Analysis, age: int | None = None) -> Exhibit:
    return Exhibit("Model-averaged Z by fleet", analysis.averaged_mortality(age=age))


def averaged(analysis: Analysis, age: int | None = None, truth: pd.DataFrame | None = None) -> list[Block]:
    sizes = analysis.averaged_recruitment()
    return [
        "Each candidate counts by its Akaike weight, and the intervals widen where the candidates disagree.",
        Exhibit("Model-averaged recruitment", figures.recruitment(sizes, truth)),
        averaged_mortality(analysis, age),
        Exhibit(
            "Model-averaged Z by year",
            figures.mortality(analysis.data, analysis.averaged_mortality("year", age), "year", truth),
        ),
        Exhibit("Model-averaged recruitment, in numbers", sizes),
    ]


def next_year(fit: Fit) -> list[Block]:
    coming = estimates.forecast(fit)
    year = fit.basis.last_year + 1
    return [
        Exhibit(
            f"Predicted cpue in {year}",
            figures.forecast(fit, coming),
            "The 95% intervals come from the errors made in validation.",
        ),
        Exhibit(f"Predicted cpue in {year}, in numbers", coming),
    ]


def prediction(fit: Fit) -> list[Block]:
    past, blocks = diagnostics.predictions(fit), next_year(fit)
    if past.empty:
        return [*blocks, "There are too few years to validate this candidate."]
    return [
        *blocks,
        Exhibit("Predicted against observed in validation", figures.predicted_against_observed(fit, past)),
        Exhibit("Validation by age", diagnostics.validation_by_age(fit)),
    ]


def residuals(fit: Fit, fleet: str) -> list[Block]:
    correlation = diagnostics.residual_correlation(fit, fleet)
    caption = "Where ages move together, the standard errors are too small."
    return [
        Exhibit(f"Residual correlation across ages: {fleet}", plotting.heat_map(correlation, "Age", "Age"), caption),
        Exhibit("Residuals", figures.residuals(fit), "A good model leaves level bands with no pattern."),
    ]


def coefficients(fit: Fit) -> list[Block]:
    table, correlation = diagnostics.coefficients(fit), diagnostics.parameter_correlation(fit)
    return [
        Exhibit(
            "Fleet weights",
            diagnostics.fleet_weights(fit),
            "A small p says that the fleet is noisier than the best one (F-test).",
        ),
        Exhibit("Coefficients and D-table", table, "D is each fleet's share of the information on that coefficient."),
        Exhibit(
            "Correlation between parameters",
            plotting.heat_map(correlation, "Parameter", "Parameter"),
            f"The first {len(correlation)} of {len(table)} parameters." if len(correlation) < len(table) else "",
        ),
    ]


def curves(fit: Fit, first: int, last: int) -> list[Block]:
    too_many = last - first >= figures.MOST_PANELS
    caption = f"Only the last {figures.MOST_PANELS} of the chosen year classes are drawn." if too_many else ""
    return [Exhibit("Each year class, with its curves", figures.year_class_panels(fit, first, last), caption)]


def biomass(fit: Fit, weights: Table) -> list[Block]:
    table = estimates.biomass_index(fit, weights)
    caption = "Fitted cpue × weight, added over the ages that have weights. Years with a missing weight are left out."
    return [
        Exhibit("Relative biomass", figures.biomass(fit, table), caption),
        Exhibit("Relative biomass, in numbers", table),
    ]


def portrait(analysis: Analysis, fit: Fit, age: int | None = None) -> list[Block]:
    """One candidate in brief, to stand beside another."""
    key = fit.candidate.key
    scores = analysis.comparison.loc[[key], ["parameters", "AICc", "delta", "MSPE"]]
    return [
        fit.candidate.sentence(len(analysis.data.fleets)),
        Exhibit(f"Scores of {key}", scores),
        Exhibit(f"Z by fleet under {key}", estimates.mortality(fit, age=age).drop(columns="year")),
        Exhibit(f"Recruitment under {key}", figures.recruitment(estimates.recruitment(fit))),
        Exhibit(f"Z by age under {key}", figures.mortality(fit.data, estimates.mortality(fit, "age"), "age")),
    ]
