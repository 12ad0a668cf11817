"""The roles given so far, with the reasons and the doubts."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import Column, Sheet
from fishidx_core.data.options import SINGLE_ROLES, ReadOptions
from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import listed, quoted

KEY_ROLES = ("year", "year_class", "age", "name")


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
        self.one_fish_a_row = bool(options.one_fish_a_row) and kind in ("ages", "weights")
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
