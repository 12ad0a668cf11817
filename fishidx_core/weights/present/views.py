"""The weight forecasts in figures and tables, for the page and the report."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import spans
from fishidx_core.errors import require
from fishidx_core.statistics.comparison import ModelRow
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.models.blend import BlendFit
from fishidx_core.weights.models.regression import RegressionFit
from fishidx_core.weights.present import figures, next_year
from fishidx_core.weights.stock import Biomass

LEAST_MOVE = 0.01


def _tested(fitted: Fitted) -> str:
    years, ages = fitted.validation_years, fitted.validation_ages
    return f"Ages {spans(ages)} in {spans(years)} were each forecast from earlier years alone. " * bool(years)


def measure(fitted: Fitted) -> Measure:
    return Measure(
        f"weight at age {fitted.series.ages[fitted.headline_position]}" + f" ({fitted.unit})" * bool(fitted.unit),
        figures.in_unit("weight", fitted),
        f"{_tested(fitted)}Forecast error is the root mean square miss, in percent of the observed weight.",
        f"the {fitted.settings.recent_years}-year mean",
        "Each answer is the forecast for the year after the data stop. Hindsight is the weight then measured.",
        least_move=LEAST_MOVE,
    )


def reworded(fitted: Fitted, row: ModelRow) -> ModelRow:
    """A rule can't know of itself that the stock has no survey."""
    rule = next(rule for rule in fitted.candidates if rule.key == row.key)
    if "survey" in rule.rests_on and fitted.survey is None:
        return replace(row, why_no_aicc="needs survey weights", why_no_forecast="needs survey weights")
    return row


def _with_years_tested(table: pd.DataFrame, fitted: Fitted) -> pd.DataFrame:
    return table.assign(years_tested=spans(fitted.validation_years))


def _with_year(table: pd.DataFrame, fitted: Fitted) -> pd.DataFrame:
    return table.assign(year=fitted.year)[["year", *table.columns]]


def scores(fitted: Fitted) -> Exhibit:
    caption = (
        f"{_tested(fitted)}Errors are forecast − observed, in {fitted.unit or 'the units of the file'}. AICc is on the "
        f"scale of the weights, for the {fitted.problem.shared_rows.sum()} weights that all the regressions can use."
    )
    return Exhibit("Rules", _with_years_tested(fitted.comparison, fitted), caption)


def picture(fitted: Fitted, truth: pd.DataFrame | None, contenders: Sequence[Contender]) -> Picture:
    series = fitted.series
    caption = f"Right of the grey line is heavier than in {fitted.year - 1}. The band is the 95% range."
    if outside := series.ages[figures.outside_the_rules(fitted)].tolist():
        caption += f" At {'ages' if len(outside) > 1 else 'age'} {spans(outside)} every rule takes the recent mean."
    if not next_year.ages_printed(fitted).all():
        caption += " Checks has the figures for the other ages."
    return Picture(f"Weight at each age in {fitted.year}", next_year.drawing(fitted, truth, contenders), caption)


def all_years(fitted: Fitted, truth: pd.DataFrame | None = None) -> list[Block]:
    outside = " Grey ages take their recent mean." * bool(figures.outside_the_rules(fitted).any())
    return [
        Exhibit(
            "Weight at each age in every year", figures.age_lines(fitted, truth), f"Diamonds are forecasts.{outside}"
        ),
        Exhibit(
            "Heavy and light years",
            figures.departures(fitted),
            "Each weight beside the median for its age. A column of one colour is a good or bad year; "
            "a diagonal is a year class that stayed heavy or light.",
        ),
    ]


def forecast_details(fitted: Fitted) -> list[Block]:
    everything = fitted.forecasts.pivot(index="age", columns="model", values="weight")[list(fitted.fits)]
    everything.columns = [fit.rule.title for fit in fitted.fits.values()]
    return [
        Exhibit(
            figures.in_unit(f"Forecast for {fitted.year}", fitted),
            fitted.forecast(),
            f"{fitted.fit.rule.sentence} The change is from the same age last year.",
        ),
        Exhibit("Growth along each year class", figures.along_cohorts(fitted)),
        Exhibit(figures.in_unit("Every rule's forecast", fitted), _with_year(everything.reset_index(), fitted)),
    ]


