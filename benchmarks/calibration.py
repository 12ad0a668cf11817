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
from fishidx_core import catch_curve, indices, weights, whole_stock, year_class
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


COURSES = {
    "Steady": dict(f_change=1),
    "Rising": dict(f_change=2.5),
    "Falling": dict(f_change=0.4),
    "Peaked": dict(f_change=2.5, course="peak"),
    "Cut suddenly": dict(f_change=0.4, course="step"),
    "Domed gear": dict(f_change=1, domed=True),
}
WRONG_M = {"M half again too high": 1.5, "M a third too low": 1 / 1.5}
FLAWS = {"Half the catch unrecorded": dict(f_change=1, unrecorded=0.5)} | {name: dict(f_change=1) for name in WRONG_M}


def scenarios(method, number):
    """A death rate depends on the gear and the fishing, so those are fixed in turn. For the rest, they are drawn."""
    seed = FIRST_SEED + number
    if method in ("indices", "weights"):
        return {"Mixed": Fishery(seed)}
    fixed = COURSES | (FLAWS if method == "whole-stock" else {})
    return {name: Fishery(seed, **{"domed": False} | parts) for name, parts in fixed.items()}


def catch_curve_cases(stock, _):
    for check, years in (("Catch curve: one sample", 1), ("Catch curve: five pooled", 5)):
        table = stock.age_samples(years)
        headline = headline_or_none(catch_curve.analyse, table, catch_curve.Settings(pooled_years=years))
        counts = table.rows("ages").query("not plus_group").groupby("age")["count"].sum()
        truth = stock.true_z(headline.years if headline else (LAST_YEAR, LAST_YEAR))
        yield case(check, limits_of(headline), truth=truth, baseline=simple_rules.slope_from_peak(counts))


def recent_z(stock):
    """The truth in the last five years that the surveys measure, and their mean log ratio then."""
    years, fleets = (LAST_YEAR - 5, LAST_YEAR - 1), stock.cpue().rows("cpue").groupby("fleet")
    return dict(
        truth=stock.true_z(years), baseline=np.nanmean([simple_rules.mean_log_ratio(own, years) for _, own in fleets])
    )


def year_class_cases(stock, _):
    headline = headline_or_none(year_class.analyse, stock.cpue(), year_class.Settings(validate_years=0))
    yield case("Year classes: surveys alone", limits_of(headline), **recent_z(stock))


def whole_stock_cases(stock, scenario):
    """The baseline for the change is the mean index, and for F the mean log ratio less M."""
    m = stock.m * WRONG_M.get(scenario, 1)
    result = whole_stock.analyse(stock.whole(m))
    true_f = stock.true_f(LAST_YEAR, result.data.f_ages)
    yield case("Whole stock: spawners", result.now("spawners"), truth=stock.spawners[LAST_YEAR], baseline=np.nan)
    yield case("Whole stock: F", result.now("fishing"), truth=true_f, baseline=recent_z(stock)["baseline"] - m)
    known = pd.DataFrame({"truth": stock.spawners, "baseline": simple_rules.mean_index(stock.indices().frame)})
    before, recent = (range(first, last + 1) for first, last in result.periods)
    yield case(
        "Whole stock: change", result.answer(result.fit), **simple_rules.change(known, list(recent), list(before))
    )


def index_cases(stock, _):
    whole, surveys = stock.indices(), stock.cpue().rows("cpue")
    for what, table, truth, baseline in (
        ("biomass", whole, stock.biomass, simple_rules.mean_index(whole.frame)),
        ("recruitment", stock.indices_at_age(), stock.recruitment, simple_rules.mean_by_year_class(surveys)),
    ):
        result = indices.analyse(table)
        recent, before, *_ = result.trend.recent_change(result.settings.recent_years)
        known = simple_rules.change(pd.DataFrame({"truth": truth, "baseline": baseline}), recent, before)
        yield case(f"Indices: change in {what}", limits_of(result.headline), **known)


def weight_cases(stock, _):
    catch = stock.catch_weights()
    baseline = simple_rules.three_year_mean(catch.frame, LAST_YEAR + 1)
    for check, survey in (("Weights: catch alone", None), ("Weights: with a survey", stock.survey_weights())):
        result = weights.analyse(catch, survey)
        age = result.series.ages[result.headline_position]
        yield case(check, limits_of(result.headline), truth=stock.next_weights()[age], baseline=baseline[age])


METHODS = {
    "catch-curve": catch_curve_cases,
    "year-class": year_class_cases,
    "whole-stock": whole_stock_cases,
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
        for one in METHODS[method](stock, name)
    )
    if options.cases:
        cases.to_csv(options.cases, index=False)
    table = cases.groupby(["check", "scenario"], sort=False).apply(score).loc[cases["check"].unique()]
    print_table(table.rename_axis(["Headline", "Scenario"]).reset_index(), FORMATS)


if __name__ == "__main__":
    main()
