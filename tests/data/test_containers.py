"""Workbooks and code pages, and what a file is good for."""

import io

import openpyxl
import pytest

from fishidx_core import InputError
from fishidx_core.data import Question, workbook
from fishidx_core.data.sorting import suits
from tests.data.books import ods, ods_row, xls
from tests.data.test_cases import CASES, names
from tests.data.test_lowestoft import FLEETS
from tests.data.test_reader_forms import WEIGHTS, read, rows, xlsx

TABLE = [["year", 3, 4], [1986, 810.5, 1260], [1987, 790, 1310.25]]


def changed(cells, merge=None, **values):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(data=cells)))
    for place, value in values.items():
        book.active[place] = value
    if merge:
        book.active.merge_cells(merge)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_xls_and_ods_read_as_xlsx_does():
    padding = (
        '<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="1024"/></t:table-row>'
    )
    assert rows("weights", xls(TABLE)) == WEIGHTS
    assert rows("weights", ods("".join(ods_row(*row) for row in TABLE) + padding)) == WEIGHTS


def test_a_label_merged_down_the_side_belongs_to_each_row():
    cells = [["year", "age", "weight"], [1986, 3, 810.5], [None, 4, 1260]]
    assert rows("weights", changed(cells, "A2:A3")) == WEIGHTS[:2]
    year = '<t:table-cell t:number-rows-spanned="2" o:value-type="float" o:value="1986"/>'
    text = ods_row(*cells[0]) + ods_row(year, 3, 810.5) + ods_row("<t:covered-table-cell/>", 4, 1260)
    assert rows("weights", ods(text)) == WEIGHTS[:2]


def test_a_merged_title_is_only_a_title():
    assert rows("weights", changed([["Weights"], *TABLE], "A1:C1")) == WEIGHTS


@pytest.mark.parametrize("cells", ["B2:C2", "C2:C3"])
def test_a_merged_value_is_refused_with_its_place(cells):
    with pytest.raises(InputError, match=r"Row 2.*merged over 2 cells"):
        read("ages", changed(TABLE, cells))


def test_an_unsaved_formula_matters_only_on_the_sheet_that_is_read():
    assert rows("weights", xlsx(data=TABLE, sums=[["Sum", "=SUM(data!B2:B3)"]])) == WEIGHTS


def test_an_error_cell_is_not_taken_for_an_empty_one():
    with pytest.raises(InputError, match=r"Row 2, column 3.*#DIV/0!"):
        read("weights", changed(TABLE, C2="#DIV/0!"))


@pytest.mark.parametrize("cv", [0.2, 20])
def test_percentages_read_alike_whether_or_not_the_cells_are_formatted(cv):
    assert rows("indices", xlsx(data=[["year", "A", "CV (%)"], [2000, 5, cv]])) == [["A", 2000, 5, 0.2]]


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out():
    far = '<t:table-row t:number-rows-repeated="900000"><t:table-cell/></t:table-row>'
    far += ods_row('<t:table-cell t:number-columns-repeated="900"/>', 1)
    for content in (changed(TABLE, XFD1000000=1), ods(ods_row(*TABLE[0]) + far)):
        with pytest.raises(InputError, match="far from the table"):
            read("weights", content)


def test_the_sheet_that_reads_is_the_one_suggested():
    with pytest.raises(Question) as caught:
        read("weights", xlsx(catches=[["year", "tonnes"], [2000, 1], [2001, 2]], weights=TABLE))
    assert caught.value.proposal.options.sheet == "weights"


def test_a_workbook_is_parsed_once_for_every_kind(monkeypatch):
    parsed, grid = [], workbook.Workbook.grid
    monkeypatch.setattr(workbook.Workbook, "grid", lambda book, title: parsed.append(title) or grid(book, title))
    assert len(suits("book.xlsx", xlsx(data=TABLE))) == 8
    assert parsed == ["data"]


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1251", "Трал"),
        ("cp1251", "Донная съёмка,ЯРУС"),
        ("koi8_r", "Донная съёмка,Ярус"),
        ("cp932", "調査"),
        ("cp932", "底びき網,マイワシ"),
        ("euc_jp", "底びき網,はえ縄"),
        ("cp936", "拖网"),
        ("cp936", "东海调查,黄海"),
        ("cp950", "拖網,延繩釣"),
        ("cp949", "저인망"),
        ("cp949", "동해 조사,남해"),
        ("cp1252", "Þórður,Þúð"),
        ("cp1252", "määrä,Sør-Trøndelag"),
        ("cp1252", "Île d’Yeu – été"),
    ],
)
def test_a_code_page_is_worked_out_and_noted(page, text):
    table = read("indices", f"year,{text}\n2000{',5' * len(text.split(','))}".encode(page))
    assert names(table) == sorted(text.split(","))
    assert page in table.notes[0]


def at_age(title, code, values):
    return f"{title}\n1 {code}\n2000 2001\n1 4\n1\n{values}\n{values}"


RISING, FALLING = "0.1 0.4 0.9 1.5", "900 500.5 200 80"


@pytest.mark.parametrize(
    ("name", "text", "uses"),
    [
        ("x.dat", FLEETS, ["cpue", "indices", "ages"]),
        ("cn.dat", at_age("Made-up stock", 2, FALLING), ["ages"]),
        ("x.dat", at_age("Made-up stock", 2, FALLING), ["ages"]),
        ("cw.dat", at_age("Made-up stock", 2, RISING), ["catch_weights", "stock_weights"]),
        ("x.dat", at_age("Made-up stock", 3, RISING), ["catch_weights", "stock_weights"]),
        ("x.dat", at_age("Mean weight in the stock", 2, RISING), ["stock_weights"]),
        ("mo.dat", at_age("Proportion mature", 6, "0 0.3 0.8 1"), []),
        ("survey_wt.csv", "year,1,2,3\n2000,1.5,2.5,4", ["survey_weights", "stock_weights"]),
        ("seSTOCK.csv", "year,A,B\n2000,0.2,0.3", ["cvs"]),
        ("cpueSTOCK.csv", "year,A,B\n2000,0.2,0.3", ["indices"]),
        ("x.csv", "year,A,B\n2000,0.2,0.3", []),
        ("x.csv", "year,SSB,Fbar\n2000,5000,0.3", []),
        ("x.csv", (CASES / "05b_fish_rows.csv").read_text(), ["ages"]),
    ],
    ids=range(13),
)
def test_a_file_goes_where_it_belongs(name, text, uses):
    assert [suit.use for suit in suits(name, text.encode()) if suit.sureness != "possible"] == uses
