"""From an upload to an answer, through the reader's one question."""

import numpy as np
from playwright.sync_api import expect

from testbed.browser import answer, click, drop, enter, press_text, settle, table, typed_file, upload, visit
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
    upload(page, "age_samples", CASES / "07_length_stratified.csv")
    assert abs(deaths_per_hundred(page) - 100 * (1 - np.exp(-0.5))) < 7
    click(page, "Data", "tab")
    bars = page.locator(".barlayer .trace").first.locator(".point")
    narrow = bars.count()
    enter(page, "Length class", 40)
    settle(page)
    expect(page.get_by_test_id("stMain")).to_contain_text("with classes 40 wide: 197 aged fish stand for 2495")
    assert 0 < bars.count() <= narrow / 2 + 1


def test_hauls_are_asked_about_on_home_and_on_a_page(page, server):
    visit(page, server)
    drop(page, CASES / "47_hauls_move.csv")
    expect(page.locator(".stock")).to_have_text("Simulated stock")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    expect(page.get_by_role("button", name="Read the file")).to_be_disabled()
    press_text(page, "No, or I don't know")
    expect(page.get_by_text("Give the survey's own yearly index")).to_be_visible()
    press_text(page, "Yes: use each year's mean")
    click(page, "Read the file")
    expect(page.get_by_text("Files used: 1 of 1")).to_be_visible()
    visit(page, server, "year_class")
    upload(page, "surveys", CASES / "26_haul_rows.csv")
    expect(page.get_by_text("If hauls move to richer ground")).to_be_visible()
    expect(page.locator(".stock")).to_contain_text("Simulated")


def type_first_value(page, text):
    grid = page.locator(".dvn-scroller").first
    grid.scroll_into_view_if_needed()
    for row in (1, 0):  # A click on the cell that is already selected would open it.
        grid.click(position={"x": grid.bounding_box()["width"] - 60, "y": 52 + 35 * row}, delay=100)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill(text)
    page.keyboard.press("Enter")
    settle(page)
    click(page, "Apply corrections")


def test_a_table_is_called_corrected_only_while_a_value_differs(page, server):
    visit(page, server, "indices")
    upload(page, "indices", typed_file("a.csv", "year,index\n2020,5\n2021,6\n2022,8\n2023,7\n2024,9"))
    click(page, "Data", "tab")
    press_text(page, "See or correct the values")
    for text, message in [("five", "expected a number, found “five”"), ("5,0", "No value differs")]:
        type_first_value(page, text)
        expect(page.get_by_text(message)).to_be_visible()
        expect(page.locator(".source")).to_have_text("a.csv")
    type_first_value(page, "8,7")
    assert float(table(page, "a.csv (corrected) as read")[0]["Value"]) == 8.7
    type_first_value(page, "5")
    expect(page.locator(".source")).to_have_text("a.csv")
