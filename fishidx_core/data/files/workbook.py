"""The sheets of an xlsx, xls or ods workbook as grids of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fishidx_core.data import limits
from fishidx_core.data.files import workbook_xml
from fishidx_core.data.files.grid import CellGrid, Row, grid_of
from fishidx_core.data.files.workbook_xml import SheetScan
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_THOUSANDTHS = re.compile(r"-?\d+\.\d{3}")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # It can fail in the zip, the XML or the Rust, whose panics are no Exception.
        raise InputError(
            "Expected an xlsx, xls or ods workbook. Found a file that is damaged, too old, password-protected "
            "or of some other kind: save it as xlsx or CSV."
        ) from error


class Workbook:
    """A sheet is parsed when first asked for, and a fault in one doesn't stop the others from being read."""

    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self._scans: dict[str, SheetScan] = {}
        self._sheets: dict[str, Any] = {}
        with _refusing_damage():
            if content.startswith(_ZIP):
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    self._scans = workbook_xml.scan(archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.titles = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def _sheet(self, title: str) -> Any:
        if title not in self._sheets:
            problem = self._scans.get(title, SheetScan()).too_large
            require(not problem, f"The sheet {quoted(title)} {problem}")
            sheet = self._book.get_sheet_by_name(title)
            rows, columns = sheet.end or (0, 0)
            require(
                (rows + 1) * (columns + 1) <= limits.SHEET_AREA, f"The sheet {quoted(title)} {workbook_xml.TOO_WIDE}"
            )
            self._sheets[title] = sheet
        return self._sheets[title]

    def rows_of_numbers(self, title: str) -> int:
        """Among the sheet's first rows; -1 if it is empty."""
        if self._scans.get(title, SheetScan()).too_large:
            return limits.ROWS
        with _refusing_damage():
            rows = [list(map(_text, row)) for row in self._sheet(title).to_python(nrows=200)]
        return sum(any(cell[:1].isdigit() for cell in row) for row in rows) if any(map(any, rows)) else -1

    def grid(self, title: str) -> CellGrid:
        scan = self._scans.get(title, SheetScan())
        require(
            not scan.unsaved_formula,
            f"Cell {scan.unsaved_formula} of sheet {quoted(title)} is a formula with no stored result. "
            "Open the workbook in a spreadsheet program and save it again.",
        )
        with _refusing_damage():
            sheet = self._sheet(title)
            merged = scan.merged or tuple(
                (range(top + 1, bottom + 2), range(left, right + 1))
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
            )
            grid = grid_of(_rows(sheet, scan.errors), "cell")
        require(len(grid.rows) <= limits.ROWS + 100, limits.TOO_MANY_ROWS)
        filled = dict(grid.rows) if merged else {}
        for rows, (position, *_) in merged:
            # A year or a fleet merged down the side belongs to each of its rows.
            label = filled.get(rows[0], [])[position : position + 1]
            for cells in (filled[number] for number in rows[1 : len(filled)] if label and number in filled):
                cells += [""] * (position + 1 - len(cells))
                cells[position] = label[0]
        return CellGrid(grid.rows, "cell", merged)


def _rows(sheet: Any, errors: dict[int, dict[int, str]]) -> Iterator[Row]:
    if not sheet.start:
        return
    margin = [""] * sheet.start[1]
    for number, values in enumerate(sheet.iter_rows(), 1):
        texts = margin + [value if type(value) is str else _text(value) for value in values]
        for position, error in errors[number].items() if number in errors else ():
            texts[position] = error
        while texts and not texts[-1]:
            texts.pop()
        yield number, texts


def _text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value)
        # A fourth decimal stops a stored 1.234 from looking like a thousands separator.
        return text[:-2] if text.endswith(".0") else text + "0" if _THOUSANDTHS.fullmatch(text) else text
    return value.isoformat()[:10] if isinstance(value, datetime.date) else str(value)
