from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core import InputError, weights
from fishidx_core.data import from_frame
from fishidx_core.weights import BLEND, MODEL_8, Blend, Settings
from fishidx_core.weights.present import comparison as comparing
from fishidx_core.weights.validation.retrospective import earlier_answers
from testbed import simulated
from testbed.fishery import Fishery


def until(table, year):
    return from_frame("weights", table.frame[table.frame["year"] <= year])


@pytest.mark.parametrize("year", [2018, 2025])
def test_it_is_the_geometric_mean_of_the_three_best_so_far(analysis, year):
    past = comparing.forecasts(analysis).table.query("model != 'blend'")
    coming = analysis.forecasts.rename(columns={"weight": "predicted"}).query("4 <= age <= 9")
    earlier = past[past["year"] < year]
    best = ((earlier["predicted"] / earlier["observed"] - 1) ** 2).groupby(earlier["model"]).mean().nsmallest(3).index
    then = pd.concat([past, coming]).query("year == @year")
    wanted = then[then["model"].isin(best)].groupby("age")["predicted"].agg(stats.gmean)
    found = pd.concat([analysis.validation("blend"), analysis.forecast().query("4 <= age <= 9")])
    np.testing.assert_allclose(found.query("year == @year")["weight"], wanted)


def test_its_past_forecasts_are_the_headlines_that_it_would_have_given(analysis):
    peels = earlier_answers(analysis, None, "").answers
    assert [peel.last_year for peel in peels] == [2023, 2022, 2021, 2020, 2019]
    for peel in peels[::4]:
        then = weights.analyse(until(analysis.catch, peel.last_year), until(analysis.survey, peel.last_year + 1))
        headline = then.headline
        assert (peel.estimate, peel.lower, peel.upper) == pytest.approx(
            (headline.estimate, headline.lower, headline.upper)
        )
        measured = analysis.catch.frame.set_index(["year", "age"])["weight"]
        assert peel.hindsight == measured[peel.last_year + 1, 6]


def test_the_headline_does_not_depend_on_how_many_years_are_shown_as_tests():
    catch = simulated.weights(np.random.default_rng(3), years=55)[0]
    settings = Settings((*weights.STANDARD_RULES[3:], BLEND))
    few, many = (weights.analyse(catch, None, replace(settings, validate_years=years)).headline for years in (0, 50))
    assert (few.estimate, few.lower, few.upper) == pytest.approx((many.estimate, many.lower, many.upper))


def test_it_passes_over_rules_that_lack_this_years_survey(analysis):
    assert "model8" in analysis.leading.members[-1]
    members = weights.analyse(analysis.catch, until(analysis.survey, 2024)).leading.members[-1]
    assert len(members) == 3
    assert not {"model5", "model8"} & set(members)


def test_with_nothing_to_judge_by_it_takes_the_simple_rules():
    catch = simulated.weight_table(np.array([[10.0, 20, 30], [12, 25, 31], [14, 23, 36]]))
    headline = weights.analyse(catch).headline
    assert headline.estimate == pytest.approx(stats.gmean([23, (20 + 25 + 23) / 3, 14 + (15 + 11) / 2]))
    assert np.isnan(headline.lower)


def test_it_beats_the_three_year_mean_on_the_fishery_and_its_ranges_hold():
    tables = [weights.analyse(Fishery(seed, years=20).catch_weights()).comparison for seed in range(4)]
    scores = pd.concat(tables).groupby(level=0)[["relative_rmse", "intervals_held"]].mean()
    assert scores.loc["blend", "relative_rmse"] < scores.loc["recent_mean", "relative_rmse"]
    assert scores.loc["blend", "intervals_held"] >= 0.85


def test_the_best_rule_is_still_a_single_one_and_leads_without_a_blend(analysis):
    assert analysis.leading.rule == BLEND != analysis.best.rule
    assert weights.analyse(analysis.catch, analysis.survey, Settings((MODEL_8,))).leading.rule == MODEL_8


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (Settings((BLEND,)), "besides the blend"),
        (Settings((MODEL_8, Blend(0))), "A blend needs"),
        (Settings(errors="gamma"), "normal or lognormal"),
        (Settings(headline_age=99), "no weights at age 99"),
    ],
)
def test_impossible_settings_are_refused(analysis, settings, message):
    with pytest.raises(InputError, match=message):
        weights.analyse(analysis.catch, None, settings)
