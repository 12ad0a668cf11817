"""Each published model's own 95% interval, on stocks made to suit it and on stocks that plausibly don't.

    python -m benchmarks.calibration_intervals [METHOD ...] [--stocks N] [--cases FILE]

This checks the formulas; benchmarks/calibration.py checks the default answers. Stock number n always has seed n.
"""

import numpy as np
import pandas as pd

from benchmarks.cases import parser_for, print_table
from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.data import from_frame
from testbed import simulated

LIMITS = ["lower", "upper"]


def _rising(age):
    return 1 - 0.8 * (np.maximum(7 - age, 0) / 6) ** 3


def catch_curves(random, right):
    """Right: steady recruitment, selectivity, and a Dirichlet's scatter. Wrong: recruitment varies by 50%."""
    scatter = dict(fish=5000, spread=300) if right else dict(fish=500, recruitment_sd=0.5)
    analysis = catch_curve.analyse(simulated.ages(random, 0.25, selectivity=_rising, **scatter))
    yield "Catch curve: averaged Z", analysis.averaged_z, 0.25
    fit = analysis.fits["Case 2, Dirichlet"]
    yield "Catch curve: profile interval", (fit.z, *fit.z_interval), 0.25
    yield "Catch curve: posterior", np.quantile(catch_curve.posterior(fit, 1280).z, [0.5, 0.025, 0.975]), 0.25
    plain = catch_curve.analyse(simulated.ages(random, 0.25, fish=500, recruitment_sd=0 if right else 0.5))
    yield "Catch curve: multinomial", plain.comparison.loc["Case 1, multinomial", ["Z", *LIMITS]], 0.25
    for row in catch_curve.classic_estimates(plain.data.sample).itertuples():
        yield f"Catch curve: {row.method}", (row.Z, row.lower, row.upper), 0.25


def combined_indices(random, right):
    """Wrong: the steadiest index's catchability creeps up by 2% a year."""
    creep = 0 if right else 0.02
    table, truth = simulated.indices(random, creep=creep)
    sizes = np.exp(truth - truth.mean())
    for name, settings, true in (
        ("weighted, κ = 2", indices.Settings("multiplicative").as_published(), sizes),
        ("weighted, κ = 1", indices.Settings("multiplicative", kappa=1).as_published(), sizes),
        ("unweighted", indices.Settings("multiplicative", weighted=False).as_published(), sizes),
        ("level", indices.Settings("level", draws=800).as_published(), sizes / sizes.mean()),
    ):
        analysis = indices.analyse(table, None, settings)
        yield f"Indices: {name}", analysis.combined[["estimate", *LIMITS]], true
    newest = indices.newest_year_class(analysis.series, indices.Settings()).table.iloc[-1]
    yield "Indices: newest year class", newest[["median", *LIMITS]], np.exp(truth[-1] - truth[:-1].mean())
    # The growth-rate model's errors are in each year's change, so its right data are made that way.
    changes = np.exp(np.diff(truth)) + random.normal(0, [[0.1], [0.12], [0.15], [0.2]], (4, len(truth) - 1))
    values = np.cumprod(np.pad(changes.clip(0.1), ((0, 0), (1, 0)), constant_values=1), axis=1)
    own = simulated.index_frame(values, cv=0.03) if right else table
    growth = indices.analyse(own, None, indices.Settings("growth-rate", draws=1600).as_published())
    yield "Indices: growth-rate", growth.combined[["estimate", *LIMITS]][1:], np.exp(truth - truth[0])[1:]


def weight_forecasts(random, right):
    """Wrong: each model gets the other's kind of errors, with good and bad years."""
    like_5, like_8 = dict(normal=True, error=0.04, year_sd=0.02), dict(year_sd=0 if right else 0.04)
    for key, kind in (
        ("model5", like_5 if right else like_8),
        ("model8", like_8 if right else like_5),
        ("recent_mean", like_8 if right else like_5),
    ):
        catch, survey, coming = simulated.weights(random, **kind)
        forecast = weights.analyse(catch, survey, weights.Settings(validate_years=0)).forecast(key)
        yield f"Weights: {forecast['made_by'].iloc[-1]}", forecast[["weight", *LIMITS]][1:], coming[1:]


def year_class_curves(random, right):
    """Wrong: each survey has good and bad years, which move all of its ages together."""
    table, sizes = simulated.surveys(random, years=21, year_sd=0 if right else 0.2)
    analysis = year_class.analyse(
        from_frame("cpue", table.frame.query("year < 2020")), year_class.Settings().as_published()
    )
    fit, sizes = analysis.fits["C1"], sizes[:-1]
    yield "Year classes: Z", year_class.mortality(fit)[["Z", *LIMITS]], 0.6
    yield "Year classes: Z of the best by AICc", year_class.mortality(analysis.best)[["Z", *LIMITS]], 0.6
    yield "Year classes: averaged Z", analysis.averaged_mortality()[["Z", *LIMITS]], 0.6
    yield "Year classes: recruitment", year_class.recruitment(fit)[["estimate", *LIMITS]], np.exp(sizes - sizes.mean())
    both = year_class.forecast(fit).dropna().merge(table.frame, on=["fleet", "year", "age"], suffixes=("", "_true"))
    yield "Year classes: next year's cpue", both[["cpue", *LIMITS]], both["cpue_true"]


METHODS = {
    "catch-curve": catch_curves,
    "year-class": year_class_curves,
    "indices": combined_indices,
    "weights": weight_forecasts,
}


def scores(method, seed):
    for model in ("Right", "Wrong"):
        for name, limits, truth in METHODS[method](np.random.default_rng(seed), model == "Right"):
            (estimate, lower, upper), truth = np.asarray(limits, float).T, np.asarray(truth)
            bias, held = np.median(estimate / truth - 1), np.mean((lower <= truth) & (truth <= upper))
            yield {"Interval": name, "seed": seed, f"{model}: bias": bias, f"{model}: held": held}


def main():
    parser = parser_for(__doc__, METHODS)
    parser.add_argument("--stocks", type=int, default=50, metavar="N")
    options = parser.parse_args()
    cases = pd.DataFrame(
        row for method in options.methods or METHODS for seed in range(options.stocks) for row in scores(method, seed)
    )
    if options.cases:
        cases.to_csv(options.cases, index=False)
    table = cases.drop(columns="seed").groupby("Interval", sort=False).mean()
    print_table(table.reset_index(), {column: "+z.1%" if "bias" in column else ".1%" for column in table})


if __name__ == "__main__":
    main()
