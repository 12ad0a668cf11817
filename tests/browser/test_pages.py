"""The real server in Chromium."""

import re
from functools import partial
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from testbed import reference
from testbed.browser import (
    PAGES,
    answer,
    choose_model,
    click,
    go_to,
    open_view,
    press_text,
    settle,
    table,
    unfold_more,
    upload,
    visit,
)
from testbed.reference import DATA, ROOT


def row_with(rows, column, text):
    return next(row for row in rows if row[column] == text)


@reference.needed
def test_the_index_page_shows_the_expected_swordfish_index(page, server):
    visit(page, server, "indices")
    upload(page, "indices", DATA / "swordfish_cpue.csv")
    upload(page, "cvs", DATA / "swordfish_se.csv")
    choose_model(page, "Each year stands alone, and noisy indices count less")
    click(page, "All years", "tab")
    wanted = reference.expected("swordfish_level").query("of == '2015'").iloc[0]
    shown = float(row_with(table(page, "Combined index"), "Year", "2015")["Estimate"])
    assert shown == pytest.approx(wanted["median"], abs=0.15 * wanted["sd"])


@reference.needed
def test_the_weight_page_shows_the_expected_haddock_forecast(page, server):
    visit(page, server, "weights")
    upload(page, "catch_weights", DATA / "haddock_catch_weights.csv")
    upload(page, "survey_weights", DATA / "haddock_survey_weights.csv")
    choose_model(page, "Past size and survey set the weight (Model 8)")
    wanted = reference.expected("haddock_forecasts").query("year == 2015 and age == 6").iloc[0]
    assert "about {model8:.0f}, probably between {model8_lower:.0f} and {model8_upper:.0f}".format(**wanted) in answer(
        page
    )


def test_a_wrong_file_is_explained_and_changes_nothing(page, server):
    visit(page, server, "weights")
    page.locator(".models button").nth(2).click()
    settle(page)
    before = answer(page)
    upload(page, "catch_weights", ROOT / "sample_data" / "simulated_indices.csv")
    expect(page.get_by_role("alert").first).to_contain_text(
        re.compile("Expected mean weights at age.*Found the columns “index”")
    )
    assert answer(page) == before


def test_pasted_names_stay_text_and_one_upload_serves_two_pages(page, server):
    names = ["<b>x</b>", "**x**", "=1+1", ":smile: -> $a$"]
    text = (ROOT / "sample_data" / "simulated_cpue.csv").read_text().replace(",", "\t")
    for old, new in zip(("Spring survey", "Autumn survey", "Inshore survey"), names, strict=False):
        text = text.replace(old, new)
    text += "".join(
        f"{names[3]}\t{year}\t{age}\t{year % 7 + 9 - age}\t0.5\n" for year in range(2015, 2025) for age in (1, 2, 3)
    )
    visit(page, server, "year_class")
    click(page, "Paste")
    page.get_by_label("Cells copied from a spreadsheet").fill(text)
    click(page, "Read the text")
    page.keyboard.press("Escape")
    click(page, "All years", "tab")
    expect(page.get_by_role("tabpanel")).to_contain_text(re.compile("|".join(map(re.escape, names))))
    click(page, "Data", "tab")
    assert {row["Fleet"] for row in table(page, "Survey catch rates at age: Pasted text")} == set(names)
    click(page, "Fleets in use: 4 of 4")
    pills = page.get_by_test_id("stPopoverBody").inner_text().replace("\u2060", "")
    assert all(name in pills for name in names)
    page.keyboard.press("Escape")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").first.click()
    assert "\n'=1+1," in download.value.path().read_text(encoding="utf-8")
    go_to(page, "Indices")
    assert set(names) <= set(page.locator(".legendtext").all_text_contents())


def test_a_cell_can_be_corrected(page, server):
    visit(page, server, "weights")
    click(page, "Data", "tab")
    press_text(page, "See or correct the values")
    grid = page.locator(".dvn-scroller").first
    grid.scroll_into_view_if_needed()
    grid.dblclick(position={"x": grid.bounding_box()["width"] - 60, "y": 52})
    page.locator(".gdg-input").fill("777")
    page.keyboard.press("Enter")
    settle(page)
    click(page, "Apply corrections")
    assert table(page, "Simulated stock (corrected) as read")[0]["Weight"] == "777"


def test_quick_changes_leave_the_last_ones_result(page, server):
    visit(page, server, "catch_curve")
    unfold_more(page)
    field = page.get_by_label("Youngest age", exact=True)
    for age in (2, 5, 3, 6, 4):
        field.fill(str(age))
        field.press("Enter")
    settle(page)
    expect(field).to_have_value("4")
    expect(page.get_by_test_id("stMain")).to_contain_text("fish aged 4 and over")


def test_a_figure_downloads_as_an_image(page, server):
    visit(page, server, "weights")
    with page.expect_download() as download:
        page.locator(".modebar-btn").first.click()
    assert download.value.suggested_filename.startswith("simulated_")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_no_request_leaves_the_local_server(page, server):
    hosts = set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url.removeprefix("blob:")).netloc))
    page.on("websocket", lambda socket: hosts.add(urlsplit(socket.url).netloc))
    for path in ("", "meeting", "save_and_report", *PAGES):
        visit(page, server, path)
    go_to(page, "Year classes")
    open_view(page, "Candidates")
    click(page, "Formula")
    expect(page.locator(".katex").first).to_be_visible()
    assert hosts - {""} == {f"localhost:{server.port}"}


def test_the_pages_fit_a_phone_and_work_by_keyboard(chromium, server):
    with chromium.new_context(viewport={"width": 390, "height": 800}, color_scheme="dark") as context:
        page = context.new_page()
        for path in PAGES:
            visit(page, server, path)
            assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        page.get_by_role("link", name="Weights").press("Enter")
        settle(page)
        size = partial(page.locator(".answer").evaluate, "text => parseFloat(getComputedStyle(text).fontSize)")
        at_a_desk = size()
        page.get_by_role("switch", name="Presentation").press("Space")
        settle(page)
        assert size() > 1.15 * at_a_desk
