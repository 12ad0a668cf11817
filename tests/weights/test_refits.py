"""All years at once must give what each year's own fit gives, and what pandas' rolling windows give."""

from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, weights
from fishidx_core.weights.models.past_years import sum_before
from fishidx_core.weights.models.regression import RegressionFit
from fishidx_core.weights.prepare import series_of
from testbed import simulated


def gappy(seed):
    """The youngest ages join late, a year is missing, and so are a fifth of the other weights."""
    random = np.random.default_rng(seed)
    catch, survey = np.arange(1, 7) * random.lognormal(0, 0.1, (2, 40, 6))
    catch[:9, :2] = catch[random.integers(3, 30)] = catch[random.random(catch.shape) < 0.2] = 0
    return series_of(simulated.weight_table(catch), simulated.weight_table(survey), "", "")


@pytest.mark.parametrize("seed", [0])
def test_every_rule_forecasts_as_its_own_refit_does_and_refuses_the_same_years(seed):
    series, refused = gappy(seed), 0
    years, within = np.arange(len(series.years)), np.ones(series.catch.shape, bool)
    for errors, *terms in product(["normal", "lognormal"], *[[False, True]] * 4):
        rule = weights.Regression(errors, *terms)
        wanted = np.full((*series.catch.shape, 3), np.nan)
        for year in years:
            with suppress(InputError):
                wanted[year] = RegressionFit(series, rule, within & (years < year)[:, None]).forecasts(years[[year]])[0]
        found = RegressionFit(series, rule, within).forecasts(years)
        np.testing.assert_allclose(found, wanted, rtol=1e-7, atol=1e-9, err_msg=rule.key)
        refused += np.isnan(wanted).all(axis=(1, 2)).sum()
    assert 64 <= refused < 32 * 15


@pytest.mark.parametrize("years", [1, 3, 50])
def test_sums_over_earlier_years_skip_gaps(years):
    values = gappy(0).catch
    wanted = pd.DataFrame(values).fillna(0).rolling(years, min_periods=1).sum().shift(fill_value=0)
    np.testing.assert_allclose(sum_before(values, years), wanted, atol=1e-12)


def test_rounding_makes_no_winner_among_rules_that_never_miss():
    analysis = weights.analyse(simulated.weight_table(np.tile([0.1, 0.7, 1.3, 2.9], (20, 1))))
    assert (analysis.losses[[weights.Baseline(rule).key for rule in ("last_year", "recent_mean")]] == 0).all(axis=None)
