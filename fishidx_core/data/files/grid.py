"""Text as a grid of cells: its encoding, its lines and its delimiter."""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from fishidx_core.data import limits
from fishidx_core.data.cells import is_datum, is_number
from fishidx_core.errors import InputError, require

Row = tuple[int, list[str]]
"""A row's number in the file, from 1, and its cells."""
Merge = tuple[range, range]
"""The row numbers and column positions of a workbook's merged cell."""


@dataclass(frozen=True)
class CellGrid:
    rows: list[Row]
    """Only the rows with something in them."""
    delimiter: str
    merged: tuple[Merge, ...] = ()


def grid_of(rows: Iterable[Row], delimiter: str) -> CellGrid:
    kept, cells_seen = [], 0
    for number, cells in rows:
        cells_seen += len(cells)
        if len(cells) > limits.COLUMNS:
            raise InputError(f"Row {number} has more than {limits.COLUMNS} columns, the limit.")
        if cells_seen > limits.CELLS:
            raise InputError(limits.TOO_MANY_CELLS)
        # Most cells repeat, and one copy of each takes a fraction of the memory.
        trimmed = list(map(sys.intern, map(str.strip, cells)))
        if any(trimmed):
            kept.append((number, trimmed))
    return CellGrid(kept, delimiter)


def splitters(text: str) -> list[Callable[[], CellGrid]]:
    """Ways to split the text, likeliest first. Only text with spaces between its cells has more than one."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text)
    if declared:
        return [partial(_delimited, "\n" + text[declared.end() :], declared[1])]
    delimiter = _delimiter(text)
    delimited = partial(_delimited, text, delimiter)
    # Text aligned for the eye is never this long, and each further way would cost seconds.
    is_long = len(text) > 2**20
    if delimiter not in " \t" or (delimiter == "\t" and is_long):
        return [delimited]
    lines = list(enumerate(text.split("\n"), 1))
    require(sum(len(line.split(None, limits.COLUMNS)) for _, line in lines) <= limits.CELLS, limits.TOO_MANY_CELLS)
    ways: list[Callable[[], CellGrid]] = [
        lambda: grid_of(((number, _words(line)) for number, line in lines), " "),
        lambda: grid_of(((number, re.split(r"\s{2,}|\t", line.strip())) for number, line in lines), " "),
        partial(_fixed_width, lines),
    ]
    if delimiter == "\t":
        mixed = any(map(_is_several_numbers, re.split(r"[\t\n]", text[:20_000])))
        rows = [line.strip() for _, line in lines[:200] if line.strip()]
        mixed |= len({len(row.split()) for row in rows}) == 1 < len({row.count("\t") for row in rows})
        return [*ways[:2], delimited] if mixed else [delimited, *ways[:2]]
    return ways[:1] if is_long else ways


def _is_several_numbers(cell: str) -> bool:
    return len(cell.split()) > 1 and all(map(is_number, cell.split())) and not is_datum(cell.strip())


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
    """Less any comment that follows a row of numbers."""
    line = re.sub(r"^([-+.\deE\s]*\d\s+)#.*", r"\1", line) if "#" in line else line
    return [inside or word for inside, word in re.findall(r'"([^"]*)"|(\S+)', line)] if '"' in line else line.split()


def _delimited(text: str, delimiter: str) -> CellGrid:
    require(delimiter not in '"\n', "The first line names a delimiter that can't be used.")
    require(text.count(delimiter) <= limits.CELLS, limits.TOO_MANY_CELLS)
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


def _fixed_width(lines: list[tuple[int, str]]) -> CellGrid:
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
