from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import weights
from fishidx_core.data import sample
from fishidx_core.weights import Settings
from fishidx_core.weights.models import DEFAULT_RULES
from fishidx_core.weights.models.regression import EVERY_REGRESSION, MODEL_8
from fishidx_core.weights.present import views
from testbed import reference, simulated
from tests.weights.helpers import limits


def test_the_default_is_the_first_row_and_every_empty_cell_says_why():
    analysis = weights.analyse(sample("saithe_catch_weights"))
    rows = analysis.compared.rows
    assert (rows[0].key, limits(rows[0])) == ("blend", limits(analysis.headline))
    assert all(np.isnan(row.delta) == bool(row.why_no_aicc) for row in rows)
    assert all(np.isnan(row.skill) == bool(row.why_no_forecast) for row in rows)
    assert rows[-1].why_no_aicc == "needs survey weights"


def test_a_lead_within_the_noise_is_too_close_to_call_and_a_clear_one_is_named():
    catch, survey, _ = simulated.weights(np.random.default_rng(1))
    twins = MODEL_8, replace(MODEL_8, age_effects=True)
    near, far = (
        weights.analyse(catch, survey, Settings(rules)).compared.best_forecasting
        for rules in (twins, (MODEL_8, weights.Baseline("last_year")))
    )
    assert (len(near), [row.key for row in far]) == (2, ["model8"])


def test_every_rule_has_a_plain_name_of_its_own(stock):
    analysis = weights.analyse(*stock, Settings((*DEFAULT_RULES, *EVERY_REGRESSION), recent_years=10))
    names = [row.name for row in analysis.compared.rows]
    assert len(set(names)) == len(names) == 36
    assert not any(word in name for name in names for word in (";", "normal", "cW"))


@reference.needed
def test_on_haddock_one_table_ranks_each_regression_under_both_errors():
    analysis = weights.analyse(*reference.haddock())
    best, second, by_age, *others = analysis.compared.ranked
    assert (best.key, by_age.key, len(others)) == ("lognormal_cWlast_sW_year", "lognormal_cWlast_year_age", 7)
    assert (by_age.delta, best.weight, by_age.weight) == pytest.approx((7.36, 0.702, 0.018), abs=0.002)
    assert analysis.compared.best_fitting == [best, second]
    (every_column,) = analysis.details()
    for row in analysis.compared.ranked:
        assert every_column.content.loc[row.key, ["delta", "akaike_weight"]].tolist() == [row.delta, row.weight]


def test_a_regression_under_the_other_errors_can_be_shown_but_never_joins_the_blend(analysis):
    shown = analysis.under("lognormal_cWlast_sW_year")
    switched = weights.analyse(analysis.catch, analysis.survey, Settings(errors="lognormal", model="model5"))
    assert limits(shown.headline) == limits(switched.headline)
    assert views.errors(shown)
    assert {fit.rule for year in shown.leading.members for fit in year} <= set(Settings().applied_rules)
