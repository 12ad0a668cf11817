"""What censoring and Student t errors do for the year-class headline, on the simulated fishery.

Run `python -m benchmarks.year_class_errors`.
"""

import numpy as np
import pandas as pd

from benchmarks.common import show
from fishidx_core import year_class
from fishidx_core.data import from_frame
from testbed.fishery import Fishery

STOCKS = 40


def as_simulated(frame, random):
    return frame


def small_catches(frame, random):
    """Each survey catches so few fish that about a fifth of its values are zero."""
    fish = frame["cpue"] / frame.groupby("fleet")["cpue"].transform("quantile", 0.25)
    return frame.assign(cpue=random.poisson(fish))


def small_catches_unrecorded(frame, random):
    """The least fifth are written as zero, so the true limit is twice the one that censoring assumes."""
    return frame.assign(cpue=frame["cpue"].where(frame.groupby("fleet")["cpue"].rank(pct=True) > 0.2, 0))


def bad_hauls(frame, random):
    """In three of the first survey's years, one haul multiplies its two oldest ages by 30."""
    own = frame[(frame["fleet"] == frame["fleet"].iloc[0]) & ~frame["plus_group"]]
    hit = own[own["year"].isin(random.choice(own["year"].unique(), 3, False)) & (own["age"] >= own["age"].max() - 1)]
    return frame.assign(cpue=frame["cpue"] * np.where(frame.index.isin(hit.index), 30, 1))


TRIALS = {
    as_simulated: [("lognormal", "omit"), ("t", "omit"), ("gamma", "omit")],
    small_catches: [("lognormal", "omit"), ("lognormal", "censor"), ("t", "censor")],
    small_catches_unrecorded: [("lognormal", "omit"), ("lognormal", "censor")],
    bad_hauls: [("lognormal", "omit"), ("t", "omit"), ("gamma", "omit")],
}


def main():
    rows = []
    for seed in range(STOCKS):
        stock = Fishery(seed, domed=False, f_change=1)
        for spoil, kinds in TRIALS.items():
            table = from_frame("cpue", spoil(stock.cpue().rows("cpue"), np.random.default_rng(seed)))
            for errors, zeros in kinds:
                settings = year_class.Settings((year_class.Candidate(),), validate_years=0, errors=errors, zeros=zeros)
                found = year_class.analyse(table, settings).headline
                error = np.log(max(found.estimate / stock.true_z(found.years), 0.01))
                rows.append(dict(data=spoil.__name__.replace("_", " "), errors=errors, zeros=zeros, error=error))
    grouped = pd.DataFrame(rows).groupby(["data", "errors", "zeros"], sort=False)["error"]
    show(grouped.agg(bias="mean", RMSE=lambda error: np.sqrt((error**2).mean())).reset_index())


if __name__ == "__main__":
    main()
