"""A room as release 0.1.0 stored it keeps its figures and its decision."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from fishidx_core.meeting import reveal_html
from fishidx_core.meeting.wording import Wording
from tests.meeting.made_up import AVOID, ESCAPE, POLL, RISING

FIELDS = ("key", "name", "answers", "estimate", "lower", "upper", "akaike_weight")
MODELS = [
    ("a", "Rising, escape", {"rising": "yes", "escape": "yes"}, 0.8, 0.7, 0.9, 0.6),
    ("b", "Rising, escape, by fleet", {"rising": "yes", "escape": "yes"}, 0.9, 0.8, 1.0, 0.3),
    ("c", "Steady, escape", {"rising": "no", "escape": "yes"}, 0.5, 0.4, 0.6, 0.1),
    ("d", "Steady, none escape", {"rising": "no", "escape": "no"}, 0.3, 0.2, 0.4, None),
]


@pytest.fixture
def stored(chair, asking):
    def room(votes, models=MODELS, dropped=()):
        poll = {"quantity": POLL.quantity, "scale": "deaths", "answer": POLL.answer}
        poll["questions"] = [asdict(replace(question, data_say={})) for question in (RISING, ESCAPE, AVOID)]
        poll["questions"][2]["answers"][0]["consequence"] = "Then the figure is too high."
        poll["stances"] = [dict(zip(FIELDS, model, strict=True)) for model in models]
        with chair.database.transaction(write=True) as connection:
            connection.execute("UPDATE rooms SET poll = ?", [json.dumps(poll)])
        for question, hands in votes.items():
            chair.count_hands(asking, question, hands)
        chair.reword(asking, Wording(dropped=dropped))
        chair.reveal(asking)
        return chair.room(asking)

    return room


def test_its_weights_follow_the_formula_and_its_figures_are_those_that_it_showed(chair, stored):
    room = stored({"rising": {"yes": 1, "no": 5, "?": 7}, "escape": {"yes": 3}, "avoid": {"yes": 2}})
    weights, figures = room.reveal.weights, room.reveal.figures
    # Rising has shares 2/8 and 6/8, and escape 4/5 and 1/5. The first two models share 2/8 × 4/5.
    assert weights["room_weight"].tolist() == pytest.approx(np.array([0.1, 0.1, 0.6, 0.15]) / 0.95)
    assert weights["joint_weight"].tolist() == pytest.approx([0.4, 0.2, 0.4, np.nan], nan_ok=True)
    assert figures["room"] == pytest.approx((0.542105263, 0.248910367, 0.937047193))
    assert figures["together"] == pytest.approx((0.7, 0.421727105, 0.959144183))
    assert [count.data for count in room.counts] == [pytest.approx({"yes": 0.9, "no": 0.1}), {}, {}]
    picture = reveal_html.picture(room.reveal, room.wording)
    assert all(words in picture for words in ("from 56 to 42 in 100", "need not lie between", "figure is too high"))
    for option, words in (("together", "The room and data together (50 in 100)"), ("model c", "Steady, escape (39")):
        chair.decide(room.code, option, "calm years")
        assert words in chair.room(room.code).outcome


def test_a_dropped_question_and_its_votes_count_for_nothing(stored):
    room = stored({"rising": {"yes": 2}, "escape": {"no": 50}}, dropped=(ESCAPE.text,))
    assert room.reveal.weights["room_weight"].tolist() == pytest.approx([3 / 8, 3 / 8, 1 / 8, 1 / 8])


def test_models_without_ranges_or_ranks_give_no_range_and_no_joint_figure(stored):
    models = [(key, key, {"rising": key}, z, z, z, None) for key, z in (("yes", 0.8), ("no", 0.4))]
    assert stored({}, models).reveal.figures == {"room": pytest.approx((0.6, 0.6, 0.6)), "data": POLL.answer}
