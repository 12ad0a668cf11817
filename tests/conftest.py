import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in ("browser", "pages"):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test may touch the user's real rooms."""
    monkeypatch.setenv("FISHIDX_DATA", str(tmp_path / "data"))


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    from testbed.browser import QUIET_CHROMIUM, find_chromium

    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            give_up = pytest.fail if os.environ.get("FISHIDX_REQUIRE_BROWSER") else pytest.skip
            give_up("Chromium is not installed; put it on the PATH or set FISHIDX_CHROMIUM")
        yield playwright.chromium.launch(executable_path=path, args=QUIET_CHROMIUM)


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    from testbed.browser import Server

    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def page(chromium):
    with chromium.new_context(viewport={"width": 1280, "height": 720}) as context:
        yield context.new_page()
