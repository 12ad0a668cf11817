"""What is said of a table on one page holds on all of them, and a correction keeps the settings."""

from dataclasses import replace

import pytest

from fishidx_core.data import from_frame
from fishidx_core.record import Workspace, load, save
from fishidx_core.topics import CATCH_CURVE, WEIGHTS, YEAR_CLASS, table_facts
from fishidx_core.topics.catch_curve import in_force
from testbed.fishery import Fishery
from testbed.workspaces import workspace_of

FISHERY = Fishery(1, years=12, z=0.3, surveys=2, plus_group=True)


def unmarked(table):
    return from_frame(table.kind, table.frame.drop(columns="plus_group", errors="ignore"), "unmarked")


def marked_fleets(work, table="cpue", name="fleet"):
    rows = work.tables[table].rows(table)
    return set(rows[name][rows["plus_group"]])


def test_a_catchs_last_age_is_one_thing_to_every_page():
    work = Workspace().using("catch", unmarked(FISHERY.catch()))
    assert CATCH_CURVE.study(work).analysis.data.sample.ending == "plus"
    study = CATCH_CURVE.study(work)
    said = study.applying(replace(study.analysis.settings, oldest_age="stops"))
    assert said.catch_curve == work.catch_curve
    assert "plus_group" not in said.tables["catch"].frame
    assert CATCH_CURVE.study(said).analysis.data.sample.ending == "stops"
    assert load(save(said)) == said


def test_one_fleets_plus_group_reaches_the_indices_and_leaves_the_others_alone():
    work = Workspace().using("surveys", unmarked(FISHERY.cpue()))
    first, second = work.tables["cpue"].frame["fleet"].unique()
    study = YEAR_CLASS.study(work)
    one = study.applying(study.analysis.settings.with_fleet(first, plus_group=True))
    assert not one.year_class.choice_for(first).plus_group
    assert marked_fleets(one) == marked_fleets(one, "indices", "index") == {first}
    both = table_facts.saying_fleets_plus_group(one, second, True)
    assert marked_fleets(both) == {first, second}
    last = table_facts.saying_fleets_plus_group(both, first, False)
    assert marked_fleets(last) == {second}
    assert marked_fleets(table_facts.saying_fleets_plus_group(last, second, False)) == set()


def test_a_unit_is_the_tables_and_overrules_an_earlier_setting():
    work = table_facts.in_unit(workspace_of(FISHERY).changed("weights.unit", "lb"), "catch_weights", "kg")
    assert WEIGHTS.study(work).analysis.unit == work.tables["stock_weights"].unit == "kg"


def test_a_correction_keeps_the_settings_and_can_be_undone():
    work = workspace_of(FISHERY).changed("weights.recent_years", 2)
    (file,) = table_facts.files_for(work, "catch_weights")
    doubled = replace(file.table, frame=file.table.frame.eval("weight = 2 * weight"))
    changed = table_facts.corrected(work, file, doubled)
    assert changed.tables["catch_weights"].frame["weight"].sum() == pytest.approx(2 * file.table.frame["weight"].sum())
    assert changed.weights == work.weights
    assert table_facts.corrected(changed, *table_facts.files_for(changed, "catch_weights"), file.table) == work


def test_the_catch_curve_names_its_fallback_and_uses_the_files_m_without_storing_it():
    work = workspace_of(FISHERY, m=0.17, without=("age_samples",))
    study = CATCH_CURVE.study(work)
    notes = " ".join(study.findings().notes)
    assert "(catch in numbers at age) stands in" in notes
    assert "M is 0.17, from" in notes
    aged = CATCH_CURVE.study(work.changed("catch_curve.life.greatest_age", 90.0)).findings()
    assert aged.aside == study.findings().aside
    assert aged.warnings[-1].text.startswith("The greatest age is not used")
    assert in_force(work).life.m == pytest.approx(0.17)
    assert study.applying(replace(study.analysis.settings, allowance=0.3)).catch_curve.life.m is None
