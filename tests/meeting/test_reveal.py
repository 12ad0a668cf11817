"""From votes and refits to the sentence and the line for each question."""

import html
import math
import re
from dataclasses import replace

import pytest

from fishidx_core.meeting import reveal_html
from fishidx_core.meeting.reveal import ALL, Refit, Reveal, counts
from fishidx_core.meeting.rows import storable
from fishidx_core.meeting.wording import Wording
from tests.meeting.made_up import POLL, RISING

KEEP_AWAY = Refit("big fish keep away", (0.7, 0.55, 0.9))
NOTHING = Refit("no fish escape", None, "Nothing is left to fit.")


def revealed(votes, refits=None, poll=POLL):
    return Reveal(poll, counts(poll, Wording(), votes), refits or {})


def lines(reveal):
    """The words in each cell of each question's line."""
    body = reveal_html.picture(reveal, Wording()).split("<tbody>")[1]
    cells = (re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in body.split("</tr>")[:-1])
    return [[" ".join(html.unescape(re.sub("<[^>]*>", " ", cell)).split()) for cell in row] for row in cells]


def test_a_view_takes_over_half_of_all_who_answered():
    votes = {"rising": {"yes": 2, "no": 1}, "escape": {"yes": 2, "?": 2}, "avoid": {"?": 5}}
    assert [count.view for count in revealed(votes).counts] == ["yes", None, None]


@pytest.mark.parametrize(
    ("chance_of_no", "verdict"), [(0.33, "disagree"), (0.34, "allow it"), (0.66, "allow it"), (0.67, "agree")]
)
def test_the_data_take_a_side_when_one_answer_is_twice_as_likely(chance_of_no, verdict):
    poll = replace(POLL, questions=(replace(RISING, data_say={"yes": 1 - chance_of_no, "no": chance_of_no}),))
    assert lines(revealed({"rising": {"no": 1}}, poll=poll))[0][3] == f"The data {verdict}"


@pytest.mark.parametrize(
    ("votes", "refit", "sentence"),
    [
        ({"rising": {"?": 3}}, None, "The room has no clear view, so the death rate stays at 56 in 100."),
        ({"avoid": {"no": 3}}, None, "Nothing that the room says goes against the data, so the death rate stays at 56"),
        ({"rising": {"no": 3}}, None, "The room and the data disagree on 1 question, but the death rate stays at 56"),
        ({}, KEEP_AWAY, "The room says big fish keep away, which takes the death rate from 56 to 50 in 100."),
        ({}, replace(KEEP_AWAY, figure=(0.815, 0.6, 1)), "which leaves the death rate at 56 in 100."),
        ({}, NOTHING, "The room says no fish escape, which leaves these data with no answer."),
    ],
)
def test_one_sentence_says_what_the_room_knows_and_what_that_does(votes, refit, sentence):
    assert sentence in revealed(votes, refit and {"avoid": refit, ALL: refit}).sentence


@pytest.mark.parametrize(
    ("scale", "unit", "words"), [("change", "", "from −19% to −30%."), ("plain", "kg", "from 0.812 to 0.700 kg.")]
)
def test_the_sentence_speaks_in_the_pages_own_units(scale, unit, words):
    poll = replace(POLL, scale=scale, unit=unit)
    assert revealed({}, {"avoid": KEEP_AWAY, ALL: KEEP_AWAY}, poll).sentence.endswith(words)


def test_of_many_assumptions_the_sentence_names_the_one_that_matters_most():
    slight = Refit("a slight thing", (0.8, 0.6, 1))
    refits = {"a": slight, "b": KEEP_AWAY, "c": NOTHING, ALL: replace(KEEP_AWAY, assumption="long " * 30)}
    assert revealed({}, refits).sentence.startswith("The room says big fish keep away, among other things, which takes")


def test_each_question_has_the_rooms_view_the_datas_and_the_answer_if_the_room_is_right():
    votes = {"rising": {"no": 2, "?": 1}, "escape": {"yes": 1, "no": 1}, "avoid": {"yes": 3}}
    assert lines(revealed(votes, {"avoid": KEEP_AWAY, ALL: KEEP_AWAY})) == [
        ["Are fish dying faster?", "No : 2 of 3", "Yes : 90% likely No : 10%", "The data disagree"],
        ["Do <small> fish escape?", "No clear view Yes 1, No 1", "Assumed: Yes", "–"],
        ["Do big fish keep away?", "Yes : 3 of 3", "Assumed: No A hint of it.", "50 in 100"],
    ]
    failed = revealed({"escape": {"no": 1}}, {"escape": NOTHING, ALL: NOTHING})
    assert lines(failed)[1][3] == "No answer Nothing is left to fit."
    assert list(failed.figures) == ["data"]


def test_a_missing_range_or_chance_is_not_shown():
    unknown = replace(RISING, data_say={"yes": math.nan, "no": math.nan})
    reveal = revealed({}, poll=storable(replace(POLL, questions=(unknown,), answer=(0.5, math.nan, math.nan))))
    assert reveal.figures == {"data": (0.5, 0.5, 0.5)}
    assert not re.search("nan|between", reveal_html.picture(reveal, Wording()))
