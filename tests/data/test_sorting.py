"""What one file is taken for."""

import pytest

from fishidx_core import InputError
from fishidx_core.data import read_file, read_stock
from fishidx_core.data.proposal import Question
from tests.data.folders import MATURITY, WEIGHTS, M, added, drop_of, fish, fleet, lowestoft, varied, wide, yearly
from tests.data.helpers import CASES, read

SAM = {"catch": "cn.dat", "catch_weights": "cw.dat", "maturity": "mo.dat", "natural_mortality": "nm.dat"}
SAM |= {"surveys": "survey.dat"}
TAF = {"catch": "catage.csv", "maturity": "maturity.csv", "natural_mortality": "natmort.csv"}
SHEETS = {"catch": "catch_numbers", "catch_weights": "catch_weights", "maturity": "maturity", "surveys": "survey"}
FOLDERS = {
    "29": SAM,
    "30": SAM | {"catch": "cn.csv", "f_before_spawning": "pf.dat", "m_before_spawning": "pm.dat"},
    "31": SAM,
    "32a": TAF,
    "32b": TAF | {"catch_weights": "wcatch.csv", "stock_weights": "wstock.csv", "surveys": "survey_spring.csv"},
    "33": {"catch": "XYCN.DAT", "surveys": "XYTU.DAT"},
    "34": {"age_samples": "survey_catage.csv"},
    "40": SAM | {"catch": "cn.csv", "catch_weights": "weights.csv"},
    "41": {role: f"stock.xlsx/{sheet}" for role, sheet in SHEETS.items()},
    "43": {"catch": "canum.txt"},
    "44": dict.fromkeys(["catch_weights", "maturity", "natural_mortality"], "44_life_file_with_m.csv"),
    "48": SAM,
}


def case(number):
    return next(CASES.glob(f"{number}_*"))


@pytest.mark.parametrize("number", FOLDERS)
def test_a_case_fills_its_roles_and_no_others(number):
    files = read_stock(case(number)).files
    assert sorted((file.role, file.name) for file in files if file.role) == sorted(FOLDERS[number].items())
    assert all(file.why for file in files)


def test_the_cases_give_their_values():
    catch = read_stock(case("33")).tables["catch"]
    assert (len(catch.frame), catch.unit) == (14 * 7, "thousands")
    assert any("2021 values corrected" in note for note in catch.notes)
    with pytest.raises(InputError, match="no numbers at age"):
        read_file("ages", case("33") / "XYCA.DAT")
    assert read_stock(case("40")).tables["catch_weights"].frame["weight"].tolist()[:3] == [0.2, 0.55, 1]
    assert "lists the other files" in read_stock(case("43")).files[1].why
    assert read_stock(case("44")).tables["natural_mortality"].frame["natural_mortality"].tolist()[:2] == [0.9, 0.5]
    assert set(read_stock(case("30")).tables["f_before_spawning"].frame["maturity"]) == {0.8}
    survey = read_stock(case("51a")).tables["surveys"].frame
    assert "timing" not in survey
    assert survey["cpue"].tolist() == [280, 122, 70, 95, 30, 200, 50, 33, 150, 90]
    assert read_stock(case("51b")).tables["maturity"].frame["maturity"].tolist()[:5] == [0, 0.3, 0.8, 1, 1]


@pytest.mark.parametrize("number", ["49a", "49b", "49c"])
def test_words_that_only_seem_to_say_something_leave_two_indices(number):
    (table,) = read_stock(case(number)).tables.values()
    assert (table.kind, table.frame["index"].nunique()) == ("indices", 2)


