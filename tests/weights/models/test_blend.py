from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core import weights
from fishidx_core.weights import BLEND, Blend, Settings
from fishidx_core.weights.models import DEFAULT_RULES
from testbed import simulated
from tests.weights.helpers import analysed, grown, limits, until


@pytest.mark.parametrize("year", [2018, 2025])
def test_it_is_the_geometric_mean_of_the_three_best_so_far(analysis, year):
    past = analysis.validated().forecasts
    past = past[past["model"].isin([rule.key for rule in analysis.problem.single_rules])]
    coming = analysis.forecasts.rename(columns={"weight": "predicted"}).query("4 <= age <= 9")
    earlier = past[past["year"] < year]
    best = ((earlier["predicted"] / earlier["observed"] - 1) ** 2).groupby(earlier["model"]).mean().nsmallest(3).index
    then = pd.concat([past, coming]).query("year == @year")
    wanted = then[then["model"].isin(best)].groupby("age")["predicted"].agg(stats.gmean)
    found = pd.concat([analysis.validation("blend"), analysis.forecast().query("4 <= age <= 9")])
    np.testing.assert_allclose(found.query("year == @year")["weight"], wanted)


def test_it_chooses_by_relative_misses_in_the_last_20_years():
    observed, made = np.tile([1.0, 100], (31, 1)), np.tile([1.0, 100], (3, 31, 1))
    made[0, :, 1], made[0, 9, 0] = 102, 9  # The best, but for a bad miss 21 years before the last.
    made[1, :, 0] = 1.1  # The nearest in units of weight.
    made[2, :, 1], made[2, 10, 0] = 101, 9
    weight, chosen = Blend(1).forecast(made, np.ones((3, 31), bool), observed, np.ones((31, 2), bool))
    assert chosen[:, -1].tolist() == [True, False, False]
    assert weight[-1] == pytest.approx([1, 102])


def test_its_range_is_from_its_own_last_20_misses():
    analysis = analysed(grown(0, years=45))
    past = analysis.validation().query("age == 6")
    reach = stats.t.ppf(0.975, 20) * np.sqrt((np.log(past["weight"] / past["observed"]) ** 2).mean())
    assert limits(analysis.headline) == pytest.approx(analysis.headline.estimate * np.exp([0, -reach, reach]))


def test_the_headline_does_not_depend_on_how_many_years_are_shown_as_tests():
    catch = simulated.weights(np.random.default_rng(3), years=55)[0]
    settings = Settings((*DEFAULT_RULES[3:7], BLEND))
    few, many = (weights.analyse(catch, None, replace(settings, validate_years=years)).headline for years in (0, 50))
    assert (few.estimate, few.lower, few.upper) == pytest.approx((many.estimate, many.lower, many.upper))


def test_it_passes_over_rules_that_lack_this_years_survey(analysis):
    assert analysis.fits["model8"] in analysis.leading.members[-1]
    members = weights.analyse(analysis.catch, until(analysis.survey, 2024)).leading.members[-1]
    assert len(members) == 3
    assert not {"model5", "model8"} & {fit.rule.key for fit in members}


def test_with_nothing_to_judge_by_it_takes_the_simple_rules():
    catch = simulated.weight_table(np.array([[10.0, 20, 30], [12, 25, 31], [14, 23, 36]]))
    headline = weights.analyse(catch).headline
    assert headline.estimate == pytest.approx(stats.gmean([23, (20 + 25 + 23) / 3, 14 + (15 + 11) / 2]))
    assert np.isnan(headline.lower)


def test_it_beats_the_three_year_mean_on_the_fishery(fisheries):
    errors = pd.concat(analysis.comparison["relative_rmse"] for analysis, _ in fisheries).groupby(level=0).mean()
    assert errors["blend"] < errors["recent_mean"]
