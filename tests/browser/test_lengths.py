"""From a landing site's sheet to a minimum size, and to the room."""

from playwright.sync_api import expect

from fishidx_core import lengths
from fishidx_core.data import read_file
from testbed.browser import answer, click, enter, go_to, press_text, settle, typed_file, upload, visit
from testbed.reference import ROOT

SHEET = ROOT / "sample_data" / "simulated_landing_site.csv"


def expected(**classes):
    return lengths.analyse(read_file("lengths", SHEET), lengths.Settings(48, 0.35, **classes)).headline.sentence


def test_a_sheet_of_bare_numbers_is_asked_about_and_then_reaches_a_minimum_size(page, server):
    rows = [line.split(",", 1) for line in SHEET.read_text(encoding="utf-8").splitlines()]
    bare = "\n".join(f"{length.replace(' (cm)', '').split('-')[0]},{counts}" for length, counts in rows)
    visit(page, server, "catch_curve")
    upload(page, "age_samples", typed_file("landings.csv", bare))
    expect(page.get_by_text("Its lower limit: 14 to 16")).to_be_visible()
    click(page, "Read the file")
    expect(page.get_by_label("K (per year)", exact=True)).to_be_disabled()
    press_text(page, "cm")
    enter(page, "L∞ (cm)", 48)
    enter(page, "K (per year)", 0.35)
    assert answer(page) == expected()

    handle = page.get_by_role("slider", name="To")
    last, box = float(handle.get_attribute("aria-valuenow")), handle.locator("span").bounding_box()
    page.mouse.move(box["x"] + 9, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] - 70, box["y"] + 5, steps=5)
    page.mouse.up()
    dragged = float(handle.get_attribute("aria-valuenow"))
    assert dragged < last
    expect(page.locator(".answer")).to_have_text(expected(last_length=dragged - 1))
    for tab in ("The curve", "What moves Z", "Growth", "All years", "Compare", "Checks", "Data"):
        click(page, tab, "tab")

    go_to(page, "What if")
    enter(page, "Length at which half are mature (cm)", 26)
    expect(page.get_by_text("of the fish caught are shorter than 26 cm").first).to_be_visible()
    page.get_by_role("slider", name="Minimum size").press("ArrowRight")
    expect(page.locator(".answer")).to_contain_text("a minimum size of 20 cm")
    settle(page)
    page.reload()
    settle(page)
    assert "a minimum size of 20 cm" in answer(page)
