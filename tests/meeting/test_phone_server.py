"""Starting, moving and restarting the phones' server, on loopback."""

import socket

import pytest

from fishidx_core import InputError
from fishidx_core.meeting import phone_server, urls
from tests.meeting.made_up import phone


@pytest.fixture
def no_server_yet(monkeypatch):
    monkeypatch.setattr(phone_server, "_running", None)
    yield
    if server := phone_server.running():
        server.stop()


@pytest.mark.parametrize("still_busy", [True, False])
def test_an_open_rooms_links_outlive_a_restart_when_the_next_port_was_busy(code, no_server_yet, still_busy):
    with socket.create_server(("127.0.0.1", 0)) as other_program:
        dashboard_port = other_program.getsockname()[1] - 1
        first = phone_server.ensure_running(dashboard_port)
        first.stop()
        phone_server._running = None
        if not still_busy:
            other_program.close()
        assert phone_server.ensure_running(dashboard_port).port == first.port != dashboard_port + 1
    assert phone(first.addresses[0])(f"/r/{code}")[0] == 200


def test_sharing_starts_and_stops_on_one_port(code, no_server_yet):
    """A second loopback address stands in for the hall's network."""
    try:
        socket.create_server(("127.0.0.2", 0)).close()
    except OSError:
        pytest.skip("this system has one loopback address")
    private = phone_server.ensure_running(65535)
    shared = phone_server.move(65535, "127.0.0.2")
    assert (private.shared, shared.shared, shared.port) == (False, True, private.port)
    assert phone(shared.addresses[0])(f"/r/{code}")[0] == 200
    assert phone_server.move(65535, phone_server.LOOPBACK) == private
    with pytest.raises(OSError, match="refused"):
        phone(shared.addresses[0])(f"/r/{code}")


def test_a_hosted_dashboard_cannot_share(no_server_yet, monkeypatch):
    started = []
    monkeypatch.setattr(phone_server, "start", lambda *arguments: started.append(arguments))
    monkeypatch.setenv(urls.VARIABLE, "https://fish.example.org")
    with pytest.raises(InputError, match="hosted"):
        phone_server.move(8501, "127.0.0.2")
    assert started == []
