"""Bad or thin data, units, and the words."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, whole_stock
from fishidx_core.display.results import Headline
from fishidx_core.topics import CATCH_CURVE, WHAT_IF, WHOLE_STOCK
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.workspace import Workspace
from fishidx_core.whole_stock import Settings
from fishidx_core.whole_stock.prepare import ClosureInDoubt
from tests.whole_stock.stocks import FISHERY, LAST, STOCK, case, edited, scaled


def as_sample(frame):
    return frame.assign(count=(500 * frame["count"] / frame.groupby("year")["count"].transform("sum")).round())


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        (edited(STOCK, "catch", as_sample), "shares or a sample"),
        (edited(STOCK, "surveys", lambda own: own.assign(year=own["year"] - 30)), "3 years in common"),
        (edited(STOCK, "surveys", lambda own: own.assign(year=own["year"] + 30)), "3 years in common"),
        (edited(STOCK, "catch", f"year > {LAST - 4}"), "5 years of catch"),
        (edited(STOCK, "catch", "age < 3"), "at least 3 ages"),
        (scaled(STOCK, "natural_mortality", "natural_mortality", "age * 0"), "no values at the catch's ages"),
        (STOCK.with_table("natural_mortality", None), "needs the natural mortality"),
        (STOCK.with_table("surveys", None), "needs a survey"),
    ],
)
def test_data_that_cannot_serve_get_a_clear_message(stock, words):
    with pytest.raises(InputError, match=words):
        whole_stock.analyse(stock)


def test_a_fit_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr("fishidx_core.whole_stock.models.fit.MOST_STEPS", 1)
    with pytest.raises(InputError, match="did not converge"):
        whole_stock.analyse(STOCK)


THIN = {
    "a missing year": edited(edited(STOCK, "catch", f"year != {LAST - 2}"), "surveys", f"year != {LAST - 4}"),
    "one survey": edited(STOCK, "surveys", "fleet == 'Survey 2'"),
    "six years": edited(STOCK, "catch", f"year > {LAST - 6}"),
    "indices alone": FISHERY.whole(index_only=True),
    "no weights": STOCK.with_table("stock_weights", None),
    "no maturity": STOCK.with_table("maturity", None),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", THIN)
def test_thin_data_get_an_answer_whose_range_holds_the_truth(name):
    study = WHOLE_STOCK.study(Workspace(stock=THIN[name], whole_stock=Settings(validate_years=1)))
    result, found = study.analysis, study.findings()
    assert result.fishing.lower < FISHERY.true_f(LAST, result.data.f_ages) < result.fishing.upper
    assert "nan" not in f"{found.answer} {found.aside}".replace(",", " ").split()
    assert ("tonnes" in found.aside) == (name != "no weights")
    assert ("spawning" in found.answer) == (not name.startswith("no "))
    assert all(view() for view in (study.picture, result.poll, result.options, *study.views().values()))


def test_tonnes_follow_the_units_and_are_conditional_where_none_is_stated():
    def in_units(stock, **units):
        for role, unit in units.items():
            stock = stock.with_table(role, replace(stock.tables[role], unit=unit))
        return whole_stock.analyse(stock)

    usual = in_units(STOCK, catch="thousands", stock_weights="kg")
    small = scaled(scaled(STOCK, "catch", "count", "1000 + 0 * age"), "stock_weights", "weight", "1000 + 0 * age")
    assert in_units(small, catch="fish", stock_weights="g").now("spawners") == pytest.approx(usual.now("spawners"))
    assert ", if " not in usual.findings.aside
    assert "if the catch is in thousands." in in_units(STOCK, catch="rate", stock_weights="kg").findings.aside


def test_the_headline_says_where_the_surveys_alone_disagree():
    result, years = whole_stock.analyse(STOCK), (LAST - 5, LAST - 1)
    z, _, upper = result.deaths_over(years)
    near, far = (replace(result, surveys_alone=Headline(one, 0, 9, years, "")) for one in (z, 1.01 * upper))
    assert "disagree" not in near.headline.sentence
    assert "The surveys alone disagree" in far.headline.sentence
    assert f"against {z:.2f} with the catch. Old fish may" in far.findings.warnings[0].text


def test_a_plain_sam_folder_has_its_f():
    """Its fully caught fish have F = 0.40."""
    assert whole_stock.analyse(case(29), Settings(f_ages=(3, 6))).fishing.estimate == pytest.approx(0.40, abs=0.03)


def test_a_lowered_plus_group_is_mended_for_every_page():
    work = Workspace(stock=case(36))
    catch, as_read = work.tables["catch"].frame, next(file.table for file in work.stock.files if file.role == "catch")
    assert catch["age"][catch["plus_group"]].unique().tolist() == [6] == [catch["age"].max()]
    assert catch["count"].sum() == as_read.frame["count"].sum()
    old_fish = work.tables["catch_weights"].frame.query("age == 6").set_index("year")["weight"]
    assert old_fish[2018] == pytest.approx((2.4 * 309 + 2.84 * 370) / (309 + 370))
    assert natural_mortality(work).value == pytest.approx(0.2)
    assert CATCH_CURVE.study(work).analysis.headline.estimate == pytest.approx(0.57, abs=0.03)
    assert WHOLE_STOCK.study(work).analysis.fishing.estimate == pytest.approx(0.40, abs=0.05)


def test_old_fish_that_are_merely_scarce_keep_their_ages():
    oldest = STOCK.tables["catch"].frame["age"].max()
    scarce = scaled(STOCK, "catch", "count", f"age < {oldest} or year % 3 > 0")
    assert scarce.tables["catch"].frame["age"].max() == oldest


def test_years_of_zeros_are_asked_about_and_a_closure_has_no_f():
    with pytest.raises(ClosureInDoubt, match="zero in 2021–2023"):
        whole_stock.analyse(case(37))
    closed = whole_stock.analyse(case(37), Settings(zero_years="closed", reference_f=0.2))
    assert (closed.fishing.estimate, closed.fishing.years) == (0, (2023, 2023))
    assert closed.chance_above("fishing", 0.2) == 0
    assert math.isfinite(closed.headline.upper)
    assert np.isfinite(closed.by_year().drop(columns="quantity")).all(axis=None)
    unknown = whole_stock.analyse(case(37), Settings(zero_years="missing")).fishing
    assert unknown.years == (2020, 2020)
    assert unknown.estimate > 0.2


def test_weights_in_grams_that_name_no_unit_give_the_same_tonnes():
    stated = Workspace()
    files = [replace(file, table=replace(file.table, unit="")) for file in stated.stock.files]
    unstated = replace(stated, stock=stated.stock.with_files(files))
    assert stated.tables["catch_weights"].unit == "g"
    tables = [WHOLE_STOCK.study(work).analysis.by_year() for work in (stated, unstated)]
    pd.testing.assert_frame_equal(*tables)
    known, guessed = (WHAT_IF.study(work).analysis for work in (stated, unstated))
    assert guessed.findings.answer == known.findings.answer
    assert "weights are in g" in guessed.assumed
    assert "weights are in g" in WHOLE_STOCK.study(unstated).findings().aside
