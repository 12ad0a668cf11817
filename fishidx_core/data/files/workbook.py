"""The sheets of an xlsx, xls or ods workbook as grids of text.

A zipped workbook is scanned before it is parsed. The parser lays each sheet out as a full rectangle, so one stray cell
far away could take all the memory. It also gives unsaved formulas and error cells as empty, and knows nothing of merged
cells in ods.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import unescape
from typing import Any
from zipfile import ZipFile

from fishidx_core.data import limits
from fishidx_core.data.files.grid import CellGrid, Merge, Row, grid_of
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

_TOO_WIDE = "spreads over too many cells. Delete whatever lies far from the table."
_TOO_LONG = f"has more than {limits.ROWS:,} rows, the limit."
_TOO_FULL = f"has more than {limits.CELLS:,} cells, the limit."
_FILLED_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d+"[^>]*(?<!/)>')
_FILLED_ROW = re.compile(rb'(?s:.*) r="[A-Z]{1,3}(\d+)"[^>]*(?<!/)>')
_UNSAVED = re.compile(
    rb' r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)'
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></[\w:]+>)?</"
)
_ERROR = re.compile(rb' r="([A-Z]+)(\d+)"[^>]*t="e"[^>]*>(?:<[^<]*){0,3}?<(?:\w+:)?v>([^<]+)')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_THOUSANDTHS = re.compile(r"-?\d+\.\d{3}")


@dataclass
class SheetScan:
    too_large: str = ""
    """Why, as the rest of a sentence about the sheet."""
    unsaved_formula: str = ""
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    """Such as #DIV/0!, by row number and column position."""
    merged: tuple[Merge, ...] = ()


def _scan(archive: ZipFile) -> dict[str, SheetScan]:
    """By the sheets' titles."""
    require(
        sum(member.file_size for member in archive.infolist()) <= limits.UNPACKED_BYTES,
        f"The workbook unpacks to more than {limits.UNPACKED_BYTES >> 20} MB, the limit.",
    )
    if "content.xml" in archive.namelist():
        return _ods_sheets(archive)
    book = next(name for name in archive.namelist() if re.fullmatch(r"(?:\w+/)?workbook\d*\.xml", name))
    folder, name = posixpath.split(book)
    links = _tags(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")), "Relationship")
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/", folder, link["Target"]))[1:] for link in links}
    return {sheet["name"]: _xlsx_sheet(archive, parts[sheet["id"]]) for sheet in _tags(archive.read(book), "sheet")}


def _attributes(tag: bytes) -> dict[str, str]:
    return {name: unescape(value) for name, _, value in re.findall(r"""([\w-]+)=(["'])(.*?)\2""", tag.decode())}


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    return list(map(_attributes, re.findall(rb'<(?:\w+:)?%b\s(?:[^>"]|"[^"]*")*' % name.encode(), xml)))


def _pieces(archive: ZipFile, part: str, ending: bytes) -> Iterator[bytes]:
    """About a megabyte at a time, each cut after a row."""
    with archive.open(part) as file:
        rest = b""
        while block := file.read(2**20):
            whole, end, tail = block.rpartition(ending)
            yield rest + whole + end
            rest = tail
        yield rest


def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _xlsx_sheet(archive: ZipFile, part: str) -> SheetScan:
    found, rows, cells = SheetScan(), 0, 0
    for piece in _pieces(archive, part, b"row>"):
        # Empty rows that are merely formatted don't count.
        filled = piece.count(b"v>") // 2 + piece.count(b"is>") // 2
        rows, cells = rows + min(piece.count(b"row>"), filled), cells + filled
        if rows > limits.ROWS + 100 or cells > limits.CELLS:
            return SheetScan(_TOO_FULL if cells > limits.CELLS else _TOO_LONG)
    height, width = 0, 0
    for piece in _pieces(archive, part, b"row>"):
        width = max([width, *(_position(letters) + 1 for letters in set(_FILLED_COLUMN.findall(piece)))])
        height = max(height, int(last[1])) if (last := _FILLED_ROW.match(piece)) else height
        if height * width > limits.SHEET_AREA:
            return SheetScan(_TOO_WIDE)
        if (b"f>" in piece or b"<f " in piece) and not found.unsaved_formula and (formula := _UNSAVED.search(piece)):
            found.unsaved_formula = formula[1].decode()
        for letters, row, error in _ERROR.findall(piece) if b't="e"' in piece else ():
            found.errors.setdefault(int(row), {})[_position(letters)] = error.decode()
    return found


def _ods_sheets(archive: ZipFile) -> dict[str, SheetScan]:
    """All of an ods file is parsed at once, so one sheet that is too large refuses the whole."""
    pieces = _pieces(archive, "content.xml", b"table-row>")
    rows = sum(piece.count(b"</table:table-row>") for piece in pieces)
    require(rows <= limits.ROWS + 100, limits.TOO_MANY_ROWS)
    merged: dict[str, list[Merge]] = {}
    title, row, last_row, column, width = "", 0, 0, 0, 0
    for piece in _pieces(archive, "content.xml", b"table-row>"):
        for tag, text in _ODS_TAG.findall(piece):
            said = _attributes(text) if tag == b"table" or b"number-" in text else {}
            if tag == b"table":
                title, last_row, width = said.get("name", ""), 0, 0
            elif tag == b"table-row":
                row, last_row, column = last_row + 1, last_row + int(said.get("number-rows-repeated", 1)), 0
            else:
                down, along = (int(said.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
                if down * along > 1:
                    merged.setdefault(title, []).append((range(row, row + down), range(column, column + along)))
                column += int(said.get("number-columns-repeated", 1))
                if b"value" in text or b"formula" in text:
                    width = max(width, column)
                    require(last_row * width <= limits.SHEET_AREA, f"A sheet {_TOO_WIDE}")
    return {title: SheetScan(merged=tuple(cells)) for title, cells in merged.items()}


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
                    self._scans = _scan(archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.titles = [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def _sheet(self, title: str) -> Any:
        if title not in self._sheets:
            problem = self._scans.get(title, SheetScan()).too_large
            require(not problem, f"The sheet {quoted(title)} {problem}")
            sheet = self._book.get_sheet_by_name(title)
            rows, columns = sheet.end or (0, 0)
            require((rows + 1) * (columns + 1) <= limits.SHEET_AREA, f"The sheet {quoted(title)} {_TOO_WIDE}")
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
