"""From a file of single fish to Z, beside pandas' plain parse of it: python -m benchmarks.speed_lengths"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import show, timed
from fishidx_core import lengths
from fishidx_core.data import read_file, read_stock
from fishidx_core.topics import WHAT_IF
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption
from testbed.lengths import LengthFishery

YEARS, TARGET = 10, 5.0


def rows(fish, folder):
    frame = LengthFishery(linf=80, k=0.15, fish=fish // YEARS).measured(YEARS, aged=max(fish // 100, 40))
    path = Path(folder, "fish.csv")
    frame.assign(weight=(frame["length"] ** 3 / 100).round()).to_csv(path, index=False)
    table, sizes = read_file("lengths", path), iter(range(30, 60))
    work = Workspace(stock=read_stock(path)).changed("what_if_overrides.half_mature_length", 45)
    work = work.changed("by_length", True).changed("what_if_overrides.natural_mortality", 0.15)

    def answer(table):
        lengths.growth.cache_clear()
        return lengths.analyse(table).headline

    command = [sys.executable, "-m", "fishidx_core", "lengths", path]
    baseline, _ = timed(lambda: pd.read_csv(path), 3)
    for name, call in {
        "growth and Z, once read": lambda: answer(table),
        "the file to Z, in Python": lambda: answer(read_file("lengths", path)),
        "the file to Z, by the command": lambda: subprocess.run(command, check=True, capture_output=True),
        "a drop on Home, as ages and lengths": lambda: read_stock(path),
        "What if, at another size": lambda: WHAT_IF.study(
            work.changed("what_if.option", FishingOption(size=next(sizes)))
        ),
    }.items():
        seconds, _ = timed(call, 3)
        yield {
            "fish": fish,
            "work": name,
            "seconds": seconds,
            "÷ plain parse": round(seconds / baseline),
            "target": TARGET,
        }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        show([row for fish in (2_000, 500_000) for row in rows(fish, folder)])
