"""The headline's figure, its ranges and its change, against values worked out another way."""

import numpy as np
import pytest

from fishidx_core.year_class import death_rates
from tests.year_class.stocks import fished, now, surveys, warned


@pytest.fixture(scope="module")
def both():
    stock = fished(f_change=2.5)
    return stock, now(stock.cpue().frame, stock.catch().frame, natural_mortality=stock.m)


def test_the_headline_is_the_mean_of_the_last_five_years_and_near_the_truth(both):
    stock, result = both
    last = result.data.years[1] - 1
    for headline, z, allowance in (
        (result.headline, result.catch_fit.deaths, 0.2),
        (result.surveys_headline, result.surveys_fit.solved.mortality, 0.3),
    ):
        five = (z.years > last - 5) & (z.years <= last)
        se = np.sqrt(z.covariance[np.ix_(five, five)].sum()) / 5
        assert headline.years == (last - 4, last)
        assert headline.estimate == pytest.approx(z.values[five].mean())
        assert headline.estimate == pytest.approx(stock.true_z(headline.years), rel=0.12)
        for limits, extra in (((headline.lower, headline.upper), allowance), (headline.sampling, 0)):
            reach = 1.96 * np.hypot(se / headline.estimate, extra)
            assert limits == pytest.approx(headline.estimate * np.exp([-reach, reach]), rel=1e-4)


def test_each_year_has_the_same_kind_of_range_and_any_years_can_be_averaged(both):
    _, result = both
    table, (first, last) = result.by_year().set_index("year"), result.years
    one = result.mortality_over((last, last + 9))
    assert (one.years, [one.estimate, one.lower, one.upper]) == ((last, last), pytest.approx(table.loc[last].tolist()))
    assert result.mortality_over((1900, first + 2)).estimate == pytest.approx(table["Z"][:3].mean())
    assert result.mortality_over((1900, first - 1)) is None


def test_z_and_f_are_the_whole_stocks(both):
    stock, result = both
    whole, z = result.catch_fit.solved, result.catch_fit.deaths.table()
    assert result.fishing == whole.fishing
    yearly = result.by_year().set_index("year")["Z"]
    np.testing.assert_allclose(yearly, whole.series("fishing")["estimate"][yearly.index] + stock.m)
    np.testing.assert_allclose(z["se"] / z["estimate"], whole.fit.logs("deaths")["se"])
    at_age = whole.fit.equations.fishing(whole.fit.unknowns)[-2]
    np.testing.assert_allclose(whole.selectivity * result.fishing.estimate, at_age)


def test_the_change_is_from_the_five_years_before(both):
    _, result = both
    z, change = result.surveys_fit.solved.mortality, death_rates.change(result, result.surveys_fit)
    weights = np.r_[[-0.2] * 5, [0.2] * 5]
    assert (change.z_before, change.z_after) == pytest.approx([z.values[-10:-5].mean(), z.values[-5:].mean()])
    assert change.se == pytest.approx(np.sqrt(weights @ z.covariance[-10:, -10:] @ weights))


def test_the_chances_of_a_change_are_the_normal_tables():
    change = death_rates.Change((2000, 2004), (2005, 2009), 0.5, 0.6, 1, 0.05)
    assert change.chance_above() == pytest.approx(0.97725, abs=1e-5)
    assert change.chances() == pytest.approx([0.84134, 0.15731, 0.00135], abs=1e-5)


def test_a_z_that_may_be_nothing_has_a_range_from_nothing():
    result = now(surveys(2, z=0.15, errors=(0.6,), years=6, ages=4, caught=()))
    (z, lower, upper), headline = death_rates.mean_z(result.lead, result.years, ("F0", 4)), result.headline
    assert lower < 0 < z
    assert (headline.lower, headline.upper) == pytest.approx((0, upper * np.exp(1.96 * 0.3)), rel=1e-4)
    assert warned(result, "no deaths at all")
