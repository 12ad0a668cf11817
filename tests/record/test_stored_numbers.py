"""Stored work reopens to the answers that it had. numbers.json holds those of 7b306bf, and of 0.2.0 for format 3."""

import json

import pytest

from fishidx_core.record import load, open_saved, save
from fishidx_core.topics import TOPICS
from tests.record.conftest import FIXTURES

NUMBERS = json.loads((FIXTURES / "numbers.json").read_text())


@pytest.mark.parametrize(("fixture", "topic"), [(name, topic) for name in NUMBERS for topic in NUMBERS[name]])
def test_the_model_on_show_keeps_its_answer_and_range_even_when_saved_again(fixture, topic):
    work = load(save(open_saved(FIXTURES / f"{fixture}.fishidx.json")))
    comparison = TOPICS[topic].study(work).comparison()
    (row,) = [row for row in comparison.rows if row.key == comparison.shown]
    assert [row.estimate, row.lower, row.upper] == pytest.approx(NUMBERS[fixture][topic], rel=1e-4)


def test_a_what_if_keeps_the_rooms_assumptions_and_its_answer():
    work = open_saved(FIXTURES / "version3.fishidx.json")
    assert TOPICS["what_if"].study(work).findings().answer == (
        "With a tenth less fishing, catches drop 9% at first and end 3% lower; "
        "spawners grow by 11% (probably 6% to 17%)."
    )
