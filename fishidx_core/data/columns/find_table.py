"""Finding the table in a grid: its header and body, apart from titles, notes, totals and excluded rows."""

from collections import Counter
from itertools import chain, pairwise, repeat, zip_longest

import numpy as np
import pandas as pd

from fishidx_core.data.cells import as_age, as_number, as_year, is_datum, is_missing
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import SAMPLE, Column, Sheet
from fishidx_core.data.files.grid import CellGrid, Row
from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import quoted, spans
from fishidx_core.errors import InputError, require


def find_table(grid: CellGrid, notes: list[str]) -> Sheet:
    rows = _without_comments(grid.rows, notes)
    numeric = _numeric_columns(rows)

    def is_data(cells: list[str]) -> bool:
        filled = [cells[at] for at in numeric if at < len(cells) and not is_missing(cells[at])]
        return bool(filled) and 2 * sum(map(is_datum, filled)) >= len(filled)

    start = _header_position(rows[:SAMPLE], [is_data(cells) for _, cells in rows[:SAMPLE]])
    header, body = rows[start][1], rows[start + 1 :]
    _leave_out(rows[:start], "above the header", notes)
    first, last = 0, len(body)
    while first < last and not any(map(is_datum, body[first][1])):
        first += 1
    while last > first and _is_footnote(body[last - 1][1], header, is_data(body[last - 1][1])):
        last -= 1
    _leave_out(body[:first], "under the header", notes)
    _leave_out(body[last:], "below the table", notes)
    body = _without_totals(body[first:last], header, notes)
    require(body, f"Found a header in row {rows[start][0]} but no data under it.")
    header = _aligned(header, body, grid.delimiter, notes)
    title = " ".join(cell for number, cells in grid.rows[:20] if number < rows[start][0] for cell in cells if cell)
    return Sheet(_columns(header, body, notes), [number for number, _ in body], grid.delimiter, title, grid.merged)


def _leave_out(rows: list[Row], why: str, notes: list[str]) -> None:
    if rows:
        example = quoted(" ".join(cell for cell in rows[0][1] if cell))
        notes.append(f"Left out, {why}: row {spans(number for number, _ in rows)} ({example}).")


def _without_comments(rows: list[Row], notes: list[str]) -> list[Row]:
    """A header that was written as a comment stays."""
    marked = [at for at, (_, cells) in enumerate(rows) if cells[0].startswith("#") and not is_missing(cells[0])]
    comments = {at for at in marked if 2 * sum(map(is_datum, rows[at][1])) < len(rows[at][1])}
    header = next((at for at in marked[:SAMPLE] if _is_marked_header(rows, at, comments)), None)
    if header is not None:
        comments.discard(header)
        rows = [*rows[:header], (rows[header][0], _unmarked(rows[header][1], rows[header + 1][1])), *rows[header + 1 :]]
    _leave_out([rows[at] for at in sorted(comments)], "as a comment", notes)
    return [row for at, row in enumerate(rows) if at not in comments] if comments else rows


def _unmarked(cells: list[str], below: list[str]) -> list[str]:
    first = cells[0].lstrip("#_ ")
    return [first, *cells[1:]] if first or len(cells) == len(below) else cells[1:]


def _is_marked_header(rows: list[Row], at: int, comments: set[int]) -> bool:
    """Whether a row that starts with # names the columns of the rows under it, when no other row does."""
    if at + 1 == len(rows) or at + 1 in comments:
        return False
    below = rows[at + 1][1]
    names = _unmarked(rows[at][1], below)
    headed = any(
        len(cells) >= len(below)
        and (is_axis(cells) or sum(map(headers.is_known, cells)) > 1 or all(map(is_datum, cells)))
        for above, (_, cells) in enumerate(rows[:at])
        if above not in comments
    )
    is_header_itself = any(headers.role_of(cell) in ("year", "age") for cell in below) or not any(map(is_datum, below))
    named = any(map(headers.is_known, names)) if at in comments else any(map(headers.role_of, names))
    return named and len(names) == len(below) and not (headed or is_header_itself or (is_axis(below) and not below[0]))


def _numeric_columns(rows: list[Row]) -> list[int]:
    balance: Counter[int] = Counter()
    for _, cells in rows[:SAMPLE]:
        for position, cell in enumerate(cells):
            if not is_missing(cell):
                balance[position] += 4 if is_datum(cell) else -1
    return [position for position, lead in balance.items() if lead > 0]


