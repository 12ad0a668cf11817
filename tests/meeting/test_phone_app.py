"""The phones' pages, through a real server on loopback."""

import re
import typing
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from fishidx_core.display.poll import Drawing
from fishidx_core.meeting import phone_app, phone_server
from fishidx_core.meeting.phone_app import Throttle
from fishidx_core.meeting.phone_pages import drawing
from fishidx_core.meeting.room import Tally
from fishidx_core.meeting.wording import PHRASES, Wording, answer_place, phrase_place, stock_place
from tests.meeting.made_up import AVOID, ESCAPE, RISING, phone


@pytest.fixture
def address(chair):
    return phone_server.start("127.0.0.1", 0, chair.database).addresses[0]


def words_of(page):
    return re.sub(r"<[^>]*>", " ", re.sub(r"<(style|svg).*?</\1>", "", page, flags=re.DOTALL))


def test_fifty_phones_at_once_lose_no_rating(chair, code, address):
    def take_part(number):
        fetch = phone(address)
        fetch(f"/r/{code}")
        fetch(f"/r/{code}", level0="low")
        return fetch(f"/r/{code}", level0="high", level1=["high", "low"][number % 2], reason1=f"reason {number}")[0]

    with ThreadPoolExecutor(50) as pool:
        assert set(pool.map(take_part, range(50))) == {200}
    room = chair.room(code)
    assert (room.tally("A"), room.tally("B")) == (Tally(50, 0, 0), Tally(25, 0, 25))
    assert len({reason.text for reason in room.reasons}) == 50


def test_a_phone_sees_sentences_as_text_and_nothing_of_the_chairs(chair, code, address):
    fetch = phone(address)
    status, page = fetch("/join?code=" + code.lower().replace("-", "+"))
    assert status == 200
    assert "Sentence A &lt;i&gt;here&lt;/i&gt;" in page
    assert not any(hidden in page for hidden in ("123.4", "AICc", chair.secret))
    assert "&lt;b&gt;mine" in fetch(f"/r/{code}", level0="high", reason0="<b>mine")[1]
    assert "mine" not in phone(address)(f"/r/{code}")[1]
    assert fetch("/meeting")[0] == 404


def test_a_reason_without_a_rating_is_asked_for_again_and_kept(chair, code, address):
    fetch = phone(address)
    fetch(f"/r/{code}")
    status, page = fetch(f"/r/{code}", reason0="my long thought")
    assert (status, chair.room(code).participants) == (400, 0)
    assert "Choose high, medium or low for A" in page
    assert "my long thought" in page


def test_a_phone_without_cookies_is_told_and_not_counted(chair, code, address):
    assert "allow cookies" in phone(address, cookies=False)(f"/r/{code}", level0="high")[1]
    assert chair.room(code).participants == 0


def test_mistyped_codes_are_slowed(code, address):
    fetch = phone(address)
    statuses = [fetch("/r/AAAA-AAAA")[0] for _ in range(9)]
    assert statuses[:5] == [404] * 5
    assert 429 in statuses


def test_the_wait_doubles_to_a_minute_for_that_guesser_alone():
    now, waits = [0.0], []
    throttle = Throttle(lambda: now[0])
    for _ in range(12):
        throttle.miss("one")
        waits.append(throttle.wait("one"))
        assert throttle.wait("another") == 0
        now[0] += waits[-1]
    assert waits == [0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 60, 60]


def test_wrong_codes_lock_out_no_other_phone_at_that_address(chair, code, address):
    for mistyping in (phone(address), phone(address, cookies=False)):
        assert all(mistyping("/r/AAAA-AAAA")[0] in (404, 429) for _ in range(7))
    newcomer = phone(address)
    assert newcomer(f"/r/{code}")[0] == 200
    assert newcomer(f"/r/{code}", level0="high")[0] == 200
    assert chair.room(code).tally("A") == Tally(high=1)


def test_a_flood_of_wrong_codes_slows_newcomers_but_never_a_phone_that_has_joined(chair, code, monkeypatch):
    monkeypatch.setattr(phone_app, "FREE_GUESSES_AN_ADDRESS", 3)
    monkeypatch.setattr(phone_app, "Throttle", lambda **free: Throttle(lambda: 1.0, **free))
    address = phone_server.start("127.0.0.1", 0, chair.database).addresses[0]
    seated = phone(address)
    seated(f"/r/{code}")
    assert [phone(address)("/r/AAAA-AAAA")[0] for _ in range(4)] == [404, 404, 404, 429]
    assert phone(address)(f"/r/{code}")[0] == 429
    assert seated(f"/r/{code}", level0="low", reason0="kept")[0] == 200
    assert chair.room(code).reasons[0].text == "kept"


