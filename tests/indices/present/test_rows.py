"""The first screen's three rows, their picture, and the process errors."""

from functools import cache

import numpy as np
import pytest

from fishidx_core.indices.models import bayesian
from fishidx_core.indices.refits import process_densities, sampled
from fishidx_core.topics import INDICES
from testbed import simulated
from tests.indices.helpers import study_of

SLOPES = [0.1, 0.0, -0.1, 0.3]


def logs_of(slopes, years=14):
    return np.outer(slopes, np.arange(years)) + np.random.default_rng(1).normal(0, 0.03, (len(slopes), years))


def study_with(logs, **settings):
    return study_of(simulated.index_frame(np.exp(logs), cv=0.05), **settings)


def clicked(study, place):
    return INDICES.study(study.applying(study.shortlist.contenders[place].analysis.settings))


@pytest.mark.parametrize("compared", [None, ((2003, 2005), (2010, 2013))])
def test_no_click_undoes_the_users_own_work(compared):
    first = study = study_with(logs_of(SLOPES), left_out=("I3",), improving=("I1",), compared=compared)
    assert [one.shown for one in first.shortlist.contenders] == [True, False, False]
    for place in (1, 2, 0):
        study = clicked(study, place)
        assert "I3" not in study.analysis.series.names
        assert "I1" in dict(study.analysis.series.improvement)
        assert study.work.indices.compared == compared
    assert study.work == first.work


def test_distrust_of_the_latest_index_keeps_the_years_and_says_which_are_lost():
    logs = logs_of([0.1, -0.1])
    logs[1, -1] = np.nan
    study = study_with(logs)
    (row,) = [one for one in study.shortlist.contenders if one.question == "follows I0"]
    assert row.name == "I0 doesn't follow the stock (the rest end in 2012)"
    assert row.analysis.headline.sentence.startswith("If I0 doesn't follow the stock, in 2011–2012 the stock was")
    assert row.analysis.periods == ((2008, 2010), (2011, 2012))
    assert np.log(row.answer[0]) == pytest.approx(logs[1, 11:13].mean() - logs[1, 8:11].mean())


def test_a_doubt_in_force_is_asked_about_and_can_be_withdrawn():
    first = study_with(logs_of(SLOPES))
    doubting = INDICES.study(first.assuming({"follows I0": "no", "better I1": "yes"}))
    assert [(one.key, one.assumed) for one in doubting.analysis.assumptions()[:2]] == [
        ("follows I0", "no"),
        ("better I1", "yes"),
    ]
    assert doubting.assuming({}) == doubting.work
    assert doubting.assuming({"follows I0": "yes", "better I1": "no"}) == first.work


def test_a_doubt_about_an_index_that_has_gone_changes_nothing():
    logs = logs_of(SLOPES)
    stale = study_with(logs, distrusted=("Gone",), suspected_improving=("Gone",))
    assert stale.analysis.headline == study_with(logs).analysis.headline


@pytest.mark.parametrize("slope", [0.02, -0.02])
def test_forecasts_cannot_tell_whether_the_only_survey_catches_better(slope):
    logs = slope * np.arange(20)[None] + np.random.default_rng(1).normal(0, 0.002, 20)
    row = study_with(logs).shortlist.contenders[1]
    assert (row.question, row.verdict) == ("better I0", "Past forecasts can't tell it from A.")


@pytest.mark.parametrize("slopes", [SLOPES, [0.1]])
def test_each_line_is_one_in_the_earlier_years_and_its_rows_figure_in_the_later(slopes):
    study = clicked(study_with(logs_of(slopes) + 5), 1)
    traces = {trace["name"]: trace for trace in study.picture_of_shortlist().drawing["data"]}
    for row in study.shortlist.contenders:
        logs = np.log(traces[row.letter]["y"])
        assert np.exp([logs[-6:-3].mean(), logs[-3:].mean()]) == pytest.approx([1, row.answer[0]])
    assert traces["95% range"]["fillcolor"].startswith("rgba(213,94,0")
    assert np.log(traces["I0"]["y"][-6:-3]).mean() == pytest.approx(0, abs=0.6)


def test_the_simple_rule_is_the_mean_of_the_indices_changes():
    assert study_with(np.outer(SLOPES, np.arange(14))).analysis.by_simple_rule == pytest.approx(np.exp(3 * 0.075))


@pytest.mark.parametrize(("method", "samplers"), [(None, 0), ("level", 1)])
def test_a_first_screen_runs_no_sampler_but_the_one_on_show(monkeypatch, method, samplers):
    made, make = [], bayesian.ProcessErrors.__init__
    monkeypatch.setattr(bayesian.ProcessErrors, "__init__", lambda *given: made.append(make(*given)))
    logs = logs_of([0.1, 0.1])
    logs[1, 7:] = np.nan  # So that only one assumption is left, and a model must fill a row.
    work = study_with(logs, draws=160).work.changed("indices.method", method)
    study = INDICES.study(work, cache(lambda function, *arguments: function(*arguments)))
    study.picture_of_shortlist()
    assert len(study.shortlist.contenders) == 3
    assert len(made) == samplers


def test_process_errors_are_densities_about_the_true_ones():
    true = np.array([0.1, 0.2, 0.2, 0.6])
    logs = np.random.default_rng(1).normal(0, true[:, None], (4, 60))
    densities = process_densities(sampled(study_with(logs, method="level", draws=800).analysis)[1])
    assert np.trapezoid(densities, densities.index, axis=0) == pytest.approx(1, abs=0.01)
    assert densities.idxmax().to_numpy() == pytest.approx(true, abs=0.1)
    assert sampled(study_with(logs, draws=160).analysis)[0].key == "growth-lognormal"
