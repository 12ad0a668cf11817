import pytest

from fishidx_core.errors import require
from fishidx_core.statistics.retrospective import retrospective


def test_the_data_end_in_each_of_the_five_years_before_the_last_that_can_be_fitted():
    def refit(year):
        require(year != 2016, "Too few fish.")
        return 1.2 * year, 0, 0, year

    found = retrospective([2020, 2010, 2012, 2012, 2014, 2016, 2018, 2019], refit, "Z", "")
    assert [answer.last_year for answer in found.answers] == [2019, 2018, 2014, 2012]
    assert found.rho == pytest.approx(0.2)
    assert found.peels == found.answers, "the released name"
