"""Nobody scrolls a projector: the answer, its pictures and the design switches lie whole inside the first screen."""

import pytest
from playwright.sync_api import expect

from fishidx_core.topics import CATCH_CURVE, PAGES
from testbed import reference
from testbed.browser import CLIPPED, answer, click, drop, go_to, press_text, settle, table, visit
from testbed.reference import DATA

PARTS = ".st-key-menu, .answer, .aside, .warning, .st-key-main_picture .main-svg, .models, .models button, .verdict"
OUT_OF_SIGHT = """parts => [...document.querySelectorAll(parts)].filter(part => {
    const box = part.getBoundingClientRect();
    const holder = part.closest(".st-key-band, .st-key-pictures")?.getBoundingClientRect() ?? box;
    return box.top < 0 || box.right > innerWidth || box.bottom > Math.min(innerHeight, holder.bottom + 2);
}).map(part => part.getAttribute("class") ?? part.textContent)"""


def faults_of_a_method_page(page):
    picture = page.locator(".st-key-main_picture .main-svg").first.bounding_box()
    design, below = (page.locator(f".st-key-{key}").bounding_box() for key in ("design", "ask_room"))
    checks = {
        "no answer": page.locator(".answer").first.is_visible(),
        "a small picture": picture["height"] > 300,
        "too few design switches": page.locator(".st-key-design .stElementContainer").count() >= 2,
        "switches out of view": design["y"] + design["height"] <= min(below["y"], page.viewport_size["height"]),
    }
    return [fault for fault, passed in checks.items() if not passed] + page.evaluate(OUT_OF_SIGHT, PARTS)


def faults_of_every_page(page):
    """From home and back again."""
    faults, switch = {"Home": page.evaluate(CLIPPED)}, page.get_by_role("switch", name="Presentation")
    presenting = switch.is_checked()
    for topic in PAGES:
        go_to(page, topic.menu_label)
        assert switch.is_checked() == presenting
        faults[topic.menu_label] = page.evaluate(CLIPPED) + faults_of_a_method_page(page)
        if topic is CATCH_CURVE and page.get_by_text("By length").count():
            press_text(page, "By length")
            faults["By length"] = page.evaluate(CLIPPED) + faults_of_a_method_page(page)
            press_text(page, "By age")
    go_to(page, "Home")
    return {name: found for name, found in faults.items() if found}


@pytest.mark.parametrize(
    "stock", [None, *(pytest.param(name, marks=reference.needed) for name in ("NSplaice", "NScod", "GBhaddock"))]
)
def test_nothing_is_clipped_and_the_design_switches_are_in_view(page, server, stock):
    visit(page, server)
    if stock:
        drop(page, *sorted((DATA / "stocks" / stock).glob("*.dat")))
    faults = {"at a desk": faults_of_every_page(page)}
    press_text(page, "Presentation")
    faults["presenting"] = faults_of_every_page(page)
    if not stock:
        page.set_viewport_size({"width": 1920, "height": 1080})
        settle(page)
        faults["on a large screen"] = faults_of_every_page(page)
    assert not any(faults.values()), faults


def test_the_check_for_clipping_sees_words_that_are_cut(page, server):
    visit(page, server, "weights")
    page.add_style_tag(content=".live .answer { width: 9em; white-space: nowrap; overflow: hidden; }")
    assert any(words in answer(page) for words in page.evaluate(CLIPPED))


@pytest.mark.parametrize("topic", ["whole_stock", "indices", "catch_curve", "weights", "year_class"])
def test_a_click_on_a_row_shows_that_candidate(page, server, topic):
    visit(page, server, topic)
    before, row = answer(page), page.locator(".models button").nth(2)
    row.press("Enter")
    settle(page)
    assert page.locator('.models [aria-pressed="true"]').get_attribute("data-press") == "C"
    assert answer(page) != before
    assert page.evaluate(CLIPPED) + faults_of_a_method_page(page) == []
    page.locator(".st-key-model_choice button").first.click()
    expect(page.get_by_test_id("stPopoverBody").get_by_role("radio").nth(2)).to_be_attached()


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
