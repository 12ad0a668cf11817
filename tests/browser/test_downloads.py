"""The Save page, left open while the meeting goes on, and its file in another browser."""

import html

from playwright.sync_api import expect

from fishidx_core.record import open_saved
from testbed.browser import click, go_to, press_text, visit
from tests.browser.meeting_steps import another_tab, ask_the_room, decide, download, main, new_phone, room_link
from tests.record.conftest import FIXTURES


def answer(chromium, link):
    phone = new_phone(chromium)
    phone.goto(link)
    with phone.expect_navigation():
        phone.locator(".answers button").first.click()
    phone.context.close()


def test_a_download_holds_what_has_happened_since_the_page_was_drawn(chromium, server, page, tmp_path):
    visit(page, server, "catch_curve")
    link = ask_the_room(page)
    saving = another_tab(page, page.url.replace("/meeting", "/save_and_report"))
    for phones in (1, 2):
        answer(chromium, link)
        assert open_saved(download(saving, "Save", tmp_path / "saved.json")).rooms[0].participants == phones

    click(page, "Reveal the statistics")
    expect(saving.get_by_role("button", name="Download the handout")).to_be_enabled()
    decide(page, "We know these fish.")
    handout = download(saving, "Download the handout", tmp_path / "handout.html").read_text(encoding="utf-8")
    assert "We know these fish." in html.unescape(handout)

    press_text(page, "Presentation")
    go_to(page, "Save")
    assert open_saved(download(saving, "Save", tmp_path / "saved.json")).display.presenting


def test_a_room_saved_before_its_reveal_carries_on_in_another_browser(chromium, server, page, tmp_path):
    visit(page, server, "catch_curve")
    first_link = ask_the_room(page)
    answer(chromium, first_link)
    go_to(page, "Save")
    saved = download(page, "Save", tmp_path / "saved.json")

    other = chromium.new_context(viewport=page.viewport_size).new_page()
    visit(other, server, "save_and_report")
    other.locator("input[type=file]").set_input_files(saved)
    expect(main(other)).to_contain_text("Reopened")
    go_to(other, "Meeting")
    click(other, "Close the voting")
    click(other, "Reopen the voting")
    answer(chromium, room_link(other))
    expect(main(other)).to_contain_text("2 phones counted")
    click(other, "Reveal the statistics")
    decide(other, "Carried on.")
    go_to(other, "Catch curve")
    expect(main(other)).to_contain_text("probably")

    go_to(page, "Meeting")
    assert room_link(page) == first_link
    expect(main(page)).to_contain_text("1 phone counted")


def test_older_work_of_several_stocks_says_so_and_the_others_can_be_recovered(page, server):
    visit(page, server, "save_and_report")
    page.locator("input[type=file]").set_input_files(FIXTURES / "version3_three_stocks.fishidx.json")
    expect(page.locator("body")).to_contain_text("“Bay cod”; kept apart from it: “cw.dat” and “Simulated stock”")
    page.get_by_role("button", name="Recover").last.click()
    expect(page.locator(".heading .stock")).to_have_text("cw.dat")
    go_to(page, "Meeting")
    expect(page.locator("body")).to_contain_text("The herring are thin.")
    expect(page.get_by_role("button", name="Resume")).to_have_count(1)
