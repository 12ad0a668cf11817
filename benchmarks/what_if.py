"""What if, from the files to the sentence against a simulated fishery's known future.

    python -m benchmarks.what_if [simulated] [next-year] [--stocks N] [--cases FILE]

Each simulated stock is given an M that is wrong by a factor with a log SD of 0.2. The simple rule has the catch move
with the effort and the spawners against it, and a change of mesh do nothing. For next year, it has the spawners
stay as last fitted, and the last recorded catch move with F.
"""

from functools import cache

import numpy as np
import pandas as pd

from benchmarks.calibration import FIRST_SEED
from benchmarks.cases import log_errors, parser_for, print_table, rmse, share_held
from fishidx_core import InputError
from fishidx_core.topics import WHAT_IF, WHOLE_STOCK
from fishidx_core.topics.what_if_fishing import SOURCES
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption, Settings
from fishidx_core.what_if.present.findings import name
from testbed.fishery import Fishery
from testbed.workspaces import workspace_of

OPTIONS = FishingOption(effort=0.7), FishingOption(delay=1)
YEARS = {"catch": [1, 5, 20], "spawners": [5, 20]}
FORMATS = {"Answered": ".0f", "Bias": "+z.1%", "RMSE": ".3f", "Held": ".0%", "Simple rule's RMSE": ".3f"}


def simulated_cases(fishery):
    m = fishery.m * np.random.default_rng(fishery.seed).lognormal(0, 0.2)
    work = workspace_of(fishery, m).changed("what_if", Settings(OPTIONS[0], OPTIONS[1:], years=20))
    run = cache(lambda function, *arguments: function(*arguments))
    for source, words in SOURCES.items():
        try:
            study = WHAT_IF.study(work.changed("what_if_overrides.source", source), run)
        except InputError:
            yield dict(source=words, seed=fishery.seed)
            continue
        for option in OPTIONS:
            path = study.analysis.outcomes[option].path.set_index("year")
            truth = fishery.future(option.effort, option.delay) / fishery.future()
            for what, years in YEARS.items():
                for year in years:
                    yield dict(source=words, seed=fishery.seed, option=name(option), what=what, year=year) | {
                        "estimate": path.loc[year, what],
                        "lower": path.loc[year, f"{what}_lower"],
                        "upper": path.loc[year, f"{what}_upper"],
                        "truth": truth.loc[year, what],
                        "baseline": option.effort ** (1 if what == "catch" else -1),
                    }


def score(rows):
    errors, held = log_errors(rows, "estimate"), share_held(rows) if rows["lower"].notna().any() else np.nan
    figures = rows["seed"].nunique(), np.expm1(errors.mean()), rmse(errors), held
    return pd.Series([*figures, rmse(log_errors(rows, "baseline"))], list(FORMATS))


def simulated(stocks):
    cases = pd.DataFrame(one for number in range(stocks) for one in simulated_cases(Fishery(FIRST_SEED + number)))
    table = cases.groupby(["source", "option", "what"], sort=False).apply(score)
    print_table(table.rename_axis(["F from", "Option", "Ratio of"]).reset_index(), FORMATS)
    return cases


def next_year_cases(fishery):
    """The effort is the true change in F, so that the forecast is scored and not a guess at the fleet."""
    m = fishery.m * np.random.default_rng(fishery.seed).lognormal(0, 0.2)
    last, coming = fishery.full_z.iloc[-2:] - fishery.m
    work = Workspace(stock=fishery.whole(m), what_if=Settings(FishingOption(coming / last)))
    run = cache(lambda function, *arguments: function(*arguments))
    try:
        ahead, whole = WHAT_IF.study(work, run).analysis.outcome.ahead, WHOLE_STOCK.study(work, run).analysis
    except InputError:
        return
    z, oldest = fishery.z[-1], None if fishery.scenario.plus_group else fishery.oldest_surveyed
    caught = fishery.numbers[-1] * (1 - fishery.m / z) * -np.expm1(-z) * fishery.weights[-1] / 1000
    spawners, true = whole.now("spawners")[0], fishery.spawners.to_numpy()
    for what, forecast, truth, baseline in (
        ("catch", ahead.catch, caught[:oldest].sum(), whole.recorded_catch.iloc[-1] * coming / last),
        ("spawners", ahead.spawners, true[-1], spawners),
        ("spawners over last year's", (ahead.spawners[0] / spawners, np.nan, np.nan), true[-1] / true[-2], 1),
    ):
        limits = dict(zip(["estimate", "lower", "upper"], forecast, strict=True))
        yield dict(seed=fishery.seed, what=what, truth=truth, baseline=baseline, **limits)


def next_year(stocks):
    cases = pd.DataFrame(one for number in range(stocks) for one in next_year_cases(Fishery(FIRST_SEED + number)))
    print_table(cases.groupby("what").apply(score).rename_axis("Next year's").reset_index(), FORMATS)
    return cases


def main():
    checks = {"simulated": simulated, "next-year": next_year}
    parser = parser_for(__doc__, checks)
    parser.add_argument("--stocks", type=int, default=30, metavar="N")
    options = parser.parse_args()
    cases = pd.concat([checks[check](options.stocks) for check in options.methods or checks])
    if options.cases:
        cases.to_csv(options.cases, index=False)


if __name__ == "__main__":
    main()