@pytest.mark.parametrize("origin", ["own", "null", "http://127.0.0.1:1"])
def test_only_our_own_page_can_send_a_vote(chair, code, address, origin):
    fetch = phone(address, Origin=address if origin == "own" else origin)
    fetch(f"/r/{code}")
    outcome = fetch(f"/r/{code}", level0="high")[0], chair.room(code).participants
    assert outcome == ((200, 1) if origin == "own" else (403, 0))


def test_a_phone_gets_one_question_at_a_time_and_nothing_of_what_the_data_say(chair, asking, address):
    fetch, path = phone(address), f"/r/{asking}"
    pages = [fetch(path)[1]]
    for question, answer in (("rising", "no"), ("escape", "?"), ("avoid", "yes")):
        assert f'name="question" value="{question}"' in pages[-1]
        assert pages[-1].count("<svg") == pages[-1].count("<h1") == 1
        pages.append(fetch(path, question=question, answer=answer)[1])
    assert "Do &lt;small&gt; fish escape?" in pages[1]
    assert PHRASES["thanks"] in pages[-1]
    assert all("Simulated stock" in page for page in pages)
    assert not re.search(r"0\.81|56|90|hint", words_of("".join(pages)))
    assert 'value="no" aria-pressed="true"' in fetch(f"{path}?q=1")[1]
    assert PHRASES["thanks"] in fetch(f"{path}?q=1", question="rising", answer="yes")[1]
    assert chair.room(asking).votes == {"rising": {"yes": 1}, "escape": {"?": 1}, "avoid": {"yes": 1}}
    chair.reveal(asking)
    status, page = fetch(path, question="rising", answer="no")
    assert (status, PHRASES["closed"] in page, chair.room(asking).votes["rising"]) == (400, True, {"yes": 1})


def test_a_fully_reworded_room_shows_no_english_and_runs_right_to_left(chair, asking, address):
    texts = {phrase_place(name): "عبارت" for name in PHRASES} | {stock_place("Simulated stock"): "هامور"}
    texts |= {RISING.text: "آیا ماهی\u200cها زودتر می\u200cمیرند؟"}
    texts |= {answer_place(RISING, answer): "پاسخ" for answer in RISING.answers}
    chair.reword(asking, Wording().revised(texts, {ESCAPE.text: False, AVOID.text: False}))
    fetch, path = phone(address), f"/r/{asking}"
    pages = [fetch("/"), fetch("/r/AAAA-AAAA"), fetch(path), fetch(path, question="rising", answer="no")]
    pages.append(phone(address, cookies=False)(path, question="rising", answer="no"))
    for _, page in pages:
        assert '<html lang="" dir="rtl">' in page
        assert not re.search("[A-Za-z]", words_of(page))
    assert texts[RISING.text] in pages[2][1]


def test_every_drawing_is_its_own_wordless_svg():
    pictures = {drawing(name) for name in typing.get_args(Drawing)}
    assert len(pictures) == len(typing.get_args(Drawing))
    assert all(set("".join(ElementTree.fromstring(svg).itertext())) <= {"?"} for svg in pictures)


@pytest.mark.parametrize("cookies", [True, False])
@pytest.mark.parametrize("form", [{"question": "rising", "answer": "yes"}, {"level0": "high"}, {"reason0": "why"}])
def test_a_late_phone_is_told_that_answering_has_closed_and_not_to_try_again(chair, asking, address, form, cookies):
    chair.set_format(asking, "questions" if "question" in form else "models")
    fetch = phone(address, cookies)
    fetch(f"/r/{asking}")
    chair.set_accepting(asking, False)
    words = words_of(fetch(f"/r/{asking}", **form)[1])
    assert "again" not in words
    assert "Not counted: it came after answering had closed." in words
    assert chair.room(asking).participants == 0


def test_a_room_that_closes_while_an_answer_is_on_its_way_says_so(chair, asking, address, monkeypatch):
    async def slow_form(request):
        chair.set_accepting(asking, False)
        return {"question": "rising", "answer": "yes"}

    monkeypatch.setattr(phone_app, "_form", slow_form)
    fetch = phone(address)
    fetch(f"/r/{asking}")
    page = fetch(f"/r/{asking}", question="rising")[1]
    assert "had closed" in page and "<button" not in page
