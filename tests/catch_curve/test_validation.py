import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core.catch_curve import Design, Settings, analyse, validate
from fishidx_core.catch_curve.validation import AGED_FORWARD, LAST_SAMPLE
from fishidx_core.cli import main
from tests.catch_curve.samples import by_year, counts, exact

YEARS = (2010, 2012, 2013)
DESIGN = Design(youngest_age=1, full_selection_age=0, min_proportion=0.01)
"""With no selectivity, which halves the fitting."""


def stock(years):
    """The year class of 2003 is five times the rest."""
    random, ages = np.random.default_rng(2), np.arange(1, 26)
    return {year: random.poisson(exact(0.3, 25, 600) * np.where(year - ages == 2003, 5, 1)) for year in years}


@pytest.fixture(scope="module")
def validation():
    return validate(by_year(stock(YEARS)), Settings(design=DESIGN, pooled_years=1))


@pytest.mark.parametrize("pooled_years", [1, 5])
def test_changing_the_future_leaves_past_forecasts_alone(pooled_years):
    samples = {2010: [90, 300, 160, 70, 45, 30], 2011: [70, 250, 200, 80, 30, 35], 2012: [80, 280, 150, 99, 40, 20]}
    before = validate(by_year(samples), Settings(pooled_years=pooled_years)).forecasts
    # Marks made on the latest sample are part of the future too.
    marked = Settings(pooled_years=pooled_years, design=Design(anomalies=(4,), plus_age=5))
    after = validate(by_year(samples | {2012: [900, 5, 10, 600, 3, 2, 50, 9]}), marked).forecasts
    # Only the models that suit the latest sample are tested.
    shared = set(before["model"]) & set(after["model"])
    assert {"Case 1, Dirichlet", "average", "random-year-classes", AGED_FORWARD} < shared
    before, after = (one[one["model"].isin(shared)].reset_index(drop=True) for one in (before, after))
    pd.testing.assert_frame_equal(before.query("year == 2011"), after.query("year == 2011"))
    pd.testing.assert_frame_equal(before.drop(columns="observed"), after.drop(columns="observed"))
    assert not before["observed"].equals(after["observed"])


def test_a_strong_year_class_is_moved_on_by_the_years_between(validation):
    forecasts = validation.forecasts.query("year == 2012").set_index("ages")
    for model in ("Case 3, Dirichlet", "random-year-classes", AGED_FORWARD):
        own = forecasts[forecasts["model"] == model]["predicted"]
        assert own["9"] > 2 * own["8"], model
    skill = validation.scores["skill"]
    assert skill["Case 3, Dirichlet"] > max(0.5, skill["Case 1, Dirichlet"])


def test_a_steady_stock_counted_without_error_is_forecast_as_it_is():
    steady = by_year(dict.fromkeys((2010, 2011), exact(0.3, 25)))
    own = validate(steady, Settings(design=DESIGN)).forecasts.query("model == 'random-year-classes'")
    assert len(own) > 10
    np.testing.assert_allclose(own["predicted"], own["observed"], atol=0.003)


def test_forecasts_are_shares_and_a_multinomials_bands_are_the_binomials(validation):
    np.testing.assert_allclose(validation.forecasts.groupby(["model", "year"])["predicted"].sum(), 1)
    own = validation.forecasts.query("model == 'Case 3, multinomial'")
    fish = own["from_year"].map({year: ages.sum() for year, ages in stock(YEARS).items()})
    limits = stats.binom.ppf([[0.025], [0.975]], fish, own["predicted"]) / fish.to_numpy()
    np.testing.assert_allclose(own[["lower", "upper"]].T, limits, rtol=0.03, atol=0.002)
    held = (own["lower"] <= own["observed"]) & (own["observed"] <= own["upper"])
    assert validation.scores.loc["Case 3, multinomial", "ranges_held"] == held.mean()
    assert validation.scores["ranges_held"][[LAST_SAMPLE, AGED_FORWARD]].isna().all()


def test_the_error_is_the_area_between_cumulative_shares():
    found = validate(by_year({2000: [40, 30, 20, 10], 2001: [25, 25, 25, 25]}))
    assert found.losses.loc[2001, LAST_SAMPLE] == pytest.approx(0.15 + 0.2 + 0.15)


def test_one_sample_says_that_it_takes_two():
    found = validate(counts(exact(0.5, 6), year=2000))
    assert found.scores.empty
    assert found.sentence.startswith("It takes two samples")


def test_the_retrospective_repeats_each_earlier_headline():
    table = by_year({year: exact(z, 5, plus=True) for year, z in ((2010, 0.4), (2014, 0.4), (2016, 0.5), (2017, 0.8))})
    found = analyse(table).retrospective()
    assert [answer.last_year for answer in found.answers] == [2016, 2014, 2010]
    then, since = (analyse(table, settings).headline for settings in (Settings(2016), Settings(pooled_years=2)))
    assert (found.answers[0].estimate, found.answers[0].upper) == (then.estimate, then.upper)
    assert found.answers[0].hindsight == since.estimate
    assert found.rho < -0.1


def test_the_command_pools_and_adds_the_forecast_columns(tmp_path, capsys):
    path = tmp_path / "ages.csv"
    path.write_text(by_year({2000: [400, 300, 150, 90, 70], 2001: [500, 250, 170, 80, 90]}).text)
    assert main(["catch-curve", str(path), "--pooled-years=2", "--greatest-age=30", "--all-estimators"]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed.out)).set_index("case")
    expected = validate(by_year({2000: [400, 300, 150, 90, 70], 2001: [500, 250, 170, 80, 90]})).scores
    for name in ("random-year-classes", AGED_FORWARD):
        assert table.loc[name, "forecast_error"] == pytest.approx(expected.loc[name, "forecast_error"])
    assert table.loc["1", ["skill", "ranges_held"]].notna().all(axis=None)
    assert "ages of 2000–2001" in printed.err
    assert "M = 0.18" in printed.err
