"""A table's columns, still as text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.cells import MISSING_CODES, as_number, as_year, is_datum, is_missing, year_in
from fishidx_core.data.columns import headers
from fishidx_core.data.files.grid import Merge
from fishidx_core.display.text import quoted

SAMPLE = 300
"""Rows that are looked at to learn what a column holds."""
JUDGED = 3000
"""Rows whose numbers are compared with other columns'."""


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    position: int
    cells: list[str]
    repeats_a_header: bool = False

    @property
    def label(self) -> str:
        """What the user calls it when giving it a role."""
        return self.header if self.header and not self.repeats_a_header else f"column {self.position + 1}"

    @property
    def place(self) -> str:
        return f"column {self.position + 1}" + (f" ({quoted(self.header)})" if self.header else "")

    @cached_property
    def coded(self) -> tuple[Array, list[str]]:
        """A number for each row, and the different cells that the numbers stand for."""
        codes, different = pd.factorize(np.array(self.cells, object))
        return codes, different.tolist()

    @cached_property
    def present(self) -> list[str]:
        """The different cells that are not missing."""
        return [cell for cell in self.coded[1] if not is_missing(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        sample = self.present[:SAMPLE]
        return 2 * sum(map(is_datum, sample)) >= len(sample)

    @cached_property
    def holds_years(self) -> bool:
        sample = self.present[:SAMPLE]
        return sum(as_year(cell) is not None for cell in sample) > 0.8 * len(sample)

    @cached_property
    def numbers(self) -> Array:
        """The first rows, roughly read, for judging what the column is. NaN for text and missing-value codes."""
        codes = self.coded[0][:JUDGED]
        cells = [cell.removesuffix("%") for cell in self.coded[1][: codes.max() + 1]]
        marks = ("point", "comma") if any("," in cell for cell in cells) else ("point",)
        readings = [np.array([as_number(cell, mark) for cell in cells], float) for mark in marks]
        values = max(readings, key=lambda reading: np.isfinite(reading).sum())[codes]
        return np.where(np.isin(values, MISSING_CODES) | ~(abs(values) < 1e100), np.nan, values)

    @cached_property
    def years(self) -> Array:
        """Each row's year, or NaN."""
        codes, cells = self.coded
        return np.array([year_in(cell) for cell in cells], float)[codes]

    @cached_property
    def time_of_year(self) -> Array | None:
        """The middle of each row's quarter or month, if that is what the column holds."""
        periods = headers.periods_in_a_year(self.header)
        middles = {f"{prefix}{at + 1}": (at + 0.5) / periods for at in range(periods) for prefix in ("", "0", "Q")}
        if not self.present or not set(self.present) <= set(middles):
            return None
        return np.array([middles.get(cell, np.nan) for cell in self.cells])


@dataclass(frozen=True)
class Sheet:
    columns: list[Column]
    row_numbers: list[int]
    delimiter: str
    title: str = ""
    """Whatever stands above the header."""
    merged: tuple[Merge, ...] = ()

    def only(self, kept: Sequence[bool]) -> "Sheet":
        columns = [replace(column, cells=list(compress(column.cells, kept))) for column in self.columns]
        return replace(self, columns=columns, row_numbers=list(compress(self.row_numbers, kept)))
