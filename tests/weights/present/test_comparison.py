from dataclasses import replace

import numpy as np

from fishidx_core import weights
from fishidx_core.data import sample
from fishidx_core.weights import Baseline, Regression, Settings
from fishidx_core.weights.models import DEFAULT_RULES
from fishidx_core.weights.models.regression import EVERY_REGRESSION, MODEL_8
from testbed import simulated
from tests.weights.helpers import analysed, grown, limits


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


def test_every_rule_has_a_short_name_of_its_own(stock):
    analysis = weights.analyse(*stock, Settings((*DEFAULT_RULES, *EVERY_REGRESSION), recent_years=10))
    names = [row.name for row in analysis.compared.rows]
    assert len(set(names)) == len(names) == 36
    assert max(map(len, names)) <= 32


def test_the_verdict_names_the_assumption_that_splits_the_rules():
    true = grown(1, own_sd=0.02)
    true[-2] *= 0.7
    rules = Regression(last_weight=False, survey_weight=False, age_effects=True), Baseline("last_year")
    verdict = analysed(true, rules=rules, model="last_year").compared.verdict
    assert "turns on whether good and poor years repeat: " in verdict
    assert f"{true[-2, 3]:.0f} if so" in verdict
