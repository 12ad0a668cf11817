"""Steps that the meeting tests share."""

from playwright.sync_api import expect

from testbed.browser import click, press_text, settle, typed_file
from testbed.reference import ROOT

PHONE = {"width": 375, "height": 667}


def own_weights(name="our cod.csv"):
    return typed_file(name, (ROOT / "sample_data" / "saithe_catch_weights.csv").read_text(encoding="utf-8"))


def main(page):
    return page.get_by_test_id("stMain")


def new_phone(chromium):
    return chromium.new_context(viewport=PHONE, is_mobile=True).new_page()


def room_link(page):
    return page.get_by_role("link", name="QR code").get_attribute("href")


def ask_the_room(page, whole_models=False):
    """Gives the phones' link."""
    click(page, "Ask the room")
    expect(page.locator(".code")).to_be_visible()
    if whole_models and page.get_by_text("Whole models", exact=True).count():
        press_text(page, "Whole models")
    return room_link(page)


def decide(page, why, choice=""):
    """On the first choice in the list, unless another is named."""
    click(page, "Decide")
    page.get_by_test_id("stPopoverBody").get_by_test_id("stRadio").locator("label:has(input)").filter(
        has_text=choice
    ).first.click()
    page.get_by_label("Why it was chosen").fill(why)
    click(page, "Record the decision")


def download(page, button, path):
    with page.expect_download(timeout=240_000) as started:
        page.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(path)
    return path


def another_tab(page, url):
    tab = page.context.new_page()
    tab.goto(url)
    settle(tab)
    return tab


def refresh(page):
    page.reload()
    settle(page)
