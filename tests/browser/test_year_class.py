"""The year-class page in Chromium."""

import pytest
from playwright.sync_api import expect

from fishidx_core import year_class
from fishidx_core.data import sample
from testbed import reference
from testbed.browser import (
    answer,
    choose,
    click,
    click_on,
    enter,
    open_view,
    settle,
    table,
    unfold_more,
    upload,
    visit,
)
from testbed.reference import ROOT


def candidate(page, key):
    return next(row for row in table(page, "Every model") if key in row.values())


def test_switching_the_errors_changes_aicc_and_the_forecast_score(page, server):
    visit(page, server, "year_class")
    open_view(page, "Every column", "Compare")
    seen = set()
    for errors, label in (("lognormal", "Lognormal"), ("t", "Student t"), ("gamma", "Gamma")):
        choose(page, "Errors", label)
        wanted = year_class.analyse(sample("simulated_cpue"), year_class.Settings(errors=errors)).comparison.loc["P3"]
        shown = candidate(page, "P3")
        assert (shown["AICc"], shown["MSPE"]) == (f"{wanted['AICc']:.2f}", f"{wanted['MSPE']:.3f}")
        seen.add(shown["AICc"])
    assert len(seen) == 3


def test_a_click_follows_another_year_class_and_a_button_mends_a_plus_group(page, server):
    visit(page, server, "year_class")
    click(page, "All years", "tab")
    picture = page.get_by_role("tabpanel").get_by_role("figure").first
    expect(picture).to_contain_text("born in 2017")
    click_on(page, picture.locator(".scatterlayer .trace").first.locator(".point").first)
    expect(picture).to_contain_text("born in 1985")

    upload(page, "surveys", ROOT / "tests" / "cases" / "09_plus_group_survey.dat")
    assert "no death rate" in answer(page)
    click(page, "Treat as a plus group")
    assert "(Z = 0.2" in answer(page)


@reference.needed
def test_the_page_shows_the_expected_plaice_aicc(page, server, tmp_path):
    reference.plaice().frame.query("year <= 2003").to_csv(path := tmp_path / "plaice.csv", index=False)
    visit(page, server, "year_class")
    upload(page, "surveys", path)
    unfold_more(page)
    for fleet in ("BTS-Isis", "SNS", "BTS-Tridens"):
        choose(page, "Fleet", fleet)
        enter(page, "Time of year", 0.705)
    page.get_by_role("slider", name="Ages").first.press("ArrowRight")
    settle(page)
    open_view(page, "Every column", "Compare")
    models = reference.expected("plaice_year_class_models")
    wanted, shown = models.query("slope == 'common' and selectivity == 'fleet'").iloc[0], candidate(page, "C9")
    assert float(shown["AICc"]) == pytest.approx(wanted["AICc"], abs=0.01)
    assert shown["MSPE: BTS-Isis"] == f"{wanted['MSPE']:.3f}"
