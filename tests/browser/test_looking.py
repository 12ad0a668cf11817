"""Only a user's own act writes to the work. Looking around, in any order, leaves it as it was."""

import random
from functools import partial

import pandas as pd
import pytest
from playwright.sync_api import expect

from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.gate import COOKIE
from fishidx_core.record import drafts
from testbed.browser import click, drop, enter, go_to, settle, typed_file, unfold_more, upload, visit
from testbed.reference import ROOT
from tests.browser.meeting_steps import another_tab, refresh

SAMPLES = ROOT / "sample_data"
NAMES = ["indices", "ages", "catch", "catch_weights", "survey_weights", "maturity", "natural_mortality"]
PAGES = ["Home", "Stock", "Indices", "Catch curve", "Weights", "Year classes", "What if", "Meeting", "Save"]
SEED = 1


def own(name):
    return typed_file(f"our_{name}.csv", (SAMPLES / f"simulated_{name}.csv").read_text(encoding="utf-8"))


def four_fleets():
    """Enough to be listed in a popover. The years are few, so that the fits are quick."""
    rows = pd.read_csv(SAMPLES / "simulated_cpue.csv").query("year >= 2013")
    rows.loc[(rows["fleet"] == "Spring survey") & (rows["age"] > 5), "fleet"] = "Deep survey"
    return typed_file("our_cpue.csv", rows.to_csv(index=False))


def stored(page, server):
    """The browser's work as it was saved automatically. A second draft would be a fork."""
    (secret,) = (cookie["value"] for cookie in page.context.cookies() if cookie["name"] == COOKIE)
    chair = Chair(Database(server.folder / "data" / "meetings.sqlite"), secret)
    (draft,) = drafts.drafts_of(chair)
    return drafts.recover(chair, draft.id)[0]


class Walk:
    def __init__(self, page, server, seed):
        self.page, self.server, self.random = page, server, random.Random(seed)
        self.work, self.steps = stored(page, server), []

    def through(self, label):
        """A widget goes wrong when it is first seen between two runs, so each page starts and ends with one."""
        acts = [self.tab, self.view, self.row, self.expander, self.popovers]
        self.random.shuffle(acts)
        for act in (partial(go_to, self.page, label), self.tab, *acts, self.tab):
            self.take(act)

    def take(self, act):
        self.steps.append(getattr(act, "__name__", None) or act.args[-1])
        act()
        assert stored(self.page, self.server) == self.work, self.steps

    def click_any(self, selector):
        found = self.page.locator(selector).filter(visible=True).all()
        if found:
            self.random.choice(found).click()
            settle(self.page)

    def tab(self):
        self.click_any('[role="tab"][aria-selected="false"]')

    def view(self):
        self.click_any('[class*="st-key-check-"] button, [class*="st-key-compare-"] button, [data-sort]')

    def expander(self):
        self.click_any("summary")

    def row(self):
        """It chooses the model that this page shows, so the work may change in that alone."""
        self.click_any("[data-model]")
        before, self.work = self.work, stored(self.page, self.server)
        for model in ("weights.model", "year_class.model"):
            before = before.changed(model, self.work.get(model))
        for part in ("stock", "weights", "year_class", "what_if", "catch_curve.life"):
            assert self.work.get(part) == before.get(part), self.steps

    def popovers(self):
        buttons = self.page.get_by_test_id("stPopoverButton").filter(visible=True).all()
        for button in self.random.sample(buttons, len(buttons)):
            button.click()
            expect(self.page.get_by_test_id("stPopoverBody")).to_be_visible()
            settle(self.page)
            self.page.keyboard.press("Escape")
            expect(self.page.get_by_test_id("stPopoverBody")).to_have_count(0)

    def reload(self):
        refresh(self.page)

    def second_tab(self):
        another_tab(self.page, self.page.url).close()


def test_a_random_walk_through_the_pages_leaves_the_work_unchanged(page, server):
    visit(page, server)
    drop(page, *map(own, NAMES), four_fleets())
    go_to(page, "Catch curve")
    enter(page, "Greatest age", 120)
    walk = Walk(page, server, SEED)
    assert {"catch", "maturity", "natural_mortality", "survey_weights"} <= set(walk.work.tables)
    assert walk.work.catch_curve.life.greatest_age == 120

    stops = [partial(walk.through, label) for label in PAGES]
    stops += [partial(walk.take, act) for act in (walk.reload, walk.second_tab) * 2]
    for stop in walk.random.sample(stops, len(stops)):
        stop()


def test_fleets_stay_in_use_when_their_popover_is_first_opened_and_follow_a_click(page, server):
    visit(page, server, "year_class")
    upload(page, "surveys", four_fleets())
    click(page, "Data", "tab")
    click(page, "Fleets in use: 4 of 4")
    page.get_by_test_id("stPopoverBody").get_by_text("Deep survey").click()
    expect(page.get_by_role("button", name="Fleets in use: 3 of 4").first).to_be_visible()
    settle(page)
    assert not stored(page, server).year_class.choice_for("Deep survey").used


def test_looking_at_home_does_not_bring_the_catch_into_the_fit(page, server):
    visit(page, server, "year_class")
    upload(page, "surveys", four_fleets())
    for name in ("catch", "natural_mortality"):
        upload(page, name, own(name))
    before = stored(page, server)
    go_to(page, "Home")
    go_to(page, "Save")
    assert stored(page, server) == before


@pytest.mark.parametrize("presenting", [False, True])
def test_number_boxes_show_every_digit_and_an_optional_one_can_be_emptied(page, server, presenting):
    visit(page, server, "catch_curve")
    if presenting:
        page.get_by_text("Presentation", exact=True).click()
    enter(page, "Greatest age", 120.5)
    unfold_more(page)
    boxes = page.get_by_test_id("stNumberInputField")
    assert not boxes.evaluate_all("all => all.filter(box => box.scrollWidth > box.clientWidth).map(box => box.value)")
    refresh(page)
    expect(page.get_by_label("Greatest age", exact=True)).to_have_value("120.5")
    enter(page, "Greatest age", "")
    assert stored(page, server).catch_curve.life.greatest_age is None
