"""Text as a grid of cells: its encoding, its lines and its delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from fishidx_core.data import limits
from fishidx_core.data.cells import is_datum
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

Row = tuple[int, list[str]]
"""A row's number in the file, from 1, and its cells."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    """Only the rows with something in them."""
    delimiter: str


def grid_of(rows: Iterable[Row], delimiter: str) -> Grid:
    kept, cells_seen = [], 0
    for number, cells in rows:
        require(len(cells) <= limits.COLUMNS, f"Row {number} has more than {limits.COLUMNS} columns, the limit.")
        cells_seen += len(cells)
        require(cells_seen <= limits.CELLS, f"The file has more than {limits.CELLS:,} cells, the limit.")
        trimmed = [cell.strip() for cell in cells]
        if any(trimmed):
            kept.append((number, trimmed))
    return Grid(kept, delimiter)


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every kind of line end made a newline."""
    chosen = next((name for mark, name in _MARKS if content.startswith(mark)), None) or encoding
    start = content[:2000]
    if not chosen and start.count(0) > len(start) / 4:
        chosen = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"{quoted(str(chosen))} is not a known text encoding.") from None
    except UnicodeError as error:
        if chosen:
            place = getattr(error, "start", 0) + 1
            raise InputError(f"The file is not valid {chosen} text at byte {place}.") from None
        _refuse_damaged_utf8(content)
        text = content.decode("cp1252", errors="replace")
        notes.append(
            "The file is not UTF-8, so it was read as Western European (cp1252). "
            "If names look wrong, choose another encoding."
        )
    text = re.sub(r"\r+\n|[\r\x85\u2028\u2029]", "\n", text).translate(_INVISIBLE)
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise InputError(f"Expected a text file or an xlsx workbook. Found binary data or a control code in row {row}.")
    require(text.count("\n") <= limits.ROWS + 100, f"The file has more than {limits.ROWS:,} rows, the limit.")
    return text


def _refuse_damaged_utf8(content: bytes) -> None:
    """One stray byte must not turn every accented name in a UTF-8 file into another."""
    text = content.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 5 * broken:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"Row {row} has a damaged character in otherwise UTF-8 text. Retype it, or name the encoding.")


def grids(text: str) -> Iterator[Grid]:
    """Ways to split the text, likeliest first. Only space-aligned text has more than one."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text)
    if declared:
        yield _delimited("\n" + text[declared.end() :], declared[1])
        return
    delimiter = _delimiter(text)
    if delimiter != " ":
        yield _delimited(text, delimiter)
        return
    lines = list(enumerate(text.split("\n"), 1))
    yield grid_of(((number, _words(line)) for number, line in lines), " ")
    yield grid_of(((number, re.split(r"\s{2,}|\t", line.strip())) for number, line in lines), " ")
    yield _fixed_width(lines)


def _delimiter(text: str) -> str:
    lines = list(islice((line[:5000] for line in io.StringIO(text) if re.search(r"\d", line)), 200))
    unquoted = [re.sub(r'"[^"]*"', "", line).strip() for line in lines]

    def data_cells(delimiter: str) -> int:
        rows = (_words(line) if delimiter == " " else next(csv.reader([line], delimiter=delimiter)) for line in lines)
        return sum(is_datum(cell.strip()) for row in rows for cell in row)

    # Tabs and semicolons come first because a decimal comma or a space can sit inside their cells.
    for delimiter in "\t;|":
        if sum(delimiter in line for line in unquoted) > len(lines) / 2 and data_cells(delimiter):
            return delimiter
    return max(",;\t ", key=data_cells)


def _words(line: str) -> list[str]:
    return [inside or word for inside, word in re.findall(r'"([^"]*)"|(\S+)', line)]


def _delimited(text: str, delimiter: str) -> Grid:
    require(delimiter not in '"\n', "The first line names a delimiter that can't be used.")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")

    def rows() -> Iterator[Row]:
        number = 1
        try:
            for cells in reader:
                if reader.line_num > number + 5:
                    raise csv.Error
                yield number, cells
                number = reader.line_num + 1
        except csv.Error:
            raise InputError(f"Row {number} has a quotation mark that is never closed, or is too long.") from None

    return grid_of(rows(), delimiter)


def _fixed_width(lines: list[tuple[int, str]]) -> Grid:
    """Columns found from the gaps that run down the table, so that blank cells keep their place."""
    aligned = {number for number, line in lines if re.search(r"\S {2,}\S", line) and len(line) < 5000}
    inked: set[int] = set()
    for number, line in lines:
        if number in aligned:
            inked.update(place for place, letter in enumerate(line) if letter != " ")
    starts = [0, *[place for place in sorted(inked) if place - 1 not in inked][1:]]
    ends: list[int | None] = [*starts[1:], None]

    def cut(line: str) -> list[str]:
        splits_a_word = any(line[start - 1 : start].strip() for start in starts[1:])
        return [line] if splits_a_word else [line[start:end] for start, end in zip(starts, ends, strict=True)]

    return grid_of(((number, cut(line)) for number, line in lines), " ")
