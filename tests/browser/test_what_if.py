"""From a stock's files to a recorded decision."""

from playwright.sync_api import expect

from fishidx_core.record import open_saved
from fishidx_core.what_if import FishingOption
from testbed.browser import CLIPPED, answer, click, enter, go_to, press_text, settle, visit
from testbed.reference import ROOT
from tests.browser.meeting_steps import download


def move(page, lever, key, times):
    for _ in range(times):
        page.get_by_role("slider", name=lever).press(key)
    settle(page)


def test_a_drop_on_home_ends_in_a_recorded_decision(page, server, tmp_path):
    visit(page, server)
    names = ("cpue", "catch", "catch_weights", "natural_mortality")
    files = [ROOT / "sample_data" / f"simulated_{name}.csv" for name in names]
    page.locator(".st-key-drop_target input[type=file]").set_input_files(files)
    expect(page.locator(".st-key-line_what_if")).to_contain_text("At what age are half of the fish mature?")
    settle(page)

    go_to(page, "What if")
    enter(page, "Age at which half are mature", 4.5)
    assert answer(page).startswith("With a fifth less fishing, the catch in")
    expect(page.locator(".what-if-inputs")).to_contain_text("the Stock page")
    rows, shown = page.locator(".fishing-options .option"), page.locator(".option.shown")
    for lever, key, times, said in (
        ("Fishing effort", "ArrowLeft", 2, "With 30% less fishing,"),
        ("younger or older", "ArrowRight", 2, "and fish caught a year older,"),
        ("Fishing effort", "ArrowRight", 6, "With fish caught a year older,"),
    ):
        shown.get_by_role("button", name="Pin", exact=True).click()
        expect(shown).to_contain_text("Unpin")
        move(page, lever, key, times)
        expect(page.locator(".answer")).to_contain_text(said)
    expect(rows).to_have_count(8)
    assert page.get_by_role("button", name="Pin", exact=True).count() == 0

    click(page, "Record a decision")
    page.get_by_test_id("stRadio").get_by_text("30% less fishing").click()
    page.get_by_label("Why it was chosen").fill("We can bear <i>this</i> much")
    click(page, "Record the decision")
    page.keyboard.press("Escape")
    expect(page.locator(".option.shown")).to_contain_text("Chosen")
    chosen = answer(page)
    press_text(page, "Presentation")
    assert page.evaluate(CLIPPED) == []

    go_to(page, "Save")
    choice = open_saved(download(page, "Save", tmp_path / "saved.json")).what_if_choice
    assert (choice.option, choice.why, choice.expected) == (FishingOption(0.7), "We can bear <i>this</i> much", chosen)
    handout = download(page, "Download the handout", tmp_path / "handout.html").read_text(encoding="utf-8")
    assert "Chosen: 30% less fishing. Why: We can bear &lt;i&gt;this&lt;/i&gt; much." in handout
