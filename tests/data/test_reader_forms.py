"""Each ordinary way of writing a table reads as the clean one does."""

import datetime

import pytest

from fishidx_core.data.reader import read_contents, template
from fishidx_core.data.table import SCHEMAS
from fishidx_core.display import tabular
from tests.data.helpers import read, rows, xlsx

WEIGHTS = [[1986, 3, 810.5], [1986, 4, 1260.0], [1987, 3, 790.0], [1987, 4, 1310.25]]
WIDE = "year,3,4\n1986,810.5,1260\n1987,790,1310.25\n"


FORMS = {
    "long": "year,age,weight\n1986,3,810.5\n1986,4,1260\n1987,3,790\n1987,4,1310.25",
    "long, reordered": "Mean weight (g),AGE,Year\n1310.25,4,1987\n790,3,1987\n1260,4,1986\n810.5,3,1986",
    "years down": WIDE,
    "years across": "age,1986,1987\n3,810.5,790\n4,1260,1310.25",
    "years across, as R writes them": "age,X1986,X1987\n3,810.5,790\n4,1260,1310.25",
    "years across, ages in words": ",1986,1987\nAge 3,810.5,790\nAge 4,1260,1310.25",
    "empty corner": WIDE.replace("year", ""),
    "corner with both names": WIDE.replace("year", "Year/Age"),
    "tabs": WIDE.replace(",", "\t"),
    "semicolons": WIDE.replace(",", ";"),
    "decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'year,3,4\n1986,"810,5",1260\n1987,790,"1310,25"',
    "declared delimiter": "sep=;\n" + WIDE.replace(",", ";"),
    "space-aligned": "year      3        4\n1986  810.5  1260\n1987  790    1310.25",
    "space-aligned, spaces in headers": "Year  Age 3  Age 4\n1986  810.5  1260\n1987  790    1310.25",
    "space-aligned, decimal commas": "year 3 4\n1986 810,5 1260\n1987 790 1310,25",
    "R's printed matrix": "         3       4\n1986 810.5 1260.00\n1987 790.0 1310.25",
    "R's row names": '"","year","X3","X4"\n"1",1986,810.5,1260\n"2",1987,790,1310.25',
    "R's write.table": '"year" "X3" "X4"\n"1" 1986 810.5 1260\n"2" 1987 790 1310.25',
    "spaces after commas": WIDE.replace(",", ", "),
    "thousands commas": 'year,3,4\n1986,810.5,"1,260"\n1987,790,"1,310.25"',
    "thousands points": "year;3;4\n1986;810,5;1.260\n1987;790;1.310,25",
    "thousands spaces": "year;3;4\n1986;810,5;1\u00a0260\n1987;790;1 310,25",
    "thousands apostrophes": "year;3;4\n1986;810.5;1'260\n1987;790;1'310.25",
    "Windows line ends": WIDE.replace("\n", "\r\n"),
    "old Mac line ends": WIDE.replace("\n", "\r"),
    "UTF-8 with a mark": WIDE.encode("utf-8-sig"),
    "UTF-16": WIDE.encode("utf-16"),
    "UTF-16 without a mark": WIDE.encode("utf-16-be"),
    "Windows code page": ("Þyngd ýsu\n" + WIDE).encode("cp1252"),
    "titles and notes": "Haddock, Iceland\nWeights at age in 2015\n\n"
    + WIDE
    + "\nSource: the institute, 2015\n* provisional",
    "title over spaces": "Mean weight at age\nyear 3 4\n1986 810.5 1260\n1987 790 1310.25\nFrom the report",
    "comments": "# made by a script\n" + WIDE,
    "a row of units": "year,age,weight\n,years,g\n1986,3,810.5\n1986,4,1260\n1987,3,790\n1987,4,1310.25",
    "blank rows and columns": ",,,,\n,year,,3,4,\n,,,,\n,1986,,810.5,1260,\n\n,1987,,790,1310.25,",
    "totals": "year,3,4,Total\n1986,810.5,1260,2070.5\n1987,790,1310.25,2100.25\nMean,800.25,1285.125,2085.375",
    "age headers in words": WIDE.replace("3,4", "Age 3 (g),age_4", 1),
    "years with decimals": WIDE.replace("1986", "1986.0").replace("1987", "1987.0"),
    "exponents": "year,age,weight\n1.986E+03,3E+00,8.105E+02\n1986,4,1260\n1987,3,790\n1987,4,1310.25",
    "seasons": WIDE.replace("1987", "1987/1988").replace("1986", "1986/87"),
    "dates": WIDE.replace("1986", "1986-07-01").replace("1987", "15/03/1987"),
    "exact repeats": WIDE + "1987,790,1310.25",
    "xlsx": xlsx(
        weights=[["Title"], [], ["Year", 3, 4], [1986, 810.5, 1260], [datetime.date(1987, 6, 1), 790, 1310.25]]
    ),
    "xlsx beside a sheet of prose": xlsx(
        about=[["Read me"]], data=[["Year", 3, 4], [1986, 810.5, 1260], [1987, 790, 1310.25]]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_table(form):
    assert rows("weights", FORMS[form]) == WEIGHTS


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("titles and notes", ["above the header: row 1–2", "below the table: row 8–9"]),
        ("totals", ["as a total: row 4", "as a total: column 4"]),
        ("R's row names", ["row names"]),
        ("Windows code page", ["cp1252"]),
        ("exact repeats", ["2 exact repeats"]),
    ],
)
def test_whatever_is_left_out_or_assumed_is_noted(form, words):
    notes = " ".join(read("weights", FORMS[form]).notes)
    assert all(word in notes for word in words), notes


