"""Home: where dropped files go, the two death rates, and the cards' pictures."""

import base64
import math
from functools import cache
from xml.etree import ElementTree

import pytest

from fishidx_core.data import read_contents
from fishidx_core.display.headline import Headline
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE, TOPICS, YEAR_CLASS
from fishidx_core.topics.death_rates import agreement, death_rates
from fishidx_core.topics.drop import LEFT_OUT, Drop, dropped
from fishidx_core.topics.thumbnails import thumbnail
from fishidx_core.topics.topic import directly
from testbed import reference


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
    work = work.changed("display.weight_rule", "mine").changed("indices.kappa", 1.5)
    for answer, wanted in (("ages", {"ages": "x.csv"}), ("cpue", {"cpue": "x.csv"}), (LEFT_OUT, {})):
        drop, earlier = drop.caught_up(work).choosing(drop.files[0], answer), drop.placed
        work = drop.applied(work, earlier)
        assert own(work) == wanted | {"indices": "i.csv"}
        assert not drop.files[0].is_unclear
    assert (work.display.weight_rule, work.indices.kappa) == ("mine", 1.5)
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


@reference.needed
def test_an_assessed_stocks_folder_fills_every_page():
    drop, work = dropping({path.name: path.read_bytes() for path in (reference.DATA / "stocks" / "NScod").iterdir()})
    wanted = {"indices": "survey.dat", "cpue": "survey.dat", "ages": "cn.dat"}
    wanted |= {"maturity": "mo.dat", "natural_mortality": "nm.dat"}
    assert own(work) == wanted | {"catch_weights": "cw.dat", "stock_weights": "sw.dat", "index_weights": "sw.dat"}
    assert not any(file.is_unclear for file in drop.files)
    assert not any(map(work.is_simulated, TOPICS))


@pytest.mark.parametrize(
    ("catch_curve", "words", "doubtful"),
    [
        ((0.55, 0.4, 0.8), "agree within their ranges: 42 in 100 a year by the catch curve, and 39 by", False),
        (
            (0.8, 0.45, 1.2),
            "differ: 55 in 100 a year by the catch curve, and 39 by year classes. Both allow 36 to 50",
            True,
        ),
        (
            (1.0, 0.8, 1.3),
            "do not meet. The catch curve's years are later: fishing may have grown",
            True,
        ),
        ((0.2, 0.1, 0.25), "may be weaker", True),
        ((0.5, math.nan, math.nan), "for want of a range", False),
        ((-0.1, -0.3, 0.1), "no fall with age", True),
    ],
)
def test_the_two_death_rates_are_compared_by_their_ranges(catch_curve, words, doubtful):
    verdict = agreement(Headline(*catch_curve, (2016, 2020), ""), Headline(0.5, 0.3, 0.7, (1990, 2019), ""))
    assert words in verdict.sentence
    assert verdict.doubtful is doubtful


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("indices", "index,year,value\n<b>,2020,0\nb,2020,4"),
        ("ages", "age,count\n3,10"),
        ("weights", "year,age,weight\n2020,3,1.5"),
        ("cpue", "fleet,year,age,cpue\n<b>,2020,3,0\n<b>,2020,4,1"),
    ],
)
def test_the_smallest_tables_still_get_a_picture(kind, text):
    svg = base64.b64decode(thumbnail(read_contents(kind, [("f.csv", text.encode())]))[0].split(",")[1]).decode()
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert "nan" not in svg


def test_the_death_rates_are_those_that_the_pages_give_under_a_chosen_model():
    run, work = cache(directly), Workspace()
    work = work.changed("display.year_class_model", "P2").changed("display.catch_model", "Case 1, Dirichlet")
    for headline, topic in zip(death_rates(work, run), (CATCH_CURVE, YEAR_CLASS), strict=True):
        assert headline.sentence in topic.study(work, run).findings().answer
