"""Home: where dropped files go, and the two death rates."""

import math
from functools import cache
from html import escape

import pytest
from fishidx_core.topics.drop import LEFT_OUT, Drop, dropped

from fishidx_core.data import from_frame
from fishidx_core.data.options import ReadOptions
from fishidx_core.display.results import Headline
from fishidx_core.record import Workspace
from fishidx_core.record.report import report
from fishidx_core.topics import TOPICS, YEAR_CLASS
from fishidx_core.topics.death_rates import agreement, compare_death_rates
from fishidx_core.topics.topic import directly
from testbed import reference
from testbed.fishery import Fishery
from tests.data.helpers import CASES, csv


def by_year_and_age(header, scale=1):
    rows = [f"{year},{age},{scale * (90 - 11 * age + year % 7)}" for year in range(2010, 2016) for age in range(1, 6)]
    return "\n".join([f"year,age,{header}", *rows])


def index(name, scale=1):
    return "\n".join(["index,year,value", *(f"{name},{year},{scale * (year - 2000)}" for year in range(2010, 2016))])


AGES, WEIGHTS = by_year_and_age("count"), by_year_and_age("weight")
CVS = "index,year,cv\nnorth,2010,0.2\nnorth,2011,0.3"
UNMARKED = "year,1,2,3,4\n2010,5.1,7.2,4.4,6.1\n2011,6.3,4.9,7.5,5.2\n2012,4.2,6.6,5.8,7.7"


def dropping(files, work=None, after=None):
    work = work or Workspace()
    read = [dropped(name, text.encode() if isinstance(text, str) else text) for name, text in files.items()]
    drop = (after or Drop((), work.tables)).then(read, work)
    return drop, drop.applied(work, {})


def own(work):
    return {slot: table.name for slot, table in work.tables.items() if table.origin == "user"}


def test_hauls_wait_for_an_answer_and_then_join_the_other_indices():
    north = "index,year,value,cv\nnorth,2020,5,0.2\nnorth,2021,6,0.3"
    drop, work = dropping({"hauls.csv": (CASES / "47_hauls_move.csv").read_text(), "north.csv": north})
    hauls = drop.files[0]
    assert (own(work), drop.question(hauls)[1].option) == ({}, "yearly_means")
    drop = drop.with_file(hauls, dropped(hauls.name, hauls.content, ReadOptions(yearly_means=True)))
    assert set(drop.placed["indices"].table.frame["index"]) == {"hauls", "north"}


def test_a_surveys_hauls_are_asked_about_though_they_already_serve_as_ages():
    hauls = [(year, haul, 90 + haul, 40, 20, 9) for year in range(2010, 2016) for haul in range(6)]
    drop, work = dropping({"survey.csv": csv("year,haul,1,2,3,4", hauls)})
    slot, question = drop.question(drop.files[0])
    assert (list(own(work)), slot, question.option) == (["ages"], "cpue", "yearly_means")


def test_a_negative_index_is_not_taken_for_another_files_cvs():
    negative = (CASES / "50a_one_negative_index.csv").read_text()
    drop, work = dropping({"spring.csv": negative, "north.csv": index("north")})
    assert own(work) == {"indices": "north.csv"}
    assert "row 5, column 3 (“value”): -46.43 is negative" in drop.files[0].refusal


def test_each_file_goes_to_its_page_and_the_other_pages_keep_their_samples():
    drop, work = dropping({"a.csv": AGES, "north.csv": index("north"), "south.csv": index("south"), "c.csv": CVS})
    assert own(work) == {"ages": "a.csv", "indices": "north.csv and south.csv", "cvs": "c.csv"}
    assert set(work.tables["indices"].frame["index"]) == {"north", "south"}
    assert work.tables_of("weights") == Workspace().tables_of("weights")
    assert not any(file.is_unclear for file in drop.files)


def test_an_index_file_keeps_its_page_from_a_survey_that_could_fill_it_too():
    survey = {"s.csv": by_year_and_age("cpue")}
    assert own(dropping(survey)[1]) == {"cpue": "s.csv", "indices": "s.csv", "ages": "s.csv"}
    drop, work = dropping(survey | {"i.csv": index("north").replace("value", "biomass"), "a.csv": AGES})
    assert (own(work), drop.ties) == ({"cpue": "s.csv", "indices": "i.csv", "ages": "a.csv"}, [])
    assert dropping(survey | {"x.csv": "year,x\n2010,500\n2011,620\n2012,480"})[0].ties == ["indices"]


