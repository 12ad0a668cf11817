"""What the index tests share."""

import numpy as np
import pandas as pd

from fishidx_core.data import from_frame, read_file
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.topics import INDICES
from fishidx_core.topics.workspace import Workspace
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"


def case(name, kind="indices"):
    return read_file(kind, CASES / f"{name}.csv")


def study_of(table, **settings):
    """As the page has it."""
    work = Workspace().using("indices", table)
    for name, value in settings.items():
        work = work.changed(f"indices.{name}", value)
    return INDICES.study(work)


def series_from(values, cv=0.2):
    """Without the table and the fit that `analyse` would make. The values are shaped (index, year)."""
    names, years = [f"I{number}" for number in range(len(values))], 2000 + np.arange(values.shape[1])
    return Series(names, years, np.log(values), np.full(values.shape, cv), "year", names, np.zeros(len(names), int))


def surveys_at_age(logs):
    """From logs shaped (survey, year, age): surveys S0, S1…, from 2000 and from age 1."""
    surveys, years, ages = logs.shape
    cells = [[f"S{number}" for number in range(surveys)], range(2000, 2000 + years), range(1, ages + 1)]
    frame = pd.MultiIndex.from_product(cells, names=["index", "year", "age"]).to_frame(index=False)
    return from_frame("indices", frame.assign(value=np.exp(logs).ravel()), "simulated")


def along_cohorts(sizes, years, ages):
    """Year classes' log sizes, the oldest first, laid out by year and age."""
    return sizes[np.subtract.outer(np.arange(years), np.arange(ages)) + ages - 1]


def values_of(table):
    return table.frame.pivot(index="index", columns="year", values="value").to_numpy(copy=True)


def quick(method, **settings):
    return Settings(method, draws=160, **settings)


def warnings_of(analysis):
    return [caution.text for caution in analysis.findings.warnings]
