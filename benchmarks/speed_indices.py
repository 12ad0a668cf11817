"""How long the index models take to fit and validate. Run `python -m benchmarks.speed_indices`.

The plain baseline for the walks is a Kalman filter in Python under scipy's default optimiser, from one start. That
for validation runs the three samplers on each year's earlier data, where fishidx uses their stand-ins.
"""

import math

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import need_reference_data, show, timed
from fishidx_core import indices
from fishidx_core.aliases import no_progress
from fishidx_core.indices.models import walk_search
from fishidx_core.indices.models.bayesian import Bayesian
from testbed import reference


def plain_walk(series, candidate):
    year, index = np.nonzero(series.present.T)
    logs, sampling, count = series.logs[index, year], series.sampling_variance[index, year], len(series.names)
    steps = np.diff(series.years[year])
    extras = {"none": 0, "shared": 1, "each": count}[candidate.extra_variance]

    def nll(point):
        offsets, (sd, *extra), drift = np.split(point, [count - 1, count + extras])
        values = (logs - np.r_[0, offsets][index]).tolist()
        noise = (sampling + (np.zeros(count) + np.square(extra or 0))[index]).tolist()
        level, variance, total, drift = values[0], noise[0], 0.0, float(drift.sum())
        for value, own, years in zip(values[1:], noise[1:], steps.tolist(), strict=True):
            level, variance = level + drift * years, variance + sd**2 * years
            miss, spread = value - level, variance + own
            total += (math.log(2 * math.pi * spread) + miss**2 / spread) / 2
            level, variance = level + miss * variance / spread, variance * own / spread
        return total

    means = np.nanmean(series.logs, axis=1)
    return minimize(nll, np.r_[means[1:] - means[0], [0.2] * (1 + extras), [0] * candidate.drift]).fun


def six_walks():
    series, six = indices.analyse(*reference.swordfish()).series, walk_search.walks_for(indices.Settings())
    ours, fits = timed(lambda: list(map(walk_search.WalkSearch(series).fit, six)))
    plain, nlls = timed(lambda: [plain_walk(series, candidate) for candidate in six], 1)
    assert all(fit.nll < nll + 0.001 for fit, nll in zip(fits, nlls, strict=True))
    return {"work": "six walks on swordfish", "seconds": ours, "target": 0.2, "plain": plain, "ratio": plain / ours}


def every_model(name, *tables):
    ours, _ = timed(lambda: indices.analyse(*tables).compared, 3)
    analysis = indices.analyse(*tables)
    earlier = [analysis.problem.before(year) for year in set(analysis.problem.cases["year"])]
    samplers = [model for model in analysis.models if isinstance(model, Bayesian)]
    plain, _ = timed(lambda: [one.with_ranges(own.fit(one), no_progress) for own in earlier for one in samplers], 1)
    work = f"{len(analysis.models)} models fitted and validated on {name}"
    return {"work": work, "seconds": ours, "target": 1.0, "plain": plain, "ratio": plain / ours}


def main():
    need_reference_data()
    rows = (
        six_walks(),
        every_model("swordfish", *reference.swordfish()),
        every_model("plaice", reference.plaice("indices")),
    )
    show(rows)


if __name__ == "__main__":
    main()
