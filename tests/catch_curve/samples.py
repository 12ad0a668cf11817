"""Small tables of ages for the tests."""

from pathlib import Path

import numpy as np
import pandas as pd

from fishidx_core.catch_curve.sample import pooled, series
from fishidx_core.data import from_frame, read_file

CASES = Path(__file__).parent.parent / "cases"


def counts(values, **more):
    """From age 1."""
    return from_frame("ages", pd.DataFrame({"age": range(1, len(values) + 1), "count": values, **more}))


def by_year(samples, **more):
    return from_frame("ages", pd.concat(counts(values, year=year, **more).frame for year, values in samples.items()))


def exact(z, ages, first=10_000, plus=False):
    fish = first * np.exp(-z * np.arange(ages))
    fish[-1] /= -np.expm1(-z) if plus else 1
    return fish.round()


def pick_sample(table, year=None, pooled_years=1):
    return pooled(series(table, year), pooled_years)


def case(name):
    return read_file("ages", CASES / name)


def said(analysis):
    """Every warning and note."""
    found = analysis.findings
    return [*(caution.text for caution in found.warnings), *found.notes]


def warning_with(analysis, words):
    (found,) = (caution for caution in analysis.findings.warnings if words in caution.text)
    return found
