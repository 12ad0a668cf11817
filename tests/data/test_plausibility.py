import re

import numpy as np
import pandas as pd
import pytest

from fishidx_core.data import from_frame
from fishidx_core.data.table import SCHEMAS

YEARS, AGES = np.arange(2000, 2015), np.arange(1, 7)
BY_AGE = {
    "indices": (500 * 0.5**AGES, 0.5),
    "cpue": (500 * 0.5**AGES, 0.5),
    "ages": (500 * 0.5**AGES, 0.5),
    "weights": (0.1 * AGES**2, 0.08),
    "natural_mortality": (0.002 / AGES, 0.05),
}
"""Simulated means, and the SD of their logs."""


def cautions(kind, factors, seed=0):
    """`factors` is shaped as years by ages, or can be broadcast so."""
    (means, sd), schema = BY_AGE[kind], SCHEMAS[kind]
    values = means * factors * np.random.default_rng(seed).lognormal(0, sd, (len(YEARS), len(AGES)))
    frame = pd.DataFrame(
        {"year": YEARS.repeat(len(AGES)), "age": np.tile(AGES, len(YEARS)), schema.value: values.ravel()}
    )
    return from_frame(kind, frame.assign(**{schema.name or "unused": "Trawl"})).cautions


@pytest.mark.parametrize("kind", BY_AGE)
@pytest.mark.parametrize(
    ("years", "factor", "words"),
    [
        ([2013, 2014], 1000, "in 2013–2014 are about (.*) times"),
        ([2000, 2001, 2002], 0.001, "in 2000–2002 are about 1/(.*) of those"),
        ([2007], 1000, "in 2007 are about (.*) times"),
    ],
    ids=["late", "early", "one year"],
)
def test_a_change_of_unit_is_named_with_its_years(kind, years, factor, words):
    (caution,) = cautions(kind, np.where(np.isin(YEARS, years), factor, 1)[:, None])
    assert 700 <= int(re.search(words, caution)[1].replace(",", "")) <= 2000


def test_a_huge_year_class_or_a_collapse_is_no_change_of_unit():
    year_class = np.where(YEARS[:, None] - AGES == 2004, 1000, 1)
    collapse = np.geomspace(1, 1e-4, len(YEARS))[:, None]
    for seed in range(10):
        assert cautions("cpue", year_class, seed) == cautions("cpue", collapse, seed) == []


def test_an_index_of_recruits_may_leap_every_year():
    for seed in range(20):
        values = np.random.default_rng(seed).lognormal(5, 1.8, len(YEARS))
        assert not from_frame("indices", pd.DataFrame({"index": "A", "year": YEARS, "value": values})).cautions, seed


@pytest.mark.parametrize("kind", ["weights", "cpue"])
def test_one_value_in_another_unit(kind):
    (caution,) = cautions(kind, np.where((YEARS[:, None] == 2003) & (AGES == 2), 1000, 1))
    assert "age 2 in 2003" in caution


def test_a_short_index_and_its_cvs():
    frame = pd.DataFrame({"index": "A", "year": YEARS[:3], "value": [30, 35, 33_000], "cv": [20, 0.2, 0.21]})
    values, cvs = from_frame("indices", frame).cautions
    assert values.startswith("The values for “A” in 2002 are about 1,000 times")
    assert cvs.startswith("The CVs for “A” in 2000 are about 100 times")