def test_an_optional_table_waits_for_its_main_one_and_never_joins_a_sample():
    drop, work = dropping({"c.csv": CVS})
    assert (own(work), drop.waits_for(drop.files[0])) == ({}, ["indices"])
    assert own(dropping({"i.csv": index("north")}, work, drop)[1]) == {"indices": "i.csv", "cvs": "c.csv"}


def test_a_file_that_gives_no_sign_is_asked_about_and_the_answer_can_be_changed():
    drop, work = dropping({"x.csv": UNMARKED, "i.csv": index("north")})
    assert [file.is_unclear for file in drop.files] == [True, False]
    work = work.changed("weights.model", "mine").changed("indices.kappa", 1.5)
    for answer, wanted in (("ages", {"ages": "x.csv"}), ("cpue", {"cpue": "x.csv"}), (LEFT_OUT, {})):
        drop, earlier = drop.caught_up(work).choosing(drop.files[0], answer), drop.placed
        work = drop.applied(work, earlier)
        assert own(work) == wanted | {"indices": "i.csv"}
        assert not drop.files[0].is_unclear
    assert (work.weights.model, work.indices.kappa) == ("mine", 1.5)
    assert work.tables_of("year_class") == Workspace().tables_of("year_class")


def test_files_that_tie_for_a_slot_are_asked_about():
    drop, work = dropping({"catch_2015.csv": WEIGHTS, "catch_2016.csv": by_year_and_age("weight", 2)})
    assert own(work) == {}
    assert drop.ties == ["catch_weights"]
    for position in (1, 0):
        drop, earlier = drop.choosing(drop.files[position], "catch_weights"), drop.placed
        work = drop.applied(work, earlier)
        assert own(work) == {"catch_weights": drop.files[position].name}
        assert drop.ties == []


def test_a_new_stock_sheds_the_last_ones_companions_and_points_out_what_is_left_of_it():
    first, work = dropping({"a.csv": AGES, "i.csv": index("north"), "c.csv": CVS})
    more, _ = dropping({"catch_weights.csv": WEIGHTS}, work, first)
    assert more.left_from_before() == []
    second, work = dropping({"j.csv": index("north", 3)}, work, first)
    assert own(work) == {"indices": "j.csv", "ages": "a.csv"}
    assert second.caught_up(work).left_from_before() == ["catch_curve"]
    assert {"i.csv", "c.csv"} <= {table.name for table in work.library}


def test_a_file_in_doubt_is_asked_about_only_if_it_is_of_no_use_as_it_is():
    drop, work = dropping({"b.csv": "year;biomass\n2010;1,500\n2011;1,620\n2012;2,480"})
    slot, question = drop.question(drop.files[0])
    assert (slot, question.option, own(work), drop.ties) == ("indices", "decimal", {}, [])
    drop, work = dropping({"survey.csv": "year,spring,autumn\n2010,500,31.5\n2011,620,29.1\n2012,480,42.7"})
    assert (drop.question(drop.files[0]), own(work), drop.ties) == (None, {"indices": "survey.csv"}, [])


def test_a_refused_file_says_why_and_holds_up_no_other():
    drop, work = dropping({"notes.txt": "Bring the otoliths.", "a.csv": AGES})
    assert "notes.txt" in drop.files[0].refusal
    assert own(work) == {"ages": "a.csv"}


def lowestoft(title, code, rows):
    return "\n".join([title, f"1 {code}", "2010 2015", "1 5", "1", *(" ".join(map(str, row)) for row in rows)])


def test_the_catch_maturity_and_m_go_with_the_surveys():
    files = {
        "survey.csv": by_year_and_age("cpue"),
        "cn.dat": lowestoft("Stock", 2, [[900 + 80 * year, 700, 400, 200, 90] for year in range(6)]),
        "mo.dat": lowestoft("Stock", 6, [[0, 0.3, 0.8, 1, 1]] * 6),
        "nm.dat": lowestoft("Stock", 5, [[0.2] * 5] * 6),
    }
    drop, work = dropping(files)
    wanted = {"catch": "cn.dat", "ages": "cn.dat", "maturity": "mo.dat", "natural_mortality": "nm.dat"}
    assert (own(work), drop.ties) == (wanted | {"cpue": "survey.csv", "indices": "survey.csv"}, [])


