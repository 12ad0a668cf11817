"""Years that are written with one or two digits."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fishidx_core.data import limits
from fishidx_core.data.cells import SURELY_LAST_CENTURY, as_year
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.sheet import Column, Sheet
from fishidx_core.data.options import Doubt
from fishidx_core.display.text import quoted, span
from fishidx_core.errors import require

_SHORT = re.compile(r"['’]?(\d\d?|1[0-4]\d)(?:\.0+|[-/]\d\d)?", re.ASCII)
"""Some programs count on from 1900, so that 2005 is 105."""
WIDEST_STEP = 5
"""Numbers that all lie further apart than this may not be years at all."""


def _short(cells: list[str]) -> dict[str, int]:
    return {cell: int(match[1]) % 100 for cell in cells if (match := _SHORT.fullmatch(cell))}


def look_like_years(cells: list[str]) -> bool:
    """With no header to say so: they run on year by year, and start too high for ages or are written like 05."""
    years = list(_short(cells).values())
    if len(years) < max(len(cells), evidence.FEWEST - 1):
        return False
    in_a_run = all((later - earlier) % 100 in (1, 2, 98, 99) for earlier, later in pairwise(years))
    return in_a_run and (max(years[0], years[-1]) > 70 > len(years) or any(re.match(r"0\d", cell) for cell in cells))


def years_in_full(column: Column, first_year: int | None, notes: list[str], doubts: list[Doubt]) -> dict[str, int]:
    """By cell. Empty unless every year is short, or the short ones run on into 2000."""
    short = _short(column.present)
    others = [as_year(cell) or 0 for cell in column.present if cell not in short]
    is_other_unit = first_year is None and headers.mentions(column.header, {"date", "season"})
    if not short or is_other_unit or (others and (min(others), max(short.values())) != (2000, 99)):
        return {}
    return _in_full(short, column.place, first_year, notes, doubts, SURELY_LAST_CENTURY)


def with_full_headers(sheet: Sheet, first_year: int | None, notes: list[str], doubts: list[Doubt]) -> Sheet:
    """For ages down the side and short years across. They could be lengths, so the user is always asked."""
    numbered = [column.header for column in sheet.columns if _SHORT.fullmatch(column.header)]
    if not look_like_years(numbered) or any(column.holds_years for column in sheet.columns[:2] if column.present):
        return sheet
    full = _in_full(_short(numbered), "the header", first_year, notes, doubts, sure_from=100)
    return replace(sheet, columns=[replace(c, header=str(full.get(c.header, c.header))) for c in sheet.columns])


def _in_full(
    short: dict[str, int], place: str, first_year: int | None, notes: list[str], doubts: list[Doubt], sure_from: int
) -> dict[str, int]:
    # The years run round from 99 to 00, so the first is the one after the longest gap.
    different = sorted(set(short.values()))
    _, first = max(((year - different[at - 1]) % 100, year) for at, year in enumerate(different))
    if first_year is None:
        first_year = first + (1900 if different[-1] >= SURELY_LAST_CENTURY else 2000)
        if first < sure_from or min(np.diff(different), default=0) > WIDEST_STEP:
            cell = next(cell for cell, year in short.items() if year == first)
            message = f"The years in {place} are not written in full. Which year is {quoted(cell)}?"
            doubts.append(Doubt("first_year", message, {"first_year": first_year}))
    require(limits.EARLIEST_YEAR <= first_year <= limits.LATEST_YEAR, "Give the first year in full, like 1986.")
    full = {cell: first_year + (year - first) % 100 for cell, year in short.items()}
    notes.append(f"The short years in {place} were read as {span(first_year, max(full.values()))}.")
    return full
