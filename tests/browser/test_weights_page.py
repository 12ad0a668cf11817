from itertools import pairwise

from fishidx_core import weights
from fishidx_core.data import sample
from testbed.browser import answer, choose, choose_model, click, table, visit


def test_switching_the_errors_changes_aicc_and_the_forecast_score(page, server):
    visit(page, server, "weights")
    choose_model(page, "Past size and survey set the weight (Model 8)")
    click(page, "Compare", "tab")
    tables = sample("simulated_catch_weights"), sample("simulated_survey_weights")
    seen = set()
    for errors in ("normal", "lognormal"):
        choose(page, "Errors", errors.title())
        analysis = weights.analyse(*tables, weights.Settings(errors=errors, model="model8"))
        wanted = analysis.comparison.loc[analysis.shown_model.key]
        row = next(r for r in table(page, "Models compared") if r["Model"].startswith("Past size and survey set"))
        shown = row["Δ AICc"].lstrip("★☆"), row["Forecast error"].lstrip("★☆")
        assert shown == (f"{wanted['delta']:.1f}", f"{100 * wanted['relative_rmse']:.2f}")
        assert f"about {analysis.headline.estimate:.0f} g" in answer(page)
        seen.add(shown)
    assert len(seen) == 2


def test_the_first_screen_gives_every_ages_weight_and_no_figures_overlap(page, server):
    visit(page, server, "weights")
    choose(page, "Stock", "Example: Icelandic saithe")
    figures = page.locator(".st-key-main_picture .textpoint text").all()
    assert len(figures) == 4 * 13
    leading = figures[13:26]
    wanted = weights.analyse(sample("saithe_catch_weights")).forecast()["weight"]
    assert [one.text_content() for one in leading] == ["A", *(f"{weight:.0f}" for weight in wanted)]
    tops = [one.bounding_box()["y"] for one in leading]
    assert min(below - above for above, below in pairwise(tops)) >= 14
    assert tops[-1] < 700
