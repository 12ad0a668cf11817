"""All years at once must give what each year's own fit gives."""

from contextlib import suppress

import numpy as np

from fishidx_core import InputError
from fishidx_core.weights.models.regression import EVERY_REGRESSION, RegressionFit
from fishidx_core.weights.prepare import series_of
from testbed import simulated


def gappy(seed):
    """The youngest ages join late, a year is missing, and so are a fifth of the other weights."""
    random = np.random.default_rng(seed)
    catch, survey = np.arange(1, 7) * random.lognormal(0, 0.1, (2, 40, 6))
    catch[:9, :2] = catch[random.integers(3, 30)] = catch[random.random(catch.shape) < 0.2] = 0
    return series_of(simulated.weight_table(catch), simulated.weight_table(survey), "", "")


def test_every_rule_forecasts_as_its_own_refit_does_and_refuses_the_same_years():
    series, refused = gappy(0), 0
    years, within = np.arange(len(series.years)), np.ones(series.catch.shape, bool)
    for rule in EVERY_REGRESSION:
        wanted = np.full((*series.catch.shape, 3), np.nan)
        for year in years:
            with suppress(InputError):
                wanted[year] = RegressionFit(series, rule, within & (years < year)[:, None]).forecasts(years[[year]])[0]
        found = RegressionFit(series, rule, within).forecasts(years)
        np.testing.assert_allclose(found, wanted, rtol=1e-7, atol=1e-9, err_msg=rule.key)
        refused += np.isnan(wanted).all(axis=(1, 2)).sum()
    assert 64 <= refused < 32 * 15
