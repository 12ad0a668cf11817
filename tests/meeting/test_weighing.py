"""From votes to figures and a sentence, against sums done by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fishidx_core.meeting import Wording, reveal_html, weighing
from fishidx_core.meeting.reveal import Reveal, counts
from tests.meeting.made_up import ESCAPE, POLL, RISING


def revealed(votes, poll=POLL, wording=Wording()):
    return Reveal(poll, counts(poll, wording, votes))


def test_the_weights_and_figures_follow_the_formula():
    reveal = revealed({"rising": {"yes": 1, "no": 5, "?": 7}, "escape": {"yes": 3}, "avoid": {"no": 2}})
    # Rising has shares 2/8 and 6/8, and escape 4/5 and 1/5. The first two models share 2/8 × 4/5.
    prior = np.array([0.1, 0.1, 0.6, 0.15]) / 0.95
    joint = np.array([0.06, 0.03, 0.06, 0]) / 0.15
    assert reveal.room_weights == pytest.approx(prior)
    assert reveal.joint_weights == pytest.approx(joint)
    assert reveal.figures["room"][0] == pytest.approx(0.515 / 0.95)
    assert reveal.figures["together"][0] == pytest.approx(0.7)
    assert reveal.figures["data"] == POLL.answer
    assert reveal.weights_table["joint_weight"].isna().tolist() == [False, False, False, True]


def test_the_data_speak_only_where_ranked_models_differ():
    assert [count.data for count in revealed({}).counts] == [pytest.approx({"yes": 0.9, "no": 0.1}), {}, {}]


def test_a_dropped_question_and_its_votes_count_for_nothing():
    reveal = revealed({"rising": {"yes": 2}, "escape": {"no": 50}}, wording=Wording(dropped=(ESCAPE.text,)))
    assert reveal.room_weights == pytest.approx([3 / 8, 3 / 8, 1 / 8, 1 / 8])


def test_the_range_is_that_of_draws_from_the_models():
    weights, chance = [0.1, 0.2, 0.3, 0.4], np.random.default_rng(1)
    means = chance.choice([stance.estimate for stance in POLL.stances], 200_000, p=weights)
    draws = chance.normal(means, 0.1 / 1.959964)
    assert weighing.weighted(POLL.stances, weights)[1:] == pytest.approx(np.quantile(draws, [0.025, 0.975]), abs=0.002)
    lopsided = replace(POLL.stances[0], upper=2.0)
    assert weighing.weighted([lopsided], [1]) == pytest.approx((0.8, 0.7, 2.0))


def test_most_of_the_room_means_over_half_of_all_who_answered():
    votes = {"rising": {"yes": 2, "no": 1}, "escape": {"yes": 2, "?": 2}, "avoid": {"?": 5}}
    assert weighing.agreed(POLL.questions, votes) == {"rising": "yes"}


def test_missing_figures_are_left_out_and_missing_ranges_are_not_shown():
    first, second, *_ = POLL.stances
    stances = (replace(first, estimate=math.nan), replace(second, lower=math.nan, akaike_weight=math.nan))
    reveal = revealed({}, weighing.storable(replace(POLL, stances=stances, answer=(0.5, math.nan, math.nan))))
    assert reveal.figures == {"room": (0.9, 0.9, 0.9), "data": (0.5, 0.5, 0.5)}
    assert "no joint answer" in (picture := reveal_html.picture(reveal, Wording()))
    assert "nan" not in picture


@pytest.mark.parametrize(
    ("votes", "answer", "words"),
    [
        ({"rising": {"?": 3}}, POLL.answer, "The room gave no view"),
        ({"rising": {"yes": 30}}, POLL.answer, "contradict none of the room's views, and the two answers are close"),
        (
            {"rising": {"no": 30}},
            POLL.answer,
            f"To “{RISING.text}” the room says “No” and the data “Yes”, and it matters",
        ),
        ({"rising": {"no": 30}}, (0.42, 0.3, 0.6), "but that hardly changes the answer"),
        ({"rising": {"no": 30}}, (0.6, 0.3, 0.9), "moves the answer, within the data's range"),
        (
            {"rising": {"yes": 30}, "avoid": {"yes": 2}},
            POLL.answer,
            "no model can use the room's answer to “Do big fish",
        ),
        ({"rising": {"no": 30}, "avoid": {"yes": 2}}, POLL.answer, "no model can use 1 of the room's answers"),
    ],
)
def test_one_sentence_says_where_they_disagree_and_whether_it_matters(votes, answer, words):
    verdict = revealed(votes, replace(POLL, answer=answer)).verdict
    assert words in verdict
    assert verdict.count(".") == 1


def test_doubting_what_the_figure_takes_for_granted_is_a_disagreement():
    poll = replace(POLL, questions=(replace(RISING, data_note="Untested", assumed="yes"),))
    assert "says “No” and the data's figure assumes “Yes”" in revealed({"rising": {"no": 2}}, poll).verdict
    assert not any(revealed({"rising": {answer: 2}}, poll).counts[0].disputed for answer in ("yes", "?"))


def test_an_answer_that_no_model_can_use_says_which_way_the_figure_is_wrong():
    assert revealed({"avoid": {"yes": 1, "no": 2}}).caution == ""
    picture = reveal_html.picture(revealed({"avoid": {"yes": 2, "no": 1}}), Wording())
    assert "Then the figure is too high." in picture
    assert "Do &lt;small&gt; fish" in picture
