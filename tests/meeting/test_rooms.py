import http.cookiejar
import sqlite3
import urllib.error
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.display.results import Option, Sketch, Stroke
from fishidx_core.meeting import Chair, Database, Participant, Tally, new_secret, phone_server
from fishidx_core.meeting.throttle import Throttle

SKETCH = Sketch("Age", "Fish", (Stroke("<b>x</b>", (1, 2), (3, 1)),))
OPTIONS = [Option(key, f"Sentence {key} <i>here</i>", SKETCH, {"AICc": 123.456}) for key in "AB"]


@pytest.fixture
def chair():
    return Chair(Database(), new_secret())


@pytest.fixture
def code(chair):
    return chair.open_room("year_class", sample("simulated_cpue"), OPTIONS).code


@pytest.fixture
def address(chair):
    return phone_server.start("127.0.0.1", 0, chair.database).addresses[0]


def phone(address, cookies=True):
    handlers = [urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())] * cookies
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), *handlers)

    def fetch(path, **form):
        try:
            response = opener.open(address + path, urllib.parse.urlencode(form).encode() if form else None, timeout=60)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.read().decode()

    return fetch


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


def test_only_the_chair_controls_a_room(chair, code):
    other = Chair(chair.database, new_secret())
    for action in (other.room, other.reveal, other.delete, lambda code: other.set_accepting(code, False)):
        with pytest.raises(InputError, match="no room"):
            action(code)
    assert other.rooms() == []
    assert chair.secret.encode() not in chair.database.path.read_bytes()


def test_deleting_a_room_erases_its_reasons(chair, code):
    Participant(chair.database, new_secret()).rate(code, {"A": ("low", "a private remark")})
    chair.delete(code)
    assert chair.rooms() == []
    assert b"a private remark" not in chair.database.path.read_bytes()


def test_a_refused_rating_stores_none_of_it(chair, code):
    with pytest.raises(InputError, match="over 300"):
        Participant(chair.database, new_secret()).rate(code, {"A": ("low", ""), "B": ("low", "x" * 301)})
    assert chair.room(code).participants == 0


def test_a_newer_or_damaged_database_is_refused_untouched(chair, code):
    with closing(sqlite3.connect(chair.database.path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="newer fishidx"):
        chair.rooms()
    chair.database.path.write_bytes(b"not a database at all" * 99)
    with pytest.raises(InputError, match="can't be used"):
        chair.rooms()
    assert chair.database.path.read_bytes().startswith(b"not a database")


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
