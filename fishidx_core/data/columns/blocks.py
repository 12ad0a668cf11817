"""Several tables on one sheet, side by side or one under another."""

from dataclasses import dataclass, replace
from itertools import pairwise

from fishidx_core.data.cells import as_age, as_year, is_datum, is_missing
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.find_table import is_axis
from fishidx_core.data.files.grid import CellGrid, Row
from fishidx_core.display.text import quoted, span, spans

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
        return f"{start}, rows {span(rows[0][0], rows[-1][0])}, columns {spans(filled)}"


def blocks_of(grid: CellGrid) -> list[Block]:
    """Empty if the sheet holds one table."""
    parts = _cut(grid.rows) if len(grid.rows) <= MOST_ROWS else []
    parts.sort(key=lambda rows: next((number for number, cells in rows if _has_data(cells)), 0))
    return [Block(replace(grid, rows=rows)) for rows in parts] if 1 < len(parts) <= MOST_BLOCKS else []


def _cut(rows: list[Row]) -> list[list[Row]]:
    for way in (_side_by_side, _stacked, _sharing_labels):
        if (parts := way(rows))[1:]:
            return [block for part in parts for block in _cut(part)]
    return [rows]


def _has_data(cells: list[str]) -> bool:
    """Not so a title such as "Table 2"."""
    filled = [cell for cell in cells if cell]
    return any(map(is_datum, filled[:1])) or sum(is_datum(cell) or is_missing(cell) for cell in filled) > 1


def _names_key(cell: str) -> bool:
    return headers.role_of(cell) in ("year", "year_class", "age")


def _side_by_side(rows: list[Row]) -> list[list[Row]]:
    """A table starts with labels of its own, after an empty column or under a header that has stood before."""
    width = max((len(cells) for _, cells in rows), default=0)
    padded = [cells + [""] * (width - len(cells)) for _, cells in rows]
    body = [cells for cells in padded if _has_data(cells)]
    used = [at for at in range(width) if any(cells[at] for cells in body)]

    def starts_table(before: int, at: int) -> bool:
        if any(_names_key(cells[at]) and cells[at] in cells[:at] for cells in padded[:20]):
            return True
        headed = any(headers.role_of(cells[at]) in ("year", "year_class", "age", "name") for cells in padded[:20])
        own = [cells[at] for cells in body]
        return at > before + 1 and (headed or _is_run(own) or not any(map(is_datum, own)))

    starts = [at for before, at in pairwise(used[1:-1]) if starts_table(before, at)]
    parts = (
        [(number, [""] * left + cells[left:right]) for number, cells in rows if any(cells[left:right])]
        for left, right in pairwise([0, *starts, width])
    )
    return list(parts)


def _sharing_labels(rows: list[Row]) -> list[list[Row]]:
    """The ages or years across the top start again, beside one column of labels."""
    header = next((cells for _, cells in rows if _has_data(cells)), [])
    axis = {at: value for at, cell in enumerate(header) if (value := _position(cell)) is not None}
    starts = [min(axis, default=0), *(at for before, at in pairwise(axis) if axis[at] != axis[before] + 1)]
    restarts = all(axis.get(at + 1) == axis[at] + 1 for at in starts if axis)
    if not (starts[0] and restarts and len(set(axis.values())) < len(axis)):
        return [rows]

    def part(cells: list[str], left: int, right: int) -> list[str]:
        return cells[: starts[0]] + [""] * (left - starts[0]) + cells[left:right]

    return [
        [(number, part(cells, left, right)) for number, cells in rows if any(part(cells, left, right))]
        for left, right in pairwise([*starts, len(header)])
    ]


def _position(cell: str) -> int | None:
    """As a year or an age."""
    return as_year(cell) or (as_age(cell) or [None])[0]


def _is_run(cells: list[str]) -> bool:
    """Whether it is mostly years or ages, each one on from the last."""
    steps = [later - earlier for earlier, later in pairwise(_position(cell) or 0 for cell in cells if is_datum(cell))]
    return bool(steps) and 3 * sum(abs(step) == 1 for step in steps) >= 2 * len(steps)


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
