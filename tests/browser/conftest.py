"""One Chromium and one server for each test process. Each test has its own cookies, and so its own work and rooms."""

import os

import pytest
from playwright.sync_api import sync_playwright

from testbed.browser import QUIET_CHROMIUM, Server, find_chromium


@pytest.fixture(scope="package")
def shared_chromium():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("FISHIDX_REQUIRE_BROWSER") else pytest.skip
            give_up("Chromium is not installed; put it on the PATH or set FISHIDX_CHROMIUM")
        yield playwright.chromium.launch(executable_path=path, args=QUIET_CHROMIUM)


@pytest.fixture(scope="package")
def shared_server(shared_chromium, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="module")
def chromium(shared_chromium):
    """Windows that a module leaves open would keep the server busy."""
    yield shared_chromium
    for context in shared_chromium.contexts:
        context.close()


@pytest.fixture(scope="module")
def server(chromium, shared_server):
    already_logged = shared_server.log.stat().st_size
    yield shared_server
    assert "Traceback" not in shared_server.log.read_bytes()[already_logged:].decode(errors="replace")


@pytest.fixture
def page(chromium):
    with chromium.new_context(viewport={"width": 1280, "height": 720}) as context:
        yield context.new_page()
