"""From an upload to an answer, through the reader's one question."""

import numpy as np
from playwright.sync_api import expect

from testbed.browser import answer, click, enter, settle, typed_file, upload, visit
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"


def deaths_per_hundred(page):
    return int(answer(page).split(" in 100")[0].split()[-1])


def simulated_fish():
    """One row each, with Z = 0.5, under Finnish headers that the reader doesn't know."""
    chance = np.random.default_rng(1)
    ages = np.repeat(np.arange(1, 13), np.round(800 * np.exp(-0.5 * np.arange(12))).astype(int))
    ages = chance.permutation(ages)
    lengths = 600 * (1 - np.exp(-0.2 * ages)) * chance.lognormal(0, 0.08, len(ages))
    rows = (
        f"{900 + at % 7};{size:.0f};{size**3 / 1e5:.0f};{age}\n"
        for at, (size, age) in enumerate(zip(lengths, ages, strict=True))
    )
    return typed_file("kuha.csv", "ruutu;pituus;paino;ikä\n" + "".join(rows))


def test_single_fish_under_unknown_headers_reach_an_answer_in_two_clicks(page, server):
    visit(page, server, "catch_curve")
    top = page.locator(".answer").first.bounding_box()["y"]
    with page.expect_file_chooser() as chooser:
        page.get_by_test_id("stSidebar").get_by_test_id("stFileUploaderDropzone").locator("button").click()
    chooser.value.set_files(simulated_fish())
    expect(page.get_by_text("This would read 2,028 fish, ages 1–12.")).to_be_visible()
    expect(page.get_by_label("Each row is one fish").first).to_be_checked()
    click(page, "Read the file")
    expect(page.locator(".source")).to_have_text("kuha.csv")
    assert abs(deaths_per_hundred(page) - 100 * (1 - np.exp(-0.5))) < 3
    assert page.locator(".answer").first.bounding_box()["y"] <= top
    assert page.locator(".st-key-data_picker").bounding_box()["height"] <= 135


def test_a_role_can_be_changed_from_the_data_tab(page, server):
    visit(page, server, "indices")
    upload(page, "indices", CASES / "13_rct3.csv")
    caution = page.get_by_test_id("stMain").get_by_text("the assessment's own estimate")
    expect(caution.first).to_be_visible()
    click(page, "Data", "tab")
    click(page, "Read it another way")
    role = page.get_by_role("combobox", name="recruitment")
    role.click()
    page.get_by_role("option", name="Value", exact=True).click()
    expect(page.get_by_text("This would read 27 values")).to_be_visible()
    click(page, "Read the file")
    expect(page.get_by_role("region", name="13_rct3.csv")).to_contain_text("recruitment")
    expect(caution).to_have_count(0)


def test_the_key_is_drawn_and_its_classes_can_be_changed(page, server):
    visit(page, server, "catch_curve")
    upload(page, "ages", CASES / "07_length_stratified.csv")
    assert abs(deaths_per_hundred(page) - 100 * (1 - np.exp(-0.5))) < 7
    click(page, "Data", "tab")
    bars = page.locator(".barlayer .trace").first.locator(".point")
    narrow = bars.count()
    enter(page, "Length class", 40)
    settle(page)
    expect(page.get_by_test_id("stMain")).to_contain_text("with classes 40 wide: 197 aged fish stand for 2495")
    assert 0 < bars.count() <= narrow / 2 + 1
