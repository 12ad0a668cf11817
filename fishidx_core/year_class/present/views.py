"""The year-class curves in figures and tables, for the page and the report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.data.samples import adult_mortality
from fishidx_core.display import plotting
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import span
from fishidx_core.statistics.distributions import ERROR_NAMES
from fishidx_core.whole_stock.present.findings import one_cause
from fishidx_core.year_class import checks, death_rates, estimates
from fishidx_core.year_class.death_rates import place_of
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.curve_fit import CurveFit
from fishidx_core.year_class.present import figures, findings

SAMPLING_ALONE = "The 95% ranges are from sampling alone."
YEARS_BESIDE_ROWS = 15


def _evidence(fitted: Fitted, truth: pd.DataFrame | None, years: pd.Series) -> list[plotting.Trace]:
    """What the fits are set beside. It is all grey, since the colours are the rows'."""
    beside: list[tuple[pd.Series, str, str]] = []
    m: pd.Series | float | None = fitted.settings.natural_mortality
    if fitted.catch_fit and fitted.fit is fitted.catch_fit:
        m = fitted.catch_fit.solved.m_of_fished_ages
        if alone := fitted.surveys_fit:
            beside.append((death_rates.by_year(fitted, alone).set_index("year")["Z"], "Surveys alone", "solid"))
    if m is not None:
        beside.append((pd.Series(m, years), "With no fishing", "dot"))
    if truth is not None:
        beside.append((adult_mortality(truth), "Simulated truth", "dashdot"))
    return [
        plotting.line(years, figures.in_100(z.reindex(years)), name, plotting.GREY, 2, dash) for z, name, dash in beside
    ]


