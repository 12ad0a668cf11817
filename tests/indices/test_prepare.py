"""From a table to the series that is combined."""

import numpy as np
import pytest

from fishidx_core import InputError, indices
from fishidx_core.data import from_frame
from fishidx_core.data.reader import read_contents
from fishidx_core.indices import Settings
from testbed import simulated
from tests.indices.helpers import case, quick, surveys_at_age, values_of, warnings_of


def test_the_assumed_cv(table):
    plain = simulated.index_frame(values_of(table))
    assumed = indices.analyse(plain, None, quick("level", default_cv=0.1))
    assert "start from 0.1" in assumed.problem.cv_note
    assert assumed.combined.equals(indices.analyse(table, None, quick("level")).combined)


def test_a_second_file_of_standard_errors(table):
    errors = from_frame("cvs", table.frame.assign(cv=0.1 * table.frame["value"]))
    analysis = indices.analyse(simulated.index_frame(values_of(table)), errors, quick("level", cv_file_holds="se"))
    np.testing.assert_allclose(analysis.series.cvs, 0.1)
    with pytest.raises(InputError, match="matches no index"):
        indices.analyse(table, read_contents("cvs", [("cv.csv", b"year,Other\n2000,0.1")]))


def test_zeros_and_a_one_value_index_are_left_out_with_notes(table):
    values = values_of(table)
    values[0, 3], values[4, 1:] = 0, np.nan
    analysis = indices.analyse(simulated.index_frame(values), None, Settings(zeros="omit"))
    assert "I0 is zero in year 2003" in analysis.findings.notes[0]
    assert "Left out I4" in analysis.findings.notes[1]
    values[0, 3] = np.nan
    assert analysis.combined.equals(indices.analyse(simulated.index_frame(values[:4])).combined)


def test_case_10a_matches_a_cv_file_by_position():
    analysis = indices.analyse(case("10a_cpue"), case("10a_se", "cvs"))
    np.testing.assert_allclose(analysis.series.cvs, [[0.2] * 5, [0.3] * 5])
    assert "matched by position: “Joint_early” for “LL_early”" in analysis.findings.notes[0]


@pytest.mark.parametrize(
    ("header", "south", "north"),
    [("b,a", 0.1, 0.4), ("NORTH,south", 0.4, 0.1), ("South,Other", 0.1, 0.4), ("North,Other", 0.05, 0.1)],
)
def test_cv_columns_go_by_name_and_then_by_the_files_own_order(header, south, north):
    values = "year,South,North\n" + "".join(f"{2000 + year},{10 + year},{30 - year}\n" for year in range(5))
    cvs = f"year,{header}\n" + "".join(f"{2000 + year},0.1,0.4\n" for year in range(5))
    tables = (read_contents(kind, [("file.csv", text.encode())]) for kind, text in (("indices", values), ("cvs", cvs)))
    series = indices.analyse(*tables).series
    assert dict(zip(series.names, series.cvs[:, 0], strict=True)) == {"South": south, "North": north}


def test_each_surveys_three_youngest_ages_are_the_default():
    frame = surveys_at_age(np.random.default_rng(1).normal(0, 0.3, (2, 12, 6))).frame
    frame.loc[(frame["index"] == "S1") & (frame["age"] == 1), "value"] = 0
    table = from_frame("indices", frame)
    assert indices.analyse(table).series.names == ["S0 1", "S0 2", "S0 3", "S1 2", "S1 3", "S1 4"]
    assert len(indices.analyse(table, None, Settings().as_published()).series.names) == 11
    assert indices.analyse(table, None, Settings(ages=(5, 6), left_out=("S0",))).series.names == ["S1 5", "S1 6"]


def test_added_numbers_are_named_and_weights_turn_them_into_biomass():
    numbers = np.tile([100.0, 10], (2, 8, 1))
    numbers[:, 5:, 0] = 540
    table, settings = surveys_at_age(np.log(numbers)), Settings(by_year_class=False, default_cv=0.01)
    counted = indices.analyse(table, None, settings)
    assert "number of fish, all ages added, was about 5.0 times as large" in counted.headline.sentence
    assert "Give weights at age" in warnings_of(counted)[0]
    weights = simulated.weight_table(np.tile([0.1, 10], (7, 1)), first_age=1)
    weighed = indices.analyse(table, None, settings, weights=weights)
    assert "weight of fish, all ages added, was about 40% larger" in weighed.headline.sentence
    assert any("Weights are missing in 2007" in note for note in weighed.findings.notes)
    with pytest.raises(InputError, match="share no year and age"):
        indices.analyse(table, None, settings, weights=simulated.weight_table(np.ones((3, 2)), 1950))
