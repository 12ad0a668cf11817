"""Time and peak memory at ten times the usual size, against the usual size. All data are simulated.

Run `python -m benchmarks.scaling`.
"""

import tracemalloc

import numpy as np
import pandas as pd

from benchmarks.common import show, timed
from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.data import from_frame
from fishidx_core.data.reader import read_contents
from fishidx_core.year_class.models import state_space
from fishidx_core.year_class.prepare import observe
from testbed import simulated


def reading(random, rows=5000):
    text = "year,age\n" + "".join(f"{2000 + row % 20},{age}\n" for row, age in enumerate(random.geometric(0.2, rows)))
    return lambda: read_contents("ages", [("fish.csv", text.encode())])


def every_years_catch_curve(random, years=14):
    frames = [simulated.ages(random, 0.2, 500, 60, year=1850 + year).frame for year in range(years)]
    table = from_frame("ages", pd.concat(frames))
    return lambda: catch_curve.mortality_by_year(catch_curve.analyse(table), "Case 2, Dirichlet")


def combining(method):
    def job(random, fleets=8, years=20):
        table, _ = simulated.indices(random, np.linspace(0.15, 0.5, fleets), years)
        return lambda: indices.analyse(table, None, indices.Settings(method))

    return job


def forecasting(random, years=20):
    catch, survey, _ = simulated.weights(random, years)
    return lambda: weights.analyse(catch, survey).comparison


def selecting(random, fleets=3, years=20, ages=8):
    table, _ = simulated.surveys(random, 0.2, np.linspace(0.1, 0.5, fleets), years, ages)
    return lambda: year_class.analyse(table, year_class.Settings(year_class.combinations())).comparison


def walking(random, fleets=3, years=20, ages=8):
    rows = observe(simulated.surveys(random, 0.5, np.linspace(0.1, 0.5, fleets), years, ages)[0]).rows
    return lambda: state_space.fit(rows).mortality


JOBS = {
    "reading one row per fish": (reading, dict(rows=50_000)),
    "catch curve for every year": (every_years_catch_curve, dict(years=140)),
    **{
        f"{method} index": (combining(method), dict(fleets=80, years=200))
        for method in ("multiplicative", "growth-rate", "level")
    },
    "weight rules": (forecasting, dict(years=200)),
    "48 year-class candidates": (selecting, dict(fleets=30, years=200, ages=80)),
    "state-space fit": (walking, dict(fleets=30, years=200, ages=80)),
}


def measure(job, **size):
    work = job(np.random.default_rng(1), **size)
    seconds, _ = timed(work, 3)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return seconds, peak


def main():
    rows = []
    for name, (job, larger) in JOBS.items():
        usual_seconds, usual_peak = measure(job)
        for dimension, size in larger.items():
            seconds, peak = measure(job, **{dimension: size})
            growth = {"time ×": seconds / usual_seconds, "MB": peak, "memory ×": peak / usual_peak}
            rows.append({"job": name, "ten times the": f"{dimension} ({size})", "seconds": seconds} | growth)
    show(rows)


if __name__ == "__main__":
    main()
