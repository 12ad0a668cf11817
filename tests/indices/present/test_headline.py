"""The answer that the page leads with."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, indices
from fishidx_core.data import from_frame
from fishidx_core.indices import Settings
from fishidx_core.indices.change import change_in
from fishidx_core.topics import INDICES
from testbed import simulated
from testbed.fishery import Fishery, true_change
from tests.indices.helpers import case, study_of


@pytest.fixture(scope="module")
def halving():
    sizes = [16, 16, 16, 8, 8, 4, 4, 4, 2, 2, 2]
    values = np.outer([1, 5, 9], sizes) * np.random.default_rng(3).lognormal(0, 0.002, (3, 11))
    return simulated.index_frame(values, cv=0.01)


def test_the_recent_change_and_the_long_view(halving):
    analysis = indices.analyse(halving)
    headline = analysis.headline
    assert (analysis.method, headline.years) == ("random-walk", (2008, 2010))
    assert headline.sentence.startswith("In 2008–2010 the stock was about 50% smaller than in 2005–2007")
    assert headline.sentence.endswith("The chance of a fall is over 99%.")
    assert headline.estimate == pytest.approx(analysis.trend.recent_change(3)[2])
    assert not analysis.findings.aside
    assert "Long view: 87% smaller than in 2000–2002. ICES two-over-three: 0.60" in " ".join(analysis.findings.notes)


def test_the_allowance_is_that_of_a_wandering_catchability(halving):
    headline = indices.analyse(halving, None, Settings(allowance=0.07, exponent_sd=0)).headline
    assert headline.sampling == pytest.approx((0.5, 0.5), abs=0.01)
    # The steps between the two periods count by 1/3, 2/3, 1, 2/3 and 1/3.
    assert np.log(headline.upper / headline.lower) == pytest.approx(2 * 1.96 * 0.07 * np.sqrt(19 / 9), rel=0.05)
    assert indices.analyse(halving, None, Settings().as_published()).headline.sampling is None


def test_the_range_grows_with_the_size_of_the_change(halving):
    analysis = indices.analyse(halving, None, Settings(allowance=0, exponent_sd=0.2))
    assert analysis.change.limits == pytest.approx(0.5 ** np.array([1.392, 0.608]), rel=0.02)
    assert analysis.long_view.limits == pytest.approx(0.125 ** np.array([1.392, 0.608]), rel=0.04)
    first = analysis.combined.iloc[0]
    assert (first["lower"], first["upper"]) == pytest.approx(first["estimate"] ** np.array([0.608, 1.392]), rel=0.01)
    flat = indices.analyse(halving, None, replace(analysis.settings, compared=((2000, 2000), (2002, 2002))))
    assert flat.change.limits == pytest.approx(flat.change.sampling_limits, rel=0.001)


def test_the_range_holds_when_the_surveys_swing_more_or_less_than_a_lively_stock():
    held, random = [], np.random.default_rng(1)
    for seed in range(40):
        stock = Fishery(seed, years=12, z=0.8, recruitment_sd=1.3).biomass[:-1]
        values = stock.to_numpy() ** random.uniform(0.6, 1.5) * random.lognormal(0, 0.1, (2, 12))
        table = simulated.index_frame(values, stock.index[0], cv=0.1)
        today = indices.analyse(table, None, Settings(draws=400, extra_variance="none", drift=False))
        earlier = replace(today.trend, log_draws=today.trend.sampling_draws).allowing(
            Settings(allowance=0.07, exponent_sd=0)
        )
        both = today.change, change_in(earlier, today.change.periods)
        truth = true_change(stock, stock.index[-3:], stock.index[-6:-3])
        held.append([change.limits[0] < truth < change.limits[1] for change in both])
    default, by_wandering_alone = np.mean(held, axis=0)
    assert default >= 0.95 > 0.88 > by_wandering_alone


@pytest.mark.parametrize(("f_change", "word"), [(4, "smaller"), (0.25, "larger")])
def test_indices_at_age_with_weights_answer_for_the_stock_unless_year_classes_are_asked_for(f_change, word):
    stock = Fishery(1, f_change=f_change, course="step", z=0.5, recruitment_sd=0.1, year_sd=0.03, cv=0.1, domed=False)
    study = study_of(stock.indices_at_age(), recent_years=6)
    assert study.analysis.subject == "year classes" and "add weights" in study.findings().aside
    weighed = INDICES.study(study.work.using("stock_weights", stock.survey_weights()))
    trend, truth = weighed.analysis.headline, true_change(stock.biomass, range(2019, 2025), range(2013, 2019))
    assert "weight of fish" in trend.sentence and f"{word} than in 2013–2018" in trend.sentence
    assert trend.estimate == pytest.approx(truth, rel=0.1)
    table, settings = stock.indices_at_age(), Settings(recent_years=6)
    assert indices.analyse(table, None, settings, weights=stock.survey_weights()).headline == trend
    classes = INDICES.study(weighed.work.changed("indices.by_year_class", True)).analysis.headline
    assert classes == indices.analyse(table, None, settings).headline
    assert classes.sentence.startswith("The year classes")


def test_maturity_gives_the_spawners_of_the_surveys_that_reach_them():
    """The young halve while the old double."""
    rows = [
        (name, year, age, (2.0 if age == 3 else 0.5) ** (year > 2002) * 100 / age**3)
        for name, ages in (("All ages", (1, 2, 3)), ("Young fish", (1, 2)))
        for year in range(2000, 2006)
        for age in ages
    ]
    table = from_frame("indices", pd.DataFrame(rows, columns=["index", "year", "age", "value"]))
    weights = from_frame("weights", pd.DataFrame({"age": [1, 2, 3], "weight": [1.0, 2.0, 3.0]}))

    def analysed(*shares):
        maturity = from_frame("maturity", pd.DataFrame({"age": [1, 2, 3], "maturity": shares}))
        return indices.analyse(table, weights=weights, maturity=maturity)

    spawners = analysed(0, 0.2, 1)
    assert spawners.headline.estimate == pytest.approx((5 * 0.5 + 100 / 9 * 2) / (5 + 100 / 9))
    assert "weight of spawners" in spawners.headline.sentence
    assert "Left out Young fish: too young to measure the spawners." in spawners.findings.notes
    assert analysed(0, 0.1, 0.3).subject == "weight"


@pytest.mark.parametrize(("empty", "falls"), [({"A": 1}, False), ({"A": 1, "B": 1}, True), ({"A": 2}, True)])
def test_one_surveys_lone_year_of_zeros_is_a_year_that_it_missed(empty, falls):
    cells = [(name, year, age) for name in "AB" for year in range(2000, 2008) for age in (1, 2, 3)]
    rows = [(name, year, age, 10.0 * (year < 2008 - empty.get(name, 0))) for name, year, age in cells]
    table = from_frame("indices", pd.DataFrame(rows, columns=["index", "year", "age", "value"]))
    study = study_of(table, by_year_class=False)
    assert bool(study.analysis.problem.rows["value"].eq(0).any()) is falls
    assert any("as if it was not run" in note for note in study.findings().notes) is not falls


def test_a_table_by_year_class_says_nothing_of_the_stock():
    assert study_of(case("13_rct3")).analysis.subject == "year classes"


def test_the_user_chooses_the_years_compared(halving):
    headline = indices.analyse(halving, None, Settings(compared=((2000, 2001), (2003, 2004)))).headline
    assert headline.sentence.startswith("In 2003–2004 the stock was about 50% smaller than in 2000–2001")
    with pytest.raises(InputError, match="no value in 1990–1991"):
        indices.analyse(halving, None, Settings(compared=((1990, 1991), (2003, 2004))))
    with pytest.raises(InputError, match="ends before"):
        indices.analyse(halving, None, Settings(compared=((2000, 2005), (2003, 2008))))


def test_case_10b_a_single_index():
    analysis = indices.analyse(case("10b_single_index"))
    assert analysis.headline.sentence.startswith("In 2018–2020 the stock was about 50% larger than in 2015–2017")
    assert analysis.ratio.ratio == pytest.approx(150 / (350 / 3))
    assert analysis.combined["estimate"].between(90, 160).all()
    assert 1 < indices.analyse(analysis.table, None, Settings(smoothed_change=True)).headline.estimate < 1.4


def test_case_13_is_of_year_classes():
    analysis = indices.analyse(case("13_rct3"))
    assert analysis.headline.sentence.startswith("The year classes of 2018–2020 were about 3.")
    assert (analysis.method, analysis.ratio) == ("multiplicative", None)


def test_one_index_has_the_sampling_range_of_its_cvs():
    table = simulated.index_frame(np.exp(np.random.default_rng(1).normal(0, 0.3, (1, 12))), cv=0.3)
    analysis = indices.analyse(table, None, Settings(extra_variance="none", drift=False))
    lower, upper = analysis.change.sampling_limits
    three_years_against_three = np.sqrt(np.log(1 + 0.3**2) * (1 / 3 + 1 / 3))
    assert np.log(upper / lower) / (2 * 1.96) == pytest.approx(three_years_against_three, rel=0.06)
