"""The default answers against known truth, on a simulated fishery that no model matches.

    python -m benchmarks.calibration [METHOD ...] [--stocks N] [--cases FILE]

Each scenario has N stocks, and stock number n always has the same seed. The fishery is testbed/fishery.py.
"""

import numpy as np
import pandas as pd

from benchmarks import simple_rules
from benchmarks.cases import (
    case,
    headline_or_none,
    limits_of,
    log_errors,
    parser_for,
    print_table,
    rmse,
    share_held,
)
from fishidx_core import catch_curve, indices, weights, year_class
from testbed.fishery import LAST_YEAR, Fishery

FIRST_SEED = 5000
"""Well away from the seeds that tests use, and that the methods were developed on."""
FORMATS = {
    "Refused": ".0f",
    "Bias": "+z.1%",
    "RMSE": ".3f",
    "Held": ".0%",
    "Width": ".2f",
    "Baseline bias": "+z.1%",
    "Baseline RMSE": ".3f",
}


def scenarios(method, number):
    """A death rate depends on the gear and the fishing, so those are fixed in turn. For the rest, they are drawn."""
    seed = FIRST_SEED + number
    if method in ("indices", "weights"):
        return {"Mixed": Fishery(seed)}
    return {
        "Steady": Fishery(seed, domed=False, f_change=1),
        "Changing F": Fishery(seed, domed=False, f_change=2.5 if number % 2 else 0.4),
        "Domed": Fishery(seed, domed=True, f_change=1),
    }


def catch_curve_cases(stock):
    for check, years in (("Catch curve: one sample", 1), ("Catch curve: five pooled", 5)):
        table = stock.age_samples(years)
        headline = headline_or_none(catch_curve.analyse, table, catch_curve.Settings(pooled_years=years))
        counts = table.rows("ages").query("not plus_group").groupby("age")["count"].sum()
        truth = stock.true_z(headline.years if headline else (LAST_YEAR, LAST_YEAR))
        yield case(check, limits_of(headline), truth=truth, baseline=simple_rules.slope_from_peak(counts))


def year_class_cases(stock):
    table = stock.cpue()
    headline = headline_or_none(year_class.analyse, table)
    years = headline.years if headline else (stock.years[0], LAST_YEAR)
    baseline = np.nanmean([simple_rules.mean_log_ratio(own, years) for _, own in table.rows("cpue").groupby("fleet")])
    yield case("Year classes: Z", limits_of(headline), truth=stock.true_z(years), baseline=baseline)


def index_cases(stock):
    whole, surveys = stock.indices(), stock.cpue().rows("cpue")
    for what, table, truth, baseline in (
        ("biomass", whole, stock.biomass, simple_rules.mean_index(whole.frame)),
        ("recruitment", stock.indices_at_age(), stock.recruitment, simple_rules.mean_by_year_class(surveys)),
    ):
        result = indices.analyse(table)
        recent, before, *_ = result.trend.recent_change(result.settings.recent_years)
        known = simple_rules.change(pd.DataFrame({"truth": truth, "baseline": baseline}), recent, before)
        yield case(f"Indices: change in {what}", limits_of(result.headline), **known)


def weight_cases(stock):
    catch = stock.catch_weights()
    baseline = simple_rules.three_year_mean(catch.frame, LAST_YEAR + 1)
    for check, survey in (("Weights: catch alone", None), ("Weights: with a survey", stock.survey_weights())):
        result = weights.analyse(catch, survey)
        age = result.series.ages[result.headline_position]
        yield case(check, limits_of(result.headline), truth=stock.next_weights()[age], baseline=baseline[age])


METHODS = {
    "catch-curve": catch_curve_cases,
    "year-class": year_class_cases,
    "indices": index_cases,
    "weights": weight_cases,
}


def score(cases):
    """Bias is from the mean log error, and width is the median range over the truth."""
    rows = cases.dropna(subset=["truth", "estimate"])
    ours, baseline = log_errors(rows, "estimate"), log_errors(rows, "baseline")
    width = ((rows["upper"] - rows["lower"]) / rows["truth"]).median()
    figures = np.expm1(ours.mean()), rmse(ours), share_held(rows), width, np.expm1(baseline.mean()), rmse(baseline)
    return pd.Series([cases["estimate"].isna().sum(), *figures], list(FORMATS))


def main():
    parser = parser_for(__doc__, METHODS)
    parser.add_argument("--stocks", type=int, default=60, metavar="N", help="in each scenario")
    options = parser.parse_args()
    cases = pd.DataFrame(
        one | dict(scenario=name, seed=stock.seed) | vars(stock.scenario)
        for method in options.methods or METHODS
        for number in range(options.stocks)
        for name, stock in scenarios(method, number).items()
        for one in METHODS[method](stock)
    )
    if options.cases:
        cases.to_csv(options.cases, index=False)
    table = cases.groupby(["check", "scenario"], sort=False).apply(score).loc[cases["check"].unique()]
    print_table(table.rename_axis(["Headline", "Scenario"]).reset_index(), FORMATS)


if __name__ == "__main__":
    main()
