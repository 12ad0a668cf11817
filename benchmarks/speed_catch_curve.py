"""How long the catch curve's answer and forward validation take, beside the paper's twelve fits in the same run.

Run `python -m benchmarks.speed_catch_curve`.
"""

from collections.abc import Iterator
from itertools import count

from benchmarks.common import need_reference_data, show, timed
from fishidx_core import catch_curve
from fishidx_core.data import read_file, sample
from testbed import reference

VALIDATION_TARGET = 1.0


def rows() -> Iterator[dict[str, object]]:
    baseline, _ = timed(lambda: catch_curve.analyse(reference.quillback(), reference.QUILLBACK_2004).cases)
    yield {"data": "quillback", "work": "the paper's twelve fits", "seconds": baseline, "ratio": 1.0}
    fresh = (catch_curve.Settings(seed=seed) for seed in count(1))  # Earlier samples' fits are kept for each seed.
    tables = {
        "quillback": reference.quillback(),
        "simulated stock": sample("simulated_ages"),
        "Georges Bank haddock": read_file("ages", reference.DATA / "stocks" / "GBhaddock" / "cn.dat"),
    }
    for name, table in tables.items():
        for work, call, target in (
            ("the page's answer", lambda table=table: catch_curve.analyse(table).headline, None),
            ("forward validation", lambda table=table: catch_curve.validate(table, next(fresh)), VALIDATION_TARGET),
        ):
            seconds, _ = timed(call, 3)
            yield {"data": name, "work": work, "seconds": seconds, "ratio": seconds / baseline, "target": target}


if __name__ == "__main__":
    need_reference_data()
    show(list(rows()))
