"""Years that are written with one or two digits."""

import re

from fishidx_core.data import limits
from fishidx_core.data.cells import as_year
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import Column
from fishidx_core.data.options import Doubt
from fishidx_core.display.text import quoted, span
from fishidx_core.errors import require

SURELY_LAST_CENTURY = 50
_SHORT = re.compile(r"['’]?(\d\d?)(?:\.0+|[-/]\d\d)?", re.ASCII)


def years_in_full(column: Column, first_year: int | None, notes: list[str], doubts: list[Doubt]) -> dict[str, int]:
    """By cell. Empty unless every year is short, or the short ones run on into 2000."""
    short = {cell: int(match[1]) for cell in column.present if (match := _SHORT.fullmatch(cell))}
    others = [as_year(cell) or 0 for cell in column.present if cell not in short]
    is_other_unit = first_year is None and headers.mentions(column.header, {"date", "season"})
    if not short or is_other_unit or (others and (min(others), max(short.values())) != (2000, 99)):
        return {}
    # The years run round from 99 to 00, so the first is the one after the longest gap.
    different = sorted(set(short.values()))
    _, first = max(((year - different[at - 1]) % 100, year) for at, year in enumerate(different))
    if first_year is None:
        first_year = first + (1900 if first >= SURELY_LAST_CENTURY else 2000)
        if first < SURELY_LAST_CENTURY:
            first_year -= 100 * (different[-1] >= SURELY_LAST_CENTURY)
            cell = next(cell for cell, year in short.items() if year == first)
            message = f"The years in {column.place} are not written in full. Which year is {quoted(cell)}?"
            doubts.append(Doubt("first_year", message, {"first_year": first_year}))
    require(limits.EARLIEST_YEAR <= first_year <= limits.LATEST_YEAR, "Give the first year in full, like 1986.")
    full = {cell: first_year + (year - first) % 100 for cell, year in short.items()}
    notes.append(f"The short years in {column.place} were read as {span(first_year, max(full.values()))}.")
    return full
