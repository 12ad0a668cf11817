"""What a chair and a participant can do."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Participant
from fishidx_core.meeting.room import Tally
from fishidx_core.meeting.wording import Wording
from tests.meeting.made_up import AVOID, ESCAPE, OPTIONS, POLL, RISING


def test_a_changed_rating_counts_once_and_hands_add_to_phones(chair, code):
    me = Participant(chair.database, new_secret())
    me.rate(code, {"A": ("low", "")})
    me.rate(code, {"A": ("high", "seen it")})
    chair.show_of_hands(code, {"A": Tally(9, 9, 9)})
    chair.show_of_hands(code, {"A": Tally(2, 1, 1)})
    room = Chair(Database(), chair.secret).room(code)
    assert room.tally("A") == Tally(3, 1, 1)
    assert room.table["Room's rating"].tolist() == ["high", ""]
    assert [reason.text for reason in room.reasons] == ["seen it"]


def test_statistics_and_the_decision_wait_for_the_reveal_which_ends_rating(chair, code):
    assert "AICc" not in chair.room(code).table
    with pytest.raises(InputError, match="Reveal"):
        chair.decide(code, "A", "because")
    chair.reveal(code)
    chair.set_accepting(code, True)
    with pytest.raises(InputError, match="closed"):
        Participant(chair.database, new_secret()).rate(code, {"A": ("high", "")})
    chair.decide(code, "B", "because")
    room = chair.room(code)
    assert room.table["AICc"].tolist() == [123.456] * 2
    assert room.outcome == "Chosen: B. Why: because"


def test_a_refused_rating_stores_none_of_it(chair, code):
    with pytest.raises(InputError, match="over 300"):
        Participant(chair.database, new_secret()).rate(code, {"A": ("low", ""), "B": ("low", "x" * 301)})
    assert chair.room(code).participants == 0


@pytest.mark.parametrize(
    "reason",
    [
        "👨\u200d👩\u200d👧 👍🏽 ❤\ufe0f 🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f",
        "ماهی\u200cها نمی\u200cآیند\u200f",
        "\U0001fabc \U0001fae9",
        "10\u00a0kg\u202f! 魚\u3000網",
    ],
    ids=["joined emoji", "Persian", "new emoji", "special spaces"],
)
def test_a_reason_is_kept_as_typed(chair, code, reason):
    Participant(chair.database, new_secret()).rate(code, {"A": ("low", f" {reason}\r\n\0end")})
    assert chair.room(code).reasons[0].text == f"{reason} end"


def test_the_same_data_get_one_room_until_it_is_revealed(chair):
    table = sample("simulated_cpue")
    with ThreadPoolExecutor(4) as pool:
        (code,) = set(pool.map(lambda _: chair.open_room("year_class", table, (), POLL, once=True).code, range(4)))
    assert chair.waiting("year_class", table) == code
    assert chair.waiting("year_class", sample("simulated_ages")) is None
    chair.reveal(code)
    assert chair.waiting("year_class", table) is None
    assert chair.open_room("year_class", table, (), POLL, once=True).code != code


def test_asking_after_a_reveal_does_not_go_back_to_an_older_room(chair, code):
    chair.reveal(chair.open_room("year_class", sample("simulated_cpue"), OPTIONS).code)
    assert chair.waiting("year_class", sample("simulated_cpue")) is None


def test_a_changed_answer_counts_once_and_hands_add_question_by_question(chair, asking):
    me = Participant(chair.database, new_secret())
    me.answer(asking, "rising", "no")
    me.answer(asking, "rising", "yes")
    chair.count_hands(asking, "rising", {"no": 9})
    chair.count_hands(asking, "rising", {"yes": 2, "?": 1})
    chair.count_hands(asking, "escape", {"no": 4})
    room = chair.room(asking)
    assert room.votes == {"rising": {"yes": 3, "?": 1}, "escape": {"no": 4}}
    assert room.turnout == "1 phone and 4 raised hands counted."
    assert room.reveal is None
    assert "data_share" not in room.votes_table
    for wrong in (lambda: me.answer(asking, "rising", "maybe"), lambda: chair.count_hands(asking, "other", {})):
        with pytest.raises(InputError, match="not in this room"):
            wrong()


def test_the_reveal_freezes_votes_and_words_and_the_decision_names_its_figure(chair, asking):
    chair.reveal(asking)
    for change in (
        lambda: chair.count_hands(asking, "rising", {"no": 1}),
        lambda: chair.reword(asking, Wording()),
        lambda: chair.set_format(asking, "models"),
    ):
        with pytest.raises(InputError, match="final"):
            change()
    chair.decide(asking, "data", "calm years")
    assert chair.room(asking).outcome == "Chosen: The data's answer (56 in 100). Why: calm years"


def test_questions_can_be_dropped_but_not_all(chair, asking):
    chair.reword(asking, Wording(dropped=(ESCAPE.text,)))
    assert [card.key for card in Participant(chair.database, new_secret()).ballot(asking).cards] == ["rising", "avoid"]
    with pytest.raises(InputError, match="at least one"):
        chair.reword(asking, Wording(dropped=(RISING.text, ESCAPE.text, AVOID.text)))
