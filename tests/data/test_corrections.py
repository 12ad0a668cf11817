import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import from_frame
from fishidx_core.data.corrections import as_cells, corrected
from tests.data.helpers import read

TABLE = read("cpue", "fleet,year,age,cpue\nA,2020,1,5\nA,2020,2,3")


def typing(text, column="cpue"):
    cells = as_cells(TABLE)
    cells.loc[1, column] = text
    return corrected(TABLE, cells)


@pytest.mark.parametrize(
    ("text", "value"),
    [("8,7", 8.7), (" 8.7 ", 8.7), ("1 234,5", 1234.5), ("1,234.5", 1234.5), ("1.234", 1.234), ("20%", 0.2)],
)
def test_a_typed_number_is_read_as_in_a_file(text, value):
    assert typing(text).frame["cpue"].tolist() == [5, value]


def test_so_are_years_ages_and_gaps():
    assert typing("2021/22", "year").frame["year"].tolist() == [2020, 2021]
    assert typing("2+", "age").frame["plus_group"].tolist() == [False, True]
    assert [len(typing(text).frame) for text in ("NA", "", None, "-9")] == [1] * 4


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("1,234", "cpue", "could mean 1234 or 1.234"),
        ("8..7", "cpue", "expected a number"),
        ("-8,7", "cpue", "-8.7 is negative"),
        ("2,5", "age", "whole age"),
        ("202", "year", "expected a year"),
    ],
)
def test_any_other_is_refused_with_its_place(text, column, words):
    with pytest.raises(InputError, match=f"[Rr]ow 2, column “{column}”: .*{words}"):
        typing(text, column)


def test_nothing_is_corrected_unless_a_value_differs():
    assert typing("3,0") is TABLE
    values = np.random.default_rng(1).lognormal(0, 12, 50)
    frame = pd.DataFrame({"index": "007", "year": range(1970, 2020), "value": values, "cv": [0.2, None] * 25})
    table = from_frame("indices", frame.assign(age=[3, None] * 25, plus_group=[True, False] * 25))
    with_an_empty_row = as_cells(table).reindex(range(51))
    assert corrected(table, with_an_empty_row) is table
