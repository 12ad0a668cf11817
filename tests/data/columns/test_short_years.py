import pytest

from fishidx_core import InputError
from tests.data.helpers import asked, csv, read


def indexed(years):
    return csv("year,index", [(year, 40.5 + at) for at, year in enumerate(years.split())])


@pytest.mark.parametrize(
    "years",
    ["98 99 00 01", "98 99 0 1", "98 99 100 101", "98 99 2000 2001", "98/99 99/00 00/01 01/02", "'98 '99 '00 '01"],
)
def test_years_that_pass_99_need_no_question(years):
    table = read("indices", indexed(years))
    assert table.frame[["year", "value"]].to_numpy().tolist() == [[1998 + at, 40.5 + at] for at in range(4)]
    assert "were read as 1998" in " ".join(table.notes)


def test_small_numbers_may_be_of_this_century_or_count_the_years():
    assert asked("indices", indexed("05 06 08")).outcome.frame["year"].tolist() == [2005, 2006, 2008]
    assert read("indices", indexed("1 2 4"), first_year=1980).frame["year"].tolist() == [1980, 1981, 1983]


def test_numbers_far_apart_may_not_be_years():
    assert asked("indices", indexed("60 75 90")).doubts[0].option == "first_year"


def test_one_short_year_among_full_ones_is_a_slip():
    with pytest.raises(InputError, match=r"Row 3.*“20”"):
        read("indices", indexed("2018 20 2020"))


@pytest.mark.parametrize(
    "text",
    [
        ",1,2\n98,9,4\n99,8,3\n00,7,2",
        "age,98,99,00\n1,9,8,7\n2,4,3,2",
        "yy,age,value\n98,1,9\n98,2,4\n99,1,8\n99,2,3\n0,1,7\n0,2,2",
    ],
    ids=["no header", "across", "an unknown header"],
)
def test_short_years_that_nothing_calls_years_are_proposed(text):
    frame = asked("cpue", text).outcome.frame
    assert frame.query("age == 2")[["year", "cpue"]].to_numpy().tolist() == [[1998, 4], [1999, 3], [2000, 2]]


@pytest.mark.parametrize("text", ["Catch\n1 2\n99 00\n1 2\n1\n9 4\n8 3", "T\n101\nA\n99 0\n1 1 0 1\n1 2\n1 9 4\n1 8 3"])
def test_in_lowestoft_files(text):
    assert read("ages", text).frame["year"].tolist() == [1999, 1999, 2000, 2000]
