import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core.statistics import selection


def test_aicc_is_aic_plus_the_small_sample_term():
    assert selection.aicc(10, 3, 20) == pytest.approx(26 + 2 * 3 * 4 / 16)


def test_aicc_is_undefined_with_a_reason():
    assert math.isnan(selection.aicc(10, 3, 4))
    assert "at least 5 observations" in selection.why_no_aicc(3, 4)


def test_models_are_ranked_only_within_their_group():
    table = selection.ranked(pd.DataFrame({"AICc": [10, 12, math.nan, 500]}), within=[0, 0, 0, 1])
    np.testing.assert_allclose(table["delta"], [0, 2, math.nan, 0])
    np.testing.assert_allclose(table["akaike_weight"], [1 / (1 + 1 / math.e), 1 / (1 + math.e), math.nan, 1])


def test_the_averaged_interval_is_that_of_the_mixture():
    reach = stats.norm.ppf(0.975)
    centre, lower, upper = selection.model_average([[0, -reach, reach], [5, 5 - 2 * reach, 5 + 2 * reach]], [0.7, 0.3])
    assert centre == pytest.approx(1.5)
    for limit, tail in ((lower, 0.025), (upper, 0.975)):
        assert 0.7 * stats.norm.cdf(limit) + 0.3 * stats.norm.cdf(limit, 5, 2) == pytest.approx(tail)


def test_one_models_lopsided_range_is_its_own_average():
    assert selection.model_average([[1, 0.5, 3]], [1]) == pytest.approx([1, 0.5, 3])


def test_the_normal_likelihood_is_at_each_groups_own_variance():
    groups = [np.array([1, -2, 0.5]), np.array([3.0, -4])]
    expected = -sum(stats.norm.logpdf(own, 0, np.sqrt(np.mean(own**2))).sum() for own in groups)
    assert selection.normal_nll([5.25, 25], [3, 2]) == pytest.approx(expected)


def test_without_an_allowance_a_small_samples_range_is_students():
    expected = np.exp(stats.t(4, np.log(0.5), 0.2).interval(0.95))
    assert selection.allowing_for(0.5, 0.1, 0, stats.t.ppf(0.975, 4)) == pytest.approx(expected)


def test_an_allowance_adds_to_the_sampling_error_on_the_log_scale():
    assert selection.allowing_for(0.5, 0.2, 0.3) == pytest.approx(stats.lognorm(0.5, scale=0.5).interval(0.95))
