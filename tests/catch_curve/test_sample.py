import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, catch_curve
from fishidx_core.catch_curve import Settings, analyse, compare_years
from fishidx_core.data import from_frame
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE
from tests.catch_curve.samples import by_year, case, counts, exact, pick_sample


def with_a_strong_class(years):
    return by_year({year: exact(0.4, 14, 300) * np.where(np.arange(1, 15) == year - 2014, 4, 1) for year in years})


def test_pooling_averages_shares_within_the_years_and_the_source():
    ours = by_year({2015: [1, 1, 98], 2018: [80, 20, 0], 2020: [400, 400, 200], 2021: [0, 5, 5]}, source="a").frame
    table = from_frame("ages", pd.concat([ours, counts([9, 0, 0], year=2019, source="b").frame]))
    pooled = pick_sample(table, 2020, pooled_years=5)
    assert (pooled.years, pooled.label) == ((2018, 2020), "2018–2020 a")
    assert pooled.amounts / pooled.amounts.sum() == pytest.approx([0, 0.6, 0.3, 0.1])
    assert pooled.fish_from(0) == pytest.approx(2**2 / (1 / 100 + 1 / 1000))


def test_the_youngest_plus_group_rules():
    plain = counts([40, 30, 20, 10], year=2000).frame.assign(plus_group=False)
    shorter = counts([50, 30, 20], year=2001, plus_group=[False, False, True]).frame
    pooled = pick_sample(from_frame("ages", pd.concat([plain, shorter])), pooled_years=2)
    assert (pooled.plus_age, pooled.amounts.tolist()) == (3, [0, 90, 60, 50])


def test_stated_sample_sizes_rule_and_add_up_when_pooled():
    shares = np.array([0.5, 0.25, 0.15, 0.1])
    table = by_year({2000: shares, 2001: shares}, effective_n=200 * shares[::-1].cumsum()[::-1])
    assert pick_sample(table).counts_from(2) == pytest.approx([50, 30, 20])
    assert pick_sample(table, pooled_years=2).counts_from(2) == pytest.approx([100, 60, 40])


def test_pooled_years_have_no_strong_class_and_a_narrower_range():
    table = with_a_strong_class(range(2016, 2021))
    one, five = analyse(table, Settings(pooled_years=1)), analyse(table, Settings(pooled_years=5))
    assert (one.data.anomalies, five.data.anomalies) == ((6,), ())
    assert (one.data.sample.when, five.data.sample.when) == ("2020", "2016–2020")
    assert np.ptp(five.headline.sampling) < np.ptp(one.headline.sampling)
    with pytest.raises(InputError, match="years in common"):
        compare_years(five, "Case 1, Dirichlet", (2017, None))


@pytest.mark.parametrize(("years", "pooled"), [((2016, 2018, 2020), True), ((2015, 2018, 2020), False)])
def test_the_page_starts_pooled_with_three_samples_in_five_years(years, pooled):
    study = CATCH_CURVE.study(Workspace().using("age_samples", with_a_strong_class(years)))
    assert study.analysis.data.sample.is_pooled == pooled


def test_proportions_with_a_sample_size_are_as_good_as_counts():
    fish = np.array([400, 250, 150, 90, 60, 30, 20])
    proportions = counts(fish / 1000)
    assert "needs counts" in catch_curve.classic_estimates(pick_sample(proportions))["note"].iloc[-1]
    sized = catch_curve.analyse(proportions, Settings(sample_size=1000))
    pd.testing.assert_frame_equal(sized.comparison, catch_curve.analyse(counts(fish)).comparison, atol=1e-5)


def test_fish_aged_by_length_class_give_the_true_z():
    analysis = analyse(case("07_length_stratified.csv"))
    assert analysis.headline.estimate == pytest.approx(0.5, rel=0.1)
    assert analysis.data.fish == pytest.approx(analysis.table.frame["effective_n"].iloc[0])
