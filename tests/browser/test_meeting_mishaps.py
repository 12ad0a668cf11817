"""A meeting's work through the ordinary mishaps, in Chromium, on loopback."""

import re

from playwright.sync_api import expect

from fishidx_core.data.reader import read_contents
from fishidx_core.record import Workspace, open_saved, report, save
from testbed.browser import click, go_to, press_text, settle, upload, visit
from tests.browser.meeting_steps import (
    another_tab,
    ask_the_room,
    decide,
    download,
    main,
    own_weights,
    refresh,
)


def test_a_stale_tab_and_cleared_cookies_lose_nothing(page, server):
    visit(page, server, "weights")
    upload(page, "catch_weights", own_weights())
    duplicate = another_tab(page, page.url)
    page.locator('.models [data-press="B"]').click()
    settle(page)
    press_text(duplicate, "Presentation")
    assert duplicate.url == page.url
    expect(duplicate.locator('.models [data-press="B"]')).to_have_attribute("aria-pressed", "true")
    duplicate.close()
    refresh(page)
    expect(page.locator(".source")).to_have_text("our cod.csv")
    expect(page.locator('.models [data-press="B"]')).to_have_attribute("aria-pressed", "true")

    page.context.clear_cookies()
    refresh(page)
    expect(main(page)).to_contain_text("this browser can't see it")
    press_text(page, "Presentation")
    own = page.url
    go_to(page, "Save")
    expect(main(page)).to_contain_text("of work that this browser can't see yet")
    press_text(page, "Get back missing work")
    key_file = server.folder / "data" / "owner_key.txt"
    expect(main(page)).to_contain_text(str(key_file))
    page.get_by_label("The key, or another").fill(key_file.read_text())
    click(page, "Use that secret")
    expect(main(page)).to_contain_text("our cod")
    page.goto(own)
    settle(page)
    expect(page.get_by_label("Presentation", exact=True)).to_be_checked()
    (cookie,) = (one for one in page.context.cookies() if one["name"] == "fishidx_chair")
    assert cookie["httpOnly"]


def test_one_room_is_seen_by_every_tab_and_brings_back_its_data(page, server, tmp_path):
    visit(page, server, "weights")
    upload(page, "catch_weights", own_weights())
    page.get_by_role("button", name="Ask the room").dblclick(delay=40)
    code = page.locator(".code").inner_text()
    go_to(page, "Weights")
    ask_the_room(page)
    assert page.locator(".code").inner_text() == code
    expect(page.get_by_role("button", name="Resume")).to_have_count(1)

    chair = another_tab(page, f"{server.url}/weight_at_age")
    upload(chair, "catch_weights", own_weights("the same again.csv"))
    expect(main(chair)).to_contain_text(f"hidden until room {code}")
    expect(chair.locator(".models")).to_have_count(0)
    waiting, chair = chair, another_tab(page, f"{server.url}/meeting")
    click(chair, "Resume")
    click(chair, "Reveal the statistics")
    expect(page.locator(".code")).to_have_count(0)
    expect(page.get_by_role("button", name="Decide")).to_be_visible()
    expect(waiting.locator(".models")).to_be_visible()
    waiting.close()
    page.close()
    decide(chair, "It suits us.")
    go_to(chair, "Save")
    work = open_saved(download(chair, "Save", tmp_path / "saved.json"))
    assert (work.main_table("weights").name, work.rooms[0].decision.why) == ("our cod.csv", "It suits us.")
    text = report(work.changed("display.report_topics", ("weights",))).split("</head>")[1]
    assert "our cod.csv" in text
    assert "imulated" not in text

    visit(chair, server)
    click(chair, "Continue your last work")
    go_to(chair, "Meeting")
    expect(main(chair)).to_contain_text("It suits us.")
    click(chair, "Delete")
    click(chair, "Delete this room")
    expect(main(chair)).to_contain_text("No room is open")


def test_a_wide_file_with_long_names_saves_small_and_reopens(page, server, tmp_path):
    """With a name in each row, this would take 6 MB. The refresh brings it back from the automatic save."""
    header = ",".join(["year", *("漁" * 97 + f"{number:03}" for number in range(100))])
    rows = (",".join([str(year), *(str(1 + (year * at) % 9) for at in range(100))]) for year in range(1920, 2020))
    table = read_contents("indices", [("wide.csv", "\n".join([header, *rows]).encode())])
    (first := tmp_path / "first.json").write_bytes(save(Workspace().using("indices", table)))
    visit(page, server, "save_and_report")
    database = server.folder / "data" / "meetings.sqlite"
    before = database.stat().st_size
    page.locator("input[type=file]").set_input_files(first)
    expect(main(page)).to_contain_text("Reopened")
    page.wait_for_url(re.compile("work="))
    refresh(page)
    again = download(page, "Save", tmp_path / "again.json")
    assert open_saved(again).main_table("indices") == table
    assert max(again.stat().st_size, database.stat().st_size - before) < 300_000


def test_another_host_name_gets_a_sentence(page, server):
    """Chromium keeps every name under .localhost on loopback."""
    page.goto(f"http://fish.localhost:{server.port}/")
    expect(page.locator("body")).to_contain_text("isn't served under the name fish.localhost")
