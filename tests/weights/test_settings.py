from dataclasses import replace
from functools import cache

import pytest

from fishidx_core import InputError, weights
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.topic import directly
from fishidx_core.topics.workspace import Workspace
from fishidx_core.weights import BLEND, Baseline, Blend, Settings
from fishidx_core.weights.models.regression import MODEL_5, MODEL_8


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (Settings((BLEND,)), "besides the blend"),
        (Settings((MODEL_8, Blend(0))), "A blend needs"),
        (Settings(errors="gamma"), "one of lognormal, normal"),
        (Settings(without=("luck",)), "only these: past_size"),
        (Settings((Baseline("last_year"),), without=("year_effects",)), "switched off"),
        (Settings(headline_age=99), "no weights at age 99"),
    ],
)
def test_impossible_settings_are_refused(analysis, settings, message):
    with pytest.raises(InputError, match=message):
        weights.analyse(analysis.catch, None, settings)


@pytest.mark.parametrize("basis", ["past_size", "survey", "year_effects"])
def test_nothing_rests_on_what_is_switched_off(basis):
    assert any(basis in rule.rests_on for rule in Settings().applied_rules)
    assert not any(basis in rule.rests_on for rule in Settings(without=(basis,)).applied_rules)


def test_another_rule_or_age_in_the_answer_needs_no_new_fit():
    run, work = cache(directly), Workspace()
    other = work.changed("weights", Settings(model="model5", headline_age=8))
    assert WEIGHTS.study(other, run).analysis.problem is WEIGHTS.study(work, run).analysis.problem


def test_the_errors_switch_refits_each_regression_and_keeps_the_one_on_show():
    study = WEIGHTS.study(Workspace())
    switched = WEIGHTS.study(study.showing("model5").changed("weights.errors", "lognormal"))
    assert switched.analysis.shown_model == replace(MODEL_5, errors="lognormal")
    assert {fit.rule.errors for fit in switched.analysis.fits.values() if fit.observations} == {"lognormal"}
    assert switched.analysis.forecast("model8").equals(study.analysis.forecast("model8"))
