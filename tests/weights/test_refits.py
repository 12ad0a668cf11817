"""All years at once must give what each year's own fit gives, and what pandas' rolling windows give."""

from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, weights
from fishidx_core.weights.analysis import about_age
from fishidx_core.weights.baselines import sum_before
from fishidx_core.weights.refits import forecasts_from_earlier
from fishidx_core.weights.regression import fit_regression
from fishidx_core.weights.series import series_of
from testbed import simulated


def gappy(seed):
    """The youngest ages join late, a year is missing, and so are a fifth of the other weights."""
    random = np.random.default_rng(seed)
    catch, survey = np.arange(1, 7) * random.lognormal(0, 0.1, (2, 40, 6))
    catch[:9, :2] = catch[random.integers(3, 30)] = catch[random.random(catch.shape) < 0.2] = 0
    return series_of(simulated.weight_table(catch), simulated.weight_table(survey), "", "")


@pytest.mark.parametrize(("seed", "cells"), [(0, 1), (1, 2**14), (2, 2**20)])
def test_every_rule_forecasts_as_its_own_refit_does_and_refuses_the_same_years(seed, cells, monkeypatch):
    monkeypatch.setattr("fishidx_core.weights.refits.CELLS_AT_ONCE", cells)
    series, refused = gappy(seed), 0
    years, within = np.arange(len(series.years)), np.ones(series.catch.shape, bool)
    for errors, *terms in product(["normal", "lognormal"], *[[False, True]] * 4):
        rule = weights.Regression(errors, *terms)
        wanted = np.full((*series.catch.shape, 3), np.nan)
        for year in years:
            with suppress(InputError):
                wanted[year] = fit_regression(series, rule, within & (years < year)[:, None]).forecast(year)
        found = forecasts_from_earlier(fit_regression(series, rule, within), within, years)
        np.testing.assert_allclose(found, wanted, rtol=1e-7, atol=1e-9, err_msg=rule.key)
        refused += np.isnan(wanted).all(axis=(1, 2)).sum()
    assert 64 <= refused < 32 * 15


@pytest.mark.parametrize("years", [1, 3, 50])
def test_sums_over_earlier_years_skip_gaps(years):
    values = gappy(0).catch
    wanted = pd.DataFrame(values).fillna(0).rolling(years, min_periods=1).sum().shift(fill_value=0)
    np.testing.assert_allclose(sum_before(values, years), wanted, atol=1e-12)


def test_another_age_needs_no_new_fit_and_gives_the_same_headline():
    table = simulated.weight_table(np.arange(1, 7) * np.random.default_rng(0).lognormal(0, 0.1, (20, 6)))
    usual = weights.analyse(table)
    assert about_age(usual, 7).headline == weights.analyse(table, None, weights.Settings(headline_age=7)).headline
    assert about_age(usual, 7).headline != usual.headline
    with pytest.raises(InputError, match="no weights at age 30"):
        about_age(usual, 30)


def test_rounding_makes_no_winner_among_rules_that_never_miss():
    analysis = weights.analyse(simulated.weight_table(np.tile([0.1, 0.7, 1.3, 2.9], (20, 1))))
    assert (analysis.losses[[weights.Baseline(rule).key for rule in ("last_year", "recent_mean")]] == 0).all(axis=None)
