import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, weights
from fishidx_core.data import with_plus_group
from fishidx_core.weights import Settings
from tests.weights.helpers import changed


def test_a_zero_weight_is_missing_and_its_forecast_falls_back_visibly(stock):
    analysis = weights.analyse(stock[0], changed(stock[1], "year == 2025 and age == 6", 0))
    row = analysis.forecast("model8").set_index("age").loc[6]
    assert row["made_by"] == "Recent mean (no survey weight)"
    assert row["weight"] == pytest.approx(stock[0].frame.query("age == 6")["weight"][-3:].mean())
    found = analysis.under("model8").findings
    assert found.warnings[0].text == "At age 6 the recent mean stands in, because there is no survey weight."
    assert "1 survey weight of zero" in found.notes[-1]


def test_a_plus_group_is_not_a_cohort(stock):
    analysis = weights.analyse(with_plus_group(changed(stock[0], "age == 9", 2)), stock[1], Settings(ages=(4, 9)))
    assert analysis.forecast("model8")["made_by"].iloc[-1] == "Recent mean (plus group)"
    np.testing.assert_allclose(
        analysis.fits["model8"].ols.params,
        weights.analyse(*stock, Settings(ages=(4, 8))).fits["model8"].ols.params,
    )


def test_a_thousandfold_mismatch_is_caught_and_units_mend_it(stock):
    in_kilograms = changed(stock[1], "age > 0", 0.001)
    with pytest.raises(InputError, match="times smaller"):
        weights.analyse(stock[0], in_kilograms)
    mended = weights.analyse(stock[0], in_kilograms, Settings(unit="g", survey_unit="kg"))
    pd.testing.assert_frame_equal(mended.comparison, weights.analyse(*stock).comparison, atol=1e-6)
