"""The comparison, the picture, the room's questions and stored work."""

from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import record, weights
from fishidx_core.data import sample
from fishidx_core.topics import WEIGHTS
from fishidx_core.weights import Settings
from fishidx_core.weights.present import comparison as comparing
from fishidx_core.weights.present import views
from testbed import simulated
from testbed.reference import ROOT


@pytest.fixture(scope="module")
def study():
    return WEIGHTS.study(record.Workspace())


def limits(headline):
    return headline.estimate, headline.lower, headline.upper


def test_the_default_is_the_first_row_and_every_empty_cell_says_why():
    analysis = weights.analyse(sample("saithe_catch_weights"))
    rows = comparing.comparison(analysis).rows
    assert (rows[0].key, limits(rows[0])) == ("blend", limits(analysis.headline))
    assert all(np.isnan(row.delta) == bool(row.why_no_aicc) for row in rows)
    assert all(np.isnan(row.skill) == bool(row.why_no_forecast) for row in rows)
    assert rows[-1].why_no_aicc == "Needs survey weights"


def test_a_lead_within_the_noise_is_too_close_to_call_and_a_clear_one_is_named():
    catch, survey, _ = simulated.weights(np.random.default_rng(1))
    twins = weights.MODEL_8, replace(weights.MODEL_8, age_effects=True)
    near, far = (
        comparing.comparison(weights.analyse(catch, survey, Settings(rules))).best_forecasting
        for rules in (twins, (weights.MODEL_8, weights.Baseline("last_year")))
    )
    assert (len(near), [row.key for row in far]) == (2, ["model8"])


def test_the_errors_switch_refits_each_regression_and_keeps_the_one_on_show(study):
    switched = WEIGHTS.study(study.showing("model5").changed("weights.errors", "lognormal"))
    assert switched.shown.rule == replace(weights.MODEL_5, errors="lognormal")
    assert {run.rule.errors for run in switched.analysis.runs.values() if run.fit} == {"lognormal"}
    assert switched.analysis.forecast("model8").equals(study.analysis.forecast("model8"))


@pytest.mark.parametrize("ages", [1, 12, 40])
def test_every_age_has_a_label_of_its_own_inside_the_picture(ages):
    values = (1 - np.exp(-0.3 * np.arange(3, 3 + ages))) * np.random.default_rng(0).lognormal(0, 0.03, (5, ages))
    analysis = weights.analyse(simulated.weight_table(values))
    figure = views.picture(analysis, analysis.leading).content
    (labels,) = figure.select_traces({"mode": "text"})
    named = [int("".join(filter(str.isdigit, text))) for text in labels.text]
    assert sorted(named) == list(range(3, 3 + ages))
    low, high = figure.layout.yaxis.range
    assert analysis.year < min(labels.x) <= max(labels.x) <= figure.layout.xaxis.range[1]
    for column in set(labels.x):
        places = np.sort(labels.y[labels.x == column])
        assert low < places[0] <= places[-1] < high
        assert (np.diff(places) > (high - low) / 19).all()


def test_version_1_work_keeps_its_numbers_and_is_offered_the_blend():
    """The figures are the first release's."""
    study = WEIGHTS.study(record.open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json"))
    assert "about 3035 g, probably between 2701 and 3368" in study.findings().answer
    assert limits(study.analysis.headline) == pytest.approx((3075.2081204, 2839.3046995, 3330.7115596))
    assert study.analysis.comparison["relative_rmse"].sum() == pytest.approx(0.6056058624)
    remedied = study.work.changed("weights", study.findings().warnings[-1].remedy.settings)
    reopened = WEIGHTS.study(record.load(record.save(remedied)))
    assert reopened.work.weights == remedied.weights
    assert reopened.analysis.leading.rule == weights.BLEND
    assert not any(caution.remedy for caution in reopened.findings().warnings)


def test_the_first_releases_default_settings_give_its_answer():
    headline = weights.analyse(sample("saithe_catch_weights"), None, Settings(weights.STANDARD_RULES)).headline
    assert limits(headline) == pytest.approx((3319.4211845, 2902.4751213, 3796.2623415))
