import pytest

from fishidx_core import InputError
from fishidx_core.data.proposal import Question
from tests.data.helpers import asked, csv, names, read, rows

YEARLY = [(2010, 7), (2011, 8)]
QUARTERLY = [(year, quarter, year - 2010 + quarter) for year in (2012, 2013) for quarter in (1, 2, 3, 4)]
FORMS = {
    "decimal years": csv("time,index", [*YEARLY, *((year + (q - 1) / 4, value) for year, q, value in QUARTERLY)]),
    "quarters in the year": csv("year,index", [*YEARLY, *((f"{year} Q{q}", value) for year, q, value in QUARTERLY)]),
    "dates": csv("year,index", [*YEARLY, *((f"{year}-{3 * q:02}-15", value) for year, q, value in QUARTERLY)]),
    "a blank quarter": csv("year,quarter,index", [*((year, "", value) for year, value in YEARLY), *QUARTERLY]),
    "quarter 1 for the year": csv("year,seas,index", [*((year, 1, value) for year, value in YEARLY), *QUARTERLY]),
    "months": csv("date,index", [*YEARLY, *((f"{year}-{3 * q:02}", value) for year, q, value in QUARTERLY)]),
    "across": "year,annual,Q1,Q2,Q3,Q4\n2010,7,,,,\n2011,8,,,,\n2012,,3,4,5,6\n2013,,4,5,6,7",
    "unlabelled": csv("year,index", [*YEARLY, *((year, value) for year, _, value in QUARTERLY)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_index_that_turns_quarterly_is_offered_as_yearly_means(form):
    proposal = asked("indices", FORMS[form])
    assert [doubt.option for doubt in proposal.doubts] == ["yearly_means"]
    assert proposal.outcome.frame[["year", "value"]].to_numpy().tolist() == [
        [2010, 7],
        [2011, 8],
        [2012, 4.5],
        [2013, 5.5],
    ]
    assert not proposal.outcome.cautions


def test_quarters_can_be_kept_apart_and_a_missing_one_is_pointed_out():
    assert len(names(read("indices", FORMS["quarter 1 for the year"], yearly_means=False))) == 4
    short = FORMS["dates"].rpartition("\n")[0]
    assert read("indices", short, yearly_means=True).cautions[0].startswith("Parts of 2013 are missing")


def test_a_survey_that_a_second_season_joins_is_not_averaged_with_it():
    text = csv(
        "year,quarter,index", [(2010, 1, 5), (2011, 1, 6), (2012, 1, 7), (2012, 3, 70), (2013, 1, 8), (2013, 3, 90)]
    )
    assert names(read("indices", text)) == ["quarter 1", "quarter 3"]


def test_a_year_that_was_typed_twice_is_not_offered_as_a_mean():
    with pytest.raises(InputError, match="Keep one of them") as caught:
        read("indices", "year,index\n2010,5\n2011,6\n2011,7\n2013,8")
    assert not isinstance(caught.value, Question)


def test_the_cv_of_a_yearly_mean():
    ((*_, mean, cv),) = rows("indices", "year,index,cv\n2010.0,30,0.1\n2010.5,10,0.4", yearly_means=True)
    assert (mean, cv) == (20, pytest.approx(5 / 2 / 20))  # The errors are 3 and 4.


def test_a_haul_with_no_row_for_an_age_caught_none():
    text = "year,haul,age,cpue\n2020,1,1,10\n2020,1,2,6\n2020,2,1,20\n2020,3,1,30\n2020,4,1,0"
    assert [row[2:] for row in rows("cpue", text, yearly_means=True)] == [[1, 15], [2, 1.5]]


def test_hauls_are_averaged_within_a_quarter_and_over_small_areas():
    lines = [(2020, quarter, haul, f"R{haul // 2}", quarter * haul) for quarter in (1, 3) for haul in range(1, 8)]
    table = read("indices", csv("year,quarter,tow,area,cpue", lines), yearly_means=True)
    assert table.frame[["index", "value"]].to_numpy().tolist() == [["quarter 1", 4], ["quarter 3", 12]]


def test_hundreds_of_rectangles_are_offered_as_hauls():
    text = csv("Survey,Year,Subarea,Age_1,Age_2", [("BT", 2020, f"R{at}", at, 1.5) for at in range(301)])
    assert asked("cpue", text).outcome.frame["cpue"].tolist() == [150, 1.5]


@pytest.mark.parametrize(("header", "label", "hauls"), [("lance", "L", 25), ("lance", "", 25), ("station", "S", 7)])
def test_hauls_under_any_header_are_offered_as_a_mean(header, label, hauls):
    lines = [(year, f"{label}{at}", at + 0.5, 1.5) for year in (2020, 2021) for at in range(hauls)]
    table = asked("cpue", csv(f"year,{header},age 1,age 2", lines)).outcome
    assert table.frame["cpue"].tolist() == [hauls / 2, 1.5] * 2
    assert table.cautions[-1].startswith("The rows are hauls")


@pytest.mark.parametrize("header", ["haul", "station", "lance"])
@pytest.mark.parametrize("kind", ["indices", "cpue"])
def test_hauls_are_averaged_only_on_the_users_word(kind, header):
    text = csv(f"year,{header},age,cpue", [(year, at, 1, at + 0.5) for year in (2020, 2021) for at in range(24)])
    assert "richer ground" in {doubt.option: doubt.message for doubt in asked(kind, text).doubts}["yearly_means"]
    assert [12 in row for row in rows(kind, text, yearly_means=True)] == [True, True]
    assert [12 in row for row in rows(kind, text, columns=((header, "haul"),))] == [True, True]
    with pytest.raises(InputError, match="only because they moved"):
        read(kind, text, yearly_means=False)


def test_whole_counts_are_added_up_over_hauls_and_their_rectangles():
    text = csv("year,haul,subarea,1,2", [(2020, at, f"R{at}", 3, 1) for at in range(30)])
    assert rows("ages", text) == [[2020, 1, 90], [2020, 2, 30]]