def is_axis(cells: list[str]) -> bool:
    """Whether the row is a label followed by a run of ages, years or length classes."""
    filled = [cell for cell in cells if cell]
    if filled[1:] and headers.names_length(filled[0]) and all(map(as_year, filled[1:])):
        return True
    numbers = [as_number(cell, "point") or as_number(cell, "comma") for cell in filled if is_datum(cell)]
    if len(numbers) > 5 and all(numbers) and not is_datum(cells[0]):
        steps = np.diff(np.array(numbers, float))
        if steps[0] > 0 and np.allclose(steps, steps[0]):
            return True
    for parse in (as_year, lambda cell: (as_age(cell) or [None])[0]):
        parsed = [parse(cell) for cell in filled]
        values = [value for value in parsed if value is not None]
        labels = [cell for cell, value in zip(filled, parsed, strict=True) if value is None]
        if not values or any(map(is_datum, labels)) or len(set(values)) < len(values):
            continue
        in_a_run = len(values) > 1 and all(abs(later - earlier) == 1 for earlier, later in pairwise(values))
        if len(labels) > 4:
            if in_a_run and any(headers.role_of(label) in ("year", "age") for label in labels):
                return True
            continue
        if any(headers.role_of(label) in ("year", "age", "name") for label in labels):
            return len(values) >= len(labels) - 2
        if in_a_run:
            return True
        if not labels and not cells[0] and values == sorted(values):
            return True
    return False