def deaths(fitted: Fitted, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
    """By year. Contenders are drawn only for the last years, which the answer is about."""
    fit, marked = fitted.fit, None if fitted.as_published else fitted.headline_years
    first = fit.years[1] - YEARS_BESIDE_ROWS + 1 if contenders and fitted.settings.about_now else fit.years[0]

    def recent(one: Fitted) -> pd.DataFrame:
        table = death_rates.by_year(one, one.fit)
        return table[table["year"] >= first]

    shown = recent(fitted)
    lines = [one.line((own := recent(one.analysis))["year"], figures.in_100(own["Z"])) for one in contenders] or [
        plotting.joined_points(shown["year"], figures.in_100(shown["Z"]), "All deaths")
    ]
    colour = next((one.colour for one in contenders if one.shown), plotting.BLUE)
    fleet, at_age = place_of(fit, fitted.settings.age)
    whose = "grown fish" if fit.full_ages else f"fish aged {at_age}"
    band = "The band is the chosen row's 95% range." if contenders else "The band is the 95% range."
    return Picture(
        f"How fast {whose} died, year by year" + f": {fleet}" * ("fleet" in fit.candidate.z_varies_by),
        figures.deaths(shown, colour, [*lines, *_evidence(fitted, truth, shown["year"])], marked),
        band
        + (f" The answer is the mean of the grey years, {span(*marked)}." if marked else "")
        + one_cause(contenders),
    )


def worth_following(fitted: Fitted) -> int:
    """The strongest year class that is old enough to be seen fading."""
    fit = fitted.lead
    fleet, oldest = place_of(fit)
    grown = fit.full_ages.get(fleet, oldest // 2)
    return estimates.strongest(fit, fit.data.extents.at[fleet, "last_year"] - min(grown + 2, oldest))[0]


def fan(fit: CohortFit, born: int) -> Picture:
    """The nearest year class that was seen, in the headline's fleet unless another saw far more of it."""
    born = int(fit.data.year_classes[np.abs(fit.data.year_classes - born).argmin()])
    fleets, fleet = fit.data.fleets, place_of(fit)[0]
    times = np.bincount(
        fit.data.fleet_index[fit.data.year_classes[fit.data.class_index] == born], minlength=len(fleets)
    )
    fleet = fleet if 2 * times[fleets.index(fleet)] > times.max() else fleets[int(times.argmax())]
    hollow = " (hollow: too young to be fully caught)" * bool(fit.full_ages)
    return Picture(
        f"Following the fish born in {born}: {fleet}",
        figures.followed(fit, fleet, born),
        f"Dots are their catches{hollow}, and the line is the model. Grey lines are other year classes.",
    )


def _z_by_year(fit: CohortFit, age: int | None) -> pd.DataFrame:
    """A line for each fleet, or one for all."""
    if fit.full_ages and "fleet" not in fit.candidate.z_varies_by:
        years, (fleet, oldest) = np.arange(fit.years[0], fit.years[1] + 1), place_of(fit)
        z, lower, upper = fit.mortality(fleet, oldest, years).T
        return pd.DataFrame(dict(fleet="", year=years, age=oldest, Z=z, lower=lower, upper=upper))
    table = estimates.mortality(fit, "year", None if fit.full_ages else age)
    return table[table["fleet"].isin(fit.full_ages or fit.data.fleets) & table["year"].between(*fit.years)]


def _recruitment(title: str, sizes: pd.DataFrame, truth: pd.DataFrame | None = None) -> Exhibit:
    caption = "Year classes first seen when old are not drawn: their sizes are mostly the model's guess."
    return Exhibit(title, figures.recruitment(sizes, truth), caption * (not sizes["seen_young"].all()))


def stock(fitted: Fitted, truth: pd.DataFrame | None = None) -> list[Block]:
    fit, age = fitted.fit, fitted.settings.age
    sizes, by_year, key = estimates.recruitment(fit), _z_by_year(fit, age), fit.candidate.key
    history = replace(deaths(fitted, truth).exhibit, title="Deaths in all years")
    blocks: list[Block] = [history, _recruitment("Relative recruitment", sizes, truth)]
    if "fleet" in fit.candidate.z_varies_by:
        blocks.append(Exhibit("Each fleet's Z by year", figures.mortality(fit.data, by_year, "year", truth)))
        numbers = Exhibit("Z by year, in numbers", by_year, SAMPLING_ALONE)
    else:
        numbers = Exhibit("Z by year, in numbers", death_rates.by_year(fitted, fit))
    if not fit.full_ages:
        by_age = estimates.mortality(fit, "age")
        both = pd.concat([by_age, by_year]).drop_duplicates(["fleet", "year", "age"])
        numbers = Exhibit("Z by age and by year, in numbers", both, SAMPLING_ALONE)
        blocks += [
            Exhibit(f"Z by fleet under {key}", estimates.mortality(fit, age=age), SAMPLING_ALONE),
            Exhibit("Z by age, in each fleet's last year", figures.mortality(fit.data, by_age, "age", truth)),
        ]
    return [*blocks, numbers, Exhibit("Relative recruitment, in numbers", sizes)]


def fleets(fitted: Fitted) -> list[Block]:
    fit, blocks = fitted.fit, list[Block]()
    if not fitted.as_published and fitted.lead.full_ages:
        table = checks.z_by_fleet(fitted.fit_by_fleet or fitted.lead, fitted.years)
        table.insert(1, "fully_caught_from_age", table["fleet"].map(fitted.lead.full_ages))
        own = "Each fleet's own Z" if fitted.fit_by_fleet else "Z"
        caption = f"{own} over {span(*fitted.years)}; it takes two fully caught ages. {SAMPLING_ALONE}"
        blocks.append(Exhibit("Each fleet's grown fish", table, caption))
    caption = "A small p says that the fleet is noisier than the best one (F-test)."
    blocks.append(Exhibit("Fleet weights", estimates.fleet_weights(fit), caption))
    changes = estimates.catchability_changes((fit is fitted.catch_fit and fitted.surveys_fit) or fit)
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


def averaged(fitted: Fitted, truth: pd.DataFrame | None = None) -> list[Block]:
    fit, age = fitted.problem.fit(fitted.average), fitted.settings.age
    sizes, by_year = estimates.recruitment(fit), estimates.mortality(fit, "year", age)
    return [
        "Each candidate counts by its Akaike weight, and the intervals widen where the candidates disagree.",
        Exhibit("Model-averaged Z by fleet", estimates.mortality(fit, age=age), SAMPLING_ALONE),
        Exhibit("Model-averaged Z by year", figures.mortality(fitted.data, by_year, "year", truth)),
        _recruitment("Model-averaged recruitment", sizes, truth),
        Exhibit("Model-averaged recruitment, in numbers", sizes),
    ]


def next_year(fit: CohortFit) -> list[Block]:
    coming = estimates.forecast(fit)
    year = fit.data.years[1] + 1
    blocks: list[Block] = [
        Exhibit(
            f"Predicted cpue in {year}",
            figures.forecast(fit, coming),
            "The 95% intervals come from the errors made in validation.",
        ),
        Exhibit(f"Predicted cpue in {year}, in numbers", coming),
    ]
    by_age = estimates.validation_by_age(fit)
    return [*blocks, Exhibit("Validation by age", by_age) if len(by_age) else "There are too few years to validate."]


def residuals(fit: CohortFit, fleet: str) -> list[Block]:
    correlation = estimates.residual_correlation(fit, fleet)
    caption = "Where ages move together, the standard errors are too small."
    return [
        Exhibit(f"Residual correlation across ages: {fleet}", plotting.heat_map(correlation, "Age", "Age"), caption),
        Exhibit("Residuals", figures.residuals(fit), "A good model leaves level bands with no pattern."),
    ]


def coefficients(fit: CohortFit) -> list[Block]:
    table = estimates.coefficients(fit)
    if not isinstance(fit, CurveFit):
        return [Exhibit("Coefficients", table, "U is the log of a year class's size, against the average.")]
    correlation = estimates.parameter_correlation(fit)
    return [
        Exhibit("Coefficients and D-table", table, "D is each fleet's share of the information on that coefficient."),
        Exhibit(
            "Correlation between parameters",
            plotting.heat_map(correlation, "Parameter", "Parameter"),
            f"The first {len(correlation)} of {len(table)} parameters." if len(correlation) < len(table) else "",
        ),
    ]


def curves(fit: CohortFit, first: int, last: int) -> list[Block]:
    caption = "Each panel follows the fish born in one year. Dots are catch rates, and lines are the model."
    if last - first >= figures.MOST_PANELS:
        caption += f" Only the last {figures.MOST_PANELS} of the chosen year classes are drawn."
    return [Exhibit("Each year class: its catch rate by age", figures.year_class_panels(fit, first, last), caption)]


def biomass(fit: CohortFit, weights: Table) -> list[Block]:
    table = estimates.biomass_index(fit, weights)
    caption = "Fitted cpue × weight, added over the ages that have weights. Years with a missing weight are left out."
    return [
        Exhibit("Relative biomass", figures.biomass(fit, table), caption),
        Exhibit("Relative biomass, in numbers", table),
    ]


def portrait(fitted: Fitted) -> list[Block]:
    """The model on show in brief, to stand beside another."""
    fit, key, age = fitted.fit, fitted.shown_model.key, fitted.settings.age
    scores = fitted.ranking[["parameters", "AICc", "delta"]].join(fitted.validated().scores).loc[[key]]
    return [
        fit.candidate.sentence(len(fitted.data.fleets)),
        Exhibit(f"Scores of {key}", scores),
        findings.answer(fitted),
        Exhibit(f"Z by year under {key}", figures.mortality(fit.data, _z_by_year(fit, age), "year")),
        _recruitment(f"Recruitment under {key}", estimates.recruitment(fit)),
    ]
