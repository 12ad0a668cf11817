"""The questions for a room, and what its answers change."""

import numpy as np
import pytest

from fishidx_core.data import sample
from testbed import simulated
from tests.indices.helpers import case, study_of


@pytest.fixture(scope="module")
def study():
    return study_of(sample("simulated_indices"))


def test_the_sample_asks_about_every_index_and_about_the_one_that_creeps(study):
    poll = study.poll({})
    assert [question.key.split()[0] for question in poll.questions] == ["follows"] * 4 + ["better"]
    assert poll.questions[-1].text == "Has Trawler catch rate become better at catching them?"
    assert poll.stances[0].estimate == poll.answer[0] == study.analysis.headline.estimate


def test_distrusted_indices_are_left_out_of_the_rooms_figure(study):
    agreed = {"follows Spring survey": "no", "follows Autumn survey": "yes", "better Trawler catch rate": "yes"}
    poll, before = study.poll(agreed), study.poll({})
    without = study_of(study.analysis.table, left_out=("Spring survey", "Trawler catch rate")).analysis.headline
    assert (poll.questions, poll.answer) == (before.questions, before.answer)
    assert poll.stances[0].estimate == pytest.approx(without.estimate)
    assert abs(without.estimate - poll.answer[0]) > 0.01
    assert "without Spring survey and Trawler catch rate" in poll.note


def test_distrusting_everything_keeps_everything(study):
    poll = study.poll({question.key: "no" for question in study.poll({}).questions})
    assert poll.stances[0].estimate == poll.answer[0]
    assert "nothing to fit" in poll.note


def test_with_many_indices_only_the_heaviest_that_still_run_are_asked_about():
    table = simulated.indices(np.random.default_rng(1), [0.05, 0.1, 0.1, 0.1, 0.1, 0.9, 0.9, 0.9], years=20)[0]
    values = table.frame.pivot(index="index", columns="year", values="value").to_numpy(copy=True)
    values[0, 10:] = np.nan
    questions = study_of(simulated.index_frame(values, cv=0.05)).poll({}).questions
    assert len(questions) == 5
    assert {question.key for question in questions[:4]} == {f"follows I{number}" for number in (1, 2, 3, 4)}


def test_a_model_that_needs_two_indices_gives_way_to_the_walk():
    table = simulated.indices(np.random.default_rng(1), [0.1, 0.2])[0]
    poll = study_of(table, method="multiplicative").poll({"follows I0": "no"})
    assert len(poll.questions) == 4
    assert poll.note.endswith("by the random walk.")


def test_a_single_index_is_asked_about_its_trend_and_says_what_distrust_means():
    poll = study_of(case("10b_single_index")).poll({})
    assert [bool(answer.consequence) for question in poll.questions[:2] for answer in question.answers] == [0, 1, 1, 0]
    level, drifting = poll.stances
    assert 1 < drifting.estimate < level.estimate == poll.answer[0]
    assert level.akaike_weight + drifting.akaike_weight == pytest.approx(1)


def test_one_survey_at_age_is_asked_about_age_by_age():
    study = study_of(case("14_one_age0_value"))
    (youngest, *_) = [question for question in study.poll({}).questions if "count at age 0" in question.text]
    assert study.poll({youngest.key: "no"}).stances[0].estimate == pytest.approx(1, abs=0.2)


def test_whole_models_can_be_rated():
    study = study_of(case("10b_single_index"))
    options = study.options()
    assert [option.sentence.split(".")[0] for option in options] == [row.name for row in study.comparison().rows]
    assert options[0].sketch.strokes[0].y != options[1].sketch.strokes[0].y
