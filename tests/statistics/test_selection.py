import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core.display import tabular
from fishidx_core.statistics import convergence, selection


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


def test_chains_that_disagree_get_a_warning():
    draws = np.random.default_rng(1).normal(size=(4, 500, 1))
    assert convergence.unconverged(convergence.diagnose(draws, ["x"])) == ""
    draws[0] += 2
    assert "don't rely" in convergence.unconverged(convergence.diagnose(draws, ["x"]))


def test_tables_keep_text_as_text_and_years_as_years():
    frame = pd.DataFrame({"fleet": ["<b>x</b>", "=1+1"], "year": [1986, 1987], "=A1": [-0.5, 12345.678]})
    assert tabular.to_csv(frame).splitlines() == ["fleet,year,'=A1", "<b>x</b>,1986,-0.5", "'=1+1,1987,12345.678"]
    shown = tabular.to_html(frame)
    assert "&lt;b&gt;x&lt;/b&gt;" in shown
    assert ">1986<" in shown
