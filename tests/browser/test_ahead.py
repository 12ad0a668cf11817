"""A click is answered in the browser from what was sent ahead, and always with what the server would say."""

from functools import partial

import pytest
from playwright.sync_api import expect

from testbed.browser import PAGES, answer, choose, click_on, press_text, settle, unfold_more, visit

SEEN = """() => ({
    band: document.querySelector('[data-part="band"]').innerHTML,
    title: document.querySelector('.chart h2').textContent,
    picture: JSON.stringify(document.querySelector('.js-plotly-plot').data),
    caption: document.querySelector('[data-part="caption"]').textContent,
    pressed: document.querySelector('.models [aria-pressed="true"]').dataset.model,
})"""


class Line:
    """The page's connection, which can be held in either direction."""

    def __init__(self, page):
        self.page, self.held, self.outgoing, self.incoming_from = page, [], False, None
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, browser):
        server = browser.connect_to_server()

        def up(message):
            self.held.append((server, message)) if self.outgoing else server.send(message)

        def down(message):
            waiting = self.incoming_from and (self.held or self.incoming_from in message)
            self.held.append((browser, message)) if waiting else browser.send(message)

        browser.on_message(up)
        server.on_message(down)

    def wait_until_holding(self):
        for _ in range(600):
            if self.held:
                return
            self.page.wait_for_timeout(100)
        pytest.fail("No message came")

    def release(self):
        held, self.held, self.outgoing, self.incoming_from = self.held, [], False, None
        for end, message in held:
            end.send(message)


def check_answered_ahead(page, line, action, changing="picture", following=()):
    before, run = page.evaluate(SEEN), page.locator('[data-part="models"]').get_attribute("data-run")
    line.outgoing = True
    action()
    line.wait_until_holding()
    ahead = page.evaluate(SEEN)
    assert ahead[changing] != before[changing]
    line.release()
    expect(page.locator('[data-part="models"]')).not_to_have_attribute("data-run", run)
    settle(page)
    confirmed = page.evaluate(SEEN)
    assert [part for part in ahead if ahead[part] != confirmed[part]] == list(following)


@pytest.mark.parametrize(
    ("topic", "label", "option"),
    [
        ("indices", "Errors", "Heavy tails"),
        ("catch_curve", "Sample", "2020 survey"),
        ("weights", "Errors", "Normal"),
        ("year_class", "Errors", "Gamma"),
    ],
)
def test_a_row_shows_before_the_server_hears_of_it_under_old_settings_and_new(page, server, topic, label, option):
    line = Line(page)
    visit(page, server, topic)
    check_answered_ahead(page, line, page.locator(".models button").nth(1).click)
    choose(page, label, option)
    check_answered_ahead(page, line, page.locator('.models button[aria-pressed="false"]').nth(1).click)


def test_lists_sliders_and_points_are_answered_too(page, server):
    line = Line(page)
    visit(page, server, "year_class")
    check_answered_ahead(page, line, lambda: choose(page, "Year class to follow", "Born in 2005", wait=False))
    point = page.locator(".st-key-main_picture .scatterlayer .trace").first.locator(".point").first
    check_answered_ahead(page, line, lambda: click_on(page, point, wait=False))
    visit(page, server, "weights")
    check_answered_ahead(page, line, lambda: choose(page, "Model", "(Model 8)", wait=False))
    slider = page.get_by_role("slider", name="Age in the answer")
    check_answered_ahead(page, line, lambda: slider.press("ArrowRight"))
    assert "aged 7" in answer(page)


def test_a_walks_other_errors_are_answered_and_their_rows_follow(page, server):
    line = Line(page)
    visit(page, server, "indices")
    for errors in ("Heavy tails", "Lognormal"):
        check_answered_ahead(page, line, partial(choose, page, "Errors", errors, wait=False), following=["pressed"])


def test_the_display_settings_under_more_are_answered_too(page, server):
    line = Line(page)
    visit(page, server, "indices")
    unfold_more(page)
    for _ in ("on", "off"):
        check_answered_ahead(page, line, lambda: press_text(page, "Show the simulated truth", wait=False))
    visit(page, server, "year_class")
    unfold_more(page)
    choose(page, "Lead with", "The average of the models")
    check_answered_ahead(page, line, lambda: choose(page, "Report Z at age", "4", wait=False), changing="band")


def test_what_was_sent_for_other_settings_is_never_shown(page, server):
    line = Line(page)
    visit(page, server, "catch_curve")
    line.incoming_from = b'"scenes"'
    choose(page, "Sample", "2020 survey", wait=False)
    line.wait_until_holding()
    expect(page.locator(".answer")).to_contain_text("2020")
    line.outgoing, before = True, page.evaluate(SEEN)
    page.locator(".models button").nth(1).click()
    page.wait_for_timeout(500)
    assert page.evaluate(SEEN)["band"] == before["band"]
    line.release()
    expect(page.locator(".answer")).not_to_have_text(answer(page))
    assert "2020" in answer(page)


def test_a_click_that_never_reaches_the_server_is_taken_back(page, server):
    line = Line(page)
    visit(page, server, "weights")
    before, words = page.evaluate(SEEN), answer(page)
    line.outgoing = True
    page.locator(".models button").nth(1).click()
    assert answer(page) != words
    expect(page.locator(".answer")).to_have_text(words)
    assert page.evaluate(SEEN) == before


def test_the_presentation_switch_needs_no_server_either_way(page, server):
    line = Line(page)
    visit(page, server, PAGES["weights"])
    tick = page.locator(".st-key-main_picture .xtick text").first
    for size in ("20px", "15px"):
        line.outgoing = True
        press_text(page, "Presentation", wait=False)
        expect(tick).to_have_css("font-size", size)
        line.wait_until_holding()
        line.release()
        settle(page)
        expect(tick).to_have_css("font-size", size)
