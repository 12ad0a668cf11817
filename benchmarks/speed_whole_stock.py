"""How long the whole stock takes to fit. Run `python -m benchmarks.speed_whole_stock`.

Times are the process's own, so other work on the machine counts for little. The baseline makes as many Gauss–Newton
steps as our fit does, but solves each densely.
"""

import time
import tracemalloc

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor

from benchmarks.common import need_reference_data, show
from fishidx_core import whole_stock
from fishidx_core.data import from_frame, read_stock
from fishidx_core.data.stock import Stock, StockFile
from testbed.reference import DATA

STEPS = 13


def simulated(years, ages, surveys):
    random, z = np.random.default_rng(1), 4 / ages
    year, age = np.indices((years, ages)).reshape(2, -1)
    numbers = np.exp(random.normal(0, 0.5, years + ages)[year - age] - z * age) / np.where(age == ages - 1, z, 1)

    def noisy(**columns):
        return pd.DataFrame(dict(year=1700 + year, age=1 + age, **columns)).assign(
            **dict.fromkeys(["count", "cpue"], 1e4 * numbers * random.lognormal(0, 0.3, len(age)))
        )

    tables = {
        "catch": from_frame("ages", noisy()),
        "surveys": from_frame("cpue", pd.concat(noisy(fleet=f"S{number}") for number in range(surveys))),
        "natural_mortality": from_frame("natural_mortality", pd.DataFrame({"age": [1], "natural_mortality": z / 2})),
    }
    return Stock("Simulated").with_files([StockFile(role, role, table) for role, table in tables.items()])


def seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def speed(name, stock, dense=False, validate=False):
    stock.in_use  # noqa: B018
    fitting, result = seconds(lambda: whole_stock.analyse(stock))
    row = {"data": name, "fit": fitting}
    if validate:
        row["headline"] = seconds(lambda: result.headline)[0]
        fresh = whole_stock.analyse(stock)
        row["validation and retrospective"] = seconds(
            lambda: (fresh.problem.past_forecasts(fresh.lead_model), fresh.retrospective())
        )[0]
        row["every model compared"] = seconds(lambda: result.compared)[0]
    if dense:
        matrix = np.eye(len(result.fit.unknowns))
        row["dense ÷ ours"] = STEPS * seconds(lambda: cho_factor(matrix))[0] / fitting
    tracemalloc.start()
    whole_stock.analyse(stock)
    row["MB"] = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return row


def main():
    need_reference_data()
    whole_stock.analyse(simulated(10, 5, 1))
    rows = [speed(name, read_stock(DATA / "stocks" / name), True, True) for name in ("NScod", "NSplaice")]
    for shape in ((30, 10, 3), (300, 10, 3), (50, 80, 3)):
        rows.append(speed("{} years × {} ages × {} surveys".format(*shape), simulated(*shape)))
    show(rows)


if __name__ == "__main__":
    main()
