"""The three candidates, and the picture of next year's weights."""

from itertools import combinations

import numpy as np
import pytest

from fishidx_core import weights
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.weights.present import views
from testbed import simulated
from tests.weights.helpers import USUAL, grown, study_of


def columns(picture):
    traces = picture.content.select_traces({"mode": "text"})
    texts = ([words.removeprefix("<b>").removesuffix("</b>") for words in trace.text] for trace in traces)
    return {heading: figures for heading, *figures in texts}


def rows(study):
    return [(one.name, one.answer, one.verdict) for one in study.shortlist.contenders]


@pytest.mark.parametrize("seed", range(5))
def test_no_two_rows_give_much_the_same_weight(seed):
    answers = [one.answer[0] for one in study_of(grown(seed, kept=0.5)).shortlist.contenders]
    assert len(answers) == 3
    assert min(abs(np.log(one / other)) for one, other in combinations(answers, 2)) > 0.0099


def test_the_rows_stay_as_they_are_clicked_and_the_first_undoes_the_others():
    study = study_of(grown(1, kept=0.5, year_sd=0.05))
    lead, *rivals = study.shortlist.contenders
    for rival in rivals:
        clicked = WEIGHTS.study(study.applying(rival.analysis.settings))
        assert rows(clicked) == rows(study)
        assert clicked.analysis.headline.estimate == rival.answer[0]
        assert clicked.applying(lead.analysis.settings) == study.work


def test_the_picture_draws_and_prints_every_age_under_each_candidate():
    true = grown(1, kept=0.5, year_sd=0.05)
    study = study_of(true)
    picture = study.picture_of_shortlist()
    assert columns(picture)["2024"] == [f"{weight:.0f}" for weight in true[-2]]
    for one in study.shortlist.contenders:
        wanted = one.analysis.forecast()["weight"]
        (line,) = picture.content.select_traces({"name": one.letter})
        np.testing.assert_allclose(true[-2] * (1 + line.x / 100), wanted)
        assert (list(line.y), line.line.color) == (list(range(3, 10)), one.colour)
        assert columns(picture)[one.letter] == [f"{weight:.0f}" for weight in wanted]


def test_forty_ages_are_thinned_around_the_answers_and_the_caption_says_so():
    values = np.linspace(1000, 5000, 40) * np.random.default_rng(0).lognormal(0, 0.03, (6, 40))
    analysis = weights.analyse(simulated.weight_table(values))
    picture = analysis.picture()
    assert columns(picture)["2006"] == [f"{weight:.0f}" for weight in analysis.forecast()["weight"][1::2]]
    assert f"{analysis.headline.estimate:.0f}" in columns(picture)["2006"]
    assert "Checks has the figures for the other ages" in picture.caption


def test_constant_weights_leave_nothing_to_choose():
    study = study_of(np.tile(USUAL, (9, 1)))
    assert list(columns(study.picture_of_shortlist()))[1:] == ["A"]


def test_downloaded_tables_hold_their_years():
    analysis = WEIGHTS.study(Workspace()).analysis
    forecast, _, every_rule = views.forecast_details(analysis)
    assert {*forecast.content["year"], *every_rule.content["year"]} == {2025}
    assert set(views.scores(analysis).content["years_tested"]) == {"2005–2024"}
