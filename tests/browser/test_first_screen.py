"""Nobody scrolls a projector: the answer and both pictures lie inside the first screen."""

import pytest
from playwright.sync_api import expect

from testbed import reference
from testbed.browser import PAGES, answer, click, press_text, settle, table, upload, visit
from testbed.reference import DATA

FILES = {
    "indices": ("indices", ["swordfish_cpue.csv", "lowestoft/nsher_survey.dat"]),
    "catch_curve": ("ages", ["quillback_ages.csv", "lowestoft/nscod_cn.dat"]),
    "weights": ("catch_weights", ["haddock_catch_weights.csv", "lowestoft/nscod_cw.dat"]),
    "year_class": ("cpue", ["plaice_cpue.csv", "lowestoft/mack_survey.dat"]),
}
PARTS = ".st-key-menu, .answer, .aside, .warning, .st-key-main_picture .main-svg, .models, .models button, .verdict"
OUT_OF_SIGHT = """parts => [...document.querySelectorAll(parts)].filter(part => {
    const box = part.getBoundingClientRect();
    const holder = part.closest(".st-key-band, .st-key-pictures")?.getBoundingClientRect() ?? box;
    return box.top < 0 || box.right > innerWidth || box.bottom > Math.min(innerHeight, holder.bottom + 2);
}).map(part => part.getAttribute("class") ?? part.textContent)"""


def check_first_screen(page):
    for part in (".answer", ".st-key-main_picture .main-svg", ".models button"):
        expect(page.locator(part).first).to_be_visible()
    assert page.evaluate(OUT_OF_SIGHT, PARTS) == []
    assert page.locator(".st-key-main_picture .main-svg").first.bounding_box()["height"] > 300
    for label in ("Model", "Errors"):
        expect(page.get_by_test_id("stSidebar").get_by_text(label, exact=True)).to_be_in_viewport(ratio=1)


def check_both_sizes(page):
    check_first_screen(page)
    page.set_viewport_size({"width": 1920, "height": 1080})
    press_text(page, "Presentation")
    check_first_screen(page)
    press_text(page, "Presentation")
    page.set_viewport_size({"width": 1280, "height": 720})


@pytest.mark.parametrize("topic", PAGES)
def test_the_samples_fit_and_a_click_on_a_row_shows_that_model(page, server, topic):
    visit(page, server, topic)
    check_both_sizes(page)
    before, row = answer(page), page.locator(".models button").nth(2)
    key = row.get_attribute("data-model")
    row.press("Enter")
    settle(page)
    assert page.locator('.models [aria-pressed="true"]').get_attribute("data-model") == key
    assert answer(page) != before
    check_first_screen(page)


@reference.needed
@pytest.mark.parametrize("topic", PAGES)
def test_real_files_fit_straight_after_their_upload(page, server, topic):
    visit(page, server, topic)
    slot, (first, second) = FILES[topic]
    upload(page, slot, DATA / first)
    check_first_screen(page)
    upload(page, slot, DATA / second)
    check_both_sizes(page)


def test_presenting_widens_the_sidebar_and_the_list_of_models_shows_whole_names(page, server):
    page.set_viewport_size({"width": 1920, "height": 1080})
    visit(page, server, "year_class")
    usual = page.get_by_test_id("stSidebar").bounding_box()["width"]
    press_text(page, "Presentation")
    assert page.get_by_test_id("stSidebar").bounding_box()["width"] > usual
    page.get_by_role("combobox", name="Model").click()
    expect(page.get_by_role("option")).to_have_count(10)
    assert page.locator('[role="option"] > *').evaluate_all(
        "all => all.every(one => one.scrollWidth <= one.clientWidth)"
    )


def test_the_full_table_is_one_click_away_and_sorts_and_the_menu_stays(page, server):
    visit(page, server, "year_class")
    click(page, "Compare", "tab")
    columns = ["Model", "Answer and range", "Δ AICc", "Weight", "Forecast error", "Skill", "Ranges held"]
    assert list(table(page, "Models compared")[0]) == columns
    for falling in (False, True):
        page.get_by_role("button", name="Δ AICc").click()
        cells = [row["Δ AICc"] for row in table(page, "Models compared") if row["Δ AICc"][-1].isdigit()]
        values = [float(cell.lstrip("★☆")) for cell in cells]
        assert len(values) > 3
        assert values == sorted(values, reverse=falling)
    assert cells[-1][0] in "★☆"
    page.set_viewport_size({"width": 1280, "height": 400})
    page.get_by_text("Method: Cotter").scroll_into_view_if_needed()
    expect(page.locator(".st-key-menu")).to_be_in_viewport(ratio=1)


def test_a_tab_that_missed_plotly_asks_for_it_again(page, server):
    bundles = []

    def lose_the_first_bundle(browser):
        def relay(message):
            bundles.extend([message] * (len(message) > 1e6))
            if len(message) <= 1e6 or len(bundles) > 1:
                browser.send(message)

        browser.connect_to_server().on_message(relay)

    page.route_web_socket("**/_stcore/stream", lose_the_first_bundle)
    page.goto(f"{server.url}/weight_at_age")
    expect(page.locator(".st-key-main_picture .main-svg").first).to_be_visible()
    assert len(bundles) == 2
