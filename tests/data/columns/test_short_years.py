import pytest

from fishidx_core import InputError
from tests.data.helpers import asked, csv, read


def indexed(years):
    return csv("year,index", [(year, 40.5 + at) for at, year in enumerate(years.split())])


@pytest.mark.parametrize(
    "years", ["98 99 00 01", "98 99 0 1", "98 99 2000 2001", "98/99 99/00 00/01 01/02", "'98 '99 '00 '01"]
)
def test_years_that_pass_99_need_no_question(years):
    table = read("indices", indexed(years))
    assert table.frame[["year", "value"]].to_numpy().tolist() == [[1998 + at, 40.5 + at] for at in range(4)]
    assert "were read as 1998" in " ".join(table.notes)


def test_small_numbers_may_be_of_this_century_or_count_the_years():
    assert asked("indices", indexed("05 06 08")).outcome.frame["year"].tolist() == [2005, 2006, 2008]
    assert read("indices", indexed("1 2 4"), first_year=1980).frame["year"].tolist() == [1980, 1981, 1983]


def test_one_short_year_among_full_ones_is_a_slip():
    with pytest.raises(InputError, match=r"Row 3.*“20”"):
        read("indices", indexed("2018 20 2020"))
