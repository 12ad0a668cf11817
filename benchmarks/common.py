"""What the benchmarks share: the reference data, timing and the printed table."""

import statistics
import sys
import time

import pandas as pd

from testbed.reference import DATA


def need_reference_data():
    if not DATA.is_dir():
        sys.exit(f"This benchmark needs the reference data in {DATA}. See docs/validation.md.")


def timed(work, repeats=5):
    """The median seconds after one untimed run, which pays for imports, and the last result."""
    work()
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def show(rows):
    print(pd.DataFrame(rows).to_string(index=False, na_rep="", float_format="{:.3g}".format), end="\n\n", flush=True)
