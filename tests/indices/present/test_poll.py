"""The questions for a room, and what its answers change."""

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.topics import INDICES
from testbed import simulated
from tests.indices.helpers import case, study_of, surveys_at_age, values_of


@pytest.fixture(scope="module")
def study():
    return study_of(sample("simulated_indices"))


def if_right(study, answers):
    return INDICES.study(study.assuming(answers))


def test_every_question_changes_a_fit_or_has_the_datas_chance(study, studies):
    for own in (study, *studies.values(), study_of(case("10b_single_index")), study_of(case("14_one_age0_value"))):
        poll = own.analysis.poll()
        assert 2 <= len(poll.questions) <= 5
        assert sum(poll.questions[0].data_say.values()) == pytest.approx(1)
        assert own.assuming({question.key: question.assumed or "more" for question in poll.questions}) == own.work
        for question in poll.questions[1:]:
            (doubt,) = [answer for answer in question.answers if answer.key != question.assumed]
            assert doubt.assumption
            assert if_right(own, {question.key: doubt.key}).analysis.poll().answer != poll.answer


def test_a_unanimous_room_that_knows_of_better_catching_always_lowers_the_change(study, studies):
    for own in (study, *studies.values(), study_of(case("10b_single_index"))):
        asked = [question.key for question in own.analysis.poll().questions if question.key.startswith("better")]
        assert asked
        assert all(
            if_right(own, {key: "yes"}).analysis.poll().answer[0] < own.analysis.poll().answer[0] for key in asked
        )


def test_the_sample_asks_about_the_index_that_creeps(study):
    assert (
        study.analysis.poll().questions[-1].text
        == "Have the boats behind Trawler catch rate become better at catching fish?"
    )


@pytest.mark.parametrize(("slope", "answer"), [(0.1, "more"), (-0.1, "fewer")])
def test_the_data_say_which_way_the_stock_went(slope, answer):
    values = np.exp(slope * np.arange(12) + np.random.default_rng(1).normal(0, 0.05, (2, 12)))
    question = study_of(simulated.index_frame(values, cv=0.05)).analysis.poll().questions[0]
    assert question.text == "Were there more fish in 2009–2011 than in 2006–2008?"
    assert question.data_say[answer] > 0.9


@pytest.mark.parametrize(("distrusted", "truth"), [("I0", -0.3), ("I1", 0.3)])
def test_a_room_that_distrusts_one_index_gets_the_others_change(distrusted, truth):
    values = np.exp(np.outer([0.1, -0.1], np.arange(12)) + np.random.default_rng(1).normal(0, 0.01, (2, 12)))
    study = study_of(simulated.index_frame(values), method="multiplicative")
    assert study.analysis.poll().answer[0] == pytest.approx(1, abs=0.02)
    refit = if_right(study, {f"follows {distrusted}": "no"})
    assert np.log(refit.analysis.poll().answer[0]) == pytest.approx(truth, abs=0.02)
    assert f"Left out {distrusted}, as you asked." in refit.findings().notes


def test_a_room_that_distrusts_everything_is_told_so(study):
    with pytest.raises(InputError, match="nothing to fit"):
        study.assuming({f"follows {name}": "no" for name in study.analysis.surveys})


@pytest.mark.parametrize("rate", [0.02, 0.05])
def test_a_room_that_knows_of_better_catching_gets_the_true_flat_stock(rate):
    study = study_of(simulated.index_frame(np.array([(1 + rate) ** np.arange(12)])), yearly_improvement=rate)
    assert study.analysis.poll().answer[0] == pytest.approx((1 + rate) ** 3)
    refit = if_right(study, {"better I0": "yes"})
    assert refit.analysis.poll().answer[0] == pytest.approx(1)
    assert f"The catchability of I0 is assumed to rise by {100 * rate:g}% a year" in " ".join(refit.findings().notes)


def test_better_catching_is_taken_out_of_every_age_of_one_survey_only():
    logs = np.random.default_rng(1).normal(0, 0.2, (2, 10, 3))
    alike = dict(weighted=False, shrunk=False)
    true = study_of(surveys_at_age(logs), **alike)
    logs[1] += np.log(1.02) * np.arange(10)[:, None]
    refit = if_right(study_of(surveys_at_age(logs), **alike), {"better S1": "yes"})
    assert refit.analysis.poll().answer == pytest.approx(true.analysis.poll().answer)


def test_with_many_indices_only_the_heaviest_that_still_run_are_asked_about():
    values = values_of(simulated.indices(np.random.default_rng(1), [0.05, 0.1, 0.1, 0.1, 0.9, 0.9, 0.9], years=20)[0])
    values[0, 10:] = np.nan
    questions = study_of(simulated.index_frame(values, cv=0.05)).analysis.poll().questions
    assert {question.key for question in questions[1:4]} == {"follows I1", "follows I2", "follows I3"}


def test_one_survey_at_age_is_asked_about_age_by_age():
    study = study_of(case("14_one_age0_value"), by_year_class=True)
    (youngest,) = [question for question in study.analysis.poll().questions if "count at age 0" in question.text]
    assert if_right(study, {youngest.key: "no"}).analysis.poll().answer[0] == pytest.approx(1, abs=0.3)


def test_whole_models_can_be_rated():
    study = study_of(case("10b_single_index"))
    options = study.analysis.options()
    assert [option.sentence.split(".")[0] for option in options] == [row.name for row in study.comparison().rows]
    assert options[0].sketch.strokes[0].y != options[1].sketch.strokes[0].y
