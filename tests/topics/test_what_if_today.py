"""What if and the Stock page tell one story. The cases are simulated, with F over ages 4–6."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from fishidx_core.cli import main
from fishidx_core.data import read_stock
from fishidx_core.display.text import chance
from fishidx_core.record import Workspace, load, report, save
from fishidx_core.topics import WEIGHTS, WHAT_IF, WHOLE_STOCK
from fishidx_core.topics.what_if import choosing, decision
from fishidx_core.topics.what_if_fishing import Missing
from fishidx_core.what_if import FishingOption
from testbed.reference import ROOT

RUN = cache(lambda function, *arguments: function(*arguments))
CASES = ROOT / "tests" / "cases"


@cache
def case(number):
    return Workspace(stock=read_stock(next(CASES.glob(f"{number}_*")))).changed("whole_stock.f_ages", (4, 6))


def answer(work):
    return WHAT_IF.study(work, RUN).analysis


@pytest.mark.parametrize(
    ("number", "f", "f40"), [(29, 0.4, 0.196), (30, 0.45, 0.385), (40, 0.4, 0.196), (42, 0.4, 0.176)]
)
def test_f_and_f40(number, f, f40):
    standing = answer(case(number)).standing
    assert standing.f == pytest.approx(f, rel=0.1)
    assert standing.reference == pytest.approx(f40, rel=0.03)


def test_deaths_before_spawning_count():
    found = answer(case(30))
    assert found.standing.f > found.standing.reference
    assert found.headline.estimate == pytest.approx(1.16, abs=0.01)


@pytest.mark.parametrize("model", [None, "oldest-missed"])
def test_f_its_range_the_reference_point_and_the_warnings_are_the_stock_pages(model):
    work = Workspace().changed("whole_stock.model", model).changed("whole_stock.reference_f", 0.25)
    found, whole = answer(work), WHOLE_STOCK.study(work, RUN).analysis
    as_now = found.outcome_of(FishingOption()).ahead
    assert as_now.f[0] == pytest.approx(whole.fishing.estimate)
    assert as_now.f == pytest.approx(whole.now("fishing"), rel=0.06)
    assert found.standing.reference == pytest.approx(0.25)
    assert chance(whole.chance_above("fishing", 0.25)) in found.findings.aside
    assert list(found.inputs.warnings) == [one.text for one in whole.findings.warnings]
    assert ("biggest fish keep away" in found.assumed) == bool(model)
    options = found.catch_options.set_index("option")
    assert options.loc["The agreed F", "F"] == pytest.approx(0.25)
    assert options.sort_values("F")["spawners_change"].is_monotonic_decreasing


def test_a_point_over_other_ages_is_put_in_the_terms_of_the_stock_pages_f():
    work = case(29).changed("what_if.reference_f", 0.15).changed("what_if.reference_ages", (1, 2))
    assert answer(work).standing.reference == pytest.approx(0.15 / 0.3, rel=0.1)


def test_an_age_that_is_never_caught_brings_no_catch_and_leaves_the_ranges_alone():
    catch = case(29).tables["catch"]
    none_at_one = replace(catch, frame=catch.frame.eval("count = count * (age > 1)"))
    usual, found = answer(case(29)), answer(case(29).using("catch", none_at_one).changed("whole_stock.f_ages", (4, 6)))
    assert found.stock.selectivity[0] == 0
    assert found.outcome.ahead.catch == pytest.approx(usual.outcome.ahead.catch, rel=0.1)
    assert found.outcome.final_spawners == pytest.approx(usual.outcome.final_spawners, rel=0.05)


def test_the_weights_are_the_weight_pages_forecast():
    page, stock = WEIGHTS.study(Workspace(), RUN).analysis, answer(Workspace()).stock
    forecast = page.forecast().set_index("age")["weight"]
    np.testing.assert_allclose(
        stock.table.set_index("age")["weight"][forecast.index], forecast * {"g": 0.001, "kg": 1}[page.unit]
    )


def test_a_closed_fishery_is_asked_about_and_can_then_be_opened():
    with pytest.raises(Missing, match="Was the fishery closed"):
        answer(case(37))
    work = case(37).changed("whole_stock.zero_years", "closed").changed("display.report_topics", ("what_if",))
    closed = answer(work)
    assert closed.findings.answer.startswith("The fishery is closed.")
    assert closed.findings.aside.startswith("F is 0 now")
    assert closed.catch_options["option"].tolist() == ["Stay closed", "F40"]
    opened = work.changed("what_if.option", FishingOption(quota=closed.catch_options["catch"][1]))
    assert answer(opened).outcome.ahead.f[0] == pytest.approx(closed.reference_points.f40, rel=0.001)
    assert "Against staying closed, spawners end" in answer(opened).findings.answer
    assert "nan%" not in report(work, RUN) + report(opened, RUN)


def test_a_quota_can_be_decided_on_and_saved_but_needs_todays_fish():
    quota = FishingOption(quota=500.0)
    work = load(save(choosing(WHAT_IF.study(case(29), RUN), quota, "As agreed")))
    assert work.what_if.option == quota
    assert decision(work).startswith("Chosen: 500 tonnes.")
    with pytest.raises(Missing, match="A quota needs"):
        answer(replace(work, what_if_overrides=replace(work.what_if_overrides, fishing_mortality=0.3)))


def test_the_command_gives_the_pages_answer(capsys):
    assert main(["what-if", str(CASES / "30_spawning_time_files"), "--f-ages", "4-6", "--effort", "0.8"]) == 0
    printed, page = capsys.readouterr(), answer(case(30))
    assert page.findings.answer in printed.err
    np.testing.assert_allclose(pd.read_csv(io.StringIO(printed.out)), page.outcome.path)