LIFE = "age,SWt,CWt,Mat,M,PF,PM,Sel\n1,0.1,0.2,0,0.4,0.1,0.3,0.2\n2,0.5,0.6,0.5,0.3,0.1,0.3,1\n3,1,1.2,1,0.2,0.1,0.3,1"
FILES = [
    ("x.dat", fleet(), "surveys"),
    ("x.dat", lowestoft(fish()), "catch"),
    ("COD.CN", lowestoft(fish(), code=1), "catch"),
    ("CANUM", lowestoft(fish(), code=1), "catch"),
    ("SOL7ECN.DAT", lowestoft(fish(), "Landings numbers"), "catch"),
    ("SOL7ESW.DAT", lowestoft(varied(WEIGHTS)), "stock_weights"),
    ("x.dat", lowestoft(fish(), "Catch numbers, landings and discards"), "catch"),
    ("x.dat", lowestoft(fish(), code=28), "numbers"),
    ("x.dat", lowestoft(fish(), code=22), ""),
    ("x.dat", lowestoft(varied(WEIGHTS), code=26), "catch_weights"),
    ("x.dat", lowestoft(varied(WEIGHTS), "Mean weight in the stock", 3), "stock_weights"),
    ("sw.dat", lowestoft(varied(WEIGHTS), "Mean weight in the catch", 3), "stock_weights"),
    ("lw.dat", lowestoft(varied(WEIGHTS), "Mean weight in the catch", 3), ""),
    ("lf.dat", lowestoft(MATURITY, "Catch numbers"), ""),
    ("x.dat", lowestoft([0.2] * 6, code=5), "natural_mortality"),
    ("pm.dat", lowestoft([0.2] * 6, "Natural mortality", 5), "m_before_spawning"),
    ("x.dat", lowestoft([0.2] * 6, "Proportion of natural mortality before spawning", 5), "m_before_spawning"),
    ("x.dat", lowestoft(M, "Fishing mortality", 5), ""),
    ("cod_M.csv", wide(M), "natural_mortality"),
    ("survey_west.csv", wide(fish()), "surveys"),
    ("survey_wt.csv", wide(varied(WEIGHTS)), "survey_weights"),
    ("ibts3.csv", wide(fish()), "surveys"),
    ("catage_fit.csv", wide(fish()), ""),
    ("latage.csv", wide(fish()), ""),
    ("x.csv", wide(MATURITY), "maturity"),
    ("x.csv", "age,prop mature\n1,0\n2,0.4\n3,1", "maturity"),
    ("x.csv", LIFE, "catch_weights f_before_spawning m_before_spawning maturity natural_mortality stock_weights"),
    ("x.csv", "age,F,M\n1,50,60\n2,30,25\n3,9,12", "?"),
    ("survey.csv", "year,age,count\n2020,1,50\n2020,2,30\n2021,1,60\n2021,2,20", "age_samples"),
    ("commercial.csv", "year,age,cpue\n2020,1,50\n2020,2,30\n2021,1,60\n2021,2,20", "surveys"),
    ("x.csv", (CASES / "05b_fish_rows.csv").read_text(), "age_samples"),
    ("x.csv", (CASES / "06d_one_column_per_sample.csv").read_text(), "age_samples"),
    ("x.csv", (CASES / "07_length_stratified_expanded.csv").read_text(), "age_samples"),
    ("x.csv", (CASES / "13_rct3.csv").read_text(), "indices"),
    ("seSTOCK.csv", yearly("year,A,B", 0.2, 0.3), "cvs"),
    ("cpueSTOCK.csv", yearly("year,A,B", 0.2, 0.3), "indices"),
    ("effort.csv", yearly("year,Trawl,Longline", 900, 300), ""),
    ("catch.csv", yearly("year,Trawl,Longline", 900, 300), ""),
    ("x.csv", yearly("year,landings,discards", 900, 300), ""),
    ("x.csv", yearly("year,SSB", 900), "assessment"),
    ("x.csv", yearly("year,A,B", 0.2, 0.3), "?"),
    ("x.csv", wide(fish()), "?"),
    ("catch.csv", "Survey catch rates\n" + wide(fish()), "?"),
]


@pytest.mark.parametrize(("name", "text", "roles"), FILES, ids=range(len(FILES)))
def test_a_file_goes_where_it_belongs(name, text, roles):
    drop = drop_of({name: text})
    assert ("?" if drop.ask(None) else " ".join(sorted(drop.added_to(None).tables))) == roles


@pytest.mark.parametrize("values", [MATURITY, M, [0.2] * 6, varied(WEIGHTS)], ids=range(4))
@pytest.mark.parametrize("name", ["cn.dat", "survey.dat", "age_samples.dat"])
@pytest.mark.parametrize("form", [lowestoft, wide])
def test_values_that_are_no_fish_veto_any_name(name, form, values):
    ask = drop_of({name: form(values)}).ask(None)
    assert ask.answers
    assert not {"catch", "surveys", "age_samples", "numbers"} & set(ask.answers)


@pytest.mark.parametrize(
    "header",
    [
        "Year,R(age 1),Low,High,SSB,Low,High,Fbar(2-4),Low,High",
        "Year,Rec,Rec_lo,Rec_hi,SSB,SSB_lo,SSB_hi,Fbar,Fbar_lo,Fbar_hi",
        "year,recruitment,Low_Recruitment,recruitment_WHAM,StockSize,SSB_se,TSB,F,Fmsy,Fbar_WHAM",
    ],
)
def test_an_assessments_estimates_are_told_from_what_stands_beside_them(header):
    table = added({"tab1.csv": f"{header}\n2020,1,2,3,4,5,6,7,8,9\n2021,11,12,13,14,15,16,17,18,19"}).tables[
        "assessment"
    ]
    first = table.frame.query("year == 2020").set_index("quantity")["estimate"]
    assert first.to_dict() == {"recruits": 1, "spawners": 4, "fishing": 7}
    assert read("assessment", table.text).text == table.text


@pytest.mark.parametrize(
    ("title", "unit"), [("Weights (kilograms)", "kg"), ("Weights in g", "g"), ("Weights in Division 7.g", "")]
)
def test_a_unit_in_a_title_is_the_unit(title, unit):
    assert read("weights", lowestoft(WEIGHTS, title)).unit == read("weights", f"{title}\n{wide(WEIGHTS)}").unit == unit


@pytest.mark.parametrize("name", ["advice.pdf", "catch.csv"])
def test_a_pdf_is_called_a_pdf(name):
    drop = drop_of({name: b"%PDF-1.4\n\x00\x01"})
    assert not drop.is_usable
    assert "a PDF" in drop.refusals[0]


def test_rates_are_never_proposed_as_numbers_of_fish():
    with pytest.raises(Question) as caught:
        read("ages", "age,x,y\n1,0.1,0.9\n2,0.5,0.5\n3,0.9,0.35\n4,1,0.3")
    assert isinstance(caught.value.proposal.outcome, InputError)
