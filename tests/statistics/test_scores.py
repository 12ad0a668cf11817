import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core.statistics import scores
from fishidx_core.statistics.selection import allowing_for


def test_a_clear_lead_is_a_paired_t_test():
    rng = np.random.default_rng(1)
    calls = []
    for _ in range(100):
        shared = rng.gamma(2, size=8)
        one, other = pd.Series(shared + rng.normal(0, 0.2, 8)), pd.Series(shared + rng.normal(0.2, 0.2, 8))
        test = stats.ttest_rel(other, one)
        calls.append(scores.clearly_better(one, other))
        assert calls[-1] == (test.pvalue < 0.05 and test.statistic > 0)
    assert 20 < sum(calls) < 80


def test_equal_models_are_seldom_told_apart():
    rng = np.random.default_rng(2)
    winners = sum(len(scores.leaders(pd.DataFrame(rng.chisquare(3, (10, 2))))) == 1 for _ in range(200))
    assert winners <= 16


def test_leaders_come_from_the_years_that_all_forecast():
    losses = pd.DataFrame({"all": [9, 1.0, 1.1, 1.0, 0.9], "late": [np.nan, 2, 2.1, 2, 2], "never": np.nan})
    assert scores.leaders(losses) == ["all"]
    assert scores.leaders(losses[1:3]) == ["all", "late"], "two years can't show a lead"


def test_skill_uses_only_shared_cases():
    assert scores.skill(pd.Series([1, 1, np.nan]), pd.Series([4, 4, 100])) == 0.75
    assert math.isnan(scores.skill(pd.Series([1.0]), pd.Series([0.0])))


def test_mohns_rho():
    assert scores.mohns_rho([1.2, 0.9, np.nan], [1, 1, 1]) == pytest.approx(0.05)


def test_an_allowance_adds_to_the_sampling_error_on_the_log_scale():
    assert allowing_for(0.5, 0.2, 0.3) == pytest.approx(stats.lognorm(0.5, scale=0.5).interval(0.95))
