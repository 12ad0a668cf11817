"""A table's columns, still as text, and the roles given to them so far."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.cells import MISSING_CODES, as_number, as_year, is_datum, is_missing, year_in
from fishidx_core.data.columns import headers
from fishidx_core.data.files.grid import Merge
from fishidx_core.data.options import SINGLE_ROLES, ReadOptions
from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import listed, quoted

SAMPLE = 300
"""Rows that are looked at to learn what a column holds."""
JUDGED = 3000
"""Rows whose numbers are compared with other columns'."""
KEY_ROLES = ("year", "year_class", "age", "name")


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


def named(columns: Iterable[Column]) -> str:
    return listed(quoted(column.label) for column in columns)


class RoleDraft:
    def __init__(self, sheet: Sheet, kind: Kind, options: ReadOptions) -> None:
        self.sheet, self.kind, self.options = sheet, kind, options
        told = dict(options.columns)
        shared = {header: role for header, role in told.items() if role not in SINGLE_ROLES}
        self.chosen = {
            column: role for column in sheet.columns if (role := told.get(column.label) or shared.get(column.header))
        }
        self.roles = dict(self.chosen)
        self.one_fish_a_row = bool(options.one_fish_a_row) and kind in ("ages", "weights", "lengths")
        self.se_scale = options.se_scale
        self.named_by_header = False
        """Whether a lone column of values lends the index its name."""
        self.splits_years = False
        """Whether some rows are for parts of a year, so that yearly means can be offered."""
        self.notes: list[str] = []
        self.problems: list[str] = []
        self.doubted: list[Column] = []
        self._reasons: dict[Column, str] = {}

    @property
    def free(self) -> list[Column]:
        return [column for column in self.sheet.columns if column not in self.roles]

    @property
    def free_numbers(self) -> list[Column]:
        return [column for column in self.free if column.present and column.is_numeric]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.sheet.columns if self.roles.get(column) in roles]

    def headed(self, phrases: frozenset[str]) -> list[Column]:
        return [column for column in self.free if column.present and headers.is_one_of(column.header, phrases)]

    def give(self, role: str, *columns: Column) -> None:
        self.roles |= dict.fromkeys(columns, role)

    def leave_out(self, why: str, *columns: Column) -> None:
        self.give("ignore", *columns)
        self._reasons |= dict.fromkeys(columns, why)

    def caution(self, text: str) -> None:
        self.notes.append(CHECK + text)

    def doubt(self, problem: str, *columns: Column) -> None:
        """The user is asked, and settles it by giving these columns a role."""
        self.problems.append(problem)
        self.doubted += [column for column in columns if column not in self.doubted]

    def repeats(self, *more: Column) -> int:
        """The rows with the same year, age and name as an earlier row, and the same cells in `more`."""
        keys = [*self.having(*KEY_ROLES), *more]
        identity = np.zeros(len(self.sheet.row_numbers), np.int64)
        for column in keys:
            codes = column.coded[0]
            if self.roles.get(column) == "year":
                codes = pd.factorize(np.where(np.isnan(column.years), -1 - codes, column.years))[0]
            identity = pd.factorize(identity * len(codes) + codes)[0]
        return len(identity) - int(identity.max()) - 1

    def finish(self) -> None:
        self.give("ignore", *self.free)
        unused: dict[str, list[str]] = {}
        for column in self.having("ignore"):
            unused.setdefault(self._reasons.get(column, ""), []).append(column.place)
        for why, places in unused.items():
            self.notes.append(f"Left out, {why}: {listed(places)}." if why else f"Not used: {listed(places)}.")
