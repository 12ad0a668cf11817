"""What stands before the dashboard, called in this process with no socket."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.responses import PlainTextResponse

from fishidx_core import InputError
from fishidx_core.meeting import gate, urls
from fishidx_core.meeting.chair import Chair


@pytest.fixture(autouse=True)
def no_gate_afterwards(monkeypatch):
    monkeypatch.setattr(gate, "in_place", False)


def get(path="/", query="", kind="http", **headers):
    """The status, headers and body. A websocket that reaches the dashboard has status 200."""
    named = {"host": "localhost:8501", "accept": "text/html"} | headers
    scope = {"type": kind, "method": "GET", "path": path, "query_string": query.encode(), "scheme": "http"}
    scope["headers"] = [(name.replace("_", "-").encode(), value.encode()) for name, value in named.items()]
    sent = []

    async def send(message):
        sent.append(message)

    with ThreadPoolExecutor(1) as pool:  # A browser test may have left an event loop in this thread.
        pool.submit(asyncio.run, gate.Gate(PlainTextResponse("dashboard"))(scope, None, send)).result()
    headers = {name.decode(): value.decode() for name, value in sent[0].get("headers", [])}
    return sent[0].get("status"), headers, sent[-1].get("body", b"").decode()


def secret_in(headers):
    return headers["set-cookie"].split(";")[0].split("=")[1]


def test_the_server_sets_the_secret_and_keeps_one_that_a_browser_holds():
    _, headers, _ = get()
    assert "HttpOnly" in headers["set-cookie"]
    assert secret_in(get(cookie=f"{gate.COOKIE}={secret_in(headers)}")[1]) == secret_in(headers) != secret_in(get()[1])


def test_the_launchers_ticket_unlocks_the_folder_once(chair, code):
    ticket = gate.new_ticket()
    first, second = (Chair(chair.database, secret_in(get(query=f"ticket={ticket}")[1])) for _ in range(2))
    assert ([room.code for room in first.rooms()], second.rooms()) == ([code], [])


@pytest.mark.parametrize("header", ["host", "x_forwarded_host"])
def test_another_host_gets_a_sentence_until_it_is_named(monkeypatch, header):
    status, _, body = get(**{header: "fish.example.org"})
    assert (status, "--public-url" in body) == (403, True)
    monkeypatch.setenv(urls.VARIABLE, "https://Fish.example.org:443/")
    status, headers, body = get(**{header: "fish.example.org"})
    assert (status, body, "Secure" in headers["set-cookie"]) == (200, "dashboard", True)
    assert "Open https://fish.example.org instead" in get(**{header: "other.example.org"})[2]


def test_only_our_own_pages_get_a_websocket(monkeypatch):
    assert get(kind="websocket", origin="http://localhost:8501")[0] == 200
    assert get(kind="websocket", origin="https://fish.example.org")[0] is None
    monkeypatch.setenv(urls.VARIABLE, "https://fish.example.org/tools")
    assert get(kind="websocket", origin="https://fish.example.org")[0] == 200


def test_phones_are_served_beside_a_hosted_dashboard_only(monkeypatch, asking):
    assert get(f"/phone/r/{asking}")[2] == "dashboard"
    monkeypatch.setenv(urls.VARIABLE, "https://fish.example.org/tools")
    assert "Are fish dying faster?" in get(f"/tools/phone/r/{asking}")[2]
    assert 'action="/tools/phone/join"' in get("/tools/phone")[2]
    assert get("/tools/phone/meeting")[0] == 404


@pytest.mark.parametrize("public", ["https://fish.example.org", "http://fish.example.org:8080"])
def test_redirects_and_the_phones_cookie_suit_the_public_address_whatever_the_proxy_says(monkeypatch, asking, public):
    monkeypatch.setenv(urls.VARIABLE, public)
    assert get(f"/phone/r/{asking}/")[1]["location"] == f"{public}/phone/r/{asking}"
    assert ("Secure" in get(f"/phone/r/{asking}")[1]["set-cookie"]) == public.startswith("https")


@pytest.mark.parametrize(
    "text", ["fish.example.org", "ftp://fish.example.org", "https://a.example/x?y", "https://*", ""]
)
def test_a_public_url_must_be_a_whole_address(text):
    with pytest.raises(InputError, match="such as https://"):
        urls.checked_url(text)
