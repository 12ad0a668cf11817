"""A file saved before the reveal, opened where its room can't be seen."""

import random
from dataclasses import replace

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Participant
from fishidx_core.meeting.room import Tally
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import Workspace, load, room_work, save
from fishidx_core.record.room_work import with_rooms_carried_on
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import TOPICS
from tests.meeting.made_up import OPTIONS, POLL


@pytest.fixture
def elsewhere(tmp_path):
    return Chair(Database(tmp_path / "another computer" / "meetings.sqlite"), new_secret())


def phone(chair):
    return Participant(chair.database, new_secret())


def reopened(chair, work):
    return with_rooms_carried_on(chair, load(save(work)))


def voted_room(chair, seed=0):
    """Each phone skips some of the questions and models. With an odd seed, two questions are personal."""
    draw = random.Random(seed)
    questions = [replace(one, personal=bool(seed % 2 and at)) for at, one in enumerate(POLL.questions)]
    poll, wording = replace(POLL, questions=tuple(questions)), Wording({questions[0].text: "Døyr fisken?"})
    code = chair.open_room("year_class", sample("simulated_cpue"), OPTIONS, poll, wording).code
    for voter in (phone(chair) for _ in range(draw.randint(3, 9))):
        for question in draw.sample(questions, draw.randint(0, 3)):
            voter.answer(code, question.key, draw.choice(["yes", "no", "?"]))
        for option in draw.sample("AB", draw.randint(0, 2)):
            voter.rate(code, {option: (draw.choice(["high", "low"]), draw.choice(["", f"{draw.random()}"]))})
    chair.count_hands(code, "escape", {"yes": 4, "no": 1})
    chair.show_of_hands(code, {"B": Tally(1, 2, 3)})
    chair.show_votes(code, seed % 3 == 1)
    chair.set_accepting(code, seed % 4 != 3)
    return chair.room(code)


@pytest.mark.parametrize("seed", range(8))
def test_the_room_is_the_same_in_all_but_its_code(chair, elsewhere, seed):
    room = voted_room(chair, seed)
    (carried,) = reopened(elsewhere, Workspace().with_room(room)).rooms
    assert elsewhere.rooms() == [carried]
    assert replace(carried, code=room.code) == room


def test_it_takes_more_votes_and_is_revealed_to_the_figures_that_it_would_have_had(chair, elsewhere):
    work = room_work.ask(chair, TOPICS["catch_curve"].study(Workspace()))
    room = work.rooms[0]
    question, answer = next(
        (one.key, answer.key)
        for one in room.poll.questions
        for answer in one.answers
        if answer.assumption and answer.key != one.assumed
    )
    phone(chair).answer(room.code, question, answer)
    there = reopened(elsewhere, work.with_room(chair.room(room.code)))
    code = there.rooms[0].code
    assert there.room_work == {code: work.room_work[room.code]}
    for host, own_code in ((chair, room.code), (elsewhere, code)):
        phone(host).answer(own_code, question, answer)
        room_work.reveal(host, own_code)
        host.decide(own_code, "room", "We know these fish.")
    ended = elsewhere.room(code)
    assert ended.participants == 2 and ended.refits
    assert replace(ended, code=room.code) == chair.room(room.code)
    assert not withheld(there.with_room(ended), elsewhere)


def test_a_file_gives_no_hold_on_another_chairs_room(chair):
    room, other = voted_room(chair), Chair(chair.database, new_secret())
    work = Workspace().with_room(room)
    phone(chair).answer(room.code, "rising", "yes")
    before = chair.room(room.code)
    (copy,) = reopened(other, work).rooms
    assert copy.code != room.code and copy.participants == room.participants
    other.reveal(copy.code)
    assert chair.rooms() == [before]
    assert other.rooms([room.code]) == []


def test_opening_it_twice_or_at_home_or_after_the_reveal_makes_no_further_room(chair, elsewhere):
    room = voted_room(chair)
    work = Workspace().with_room(room)
    assert reopened(elsewhere, work) == reopened(elsewhere, work)
    assert reopened(chair, work) == work
    chair.reveal(room.code)
    revealed = work.with_room(chair.room(room.code))
    assert reopened(elsewhere, revealed) == revealed
    assert len(chair.rooms()) == len(elsewhere.rooms()) == 1


@pytest.mark.parametrize("damage", [{"participants": 0}, {"participants": 10**9}, {"raised": {"escape": {"no": -1}}}])
def test_votes_that_do_not_add_up_are_refused(chair, elsewhere, damage):
    with pytest.raises(InputError, match="don't add up"):
        elsewhere.carry_on(replace(voted_room(chair), **damage))
    assert elsewhere.rooms() == []
