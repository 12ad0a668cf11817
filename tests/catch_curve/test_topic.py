"""The catch curve as the page, the report and the room get it."""

import json
from dataclasses import replace

import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Design, Life, Settings
from fishidx_core.record import Workspace, open_saved
from fishidx_core.record.migration import migrated
from fishidx_core.record.saved import load, save
from fishidx_core.topics import CATCH_CURVE
from testbed.reference import ROOT
from tests.catch_curve.samples import counts


def studied(work):
    return CATCH_CURVE.study(work.changed("catch_curve.validate_samples", 1))


def numbers(headline):
    return headline.estimate, headline.lower, headline.upper


@pytest.fixture(scope="module")
def study():
    return studied(Workspace())


def test_version_1_work_reopens_with_its_designs():
    work = open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json")
    study = CATCH_CURVE.study(work)
    assert study.analysis.data.design == work.pinned[0].settings.design == Design(1, 14, 200, 8, (4, 8), 0.01)
    assert study.analysis.averaged_z == pytest.approx((0.371072, 0.210971, 0.559024), abs=1e-5)
    assert study.views()["Pinned designs"]()[0].content["Z"][0] == pytest.approx(0.391908, abs=1e-5)


def test_stored_work_keeps_what_was_chosen_and_sheds_former_defaults():
    carried = {"suggestion": "version 1", "lead": "average", "allowance": 0.0, "pooled_years": 3}
    chosen = carried | {"suggestion": "current"}
    stored = {"catch_curve": carried, "pinned": [{"settings": chosen}], "display": {"catch_model": "Case 2, Dirichlet"}}
    now = migrated(json.loads(save(Workspace()))["work"]["choices"] | stored, 3)
    assert Settings(**now["catch_curve"]) == Settings(pooled_years=3, model="Case 2, Dirichlet")
    assert Settings(**now["pinned"][0]["settings"]) == Settings(pooled_years=3, lead="average", allowance=0.0)


def test_new_settings_survive_saving():
    settings = Settings(pooled_years=3, oldest_age="stops", life=Life(30, temperature=4), errors="multinomial")
    assert load(save(Workspace().changed("catch_curve", settings))).catch_curve == settings


def test_a_pinned_design_keeps_its_headline(study):
    pinned = catch_curve.pin(study.analysis, "mine")
    assert catch_curve.analyse(study.analysis.table, pinned.settings).headline == study.analysis.headline


def test_the_first_row_is_the_headline_and_every_empty_cell_says_why(study):
    rows = study.comparison().rows
    assert numbers(rows[0]) == numbers(study.analysis.headline)
    assert len(rows) == 14
    assert all((row.delta != row.delta) == bool(row.why_no_aicc) for row in rows)
    assert all((row.skill != row.skill) == bool(row.why_no_forecast) for row in rows)


def test_switching_the_errors_keeps_the_case():
    work = Workspace().using("age_samples", counts([300, 200, 110, 80, 40, 30, 15, 22]))
    chosen = CATCH_CURVE.study(CATCH_CURVE.study(work).showing("Case 2, Dirichlet"))
    comparison = CATCH_CURVE.study(chosen.showing(chosen.analysis.by_errors()["multinomial"])).comparison()
    assert comparison.shown == "Case 2, multinomial"
    assert {row.ranked_with for row in comparison.ranked} == {"multinomial"}
    assert "It takes two samples" in comparison.caption


def test_a_click_on_a_row_makes_the_answer_that_models_and_a_poor_one_offers_the_way_back(study):
    row = next(row for row in study.comparison().rows if row.key == "Case 1, Dirichlet")
    chosen = CATCH_CURVE.study(study.showing(row.key))
    found = chosen.findings()
    assert numbers(chosen.analysis.headline) == numbers(row)
    assert found.answer.startswith("Under “Only deaths shape the catch”, about 20 in 100")
    earlier = catch_curve.analyse(study.analysis.table, Settings(2020)).fits[row.key]
    assert chosen.retrospective().answers[0].estimate == pytest.approx(earlier.z, rel=0.001)
    assert (
        catch_curve.analyse(study.analysis.table, found.warnings[0].remedy.settings).headline == study.analysis.headline
    )


def test_the_picture_shows_every_age_and_starts_the_line_past_the_peak(study):
    bars, line, _ = study.picture().content.data
    assert (bars.x[0], line.x[0], sum(bars.y)) == (1, 4, pytest.approx(100))


def test_the_report_has_fishings_share_only_when_m_is_known(study):
    assert "Fishing's share" in CATCH_CURVE.report_views(study)
    study = CATCH_CURVE.study(study.work.using("natural_mortality", None).using("lengths", None))
    assert CATCH_CURVE.report_views(study) == ["All years", "Four cases", "Classic estimates"]
    knowing = replace(study.work.catch_curve, life=Life(m=0.15))
    assert "Fishing's share" in CATCH_CURVE.report_views(CATCH_CURVE.study(study.work.changed("catch_curve", knowing)))
