"""The warnings beside the answer."""

import numpy as np
import pytest

from fishidx_core import indices
from fishidx_core.data import sample
from fishidx_core.indices import Settings
from testbed import simulated
from tests.indices.helpers import case, warnings_of


def test_the_papers_form_warns_with_the_size_of_its_drift():
    table = simulated.index_frame(np.random.default_rng(1).lognormal(0, 0.2, (4, 30)), cv=0.2)
    papers = indices.analyse(table, None, Settings("growth-rate", draws=1600))
    caution = papers.findings.warnings[0]
    sound = indices.analyse(table, None, caution.remedy.settings)
    assert sound.trend.estimate[-1] == pytest.approx(1, abs=0.25)
    stated = float(caution.text.split("it ends ")[1].split("% smaller")[0])
    assert stated == pytest.approx(100 * (1 - papers.trend.estimate[-1] / sound.trend.estimate[-1]), abs=3)
    assert not any("drift down" in text for text in warnings_of(sound))


def test_case_14_rests_on_one_value():
    table = case("14_one_age0_value")
    caution = indices.analyse(table).findings.warnings[0]
    assert caution.text.startswith("This fall rests on one value")
    assert "0 for year class 2020" in caution.text
    mended = indices.analyse(table, None, caution.remedy.settings)
    assert mended.headline.lower < 1 < mended.headline.upper
    assert not any("one value" in text for text in warnings_of(mended))


def test_indices_that_err_together_get_a_warning():
    random = np.random.default_rng(2)
    values = np.exp(np.cumsum(random.normal(0, 0.15, 30))) * random.lognormal(0, 0.15, (8, 30))
    values[:2] *= random.lognormal(0, 0.4, 30)
    assert "I0 with I1" in warnings_of(indices.analyse(simulated.index_frame(values)))[-1]


def test_the_samples_creeping_catch_rate_is_named():
    (caution,) = indices.analyse(sample("simulated_indices")).findings.warnings
    assert caution.remedy.settings.left_out == ("Trawler catch rate",)
