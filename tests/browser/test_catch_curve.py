"""The catch curve page in Chromium."""

import pytest
from playwright.sync_api import expect

from fishidx_core.catch_curve import analyse, validate
from fishidx_core.data import sample
from testbed import reference
from testbed.browser import (
    answer,
    choose,
    choose_model,
    click,
    enter,
    open_view,
    settle,
    table,
    unfold_more,
    upload,
    visit,
)
from tests.catch_curve.samples import by_year, exact


def row_of(page, title, model):
    return next(row for row in table(page, title) if model in row["Model"])


def test_switching_the_errors_shows_other_aicc_and_forecast_scores(page, server):
    visit(page, server, "catch_curve")
    headline, seen = answer(page), []
    choose_model(page, "Young fish escape (Case 2, Dirichlet)")
    open_view(page, "The fit")
    expect(page.get_by_test_id("stMain")).to_contain_text("partly escape the gear")
    click(page, "Compare", "tab")
    for errors in ("Dirichlet", "Logistic-normal"):
        choose(page, "Errors", errors)
        expect(page.locator("tr.shown")).to_contain_text(f"Case 2, {errors}", ignore_case=True)
        row = row_of(page, "Models compared", page.locator("tr.shown td").first.text_content())
        seen.append([float(row[column].strip("★☆ ")) for column in ("Δ AICc", "Forecast error")])
    ages, models = sample("simulated_ages"), ["Case 2, Dirichlet", "Case 2, logistic-normal"]
    deltas, misses = zip(*seen, strict=True)
    assert deltas == pytest.approx(analyse(ages).comparison["delta"][models].tolist(), abs=0.05)
    assert misses == pytest.approx(validate(ages).scores["forecast_error"][models].tolist(), abs=0.0005)
    assert answer(page).startswith("Under “Young fish escape, with even scatter”")
    choose(page, "Errors", "Dirichlet")
    click(page, "Back to the default")
    assert answer(page) == headline


def test_a_file_of_many_years_starts_pooled_and_its_doubt_is_settled_by_a_click(page, server):
    visit(page, server, "catch_curve")
    ages = by_year(dict.fromkeys(range(2016, 2021), exact(0.2, 8)))
    upload(page, "age_samples", {"name": "cut_off.csv", "mimeType": "text/csv", "buffer": ages.text.encode()})
    assert "Z = 0.20, from the ages of 2016–2020" in answer(page)
    enter(page, "Greatest age", 54)
    expect(page.locator(".aside")).to_contain_text("Fishing causes about 50% of deaths")
    click(page, "Age 8 includes older")
    assert "Z = 0.3" in answer(page)
    enter(page, "Years pooled", 1)
    assert "ages of 2020" in answer(page)
    enter(page, "Greatest age", "")
    expect(page.locator(".aside")).not_to_contain_text("Fishing")


@reference.needed
def test_the_papers_design_gives_the_papers_conclusions(page, server):
    visit(page, server, "catch_curve")
    upload(page, "age_samples", reference.DATA / "quillback_ages.csv")
    unfold_more(page)
    enter(page, "Youngest age", 5)
    choose(page, "Full selection", "20")
    enter(page, "Least share in a group (ε)", 0.025)
    open_view(page, "Every column", "Compare")
    wanted = reference.expected("catch_curve_fits").query("year == 2004 and case == 4 and distribution == 'dirichlet'")
    shown = row_of(page, "Cases and distributions", "Case 4, Dirichlet")
    assert (shown["Z"], shown["AICc"]) == (f"{wanted['Z'].item():.3f}", f"{wanted['AICc'].item():.2f}")
    for words in ("AICc picks Case 3, while AIC picks Case 4", "from 0.083 to 0.162"):
        expect(page.get_by_test_id("stMain")).to_contain_text(words)


def test_a_tab_is_dragged_and_a_bar_is_clicked_among_the_three_lines(page, server):
    visit(page, server, "catch_curve")
    expect(page.locator(".st-key-main_picture .legendtext")).to_have_count(3)
    before = answer(page)

    def foot_of_bar(age):
        box = page.locator(".st-key-main_picture .barlayer .point path").nth(age - 1).bounding_box()
        frame = page.locator(".st-key-main_picture .nsewdrag").bounding_box()
        return box["x"] + box["width"] / 2, frame["y"] + frame["height"] - 5

    tab = page.get_by_role("slider", name="Youngest").locator("span").bounding_box()
    page.mouse.move(tab["x"] + 9, tab["y"] + 9)
    page.mouse.down()
    page.mouse.move(tab["x"] + 9 + foot_of_bar(5)[0] - foot_of_bar(4)[0], tab["y"] + 9, steps=3)
    page.mouse.up()
    expect(page.locator(".st-key-main_picture .legendtitletext")).to_have_text("Of 100 fish aged 5")
    settle(page)
    assert answer(page) != before
    page.mouse.click(*foot_of_bar(8))
    expect(page.locator('.models [aria-pressed="true"]')).to_contain_text(
        "some year classes are strong", ignore_case=True
    )