@pytest.mark.parametrize("blank", ["", "NA", "NaN", ".", "-", "-1", "-9", "-99", "-1.0"])
def test_missing_values_are_counted_and_zero_is_not_one(blank):
    table = read("cpue", f"year,1,2\n2000,5,{blank}\n2001,0,7")
    assert table.frame["cpue"].tolist() == [5, 0, 7]
    assert "1 cell" in table.notes[0]


def test_blank_cells_keep_their_place_in_aligned_text():
    text = "Year   North   South\n2000    1.50        \n2001            2.50\n2002    3.50    4.50"
    assert rows("indices", text) == [
        ["North", 2000, 1.5],
        ["North", 2002, 3.5],
        ["South", 2001, 2.5],
        ["South", 2002, 4.5],
    ]


def test_names_with_spaces_in_aligned_text():
    assert rows("cpue", "fleet    year  age  cpue\nUK BTS   2000  1    5.5\nUK BTS   2001  1    6.5")[0] == [
        "UK BTS",
        2000,
        1,
        5.5,
    ]


@pytest.mark.parametrize("text", ["year,3,4+\n2000,5,6", "year,X3,X4.\n2000,5,6", "year,age,n\n2000,3,5\n2000,4+,6"])
def test_a_plus_group_is_remembered(text):
    assert rows("ages", text) == [[2000, 3, 5, False], [2000, 4, 6, True]]


def test_one_row_per_fish():
    table = read("ages", "id,year,length,sex,age\n1,2000,30,M,3\n2,2000,31,F,3\n3,2000,40,F,5\n4,2000,41,F,")
    assert table.frame.to_numpy().tolist() == [[2000, 3, 2], [2000, 5, 1]]
    assert "Left out 1 fish with no age." in table.notes


@pytest.mark.parametrize("text", ["age,count\n3,2\n5,1", "age\n3\n5\n3", "Age 3,Age 5\n2,1"])
def test_a_single_sample_with_no_year(text):
    assert rows("ages", text) == [[3, 2], [5, 1]]


def test_several_samples_in_a_year_are_added_with_a_note():
    table = read("ages", "year,haul,age,count\n2000,1,3,5\n2000,2,3,7")
    assert table.frame["count"].tolist() == [12]
    assert any("Added up" in note for note in table.notes)


