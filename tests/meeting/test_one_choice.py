"""What the first screen draws is what a room is asked, is shown at the reveal, and decides on."""

import html

import pytest

from fishidx_core.meeting import reveal_html
from fishidx_core.record import Workspace, open_saved, room_work
from fishidx_core.record.offline import remembering
from fishidx_core.topics import TOPICS
from fishidx_core.topics.topic import directly
from testbed.reference import ROOT

RUN = remembering(directly)


@pytest.fixture(params=["catch_curve", "indices", "weights", "year_class", "whole_stock"])
def study(request):
    return TOPICS[request.param].study(Workspace(), RUN)


def rivals(study):
    found = [one for one in study.shortlist.contenders if one.question]
    assert found
    return found


def vote_for(study, row):
    question = next(one for one in study.poll().questions if one.key == row.question)
    return {question.key: next(one.key for one in question.answers if one.assumption.lower() == row.name.lower())}


def as_assumed(study):
    return {one.key: one.assumed for one in study.poll().questions if one.assumed}


def held(chair, study, ballot):
    """The work after a room's reveal, and the room."""
    work = room_work.ask(chair, study)
    code = work.rooms[-1].code
    for question, answer in ballot.items():
        chair.count_hands(code, question, {answer: 3})
    room_work.reveal(chair, code, RUN)
    return work.with_room(chair.room(code)), chair.room(code)


def on_show(study, work):
    return [one.letter for one in study.topic.study(work, RUN).shortlist.contenders if one.shown]


def test_a_rows_assumption_is_revealed_in_its_words_and_figure(chair, study):
    rows, spoken = study.shortlist.contenders, study.shortlist.measure.spoken
    assert set(as_assumed(study)) == {one.question for one in rivals(study)}
    for row in rivals(study):
        _, room = held(chair, study, as_assumed(study) | vote_for(study, row))
        reveal = room.reveal
        assert reveal.figures["room"] == pytest.approx(row.answer)
        assert reveal.figures["data"] == pytest.approx(rows[0].answer)
        assert f"the room says {row.name}, which".lower() in reveal.sentence.lower()
        assert [(one.letter, one.name, reveal.shown(one.figure[0])) for one in reveal.choices] == [
            (one.letter, one.name, spoken(one.answer[0])) for one in rows
        ]
        assert {one.letter: one.whose for one in reveal.choices if one.whose} == {"A": ("data",), row.letter: ("room",)}
        picture = html.unescape(reveal_html.picture(reveal, room.wording))
        assert f"{row.letter}: {reveal.with_unit(row.answer[0])}" in picture
        assert all(one.name in picture for one in rows)


def test_a_room_that_agrees_with_what_is_assumed_refits_nothing(chair, study):
    work, room = held(chair, study, as_assumed(study))
    assert room.refits == {}
    assert room.reveal.sentence.startswith("Nothing that the room says goes against the data")
    assert not room_work.can_assume(work, room)
    assert study.assuming(as_assumed(study)) == study.work


def test_a_decision_leaves_its_row_chosen_whatever_the_room_said(chair, study):
    said = rivals(study)[0]
    work, room = held(chair, study, vote_for(study, said))
    for choice in reversed(room.reveal.choices):
        work = room_work.decide(chair, work, room.code, choice.key, "Seen at sea.", RUN)
        assert on_show(study, work) == [choice.letter]
        assert chair.room(room.code).outcome.startswith(f"Chosen: {choice.letter}, “{choice.name}” (")
        standing = {"A": "as asked", said.letter: "assumed"}.get(choice.letter, "another row")
        assert room_work.standing(work, room, RUN) == standing
    assert room_work.decide(chair, work, room.code, "none", "Too soon.", RUN) == work


def test_a_room_opened_on_another_row_is_the_same_room(chair, study):
    _, usual = held(chair, study, {})
    for row in rivals(study):
        clicked = study.topic.study(study.applying(row.analysis.settings), RUN)
        work, room = held(chair, clicked, as_assumed(study))
        assert (room.poll, room.refits) == (usual.poll, {})
        assert on_show(study, work) == [row.letter]
        assert room_work.standing(work, room, RUN) == "another row"
        assert on_show(study, room_work.decide(chair, work, room.code, "data", "As it was.", RUN)) == ["A"]


def test_two_assumptions_at_once_are_a_fourth_choice(chair):
    study = TOPICS["whole_stock"].study(Workspace(), RUN)
    first, second = rivals(study)
    ballot = vote_for(study, first) | vote_for(study, second)
    work, room = held(chair, study, ballot)
    assert list(room.choices) == ["data", "row B", "row C", "room", "none"]
    assert all(one.name.lower() in room.choices["room"].lower() for one in (first, second))
    decided = study.topic.study(room_work.decide(chair, work, room.code, "room", "Both.", RUN), RUN)
    assert decided.analysis.poll().answer == pytest.approx(room.reveal.figures["room"])


def test_a_decision_spares_settings_that_were_changed_since(chair):
    study = TOPICS["catch_curve"].study(Workspace(), RUN)
    work, room = held(chair, study, {})
    work = work.changed("catch_curve.allowance", 0.5)
    assert room_work.decide(chair, work, room.code, "row B", "Seen at sea.", RUN) == work
    assert chair.room(room.code).decision.option == "row B"


@pytest.mark.parametrize("name", ["version2", "version3"])
def test_an_earlier_releases_rooms_keep_their_figures_and_decisions(name):
    rooms = [room for room in open_saved(ROOT / "tests" / "fixtures" / f"{name}.fishidx.json").rooms if room.reveal]
    assert any(room.decision for room in rooms)
    for room in rooms:
        reveal, picture = room.reveal, reveal_html.picture(room.reveal, room.wording)
        assert {one.key: one.figure for one in reveal.choices} == reveal.figures
        assert all(f'data-estimate="{figure[0]:.10g}"' in picture for figure in reveal.figures.values())
        assert room.choices["data"] == f"The data's answer ({reveal.with_unit(reveal.poll.answer[0])})"
        assert not room.decision or room.decision.option in room.choices
