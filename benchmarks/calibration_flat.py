"""Where each index method ends, on stocks that never change.

    python -m benchmarks.calibration_flat [METHOD ...] [--stocks N] [--cases FILE]

Each stock has four indices over 30 years. Stock number n always has seed n.
"""

import numpy as np
import pandas as pd

from benchmarks import simple_rules
from benchmarks.cases import parser_for, print_table
from fishidx_core import indices
from testbed import simulated

CVS = (0.2, 0.4)
TOLERANCE = 0.25
METHODS = {
    "random-walk": indices.Settings("random-walk"),
    "multiplicative": indices.Settings("multiplicative"),
    "level": indices.Settings("level", draws=800),
    "growth-rate-lognormal": indices.Settings("growth-rate", errors="lognormal", draws=800),
    "growth-rate-normal": indices.Settings("growth-rate", errors="normal", draws=800),
    "mean-index": None,
}


def end_over_start(method, cv, seed):
    table = simulated.index_frame(np.random.default_rng(seed).lognormal(0, cv, (4, 30)), cv=cv)
    settings = METHODS[method]
    sizes = (
        indices.analyse(table, None, settings).combined["estimate"]
        if settings
        else simple_rules.mean_index(table.frame)
    )
    return sizes.iloc[-1] / sizes.iloc[0]


def main():
    parser = parser_for(__doc__, METHODS)
    parser.add_argument("--stocks", type=int, default=20, metavar="N", help="for each CV")
    options = parser.parse_args()
    cases = pd.DataFrame(
        {"Method": method, "cv": cv, "seed": seed, "ratio": end_over_start(method, cv, seed)}
        for method in options.methods or METHODS
        for cv in CVS
        for seed in range(options.stocks)
    )
    if options.cases:
        cases.to_csv(options.cases, index=False)
    columns = {}
    for cv, own in cases.assign(near=(cases["ratio"] - 1).abs() <= TOLERANCE).groupby("cv"):
        by_method = own.groupby("Method", sort=False)
        columns[f"CV {cv}: median end ÷ start"] = by_method["ratio"].median()
        columns[f"CV {cv}: within {TOLERANCE:.0%}"] = by_method["near"].mean()
    print_table(pd.DataFrame(columns).reset_index(), {name: "#.3g" if "median" in name else ".0%" for name in columns})


if __name__ == "__main__":
    main()