def _header_position(rows: list[Row], is_data: list[bool]) -> int:
    widths = [sum(map(bool, cells)) for _, cells in rows]
    data_widths = sorted(width for width, data in zip(widths, is_data, strict=True) if data)
    require(
        data_widths, "Found no rows of numbers" + (f", only text such as {quoted(rows[0][1][0])}." if rows else ".")
    )
    usual = data_widths[len(data_widths) // 2]
    wide = [position for position, width in enumerate(widths) if 2 * width >= usual]

    def known(position: int) -> int:
        return sum(map(headers.is_known, rows[position][1]))

    for position in wide:
        above = [earlier for earlier in wide if earlier < position and not is_data[earlier]][-2:]
        named = [earlier for earlier in above if widths[earlier] >= max(usual - 1, min(usual, 2))]
        best = max(reversed(named), key=known, default=None)
        # A row such as "1,2" or ",,1950" looks like a run of ages or years, but not under a row of names.
        named_above = best is not None and (
            widths[best] == widths[position]
            or (widths[best] > widths[position] and len(rows[best][1]) == len(rows[position][1]))
        )
        if is_axis(rows[position][1]) and position + 1 < len(rows) and (known(position) or not named_above):
            return position
        if is_data[position] and best is not None:
            return best
        if is_data[position] and widths[position] >= usual:
            if above:
                return above[-1]
            break
    number, cells = rows[is_data.index(True)]
    raise InputError(f"Found no header: row {number} ({quoted(' '.join(cells))}) has no column names above it.")


def _is_footnote(cells: list[str], header: list[str], is_data: bool) -> bool:
    filled = [cell for cell in cells if cell]
    if any(map(headers.names_total, filled[:2])) or is_datum(filled[0]):
        return False
    return not is_data or (len(filled) < sum(map(bool, header)) and ":" in filled[0])


def _without_totals(body: list[Row], header: list[str], notes: list[str]) -> list[Row]:
    labels = {cell for cell in set(chain.from_iterable(cells[:3] for _, cells in body)) if cell[:1].isalpha()}
    totals = {label for label in labels if headers.names_total(label)}
    key_columns = [at for at, name in enumerate(header) if headers.role_of(name) in ("year", "age")]

    def is_total(cells: list[str]) -> bool:
        keyed = key_columns and all(at < len(cells) and is_datum(cells[at]) for at in key_columns)
        # With its own year and age, and no other fleet to be the total of, "All" is just a name.
        return not totals.isdisjoint(cells[:3]) and not (keyed and labels == totals)

    sums = [row for row in body if is_total(row[1])] if totals else []
    repeated = [row for row in body if row[1] == header]
    _leave_out(sums, "as a total", notes)
    _leave_out(repeated, "as a repeated header", notes)
    gone = {number for number, _ in sums + repeated}
    return [row for row in body if row[0] not in gone] if gone else body


def _aligned(header: list[str], body: list[Row], delimiter: str, notes: list[str]) -> list[str]:
    """The header, once every row is known to line up with it."""
    r_style = all(len(cells) == len(header) + 1 for _, cells in body) and any(cells[-1] for _, cells in body)
    if r_style and all(header) and delimiter != "cell" and len({cells[0] for _, cells in body}) == len(body):
        header = ["", *header]
    width = max(at for at, name in enumerate(header) if name) + 1
    short = []
    for number, cells in body:
        if any(cells[width:]) or (delimiter == " " and len(cells) < width):
            found = max(at for at, cell in enumerate(cells) if cell) + 1
            raise InputError(
                f"Row {number} has {found} cells but the header has {width}. Check it for a lost or "
                "extra separator, a decimal comma, or a column with no name."
            )
        if len(cells) < width and delimiter != "cell":
            short.append(number)
    if short:
        notes.append(f"Row {spans(short)} has fewer cells than the header: the last ones were taken as empty.")
    return header[:width]


def _columns(header: list[str], body: list[Row], notes: list[str]) -> list[Column]:
    down = chain(map(list, zip_longest(*(cells for _, cells in body), fillvalue="")), repeat([""] * len(body)))
    columns = [
        Column(name, at, cells, name in header[:at]) for at, (name, cells) in enumerate(zip(header, down, strict=False))
    ]
    columns = [column for column in columns if column.header or any(column.cells)]
    if len(columns) > 2 and _holds_row_names(columns[0], columns[1:]):
        notes.append("Left out the first column, which holds row names.")
        columns = columns[1:]
    return columns


def _holds_row_names(first: Column, others: list[Column]) -> bool:
    if first.header.lower() not in ("", "x", "...1", "unnamed: 0", "row.names"):
        return False
    if len(set(first.cells)) < len(first.cells) or not all(cell.isdigit() for cell in first.cells):
        return False
    roles = {headers.role_of(column.header) for column in others}
    if first.holds_years:
        return "year" in roles
    return bool(roles & {"year", "age", "name"}) or others[0].holds_years


def _column(sheet: Sheet, *phrases: str) -> Column | None:
    found = (column for column in sheet.columns if headers.is_one_of(column.header, frozenset(phrases)))
    return next((column for column in found if column.present and column.is_numeric), None)


def _whole_numbers(column: Column | None, rows: int) -> np.ndarray:
    return pd.to_numeric(pd.Series(column.cells), errors="coerce").to_numpy(float) if column else np.full(rows, np.nan)


def without_excluded_rows(sheet: Sheet, kind: Kind, notes: list[str]) -> Sheet:
    """Stock Synthesis skips a row whose fleet or year is negative. Its tables always have a season or month."""
    fleet = _column(sheet, "fleet", "flt", "fltsvy") or (_column(sheet, "index") if _column(sheet, "obs") else None)
    if not fleet or not (_column(sheet, "seas", "season", "month") or _column(sheet, "obs")):
        return sheet
    rows = len(sheet.row_numbers)
    fleets, years = _whole_numbers(fleet, rows), _whole_numbers(_column(sheet, "year", "yr", "xyear", "xyr"), rows)
    # Among weights, fleets 0 and -1 are the stock's, and -2 is not a weight.
    excluded = (years < 0) | (fleets < (-1 if kind == "weights" else 0))
    if excluded.any():
        numbers = spans(np.array(sheet.row_numbers)[excluded])
        notes.append(f"Left out, as a negative fleet or year excludes a row in Stock Synthesis: row {numbers}.")
    low, high = (_whole_numbers(_column(sheet, name), rows) for name in ("lbinlo", "lbinhi"))
    bounded = (low > 0) & (high > 0) & ~excluded
    if bounded.any() and (narrow := bounded & (high - low < (high[bounded].max() - low[bounded].min()) / 2)).any():
        require(
            not (narrow | excluded).all(),
            "Every row holds the ages at one length, which say nothing of how common each age is. Export the "
            "marginal age compositions instead.",
        )
        notes.append(f"{CHECK}Left out {narrow.sum()} rows of ages at one length, which are no sample of the stock.")
        excluded |= narrow
    require(not excluded.all(), "Every row has a negative fleet or year, which excludes it in Stock Synthesis.")
    return sheet.only((~excluded).tolist()) if excluded.any() else sheet


def ends_in_plus_group(sheet: Sheet) -> bool:
    """The last age of a Stock Synthesis composition holds all older fish."""
    return bool(_column(sheet, "ageerr") and _column(sheet, "lbinlo"))
