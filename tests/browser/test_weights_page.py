import re
from itertools import pairwise

from fishidx_core import weights
from fishidx_core.data import sample
from testbed.browser import answer, choose, click, table, visit


def test_switching_the_errors_changes_aicc_and_the_forecast_score(page, server):
    visit(page, server, "weights")
    choose(page, "Model", "From past size and survey")
    click(page, "Compare", "tab")
    tables = sample("simulated_catch_weights"), sample("simulated_survey_weights")
    seen = set()
    for errors in ("normal", "lognormal"):
        choose(page, "Errors", errors.title())
        analysis = weights.analyse(*tables, weights.Settings(errors=errors, model="model8"))
        wanted = analysis.comparison.loc[analysis.shown_model.key]
        row = next(r for r in table(page, "Models compared") if re.match(r"From past size and survey \w", r["Model"]))
        shown = row["Δ AICc"].lstrip("★☆"), row["Forecast error"].lstrip("★☆")
        assert shown == (f"{wanted['delta']:.1f}", f"{100 * wanted['relative_rmse']:.2f}")
        assert f"about {analysis.headline.estimate:.0f} g" in answer(page)
        seen.add(shown)
    assert len(seen) == 2


def test_every_age_is_labelled_and_no_labels_overlap(page, server):
    visit(page, server, "weights")
    choose(page, "Stock", "Example: Icelandic saithe")
    labels = page.locator(".st-key-main_picture .textpoint text")
    assert sorted(labels.all_text_contents()) == sorted(f"Age {age}" for age in range(3, 15))
    tops = sorted(label.bounding_box()["y"] for label in labels.all())
    assert min(below - above for above, below in pairwise(tops)) >= 14
    assert tops[-1] < 700