def errors(fitted: Fitted) -> list[Block]:
    require(fitted.validation_years, "There are too few years to test the rules.")
    name, by_age = fitted.fit.rule.title, _with_years_tested(fitted.by_age, fitted)
    return [
        Exhibit("Misses by age", figures.errors_by_age(fitted)),
        Exhibit(f"Misses by age and year: {name}", figures.errors_by_year(fitted)),
        Exhibit("Scores by age", by_age.iloc[(by_age["rule"] != name).argsort(kind="stable")]),
        Exhibit(f"Past forecasts: {name}", fitted.validation()),
        *([_members(fitted, fitted.fit)] if isinstance(fitted.fit, BlendFit) else []),
    ]


def _members(fitted: Fitted, blend: BlendFit) -> Exhibit:
    names = ["; ".join(fit.rule.title for fit in fits) for fits in blend.members]
    table = pd.DataFrame({"year": fitted.series.years, "rules": names})
    return Exhibit(
        "The rules in each year's blend",
        table[table["year"].isin([*fitted.validation_years, fitted.year])],
        "They were chosen afresh each year, by their forecasts of earlier years alone.",
    )


def predictors(fitted: Fitted) -> list[Block]:
    fit = fitted.fit
    caption = "If the scatter widens with size on plain axes but not on log axes, lognormal errors suit the data."
    return [
        Exhibit("Catch weight against each predictor", figures.against_predictors(fitted, log=False)),
        Exhibit("The same on log axes", figures.against_predictors(fitted, log=True), caption),
        *([Exhibit(f"Coefficients: {fit.rule.title}", fit.coefficients)] if isinstance(fit, RegressionFit) else []),
    ]


def year_effects(fitted: Fitted) -> list[Block]:
    from statsmodels.stats.diagnostic import acorr_ljungbox  # Slow to import, and other views don't need them.
    from statsmodels.tsa.stattools import acf

    fits = [
        fit for fit in (fitted.fit, *fitted.fits.values()) if isinstance(fit, RegressionFit) and fit.rule.year_effects
    ]
    require(fits, "None of the rules in use has year effects, as Model 5 does.")
    effects = fits[0].year_effects
    require(len(effects) >= 5 and effects.std() > 0, "Autocorrelation needs year effects for at least five years.")
    correlations = acf(effects, nlags=min(10, len(effects) // 2))[1:]
    first, p_value = correlations[0], acorr_ljungbox(effects, [1], boxpierce=True)["bp_pvalue"].item()
    # An effect is growth since last year, so noise or one fat year gives a rise and then a fall.
    link = "good and poor years for growth repeat" if first > 0 else "weights that jump in one year tend to fall back"
    reading = link if p_value < 0.05 else "there is no clear sign that good and poor years for growth repeat"
    return [
        f"Box–Pierce test at lag 1: correlation {first:.2f}, p = {p_value:.3f}. So {reading}.",
        Exhibit(f"Year effects of {fits[0].rule.title}", figures.year_effects(fitted, fits[0], correlations)),
    ]


def biomass(fitted: Fitted, stock: Biomass) -> list[Block]:
    blocks: list[Block] = [*stock.notes]
    total = f"Biomass from age {stock.from_age}"
    if len(stock.by_age):
        blocks += [
            Exhibit(f"{total} in {fitted.year} ({stock.unit})", _with_year(stock.totals, fitted)),
            Exhibit(f"Biomass by age in {fitted.year}", figures.biomass_by_age(fitted, stock)),
            Exhibit(f"Biomass by age ({stock.unit})", _with_year(stock.by_age, fitted)),
        ]
    if len(stock.retrospective):
        blocks += [
            Exhibit(f"{total} in past years, with each rule's forecast weights", figures.past_biomass(fitted, stock)),
            Exhibit(
                f"Departures from the biomass with observed weights ({stock.unit})",
                stock.deviations.assign(years=spans(stock.retrospective["year"])),
            ),
            Exhibit(f"{total} in past years ({stock.unit})", stock.retrospective),
        ]
    return blocks
