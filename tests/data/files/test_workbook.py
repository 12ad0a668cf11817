import io

import openpyxl
import pytest

from fishidx_core import InputError
from fishidx_core.data.drop import Drop
from fishidx_core.data.files import workbook
from fishidx_core.data.proposal import Question
from tests.data.files.books import ods, ods_row, xls
from tests.data.helpers import read, rows, xlsx
from tests.data.test_reader_forms import WEIGHTS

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
    assert Drop.of([("catch_weights.xlsx", xlsx(data=TABLE))]).is_usable
    assert parsed == ["data"]