def test_one_file_per_fleet():
    table = read_contents("cpue", [("North.csv", b"year,1,2\n2000,5,6"), ("South.txt", b"year age cpue\n2000 1 7")])
    assert table.frame[["fleet", "cpue"]].to_numpy().tolist() == [["North", 5], ["North", 6], ["South", 7]]


@pytest.mark.parametrize(
    "text",
    [
        "index,year,value,cv\nA,2000,10,0.2\nA,2001,20,0.1",
        "Survey,Year,Index,CV (%)\nA,2000,10,20\nA,2001,20,10",
        "fleet,year,cpue,se\nA,2000,10,2\nA,2001,20,2",
        "fleet,year,cpue,se_log\nA,2000,10,0.2\nA,2001,20,0.1",
        "year,A,A_cv\n2000,10,0.2\n2001,20,0.1",
        "year,A,CV\n2000,10,20%\n2001,20,10%",
    ],
)
def test_uncertainty_columns_become_cvs_and_never_indices(text):
    assert rows("indices", text) == [["A", 2000, 10, 0.2], ["A", 2001, 20, 0.1]]


def test_empty_early_years_with_the_year_last():
    assert rows("indices", "B,A,Year\n,,1950\n,,1951\n2,1,1952") == [["A", 1952, 1], ["B", 1952, 2]]


def test_names_that_look_alike_are_pointed_out():
    assert (
        "“North” and “north.” look alike" in read("indices", "index,year,value\nNorth,2000,1\nnorth.,2001,2").notes[0]
    )


def test_numbered_fleets_that_follow_one_another_are_not_an_index():
    assert rows("indices", "year,fleet,value\n2000,1,5\n2001,1,6\n2002,2,7\n2003,2,8")[-1] == ["2", 2003, 8]


def test_indices_with_years_across():
    assert rows("indices", "survey,2000,2001\nA,1,2\nB,3,")[-1] == ["B", 2000, 3]


def test_a_source_called_all_is_a_total_only_beside_others():
    assert rows("ages", "source,year,age,count\nAll,2000,1,11") == [[2000, 1, 11, "All"]]
    table = read("ages", "source,year,age,count\nNorth,2000,1,5\nSouth,2000,1,6\nAll,2000,1,11")
    assert table.frame["count"].tolist() == [5, 6]
    assert "as a total: row 4" in table.notes[0]


@pytest.mark.parametrize("name", ["<b>x</b>", "**x**", "=1+1", "-x", "@x", "#3 net", "007", "Þór, north"])
def test_names_stay_as_typed_and_survive_a_download(name):
    table = read("cpue", f'fleet,year,age,cpue\n"{name}",2000,1,5\n"{name}",2001,1,6')
    assert set(table.frame["fleet"]) == {name}
    download = tabular.to_csv(table.frame)
    assert not any(line.lstrip('"').startswith(tuple("=+-@")) for line in download.splitlines())
    assert read("cpue", download).frame.equals(table.frame)


@pytest.mark.parametrize("kind", SCHEMAS)
def test_each_template_reads_without_a_note(kind):
    table = read(kind, template(kind))
    assert len(table.frame) >= 6
    assert table.notes == ()


def test_units_in_a_header_are_remembered():
    assert read("weights", "year,age,weight_kg\n2000,1,0.5").unit == "kg"
    assert read("ages", "year,age,percent\n2000,1,60\n2000,2,40").unit == "rate"


def test_weights_given_as_catch_rates_are_pointed_out():
    assert "as weights do" in read("cpue", "year,1,2,3,4,5\n2000,100,250,400,600,700").notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "year\t3   4\n1986\t810.5\t1260\n1987\t790\t1310.25",
        "year 3 4\n1986\t810.5\t1260\n1987\t790\t1310.25",
        "year\t3\t4\n1986\t810.5  1260\n1987 790\t1310.25",
        "year\t\t3\t4\n1986\t810.5\t\t1260\n1987\t790\t1310.25",
    ],
    ids=range(4),
)
def test_tabs_and_spaces_may_be_mixed(text):
    assert rows("weights", text) == WEIGHTS
