"""What must hold for each model in the list."""

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, indices
from fishidx_core.indices import Settings
from fishidx_core.indices.models import METHODS
from fishidx_core.indices.refits import centre
from fishidx_core.indices.series import Disconnected
from testbed import simulated
from tests.indices.helpers import quick, series_from, values_of


@pytest.mark.parametrize("method", METHODS)
def test_multiplying_an_index_by_1000_changes_nothing(table, method):
    scaled = simulated.index_frame(values_of(table) * [[1], [1000], [1], [1], [1]], cv=0.1)
    first, second = (indices.analyse(one, None, quick(method)).combined for one in (table, scaled))
    pd.testing.assert_frame_equal(first, second, rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_noisy_index_loses_weight(table, method):
    weights = indices.analyse(table, None, quick(method)).trend.trust["share_of_weight"]
    assert weights.idxmin() == 4
    assert weights[4] < 0.06


@pytest.mark.parametrize("method", ["level", "random-walk"])
def test_t_errors_resist_a_freak_value(method):
    values = values_of(simulated.indices(np.random.default_rng(5), [0.15] * 4, years=12)[0])
    freak = values * np.where(np.arange(12) == 6, [[20], [1], [1], [1]], 1)

    def moved(errors):
        settings = quick(method, errors=errors, extra_variance="shared")
        before, after = (indices.analyse(simulated.index_frame(own, cv=0.1), None, settings) for own in (values, freak))
        return np.abs(np.log(after.trend.estimate / before.trend.estimate)).max()

    assert moved("t") < min(0.1, moved("lognormal"))


def test_errors_that_a_method_lacks_are_refused(table):
    with pytest.raises(InputError, match="set κ to 1"):
        indices.analyse(table, None, Settings("multiplicative", errors="t"))
    with pytest.raises(InputError, match="takes lognormal and t errors, not normal"):
        indices.analyse(table, None, Settings("level", errors="normal"))


def test_a_year_with_no_data_gets_no_estimate_and_is_never_chained_through(table):
    values = values_of(table)
    values[:, 10] = np.nan
    gapped = simulated.index_frame(values)
    for method in ("level", "multiplicative"):
        analysis = indices.analyse(gapped, None, quick(method))
        assert 2010 not in analysis.combined["year"].tolist()
        assert "year 2010" in analysis.findings.notes[1]
    with pytest.raises(InputError, match=r"2009 to 2011.*level model"):
        indices.analyse(gapped, None, quick("growth-rate"))


@pytest.mark.parametrize("method", ["multiplicative", "growth-rate", "level"])
def test_indices_that_never_overlap_are_named(table, method):
    values = values_of(table)
    values[:2, 12:], values[2:, :12] = np.nan, np.nan
    with pytest.raises(Disconnected, match=r"I0 and I1 \(2000–2011\); I2, I3 and I4 \(2012–2024\)"):
        indices.analyse(simulated.index_frame(values), None, quick(method))


@pytest.mark.parametrize("cv", [0.2, 0.4])
def test_a_flat_stock_stays_flat_but_under_the_papers_growth_rate_form(cv):
    methods = [Settings(method, errors="lognormal") for method in ("multiplicative", "growth-rate", "level")]
    methods += [Settings("random-walk"), Settings("growth-rate").as_published()]
    ends = []
    for seed in range(7):
        values = np.random.default_rng(seed).lognormal(0, np.sqrt(np.log1p(cv**2)), (5, 30))
        series = series_from(values, cv)
        ends.append([np.divide(*centre(series, settings).estimate[[-1, 0]]) for settings in methods])
    *sound, papers = np.median(ends, axis=0)
    assert sound == pytest.approx([1] * 4, abs=0.25)
    assert papers < 0.3


def test_an_unknown_model_is_refused_with_the_list(table):
    with pytest.raises(
        InputError, match=r"no model “unheard-of”\. The models are random-walk, multiplicative, level and"
    ):
        indices.analyse(table, None, Settings("unheard-of"))
