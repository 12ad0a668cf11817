"""The questions for a room, and what its answers change."""

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.weights import Baseline
from fishidx_core.weights.present.poll import _past_forecasts_say, poll
from tests.weights.helpers import USUAL, analysed, grown, study_of


def if_right(study, answers):
    return WEIGHTS.study(study.assuming(answers))


def question(analysis, key):
    return next(one for one in poll(analysis).questions if one.key == key)


def test_every_question_changes_a_fit_or_has_the_datas_chance():
    study = WEIGHTS.study(Workspace())
    condition, *others = study.analysis.poll().questions
    assert sum(condition.data_say.values()) == pytest.approx(1)
    assert study.assuming({"condition": "thinner"} | {one.key: one.assumed for one in others}) == study.work
    assert len(others) == 4
    for one in others:
        assert all(answer.assumption for answer in one.answers)
        (doubt,) = (answer for answer in one.answers if answer.key != one.assumed)
        doubting = if_right(study, {one.key: doubt.key})
        assert doubting.analysis.poll().answer != study.analysis.poll().answer
        assert doubting.findings().answer.startswith(f"If {doubt.assumption}, in 2025 ")
        assert question(doubting.analysis, one.key).assumed == doubt.key
        assert doubting.assuming({one.key: one.assumed}) == study.work


def test_a_room_that_expects_nothing_new_gets_the_mean_of_three_years():
    true = grown(0, kept=0.9)
    study = study_of(true)
    assert if_right(study, {"like_recent_years": "yes"}).poll().answer[0] == pytest.approx(true[-4:-1, 3].mean())
    assert question(study.analysis, "like_recent_years").data_note == "Past forecasts say no"


def check_a_doubting_room_finds_the_usual_weight(study, key, factor):
    """The rules have been misled by `factor` at the answer's age, and the room knows better."""
    data, room = study.analysis.poll().answer[0], if_right(study, {key: "no"}).analysis.poll().answer[0]
    assert np.log(data / USUAL[3]) / np.log(factor) > 0.4
    assert room == pytest.approx(USUAL[3], rel=0.08)


@pytest.mark.parametrize("factor", [0.7, 1.4])
def test_a_room_that_says_small_fish_catch_up(factor):
    true = grown(0, kept=0.9, own_sd=0.03)
    true[-2, 2] *= factor
    check_a_doubting_room_finds_the_usual_weight(study_of(true), "stay_small", factor)


@pytest.mark.parametrize("factor", [0.7, 1.4])
def test_a_room_that_distrusts_the_survey(factor):
    true = grown(0)
    survey = true * np.random.default_rng(1).lognormal(0, 0.01, true.shape)
    survey[-1] *= factor
    check_a_doubting_room_finds_the_usual_weight(study_of(true, survey), "survey", factor)


@pytest.mark.parametrize("factor", [0.85, 1.15])
def test_a_room_that_says_an_odd_year_will_not_repeat(factor):
    true = grown(0, kept=0.8, own_sd=0.01, year_sd=0.03, repeat=0.9)
    true[-2] *= factor
    study = study_of(true)
    moved = if_right(study, {"years_repeat": "no"}).analysis.poll().answer[0] / study.analysis.poll().answer[0]
    assert np.log(moved) / np.log(factor) < -0.2


@pytest.mark.parametrize(("factor", "answer"), [(0.8, "fatter"), (1.25, "thinner")])
def test_the_data_expect_fish_to_recover_from_an_odd_year(factor, answer):
    true = grown(0)
    true[-2] = factor * USUAL
    chances = question(analysed(true), "condition").data_say
    assert max(chances, key=chances.get) == answer


def test_the_datas_chances_of_thinner_and_fatter_come_true_as_often_as_they_say():
    chances, happened = [], []
    for seed in range(60):
        true = grown(seed, kept=0.5, year_sd=0.02)
        analysis = analysed(true, rules=(Baseline("recent_mean"),))
        said, change = question(analysis, "condition").data_say, np.log(true[-1, 3] / true[-2, 3])
        chances += [said["thinner"], said["fatter"]]
        happened += [change < -0.03, change > 0.03]
    groups = pd.DataFrame({"said": chances, "happened": happened}).groupby(np.array(chances) > 0.4).mean()
    np.testing.assert_allclose(groups["happened"], groups["said"], atol=0.12)


@pytest.mark.parametrize(
    ("world", "survey_sd", "basis", "truth", "least"),
    [
        (dict(kept=0.9), None, "past_size", "yes", 6),
        (dict(), 0.02, "past_size", "no", 0),
        (dict(), 0.02, "survey", "yes", 6),
        (dict(), 0.9, "survey", "no", 0),
        (dict(kept=0.8, own_sd=0.02, year_sd=0.08, repeat=0.97, years=40), None, "year_effects", "yes", 2),
        (dict(kept=0.8, year_sd=0.06), None, "year_effects", "no", 1),
    ],
)
def test_past_forecasts_never_say_the_opposite_of_the_truth(world, survey_sd, basis, truth, least):
    """In the second, a good survey must not win the credit for past size."""
    said = []
    for seed in range(6):
        true = grown(seed, **world)
        survey = survey_sd and true * np.random.default_rng(9 + seed).lognormal(0, survey_sd, true.shape)
        said.append(_past_forecasts_say(analysed(true, survey), basis))
    assert set(said) <= {f"Past forecasts say {truth}", "Past forecasts can't tell"}
    assert said.count(f"Past forecasts say {truth}") >= least


def test_constant_weights_are_not_put_to_a_room():
    with pytest.raises(InputError, match="Too little is known of age 6"):
        poll(analysed(np.tile(USUAL, (9, 1))))


def test_whole_rules_can_be_rated():
    study = study_of(grown(0))
    fits = study.analysis.fits.values()
    assert [one.sentence.split(".")[0] for one in study.analysis.options()] == [fit.rule.name for fit in fits]
    assert len({option.sketch.strokes[0].y for option in study.analysis.options()}) == len(study.analysis.options())
