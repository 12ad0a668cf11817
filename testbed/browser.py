"""Driving the real server in Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

PAGES = {
    "whole_stock": "whole_stock",
    "indices": "index_combiner",
    "catch_curve": "catch_curve",
    "weights": "weight_at_age",
    "year_class": "year_class_curves",
    "what_if": "what_if",
}
QUIET_CHROMIUM = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
AT_REST = Path(__file__).with_name("at_rest.js").read_text(encoding="utf-8")
CLIPPED = Path(__file__).with_name("clipped.js").read_text(encoding="utf-8")
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE / 2)


def find_chromium(playwright):
    names = ("chromium", "chromium-browser", "google-chrome")
    places = [os.environ.get("FISHIDX_CHROMIUM"), *map(shutil.which, names), playwright.chromium.executable_path]
    return next((place for place in places if place and Path(place).exists()), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """`fishidx` on loopback, with a data folder of its own."""

    def __init__(self, folder, *options, command=(sys.executable, "-m", "fishidx_core", "--port=PORT", "--no-browser")):
        self.folder, self.port = Path(folder), free_port()
        self.url = f"http://localhost:{self.port}"
        self.command = [*(part.replace("PORT", str(self.port)) for part in command), *options]
        self.log = self.folder / "server.log"

    def __enter__(self):
        environment = os.environ | {"FISHIDX_DATA": str(self.folder / "data")}
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, cwd=self.folder, env=environment, stdout=log, stderr=log)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=1).close()
                return self
            except OSError:
                assert self.process.poll() is None, self.log.read_text()
                time.sleep(0.1)
        self.__exit__()
        raise TimeoutError(self.log.read_text())

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()

    def kill_and_restart(self):
        self.__exit__()
        self.__enter__()


def settle(page):
    """Wait until the page is at rest, and check that it didn't crash."""
    page.wait_for_function(AT_REST, timeout=PATIENCE)
    assert page.get_by_test_id("stException").count() == 0
    assert page.get_by_test_id("stProgress").count() == 0


def visit(page, server, path=""):
    page.goto(f"{server.url}/{PAGES.get(path, path)}")
    settle(page)


def go_to(page, label):
    page.locator(".st-key-menu").get_by_role("link", name=label).click()
    settle(page)


def _send(page, field, files):
    """The uploader is replaced by an empty one once the server has the files."""
    old = field.element_handle()
    field.set_input_files(files)
    page.wait_for_function("field => !field.isConnected", arg=old, timeout=PATIENCE)
    settle(page)


def upload(page, role, *files):
    """In a page's sidebar."""
    field = page.locator(f'[class*="st-key-upload_{role}_"] input[type=file]').first
    optional = not field.count()
    if optional:
        click(page, "More data")
    _send(page, field, list(files))
    if optional:
        page.keyboard.press("Escape")


def drop(page, *files):
    """On home."""
    _send(page, page.locator(".st-key-drop_target input[type=file]"), list(files))


def drop_folder(page, folder):
    _send(page, page.locator(".st-key-folder_target input[type=file]"), folder)


def listed_files(page):
    """Home's list: each file's name, and what it is taken to hold."""
    click(page, "Files used")
    names = page.locator(".st-key-file_list .file b").all_inner_texts()
    boxes = [box.input_value() for box in page.locator(".st-key-file_list").get_by_role("combobox").all()]
    page.keyboard.press("Escape")
    settle(page)
    return dict(zip(names, boxes, strict=True))


def typed_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=role == "tab").first.click()
    settle(page)


def click_on(page, mark, wait=True):
    """Plotly takes a click only on a point that it knows the pointer to be over."""
    mark.scroll_into_view_if_needed()
    box = mark.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(page.locator(".hovertext").first).to_be_visible()
    page.wait_for_timeout(200)
    page.mouse.down()
    page.mouse.up()
    if wait:
        settle(page)


def open_view(page, name, tab="Checks"):
    click(page, tab, "tab")
    page.get_by_role("tabpanel").get_by_test_id("stButtonGroup").first.get_by_text(name, exact=True).click()
    settle(page)


def unfold_more(page):
    page.get_by_test_id("stSidebar").get_by_text("More", exact=True).click()
    settle(page)


def press_text(page, text, wait=True):
    page.get_by_text(text, exact=True).first.click()
    if wait:
        settle(page)


def choose(page, label, option, wait=True):
    box = page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True))
    if box.get_by_role("combobox").input_value() == option:
        return
    box.get_by_role("combobox").click()
    box.get_by_role("combobox").fill(option)
    page.get_by_role("option", name=option).first.click()
    if wait:
        settle(page)


def choose_model(page, name):
    page.locator(".st-key-model_choice button").first.click()
    page.get_by_test_id("stPopoverBody").get_by_text(name).first.click()
    settle(page)
    page.keyboard.press("Escape")
    settle(page)


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def table(page, title):
    """The rows of a table on screen, each as a dict from heading to text."""
    rows = page.get_by_role("region", name=title).first.evaluate(
        "region => [...region.querySelectorAll('tr')].map(row => [...row.cells].map(cell => cell.textContent))"
    )
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def answer(page):
    return page.locator(".answer").first.inner_text()
