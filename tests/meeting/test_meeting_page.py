"""The meeting page's controls, without a browser."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from fishidx_core.data import sample
from fishidx_core.meeting import access, phone_server, urls
from fishidx_core.meeting.phone_app import Throttle
from fishidx_core.record import Workspace, drafts
from pages.parts import room_access
from pages.ui import state
from testbed.reference import ROOT
from tests.meeting.made_up import ESCAPE, POLL, RISING
from tests.pages.app import checked, text_of


@pytest.fixture(autouse=True)
def hosts(monkeypatch):
    """The addresses listened on. Nothing is really started, so no socket leaves loopback."""
    listened = []
    monkeypatch.setattr(phone_server, "_running", None)
    monkeypatch.setattr(phone_server, "network_addresses", lambda: ["127.0.0.2"])
    monkeypatch.setattr(
        phone_server, "start", lambda host, port, _: listened.append(host) or phone_server.PhoneServer(host, port)
    )
    return listened


def meeting(secret, work, page="meeting"):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).switch_page(f"pages/{page}.py")
    for key, value in dict(workspace=work, saved=work, secret=secret, draft=None, live_rooms=set()).items():
        app.session_state[key] = value
    return checked(app.run())


@pytest.fixture
def app(chair, asking):
    return meeting(chair.secret, Workspace().with_room(chair.room(asking)))


def labelled(controls, start):
    return next(control for control in controls if control.label.startswith(start))


def press(app, label, opened=None):
    """AppTest forgets which tab or fold is open on every run."""
    if label:
        labelled(app.button, label).click()
    for key, value in (opened or {}).items():
        app.session_state[key] = value
    return checked(app.run())


def test_sharing_starts_beside_the_statement_of_what_it_exposes_and_stops_at_any_stage(app, hosts):
    assert hosts == [phone_server.LOOPBACK]
    assert "not encrypted" in text_of(app)
    assert "127.0.0.2:" in text_of(press(app, "Start sharing"))
    assert "127.0.0.1:" in text_of(press(app, "Stop sharing"))
    press(press(press(app, "Start sharing"), "Reveal"), "Stop sharing")
    assert hosts == [phone_server.LOOPBACK, phone_server.EVERY_NETWORK] * 2 + [phone_server.LOOPBACK]


def test_a_plain_streamlit_run_refuses_another_host_with_a_sentence(monkeypatch):
    monkeypatch.setattr(state.st, "context", SimpleNamespace(headers={"Host": "fish.example.org:8501"}))
    app = checked(AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).run())
    assert "isn't served under the name fish.example.org" in app.text[0].value
    assert "workspace" not in app.session_state


def test_a_hosted_page_offers_no_sharing(chair, asking, hosts, monkeypatch):
    monkeypatch.setenv(urls.VARIABLE, "https://fish.example.org")
    app = meeting(chair.secret, Workspace().with_room(chair.room(asking)))
    assert f"https://fish.example.org/phone/r/{asking}" in text_of(app)
    assert not any("sharing" in button.label for button in app.button)
    assert hosts == []


@pytest.mark.parametrize("page", ["meeting", "save_and_report"])
def test_a_hosted_page_says_nothing_of_other_visitors_work(chair, asking, monkeypatch, page):
    monkeypatch.setenv(urls.VARIABLE, "https://fish.example.org")
    drafts.keep(chair, Workspace())
    app = meeting("z" * 32, Workspace(), page)
    text = text_of(press(app, "", {f"fold {room_access.TITLE}": True}))
    assert "whoever runs this server" in text
    assert not re.search(rf"{asking}|sample data|see yet", text)
    assert not app.code


def test_a_show_of_hands_alone_reaches_the_reveal_and_votes_wait_until_asked_for(app, chair, asking):
    tab = {f"room {asking}": "Show of hands"}
    press(app, "", tab)
    labelled(app.number_input, "No").set_value(7)
    assert "Do &lt;small&gt; fish escape?" in text_of(press(app, "Next question", tab))
    text = text_of(press(app, "", {f"room {asking}": "Phones"}))
    assert "7 answered" in text
    assert 'class="bar room"' not in text
    labelled(app.toggle, "Show the votes").set_value(True)
    text = text_of(press(app, ""))
    assert 'class="bar room"' in text
    assert 'class="bar data"' not in text
    assert "The room and the data disagree on 1 question" in text_of(press(app, "Reveal"))


def test_the_wording_goes_to_the_room_and_stays_with_the_work(app, chair, asking):
    tab = {f"room {asking}": "Wording"}
    press(app, "", tab)
    labelled(app.text_input, "Are fish dying").set_value("Deyja þeir hraðar?")
    labelled(app.toggle, "Ask question 2").set_value(False)
    wording = press(app, "", tab).session_state["workspace"].wording
    assert (wording.texts, wording.dropped) == ({RISING.text: "Deyja þeir hraðar?"}, (ESCAPE.text,))
    assert chair.room(asking).wording == wording


def test_another_browsers_secret_is_taken_and_mistypes_are_slowed(chair, asking, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(room_access, "_throttle", Throttle(lambda: now[0], free=2))
    fold = {f"fold {room_access.TITLE}": True}
    app = press(meeting("z" * 32, Workspace()), "", fold)
    assert "holds 1 room that this browser can" in text_of(app)

    def try_secret(secret):
        labelled(app.text_input, "The key, or").set_value(secret)
        return text_of(press(app, "Use that secret", fold))

    assert all("Nothing on this computer" in try_secret("mistyped") for _ in range(2))
    assert "Too many wrong secrets" in try_secret(chair.secret)
    now[0] += 2
    assert asking in try_secret(chair.secret)


def test_with_the_key_anothers_room_has_no_controls_until_it_is_taken_over(chair, asking):
    access.make_owner(chair.database, "z" * 32)
    app = press(meeting("z" * 32, Workspace()), "Look")
    assert "This room is another browser" in text_of(app)
    assert not any(button.label.startswith(("Reveal", "Delete")) for button in app.button)
    assert labelled(press(app, "Take over").button, "Reveal")


def test_a_browser_ends_its_own_links(chair, asking):
    access.make_owner(chair.database, "z" * 32)
    fold = {f"fold {room_access.TITLE}": True}
    app = press(meeting("z" * 32, Workspace()), "", fold)
    assert asking in text_of(app)
    assert asking not in text_of(press(app, "End this browser's links", fold))


def test_another_stocks_room_is_folded_away_and_a_new_name_reaches_the_stocks_own(chair, asking):
    mine = replace(sample("simulated_ages"), origin="user", name="Cod")
    own = chair.open_room("catch_curve", mine, (), POLL)
    work = Workspace().using("age_samples", mine).with_room(own)
    app = meeting(chair.secret, work)
    assert own.code in text_of(app)
    assert asking not in text_of(app)
    assert asking in text_of(press(app, "", {"fold Rooms of other stocks": True}))
    press(app, "", {"workspace": work.changed("stock.name", "Bay cod")})
    assert [room.stock for room in chair.rooms()] == ["Bay cod", "Simulated stock"]


def test_a_reveal_waits_for_another_room_but_not_for_the_switch(chair, asking):
    chair.reveal(asking)
    chair.decide(asking, "data", "no doubts")
    work = Workspace().with_room(chair.room(asking)).changed("display.statistics_hidden", True)
    app = meeting(chair.secret, work)
    assert "56 in 100" in text_of(app)
    waiting = chair.open_room("catch_curve", sample("simulated_ages"), (), POLL).code
    assert f"hidden until room {waiting}" in text_of(press(app, ""))
    assert "in 100" not in text_of(app)
    assert not app.radio
    assert "56 in 100" in text_of(press(app, "Look anyway"))
