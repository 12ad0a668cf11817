"""The year-class curves in figures and tables, for the page and the report."""

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display import plotting
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import span
from fishidx_core.year_class import checks, diagnostics, estimates, figures
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.distributions import ERROR_NAMES
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.headline import place_of
from fishidx_core.year_class.plateau import Plateau

SAMPLING_ALONE = "The 95% ranges are from sampling alone."


def worth_following(analysis: Analysis) -> int:
    """The strongest year class that is old enough to be seen fading."""
    fit = analysis.shown(None)
    fleet, oldest = place_of(fit)
    grown = fit.basis.full_age[fit.data.fleets.index(fleet)] if isinstance(fit.basis, Plateau) else oldest // 2
    return estimates.strongest(fit, (-np.inf, fit.data.extents.at[fleet, "last_year"] - min(grown + 2, oldest)))[0]


def picture(fit: Fit, born: int) -> Picture:
    """The nearest year class that was seen, in the headline's fleet unless another saw far more of it."""
    born = int(fit.data.year_classes[np.abs(fit.data.year_classes - born).argmin()])
    fleets, fleet = fit.data.fleets, place_of(fit)[0]
    times = np.bincount(
        fit.data.fleet_index[fit.data.year_classes[fit.data.class_index] == born], minlength=len(fleets)
    )
    fleet = fleet if 2 * times[fleets.index(fleet)] > times.max() else fleets[int(times.argmax())]
    hollow = " (hollow: too young to be fully caught)" * fit.candidate.has_plateau
    return Picture(
        f"Following the fish born in {born}: {fleet}",
        figures.followed(fit, fleet, born),
        f"Dots are their catches{hollow}, and the line is the model. Grey lines are other year classes.",
    )


def _z_by_year(fit: Fit, age: int | None) -> pd.DataFrame:
    if not isinstance(fit.basis, Plateau):
        return estimates.mortality(fit, "year", age)
    first, last = fit.basis.years
    if fit.candidate.slope == "fleet":
        table, measuring = estimates.mortality(fit, "year"), np.array(fit.data.fleets)[fit.basis.measuring]
        return table[table["fleet"].isin(measuring) & table["year"].between(first, last)]
    years, (fleet, oldest) = np.arange(first, last + 1), place_of(fit)
    z, lower, upper = fit.mortality(fleet, oldest, years).T
    return pd.DataFrame(dict(fleet="", year=years, age=oldest, Z=z, lower=lower, upper=upper))


def _recruitment(title: str, sizes: pd.DataFrame, truth: pd.DataFrame | None = None) -> Exhibit:
    caption = "Year classes first seen when old are not drawn: their sizes are mostly the model's guess."
    return Exhibit(title, figures.recruitment(sizes, truth), caption * (not sizes["seen_young"].all()))


def stock(fit: Fit, age: int | None = None, truth: pd.DataFrame | None = None) -> list[Block]:
    sizes, by_year, key = estimates.recruitment(fit), _z_by_year(fit, age), fit.candidate.key
    whose = "For fully caught fish." if fit.candidate.has_plateau else "At the ages in the table below."
    blocks: list[Block] = [
        Exhibit(
            f"Z by year under {key}", figures.mortality(fit.data, by_year, "year", truth), f"{whose} {SAMPLING_ALONE}"
        ),
        _recruitment("Relative recruitment", sizes, truth),
    ]
    if fit.candidate.has_plateau:
        numbers = Exhibit("Z by year, in numbers", by_year.drop(columns="age"))
    else:
        by_age = estimates.mortality(fit, "age")
        numbers = Exhibit(
            "Z by age and by year, in numbers", pd.concat([by_age, by_year]).drop_duplicates(["fleet", "year", "age"])
        )
        blocks += [
            Exhibit(f"Z by fleet under {key}", estimates.mortality(fit, age=age), SAMPLING_ALONE),
            Exhibit("Z by age, in each fleet's last year", figures.mortality(fit.data, by_age, "age", truth)),
        ]
    return [*blocks, numbers, Exhibit("Relative recruitment, in numbers", sizes)]


def fleets(analysis: Analysis, fit: Fit) -> list[Block]:
    blocks: list[Block] = []
    if analysis.lead and isinstance(basis := analysis.lead.basis, Plateau):
        table = pd.DataFrame({"fleet": fit.data.fleets, "fully_caught_from_age": basis.full_age})
        table = table.merge(checks.z_by_fleet(analysis.lead_by_fleet or analysis.lead, analysis.years), how="left")
        own = "Each fleet's own Z" if analysis.lead_by_fleet else "Z"
        caption = f"{own} over {span(*analysis.years)}; it takes two fully caught ages. {SAMPLING_ALONE}"
        blocks.append(Exhibit("Each fleet's plateau", table, caption))
    caption = "A small p says that the fleet is noisier than the best one (F-test)."
    blocks.append(Exhibit("Fleet weights", diagnostics.fleet_weights(fit), caption))
    changes = estimates.catchability_changes(fit)
    return [*blocks, *([Exhibit("Change in catchability at the split", changes)] if len(changes) else [])]


def errors(table: pd.DataFrame) -> list[Block]:
    """From `compare_errors`."""
    table = table.assign(errors=table["errors"].map(ERROR_NAMES))
    support = table.groupby("errors", sort=False)["akaike_weight"].sum()
    shares = ", ".join(f"{name} {weight:.0%}" for name, weight in support.items())
    caption = "All are fitted to the same values and scored on the scale of log cpue, so their AICc can be compared."
    if ERROR_NAMES["gamma"] not in support:
        caption += " Gamma errors can't censor zeros, so they join only when zeros are left out."
    return [
        *([f"Support by AICc: {shares}."] if support.any() else []),
        Exhibit("Every candidate under each kind of errors", table, caption),
    ]


def averaged(analysis: Analysis, age: int | None = None, truth: pd.DataFrame | None = None) -> list[Block]:
    sizes, by_year = analysis.averaged_recruitment(), analysis.averaged_mortality("year", age)
    return [
        "Each candidate counts by its Akaike weight, and the intervals widen where the candidates disagree.",
        Exhibit("Model-averaged Z by fleet", analysis.averaged_mortality(age=age), SAMPLING_ALONE),
        Exhibit("Model-averaged Z by year", figures.mortality(analysis.data, by_year, "year", truth)),
        _recruitment("Model-averaged recruitment", sizes, truth),
        Exhibit("Model-averaged recruitment, in numbers", sizes),
    ]


def next_year(fit: Fit) -> list[Block]:
    coming = estimates.forecast(fit)
    year = fit.basis.last_year + 1
    blocks: list[Block] = [
        Exhibit(
            f"Predicted cpue in {year}",
            figures.forecast(fit, coming),
            "The 95% intervals come from the errors made in validation.",
        ),
        Exhibit(f"Predicted cpue in {year}, in numbers", coming),
    ]
    by_age = diagnostics.validation_by_age(fit)
    return [*blocks, Exhibit("Validation by age", by_age) if len(by_age) else "There are too few years to validate."]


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
        analysis.death_rate(key, age).sentence,
        Exhibit(f"Z by year under {key}", figures.mortality(fit.data, _z_by_year(fit, age), "year")),
        _recruitment(f"Recruitment under {key}", estimates.recruitment(fit)),
    ]
