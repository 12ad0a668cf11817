import numpy as np
import pytest

from fishidx_core import InputError, weights
from fishidx_core.data import from_frame
from fishidx_core.weights import BLEND, Baseline, Settings
from fishidx_core.weights.models import model
from fishidx_core.weights.models.regression import MODEL_8
from testbed import simulated


def test_aicc_is_on_the_same_rows_but_forecasts_use_all_of_their_own(stock):
    late_survey = from_frame("weights", stock[1].frame.query("year >= 2010"))
    both, alone = weights.analyse(stock[0], late_survey), weights.analyse(stock[0], None, Settings(years=(2010, 2024)))
    assert both.comparison.loc["model8_no_survey", "AICc"] == pytest.approx(
        alone.comparison.loc["model8_no_survey", "AICc"]
    )
    assert both.forecast("model8_no_survey").equals(weights.analyse(stock[0]).forecast("model8_no_survey"))


def test_without_survey_weights_the_other_rules_carry_on(stock):
    analysis = weights.analyse(stock[0])
    assert analysis.unavailable == dict.fromkeys(["model5", "model8"], "It needs survey weights.")
    assert analysis.forecast()["weight"].notna().all()


def test_the_best_rule_is_still_a_single_one_and_leads_without_a_blend(analysis):
    assert analysis.leading.rule == BLEND != analysis.best.rule
    assert weights.analyse(analysis.catch, analysis.survey, Settings((MODEL_8,))).leading.rule == MODEL_8


def test_rounding_makes_no_winner_among_rules_that_never_miss():
    analysis = weights.analyse(simulated.weight_table(np.tile([0.1, 0.7, 1.3, 2.9], (20, 1))))
    assert (analysis.validated().losses[["last_year", "recent_mean"]] == 0).all(axis=None)


def test_an_unknown_key_raises(analysis):
    for find in (model, Baseline, analysis.forecast):
        with pytest.raises(InputError, match="is called “model9”"):
            find("model9")
