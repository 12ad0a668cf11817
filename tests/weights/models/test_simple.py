"""The simple rules and their ranges."""

import math

import numpy as np
import pandas as pd
import pytest

from fishidx_core import weights
from fishidx_core.weights import Settings
from fishidx_core.weights.validation import sum_before
from testbed import simulated
from tests.weights.helpers import grown


def test_baselines_by_hand():
    catch = simulated.weight_table(np.array([[10.0, 20], [12, 25], [14, 23], [16, 27]]))
    forecasts = (
        weights.analyse(catch, settings=Settings(ages=(4, 4), recent_years=2))
        .forecasts.query("age == 4")
        .set_index("model")
    )
    assert forecasts["weight"][["last_year", "recent_mean", "cohort_increment"]].tolist() == [
        27,
        25,
        16 + (11 + 13) / 2,
    ]


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_a_range_is_the_t_of_three_or_more_past_misses(errors):
    def last_years_range(*past):
        analysis = weights.analyse(simulated.weight_table(np.c_[list(past)]), None, Settings(errors=errors))
        return analysis.forecast("last_year").loc[0, ["lower", "upper"]].tolist()

    t_on_3_df = 3.182446  # From a printed table.
    if errors == "normal":
        wanted = 105 + np.array([-1, 1]) * t_on_3_df * math.sqrt((4**2 + 3**2 + 4**2) / 3)
    else:
        spread = math.hypot(math.log(100 / 104), math.log(104 / 101), math.log(101 / 105)) / math.sqrt(3)
        wanted = 105 * np.exp(np.array([-1, 1]) * t_on_3_df * spread)
    assert last_years_range(100.0, 104, 101, 105) == pytest.approx(wanted)
    assert np.isnan(last_years_range(104.0, 101, 105)).all()


@pytest.mark.parametrize("years", [1, 3, 50])
def test_sums_over_earlier_years_skip_gaps(years):
    values = np.where(np.random.default_rng(0).random((26, 7)) < 0.2, np.nan, grown(0))
    wanted = pd.DataFrame(values).fillna(0).rolling(years, min_periods=1).sum().shift(fill_value=0)
    np.testing.assert_allclose(sum_before(values, years), wanted)
