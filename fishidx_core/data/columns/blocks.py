"""Several tables on one sheet, side by side or one under another."""

from dataclasses import dataclass, replace
from itertools import pairwise

from fishidx_core.data.cells import as_age, as_year, is_datum, is_missing
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.find_table import is_axis
from fishidx_core.data.files.grid import CellGrid, Row
from fishidx_core.display.text import quoted, span

MOST_ROWS = 5_000
"""A longer sheet is an export of one table."""
MOST_BLOCKS = 50


@dataclass(frozen=True)
class Block:
    """Its cells keep their places on the sheet, so that messages can name them."""

    grid: CellGrid

    @property
    def description(self) -> str:
        rows = self.grid.rows
        filled = [at + 1 for _, cells in rows for at, cell in enumerate(cells) if cell]
        start = quoted(" ".join(filter(None, rows[0][1])), 30)
        return f"{start}, rows {span(rows[0][0], rows[-1][0])}, columns {span(min(filled), max(filled))}"


def blocks_of(grid: CellGrid) -> list[Block]:
    """Empty if the sheet holds one table."""
    parts = _cut(grid.rows) if len(grid.rows) <= MOST_ROWS else []
    parts.sort(key=lambda rows: next((number for number, cells in rows if _has_data(cells)), 0))
    return [Block(replace(grid, rows=rows)) for rows in parts] if 1 < len(parts) <= MOST_BLOCKS else []


def _cut(rows: list[Row]) -> list[list[Row]]:
    parts = _side_by_side(rows)
    parts = parts if parts[1:] else _stacked(rows)
    return [block for part in parts for block in _cut(part)] if parts[1:] else [rows]


def _has_data(cells: list[str]) -> bool:
    """Not so a title such as "Table 2"."""
    filled = [cell for cell in cells if cell]
    return any(map(is_datum, filled[:1])) or sum(is_datum(cell) or is_missing(cell) for cell in filled) > 1


def _names_key(cell: str) -> bool:
    return headers.role_of(cell) in ("year", "year_class", "age")


def _side_by_side(rows: list[Row]) -> list[list[Row]]:
    """A table starts with years or ages of its own, after an empty column or under a header that has stood before."""
    width = max((len(cells) for _, cells in rows), default=0)
    padded = [cells + [""] * (width - len(cells)) for _, cells in rows]
    body = [cells for cells in padded if _has_data(cells)]
    used = [at for at in range(width) if any(cells[at] for cells in body)]

    def starts_table(before: int, at: int) -> bool:
        if any(_names_key(cells[at]) and cells[at] in cells[:at] for cells in padded[:20]):
            return True
        headed = any(headers.role_of(cells[at]) in ("year", "year_class", "age", "name") for cells in padded[:20])
        return at > before + 1 and (headed or _is_run([cells[at] for cells in body]))

    starts = [at for before, at in pairwise(used[1:-1]) if starts_table(before, at)]
    parts = (
        [(number, [""] * left + cells[left:right]) for number, cells in rows if any(cells[left:right])]
        for left, right in pairwise([0, *starts, width])
    )
    return list(parts)


def _is_run(cells: list[str]) -> bool:
    """Whether it is mostly years or ages, each one on from the last."""
    values = [as_year(cell) or (as_age(cell) or [-9])[0] for cell in cells if is_datum(cell)]
    return len(values) > 1 and 3 * sum(abs(later - earlier) == 1 for earlier, later in pairwise(values)) >= 2 * (
        len(values) - 1
    )


def _stacked(rows: list[Row]) -> list[list[Row]]:
    """A table starts at a header that comes after other data, and takes the titles above it."""
    starts, data_rows, after_data = [0], 0, 0
    for at, (number, cells) in enumerate(rows[:-1]):
        has_data, set_apart = _has_data(cells), at > after_data or number > rows[at - 1][0] + 1
        named = any(map(_names_key, cells))
        is_header = (set_apart or named) and (is_axis(cells) if has_data else sum(map(bool, cells)) > 1)
        if is_header and data_rows and _has_data(rows[at + 1][1]):
            starts.append(after_data)
            data_rows = 0
        elif has_data and sum(map(bool, cells)) > 1:
            data_rows, after_data = data_rows + (at > 0 and not is_header), at + 1
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)])]
