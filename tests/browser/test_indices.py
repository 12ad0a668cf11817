"""The index combiner in Chromium."""

import pytest

from testbed import reference
from testbed.browser import answer, choose, click, settle, table, upload, visit

FILES = ["swordfish_cpue.csv", "lowestoft/mack_survey.dat"]


def shown_row(page):
    click(page, "Compare", "tab")
    name = page.locator("tr.shown td").first.text_content()
    return next(row for row in table(page, "Models compared") if row["Model"] == name)


def figure(text):
    return float(text.strip("★☆ "))


def test_switching_the_errors_changes_aicc_and_the_forecast_score(server, page):
    visit(page, server, "indices")
    before = shown_row(page)
    choose(page, "Errors", "Heavy tails (Student t)")
    after = shown_row(page)
    lognormal = next(row for row in table(page, "Models compared") if row["Model"] == before["Model"])
    assert after["Model"].endswith("walk, t")
    assert figure(before["Δ AICc"]) == 0
    assert figure(after["Δ AICc"]) != figure(lognormal["Δ AICc"])
    assert figure(after["Forecast error"]) != figure(before["Forecast error"]) == figure(lognormal["Forecast error"])


def test_a_warnings_remedy_and_a_click_on_a_row_change_the_answer(server, page):
    visit(page, server, "indices")
    first = answer(page)
    click(page, "Leave it out")
    assert page.locator(".warning").count() == 0
    second = answer(page)
    row = page.locator(".models button").nth(1)
    row.click()
    settle(page)
    assert len({first, second, answer(page)}) == 3
    assert row.get_attribute("aria-pressed") == "true"
    page.locator(".models button").first.click()
    settle(page)
    assert answer(page) == second


@reference.needed
@pytest.mark.parametrize("name", FILES)
def test_a_real_file_fits_one_screen(server, page, name):
    visit(page, server, "indices")
    upload(page, "indices", reference.DATA / name)
    for part in (".answer", ".st-key-main_picture", ".models", ".st-key-ask_room"):
        box = page.locator(part).first.bounding_box()
        assert box["y"] + box["height"] <= 720, part
    assert page.get_by_test_id("stSidebarContent").evaluate("bar => bar.scrollHeight <= bar.clientHeight")
