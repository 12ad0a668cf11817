"""Each way of starting the dashboard serves every page, from a folder outside the checkout.

.ci/run also runs this with FISHIDX_COMMAND set to the command that a wheel or a git install gave.
"""

import os
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from testbed.browser import PAGES, Server, answer, visit
from testbed.reference import ROOT

INSTALLED = os.environ.get("FISHIDX_COMMAND") or str(Path(sys.executable).with_name("fishidx"))
COMMANDS = {
    "fishidx": (INSTALLED, "--port=PORT", "--no-browser"),
    "streamlit": (
        sys.executable,
        "-m",
        "streamlit",
        "run",
        str(ROOT / "app.py"),
        "--server.port=PORT",
        "--server.headless=true",
    ),
}


@pytest.mark.parametrize("way", COMMANDS)
def test_every_page_is_served_with_samples_and_theme(page, tmp_path, way):
    with Server(tmp_path, command=COMMANDS[way]) as server:
        for path in PAGES:
            visit(page, server, path)
            assert "probably" in answer(page)
        visit(page, server, "meeting")
        visit(page, server, "save_and_report")
        expect(page.get_by_role("button", name="Download the report")).to_have_css(
            "background-color", "rgb(0, 103, 165)"
        )
        visit(page, server)
        expect(page.locator(".js-plotly-plot")).to_have_count(1)
