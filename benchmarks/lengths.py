"""Z from lengths, and a minimum size, against known truth: python -m benchmarks.lengths [SAMPLES]"""

import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core import InputError, lengths
from fishidx_core.data.stock import Stock
from fishidx_core.topics import WHAT_IF
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption
from testbed.lengths import LengthFishery

FIRST_SEED = 1000
"""Lower seeds served to choose the width of the classes."""
WRONG_GROWTH = {
    "growth known": (1, 1),
    "L∞ 10% too small": (0.9, 1),
    "L∞ 10% too large": (1.1, 1),
    "K 20% too small": (1, 0.8),
    "K 20% too large": (1, 1.2),
}


def death_rates(fishery):
    table, off = fishery.table(), np.exp(fishery.random.normal(0, [0.07, 0.15]))
    typed = WRONG_GROWTH | {"L∞ off by 7%, K by 15%": off}
    trials = {name: (table, lengths.Settings(fishery.linf * a, fishery.k * b)) for name, (a, b) in typed.items()}
    trials["growth known, three years"] = fishery.table(3), trials["growth known"][1]
    trials["growth from 200 aged fish of the catch"] = fishery.table(aged=200), lengths.Settings()
    for name, trial in trials.items():
        with suppress(InputError):
            for row in lengths.analyse(*trial).comparison.itertuples():
                yield f"{name}: {row.estimator}", np.log(row.Z / fishery.z), row.lower <= fishery.z <= row.upper


def changes(fishery):
    table = replace(fishery.table(), unit="cm")
    work = Workspace(stock=Stock("simulated").with_table("lengths", table))
    work = work.changed("lengths", lengths.Settings(fishery.linf, fishery.k))
    work = work.changed("what_if_overrides.half_mature_length", fishery.half_mature)
    options = {
        "a fifth less fishing": FishingOption(0.8),
        "a size a fifth larger": FishingOption(size=1.2 * fishery.half_caught),
    }
    for name, option in options.items():
        with suppress(InputError):
            outcome = WHAT_IF.study(work.changed("what_if.option", option)).analysis.outcome
            found = {"catch": outcome.final_catch, "spawners": outcome.final_spawners}
            for (what, (ratio, lower, upper)), true in zip(
                found.items(), fishery.change(option.effort, option.size), strict=True
            ):
                yield f"{name}: {what}", np.log(ratio / true), lower <= true <= upper
                yield f"{name}: {what}, if said not to change", -np.log(true), np.nan


def main(samples):
    fisheries = [LengthFishery(FIRST_SEED + seed) for seed in range(samples)]
    rows = [row for trials in (death_rates, changes) for fishery in fisheries for row in trials(fishery)]
    errors = pd.DataFrame(rows, columns=["trial", "error", "held"]).astype({"held": float}).groupby("trial", sort=False)
    scores = errors.agg(
        answered=("error", "size"),
        bias=("error", "mean"),
        RMSE=("error", lambda e: np.sqrt((e**2).mean())),
        held=("held", "mean"),
    )
    print(f"Log errors on {samples} simulated fisheries", scores.round(3).to_string(), sep="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
