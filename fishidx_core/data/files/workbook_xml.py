"""A quick look through a zipped workbook before it is parsed.

The parser lays each sheet out as a full rectangle, so one stray cell far away could take all the memory. It also
gives unsaved formulas and error cells as empty, and knows nothing of merged cells in ods.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from zipfile import ZipFile

from fishidx_core.data import limits
from fishidx_core.data.files.grid import Merge
from fishidx_core.errors import require

TOO_WIDE = "spreads over too many cells. Delete whatever lies far from the table."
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


@dataclass
class SheetScan:
    too_large: str = ""
    """Why, as the rest of a sentence about the sheet."""
    unsaved_formula: str = ""
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    """Such as #DIV/0!, by row number and column position."""
    merged: tuple[Merge, ...] = ()


def scan(archive: ZipFile) -> dict[str, SheetScan]:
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
            return SheetScan(TOO_WIDE)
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
                    require(last_row * width <= limits.SHEET_AREA, f"A sheet {TOO_WIDE}")
    return {title: SheetScan(merged=tuple(cells)) for title, cells in merged.items()}
