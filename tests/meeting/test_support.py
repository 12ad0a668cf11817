"""Who could bear an option, from phones and from hands."""

import itertools
from collections import Counter
from dataclasses import replace

from fishidx_core.data import sample
from fishidx_core.display.poll import Answer, Question
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.participant import Participant
from fishidx_core.meeting.room import Support, of_hands, of_phones
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import Workspace, load, save
from tests.meeting.made_up import POLL

SIZES = Answer("small", "Small"), Answer("large", "Large")
DROP = Question("drop", "How large a drop?", "smaller_catch", SIZES, personal=True)
YEARS = Question("years", "For how long?", "lean_years", SIZES, personal=True)
BOTH_LARGE = {"drop": {"large"}, "years": {"large"}}


def room_of(chair, *ballots):
    code = chair.open_room("year_class", sample("simulated_cpue"), (), replace(POLL, questions=(DROP, YEARS))).code
    for ballot in ballots:
        phone = Participant(chair.database, new_secret())
        for question, answer in zip(("drop", "years"), ballot, strict=False):
            phone.answer(code, question, answer)
    return chair.room(code)


def test_the_same_counts_give_different_support_by_who_gave_which(chair):
    alike = room_of(chair, ("large", "large"), ("small", "small"))
    crossed = room_of(chair, ("large", "small"), ("small", "large"))
    assert alike.votes == crossed.votes
    assert [room.support(BOTH_LARGE).text for room in (alike, crossed)] == ["1 of 2 (50%)", "0 of 2 (0%)"]
    assert (crossed.support({}), crossed.support_note) == (Support(2, 2, 2), "")


def test_those_who_dont_know_and_hands_make_a_range_which_the_saved_file_keeps(chair):
    code = room_of(chair, ("large", "large"), ("large", "?"), ("large",), ("small", "?")).code
    assert chair.room(code).support(BOTH_LARGE).text == "1 to 3 of 4 (25–75%)"
    chair.count_hands(code, "drop", {"large": 4, "small": 2})
    chair.count_hands(code, "years", {"large": 5, "small": 1})
    chair.reveal(code)
    (room,) = load(save(Workspace().with_room(chair.room(code)))).rooms
    assert room.support(BOTH_LARGE) == Support(1 + 3, 3 + 4, 10)
    assert "who raised a hand both times, and some people didn't know" in room.support_note
    assert room.reveal is None


def test_a_dropped_question_rules_nothing_out(chair):
    code = room_of(chair, ("large", "small")).code
    chair.reword(code, Wording(dropped=(YEARS.text,)))
    assert chair.room(code).support(BOTH_LARGE) == Support(1, 1, 1)


def test_the_range_from_hands_is_that_of_every_way_in_which_they_could_pair_up():
    for drops, years in itertools.product(
        itertools.combinations_with_replacement(("small", "large", "?"), 4), repeat=2
    ):
        pairings = [
            of_phones([{"drop": one, "years": other} for one, other in zip(drops, order, strict=True)], BOTH_LARGE)
            for order in set(itertools.permutations(years))
        ]
        widest = Support(min(one.least for one in pairings), max(one.most for one in pairings), 4)
        assert of_hands({"drop": Counter(drops), "years": Counter(years)}, BOTH_LARGE) == widest


def test_other_answers_are_never_kept_phone_by_phone(chair, asking):
    Participant(chair.database, new_secret()).answer(asking, "rising", "yes")
    assert chair.room(asking).ballots == ()
