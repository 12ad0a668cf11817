"""A meeting on a hosted dashboard, behind real nginx with TLS, on loopback."""

import re

import pytest
from playwright.sync_api import expect

from testbed.browser import Server, click, free_port, go_to, settle, upload
from tests.browser.meeting_steps import PHONE, ask_the_room, download, main, own_weights
from tests.browser.nginx import HOST, LOGIN, find_nginx, nginx


@pytest.fixture(params=[False, True], ids=["open", "with a login"])
def login(request):
    return request.param


@pytest.fixture(params=["", "/tools/fish"], ids=["at the root", "under a path"])
def public(request, tmp_path, login):
    find_nginx()
    path, port = request.param, free_port()
    address = f"https://{HOST}:{port}{path}"
    server = Server(tmp_path, "--public-url", address)
    server.url += path
    with server, nginx(tmp_path, port, server.port, path, login):
        yield address
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def window(chromium, public):
    """Opens a browser of its own. Afterwards, every request must have stayed on https, and every cookie be Secure."""
    contexts, requests = [], []

    def opened(**options):
        contexts.append(context := chromium.new_context(ignore_https_errors=True, **options))
        context.on("request", lambda request: requests.append(request.url))
        return context.new_page()

    yield opened
    cookies = {(cookie["name"], cookie["secure"]) for context in contexts for cookie in context.cookies()}
    for context in contexts:
        context.close()
    assert [url for url in requests if url.startswith("http:")] == []
    assert {("fishidx_chair", True), ("fishidx_phone", True)} <= cookies
    assert all(secure for _, secure in cookies), cookies


def test_a_meeting_stays_on_https(public, window, login, tmp_path):
    chair, phone = window(http_credentials=LOGIN), window(viewport=PHONE)
    chair.goto(f"{public}/weight_at_age/")
    settle(chair)
    assert chair.url == f"{public}/weight_at_age"
    upload(chair, "catch_weights", own_weights())
    link = ask_the_room(chair)
    assert link.startswith(f"{public}/phone/r/")
    expect(chair.get_by_role("button", name=re.compile("shar", re.IGNORECASE))).to_have_count(0)

    phone.goto(f"{link}/")
    assert phone.url == link
    phone.goto(f"{public}/phone")
    phone.get_by_label("Room code").fill(link[-9:])
    phone.get_by_role("button", name="Join").click()
    phone.locator(".answers button").first.click()
    expect(main(chair)).to_contain_text("1 phone counted")
    if login:
        nginx_itself = public.replace(HOST, "127.0.0.1")
        for page in ("/", "/meeting", "/phones", "/_stcore/health"):
            assert phone.request.get(nginx_itself + page).status == 401, page

    click(chair, "Reveal the statistics")
    expect(chair.locator(".reveal")).to_be_visible()
    go_to(chair, "Save")
    assert "our cod.csv" in download(chair, "Save", tmp_path / "saved.json").read_text(encoding="utf-8")