@pytest.mark.parametrize(
    ("name", "text", "is_catch"),
    [
        ("catch_at_age.csv", AGES, True),
        ("a.csv", AGES, False),
        ("catch_samples.csv", AGES, False),
        ("catch.csv", "year,1,2,3\n2010,60,30,10\n2011,50,35,15\n2012,55,33,12", False),
        ("catch.csv", "year,age\n" + "".join(f"{2010 + fish % 3 % 2},{1 + fish % 7}\n" for fish in range(90)), False),
    ],
    ids=["named", "unnamed", "samples", "percentages", "a row for each fish"],
)
def test_a_sample_of_ages_is_never_taken_for_the_whole_catch(name, text, is_catch):
    found = own(dropping({"survey.csv": by_year_and_age("cpue"), name: text})[1])
    assert (found["ages"], "catch" in found) == (name, is_catch)


def test_the_catch_leaves_the_catch_curve_to_age_samples_that_come_with_it():
    files = {"survey.csv": by_year_and_age("cpue"), "catch.csv": by_year_and_age("count", 1000), "a.csv": AGES}
    found = own(dropping(files)[1])
    assert (found["ages"], found["catch"]) == ("a.csv", "catch.csv")


@reference.needed
def test_an_assessed_stocks_folder_fills_all_five_pages():
    drop, work = dropping({path.name: path.read_bytes() for path in (reference.DATA / "stocks" / "NScod").iterdir()})
    wanted = {"indices": "survey.dat", "cpue": "survey.dat", "ages": "cn.dat", "catch": "cn.dat"}
    weights = {"catch_weights": "cw.dat", "stock_weights": "sw.dat", "index_weights": "sw.dat"}
    assert own(work) == wanted | weights | {"maturity": "mo.dat", "natural_mortality": "nm.dat"}
    assert not any(file.is_unclear for file in drop.files)
    assert not any(map(work.is_simulated, TOPICS))


@pytest.mark.parametrize(
    ("catch_curve", "words", "doubtful"),
    [
        ((0.55, 0.4, 0.8), "agree within their ranges: 42 in 100 died each year by the catch curve, and 39 by", False),
        ((0.8, 0.45, 1.2), "differ, though their ranges overlap: 55 in 100", True),
        ((1.0, 0.8, 1.3), "may miss old fish. Check that a and b are of one stock.", True),
        ((0.2, 0.1, 0.25), "may be weaker", True),
        ((0.5, math.nan, math.nan), "for want of a range", False),
        ((-0.1, -0.3, 0.1), "no fall with age", True),
    ],
)
def test_the_two_death_rates_are_compared_by_their_ranges(catch_curve, words, doubtful):
    years = 2016, 2020
    verdict = agreement(Headline(*catch_curve, years, ""), Headline(0.5, 0.3, 0.7, years, ""), ["a", "b"])
    assert words in verdict.sentence
    assert verdict.doubtful is doubtful


def stock_whose_fishing_was_cut(sample_year, surveyed_from=0):
    stock = Fishery(1, z=0.6, f_change=0.25, course="step", domed=False, years=30, cv=0.15, fish=1500)
    ages = from_frame("ages", stock.age_samples(30).frame.query("year <= @sample_year"))
    cpue = from_frame("cpue", stock.cpue().frame.query("year >= @surveyed_from"))
    return stock, Workspace().using("age_samples", ages).using("surveys", cpue)


def test_an_old_sample_is_compared_with_the_deaths_of_its_own_years_on_home_and_in_the_report():
    (stock, work), run = stock_whose_fishing_was_cut(2014), cache(directly)
    verdict = compare_death_rates(work, run)
    curve, classes = verdict.rates
    assert classes.years == curve.years
    assert curve.years[0] < 2010 and curve.years[1] == 2014
    assert f"speaks of {curve.years[0]}–2014" in verdict.sentence
    assert classes.estimate == pytest.approx(stock.true_z(curve.years), rel=0.15)
    assert classes.estimate > 1.5 * YEAR_CLASS.study(work, run).analysis.headline.estimate
    assert not verdict.doubtful
    assert escape(verdict.sentence) in report(work.changed("display.report_topics", ("catch_curve", "year_class")), run)


def test_death_rates_of_different_years_are_not_compared():
    verdict = compare_death_rates(stock_whose_fishing_was_cut(2014, surveyed_from=2013)[1], directly)
    assert verdict.rates == ()
    assert "The surveys cover 2013–2024, so the two are not compared." in verdict.sentence
