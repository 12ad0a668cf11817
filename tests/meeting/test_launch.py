"""What the launcher asks of Streamlit and the browser. Neither is really started."""

import queue
import socket
import sys

import pytest

from fishidx_core.cli import launch, main
from fishidx_core.locations import data_folder
from fishidx_core.meeting import gate, urls


@pytest.fixture
def opened(monkeypatch):
    """The addresses handed to a browser. A listener on loopback stands in for the dashboard."""
    addresses = queue.Queue()
    with socket.create_server(("127.0.0.1", 0)) as dashboard:
        monkeypatch.setattr(launch, "free_port", lambda wanted: dashboard.getsockname()[1])
        monkeypatch.setattr(launch, "SLOW_IMPORTS", ())
        monkeypatch.setattr(launch.webbrowser, "open", addresses.put)
        monkeypatch.setattr(launch.runpy, "run_module", lambda *_, **__: None)
        monkeypatch.setattr(sys, "argv", [])
        monkeypatch.setattr(sys, "path", [*sys.path])
        monkeypatch.setenv(urls.VARIABLE, "")
        yield addresses


def test_the_browser_that_it_opens_gets_a_ticket(opened):
    assert main([]) == 0
    address, ticket = opened.get(timeout=30).split("/?ticket=")
    assert address.startswith("http://localhost:")
    assert ticket in gate._tickets
    assert not urls.public_url()


def test_a_hosted_dashboard_stays_on_localhost_and_is_never_shared(opened, capsys):
    assert main(["--public-url", "https://example.org/fish/"]) == 0
    assert {"--server.address=localhost", "--server.baseUrlPath=/fish"} <= set(sys.argv)
    assert opened.empty()
    assert (data_folder() / "owner_key.txt").is_file()
    assert main(["--public-url", "https://example.org", "--share", "127.0.0.1"]) == 2
    assert "Leave out --share" in capsys.readouterr().err
