"""Home's two death rates."""

import math
from functools import cache
from html import unescape

import pytest

from fishidx_core.data import from_frame
from fishidx_core.display.results import Headline
from fishidx_core.record import Workspace
from fishidx_core.record.report import report
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.topics.death_rates import agreement, compare_death_rates
from fishidx_core.topics.topic import directly
from testbed.fishery import Fishery


@pytest.mark.parametrize(
    ("catch_curve", "words", "doubtful"),
    [
        ((0.55, 0.4, 0.8), "agree within their ranges: 42 in 100 died each year by the catch curve, and 39 by", False),
        ((0.8, 0.45, 1.2), "differ, though their ranges overlap: 55 in 100", True),
        ((1.0, 0.8, 1.3), "may miss old fish. Check that a and b are of one stock.", True),
        ((0.2, 0.1, 0.25), "may be weaker", True),
        ((0.5, math.nan, math.nan), "for want of a range", False),
        ((-0.1, -0.3, 0.1), "no fall with age", True),
    ],
)
def test_the_two_death_rates_are_compared_by_their_ranges(catch_curve, words, doubtful):
    years = 2016, 2020
    verdict = agreement(Headline(*catch_curve, years, ""), Headline(0.5, 0.3, 0.7, years, ""), ["a", "b"])
    assert words in verdict.sentence
    assert verdict.doubtful is doubtful


def stock_whose_fishing_was_cut(sample_year, surveyed_from=0):
    stock = Fishery(1, z=0.6, f_change=0.25, course="step", domed=False, years=30, cv=0.15, fish=1500)
    ages = from_frame("ages", stock.age_samples(30).frame.query("year <= @sample_year"))
    cpue = from_frame("cpue", stock.cpue().frame.query("year >= @surveyed_from"))
    return stock, Workspace().using("age_samples", ages).using("surveys", cpue)


def test_an_old_sample_is_compared_with_the_deaths_of_its_own_years_on_home_and_in_the_report():
    (stock, work), run = stock_whose_fishing_was_cut(2014), cache(directly)
    verdict = compare_death_rates(work, run)
    curve, classes = verdict.rates
    assert classes.years == curve.years
    assert curve.years[0] < 2010 and curve.years[1] == 2014
    assert f"speaks of {curve.years[0]}–2014" in verdict.sentence
    assert classes.estimate == pytest.approx(stock.true_z(curve.years), rel=0.15)
    assert classes.estimate > 1.5 * YEAR_CLASS.study(work, run).analysis.headline.estimate
    assert not verdict.doubtful
    both = work.changed("display.report_topics", ("catch_curve", "year_class"))
    assert verdict.sentence in unescape(report(both, run))


def test_death_rates_of_different_years_are_not_compared():
    verdict = compare_death_rates(stock_whose_fishing_was_cut(2014, surveyed_from=2013)[1], directly)
    assert verdict.rates == ()
    assert "The surveys cover 2013–2024, so the two are not compared." in verdict.sentence
