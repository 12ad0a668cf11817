"""What if, from the files to the sentence: against a simulated fishery's future, and on the assessed stocks.

    python -m benchmarks.what_if [simulated] [assessed] [--stocks N] [--cases FILE]

Each simulated stock is given an M that is wrong by a factor with a log SD of 0.2. The simple rule has the catch move
with the effort and the spawners against it, and a change of mesh do nothing.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.calibration import FIRST_SEED
from benchmarks.cases import log_errors, parser_for, print_table, rmse, share_held
from fishidx_core import InputError
from fishidx_core.topics import WHAT_IF
from fishidx_core.topics.what_if_fishing import SOURCES
from fishidx_core.what_if import FishingOption, Settings
from fishidx_core.what_if.present.findings import name
from testbed.fishery import Fishery
from testbed.reference import DATA
from testbed.workspaces import dropping_folder, workspace_of

OPTIONS = FishingOption(effort=0.7), FishingOption(delay=1)
YEARS = {"catch": [1, 5, 20], "spawners": [5, 20]}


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


def simulated(stocks):
    cases = pd.DataFrame(one for number in range(stocks) for one in simulated_cases(Fishery(FIRST_SEED + number)))

    def score(rows):
        errors = log_errors(rows, "estimate")
        figures = rows["seed"].nunique(), np.expm1(errors.mean()), rmse(errors), share_held(rows)
        return pd.Series([*figures, rmse(log_errors(rows, "baseline"))], list(formats))

    formats = {"Answered": ".0f", "Bias": "+z.1%", "RMSE": ".3f", "Held": ".0%", "Simple rule's RMSE": ".3f"}
    table = cases.groupby(["source", "option", "what"], sort=False).apply(score)
    print_table(table.rename_axis(["F from", "Option", "Ratio of"]).reset_index(), formats)
    return cases


def assessed_case(about):
    """Prints the page's words. Its F is set beside the assessment's, over the same ages and its last five years."""
    folder = DATA / "stocks" / about.stock
    try:
        study = WHAT_IF.study(dropping_folder(folder))
    except InputError as error:
        print(f"{about.stock}: {error}\n")
        return dict(stock=about.stock)
    findings, stock = study.findings(), study.analysis.inputs.stock
    lines = [
        findings.answer,
        findings.aside,
        study.analysis.inputs.sources["Fishing"],
        *(one.text for one in findings.warnings),
    ]
    print(f"{about.stock}:", *lines, sep="\n  ", end="\n\n")
    last = study.work.tables["cpue"].frame["year"].max()
    truth = pd.read_csv(folder / "assessment.csv").set_index("year")["Fbar"].loc[last - 5 : last - 1].mean()
    ages = about.fbar_first_age, min(about.fbar_last_age, stock.ages[-1])
    result = replace(study.analysis, settings=Settings(reference_f=truth, reference_ages=ages))
    lower, upper = np.quantile(result.draws.f * result.reference_selectivity, [0.025, 0.975])
    return dict(stock=about.stock, estimate=result.standing.f, lower=lower, upper=upper, truth=truth)


def assessed(stocks):
    cases = pd.DataFrame(map(assessed_case, pd.read_csv(DATA / "stocks" / "stocks.csv")[:stocks].itertuples()))
    answered = cases.dropna()
    errors = log_errors(answered, "estimate")
    print_table(
        cases.set_axis(["Stock", "F", "From", "To", "Assessment"], axis=1),
        dict.fromkeys(["F", "From", "To", "Assessment"], ".2f"),
    )
    print(f"Median log error {errors.abs().median():.2f}; held {share_held(answered):.0%} of {len(answered)}.")
    return cases


def main():
    checks = {"simulated": simulated, "assessed": assessed}
    parser = parser_for(__doc__, checks)
    parser.add_argument("--stocks", type=int, default=100, metavar="N")
    options = parser.parse_args()
    cases = pd.concat([checks[check](options.stocks) for check in options.methods or checks])
    if options.cases:
        cases.to_csv(options.cases, index=False)


if __name__ == "__main__":
    main()
