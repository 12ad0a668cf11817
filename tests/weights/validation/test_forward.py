import numpy as np

from fishidx_core import weights
from fishidx_core.weights import Settings
from fishidx_core.weights.models import DEFAULT_RULES
from fishidx_core.weights.models.regression import EVERY_REGRESSION
from tests.weights.helpers import changed


def test_no_forecast_uses_its_own_years_catch_weight(stock):
    catch, survey = stock
    settings = Settings((*DEFAULT_RULES, *EVERY_REGRESSION))
    before, after = (weights.analyse(table, survey, settings) for table in (catch, changed(catch, "year >= 2015", 1.3)))
    for key in before.fits:
        old, new = (
            analysis.validation(key).set_index("year")[["weight", "lower", "upper"]] for analysis in (before, after)
        )
        np.testing.assert_allclose(new.loc[:2015], old.loc[:2015])
        assert not np.allclose(new.loc[2016], old.loc[2016])
