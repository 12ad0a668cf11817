"""Drops a stock's files on Home again and again, and counts the drops that did nothing. Load the machine first.

Run `python -m benchmarks.drops [--drops N]`. Half are made while a room waits in another tab of the same browser.
"""

import argparse
import random
import sys
import tempfile

import psutil
from playwright.sync_api import expect, sync_playwright

from benchmarks.common import show
from testbed.browser import PATIENCE, QUIET_CHROMIUM, Server, click, find_chromium, typed_file, visit
from testbed.reference import ROOT

FILES = [
    typed_file(f"our_{name}.csv", (ROOT / "sample_data" / f"simulated_{name}.csv").read_text(encoding="utf-8"))
    for name in ("indices", "ages", "catch_weights", "maturity")
]
LONGEST_PAUSE_MS = 2000


def is_taken_in(page, server, pause):
    """In a new session. The pause puts some drops in the middle of Home's first run, and some after it."""
    page.goto(server.url)
    field = page.locator(".st-key-drop_target input[type=file]")
    field.wait_for(state="attached", timeout=PATIENCE)
    page.wait_for_timeout(pause)
    field.set_input_files(FILES)
    try:
        expect(page.locator(".st-key-drop_report")).to_contain_text(f"of {len(FILES)}")
        expect(page.locator(".lead-answer")).not_to_contain_text("With simulated data")
    except AssertionError as error:
        print(error, file=sys.stderr)
        return False
    return True


def missed(chromium, server, drops, with_room):
    pauses = random.Random(with_room).choices(range(LONGEST_PAUSE_MS), k=drops)
    with chromium.new_context(viewport={"width": 1280, "height": 720}) as context:
        if with_room:
            room = context.new_page()
            visit(room, server, "weights")
            click(room, "Ask the room")
            expect(room.locator(".code")).to_be_visible()
        page = context.new_page()
        return sum(not is_taken_in(page, server, pause) for pause in pauses)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drops", type=int, default=100)
    each = parser.parse_args().drops // 2
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET_CHROMIUM)
        for with_room in (False, True):
            count = missed(chromium, server, each, with_room)
            show([{"Room waiting": with_room, "Drops": each, "Missed": count, "Load": psutil.getloadavg()[1]}])


if __name__ == "__main__":
    main()
