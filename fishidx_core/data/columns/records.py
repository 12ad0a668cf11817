"""A sheet's cells as records: one value each, with its name, year, age and place in the file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import limits
from fishidx_core.data.cells import (
    A_YEAR,
    AN_AGE,
    FRACTION,
    MISSING_CODES,
    as_age,
    as_number,
    as_quantity,
    as_year,
    decimal_mark,
    is_missing,
    year_in,
)
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.indices import UNCERTAINTY_ROLES, owner_of
from fishidx_core.data.columns.labels import years_in_full
from fishidx_core.data.columns.sheet import Column, RoleDraft, named
from fishidx_core.data.options import SINGLE_ROLES, Doubt
from fishidx_core.data.table import CHECK, SCHEMAS
from fishidx_core.display.tabular import FORMULA_STARTS
from fishidx_core.display.text import quoted, span
from fishidx_core.errors import InputError, require

TRUTHS = {"true": 1, "yes": 1, "1": 1, "+": 1, "false": 0, "no": 0, "0": 0, "-9": 0}
UNAGED = tuple(map(str, MISSING_CODES))


@dataclass
class ValueColumn:
    """A column of values and what its header fixes for all of them. No column means one fish a row."""

    values: Column | None
    fixed: dict[str, object] = field(default_factory=dict)
    uncertainty: tuple[str, Column] | None = None


@dataclass
class Shape:
    keys: dict[str, Column]
    names: list[Column]
    series: list[ValueColumn]

    def has(self, label: str) -> bool:
        return label in self.keys or label in self.series[0].fixed


def shape_of(draft: RoleDraft) -> Shape:
    keys: dict[str, Column] = {}
    for role in SINGLE_ROLES:
        columns = draft.having(role)
        require(len(columns) < 2, f"Both {named(columns[:2])} have the role “{role}”. Give it to one of them.")
        keys |= dict.fromkeys([role], *columns) if columns else {}
    series = _across(draft) or _down(draft)
    require(series, f"No column holds the {SCHEMAS[draft.kind].value_in_words}.")
    shape = Shape(keys, draft.having("name"), series)
    gives_ages = draft.kind == "ages" or shape.has("year")
    for needed in SCHEMAS[draft.kind].required:
        stands_in = {"year": ["year_class"], "age": ["length", *["year_class"] * gives_ages]}[needed]
        require(any(map(shape.has, [needed, *stands_in])), f"No column gives the {needed}.")
    return shape


def _across(draft: RoleDraft) -> list[ValueColumn]:
    columns = draft.having("across")
    if any(as_year(column.header) for column in columns):
        for column in columns:
            require(as_year(column.header), f"The header of {column.place} is not a year, as the others are.")
        return [ValueColumn(column, {"year": as_year(column.header)}) for column in columns]
    written = {at: age for at, column in enumerate(columns) if (age := headers.age_in(column.header, draft.kind))}
    if columns and not written:
        raise InputError(f"The header of {columns[0].place} is not an age or a year.")
    ages = []
    for at, column in enumerate(columns):
        # A header such as "older" follows on from its neighbour.
        nearest = min(written, key=lambda other: abs(other - at))
        known, _, prefix = written[nearest]
        ages.append(written.get(at) or (known + at - nearest, column is columns[-1], prefix))
    # Counts of females and males are added up. Anything else keeps its prefix as a name.
    prefixes = {prefix for _, _, prefix in ages}
    apart = len(prefixes) > 1 and not (draft.kind == "ages" and prefixes <= {"f", "m", "u", "fem", "female", "male"})
    label = [] if len(prefixes) == 1 else ["name" if apart else "sex"]
    return [
        ValueColumn(column, {"age": age, "plus": plus} | dict.fromkeys(label, prefix or "all"))
        for column, (age, plus, prefix) in zip(columns, ages, strict=True)
    ]


def _down(draft: RoleDraft) -> list[ValueColumn]:
    values = draft.having("value")
    if not values:
        return [ValueColumn(None)] if draft.one_fish_a_row and draft.kind == "ages" else []
    series = {column: ValueColumn(column) for column in values}
    seen = set()
    for column in values if values[1:] or draft.named_by_header else ():
        owner = headers.owner_said(column.header) if draft.kind == "cvs" else ""
        name = series[column].fixed["name"] = owner or column.header or column.label
        require(name.lower() not in seen, f"Two columns are named {quoted(name)}: see {column.place}.")
        seen.add(name.lower())
    for error in draft.having(*UNCERTAINTY_ROLES) if draft.kind == "indices" else ():
        series[owner_of(error, values)].uncertainty = draft.roles[error], error
    return list(series.values())


@dataclass
class CellReader:
    draft: RoleDraft
    shape: Shape
    notes: list[str]
    doubts: list[Doubt]
    decimal: str = "point"

    def records(self) -> pd.DataFrame:
        sheet, shape = self.draft.sheet, self.shape
        require(len(sheet.row_numbers) * len(shape.series) <= limits.ROWS, limits.TOO_MANY_VALUES)
        self._refuse_merged_values()
        self.decimal = self.draft.options.decimal or self._decimal()
        if self.decimal == "comma":
            self.notes.append("Commas were read as decimal marks.")
        labels = self._labels()
        records = pd.concat([self._part(series, labels) for series in shape.series], ignore_index=True)
        return self._with_plus_groups(self._with_years(records))

    def _parse(self, column: Column, reader: Callable[[str], object], expected: str, missing: object = np.nan) -> Array:
        codes, cells = column.coded
        meanings = [missing if is_missing(cell) else reader(cell) for cell in cells]
        if None in meanings:
            cell = cells[meanings.index(None)]
            row = self.draft.sheet.row_numbers[column.cells.index(cell)]
            raise InputError(f"Row {row}, {column.place}: expected {expected}, found {quoted(cell)}.")
        return np.array(meanings, float)[codes]

    def _numbers(self, column: Column) -> Array:
        return self._parse(column, lambda cell: as_quantity(cell, self.decimal), "a number")

    def _aside(self, column: Column) -> Array:
        """Lengths and sample sizes, which never stop a file from being read. A class such as 20–24 is its start."""

        def read(cell: str) -> float:
            start = re.split(r"(?<=\d) ?[-–+]", cell)[0]
            return as_number(start, self.decimal) or as_number(start, "point") or as_number(start, "comma") or np.nan

        return self._positive(column, self._parse(column, read, "a number"))

    def _positive(self, column: Column, values: Array) -> Array:
        """For what stands beside the values, such as effort."""
        if len(negative := np.flatnonzero((values < 0) & ~np.isin(values, MISSING_CODES))):
            self.notes.append(
                f"{CHECK}Row {self.draft.sheet.row_numbers[negative[0]]}, {column.place}: {values[negative[0]]:g} is "
                f"negative. Such cells were taken as missing: {len(negative)} in all."
            )
        return np.where((values > 0) & (values < limits.LARGEST_VALUE), values, np.nan)

    def _labels(self) -> dict[str, object]:
        keys = self.shape.keys
        labels: dict[str, object] = {"row": np.array(self.draft.sheet.row_numbers)}
        for role in {"year", "year_class"} & set(keys):
            labels[role] = self._years(keys[role])
        if "age" in keys:
            ages = self._ages(keys["age"])
            labels["age"], labels["plus"] = np.where(ages[:, 0] < 0, np.nan, ages[:, 0]), ages[:, 1] > 0
        if "plus" in keys and all(cell.lower() in TRUTHS for cell in keys["plus"].present) and "age" in keys:
            marked = self._parse(keys["plus"], lambda cell: TRUTHS[cell.lower()], "true or false", 0)
            labels["plus"] = (marked > 0) | np.asarray(labels["plus"])
        elif "plus" in keys:
            labels["plus_age"] = self._parse(keys["plus"], _plus_age, "true, false or the plus group's age")
        if self.shape.names:
            labels["name"] = self._names()
        if self.draft.kind == "cpue" and (timing := self._times_of_year()) is not None:
            labels["timing"] = timing
        if "haul" in keys:
            labels["haul"] = keys["haul"].coded[0]
        if "effort" in keys:
            labels["effort"] = self._positive(keys["effort"], self._numbers(keys["effort"]))
        return labels | {role: self._aside(keys[role]) for role in ("length", "size") if role in keys}

    def _times_of_year(self) -> Array | None:
        given = self.shape.keys.get("timing")
        for column in [given] if given else self.shape.names:
            if column.time_of_year is not None:
                self.notes.append(f"The time of year is the middle of the period in {column.place}.")
                return column.time_of_year
        return self._numbers(given) if given else None

    def _years(self, column: Column) -> Array:
        if full := years_in_full(column, self.draft.options.first_year, self.notes, self.doubts):
            return self._parse(column, lambda cell: full.get(cell) or as_year(cell), A_YEAR)
        if any("/" in cell or "-" in cell or not as_year(cell) for cell in column.present):
            self.notes.append("Each date or season was given the calendar year in which it starts.")
        return self._parse(column, year_in, A_YEAR)

    def _ages(self, column: Column) -> Array:
        """One fraction among whole ages is a slip, unless the rows are single fish."""
        parts = [part for cell in column.present if (part := FRACTION.fullmatch(cell)) and not as_age(cell)]
        rounded = self.draft.one_fish_a_row or (len(parts) == len(column.present) and len({p[2] for p in parts}) == 1)
        whole = {part[0]: part[1] for part in parts if rounded}
        if whole:
            self.notes.append(f"Ages such as {quoted(parts[0][0])} were rounded down to whole years.")
        return self._parse(column, lambda c: (-1, 0) if c in UNAGED else as_age(whole.get(c, c)), AN_AGE, (-1, 0))

    def _names(self) -> Array:
        """Several columns make one name. A number is no name alone, unless it is a fleet's."""
        joined = None
        for column in self.shape.names:
            is_fleet = headers.role_of(column.header) == "name" or column in self.draft.chosen
            alone = is_fleet and not self.shape.names[1:]
            prefix = f"{column.header} " if column.is_numeric and not alone else ""
            codes, cells = column.coded
            names = [_name(prefix + cell) if alone or cell else f"no {column.label}" for cell in cells]
            own = np.array(names, object)[codes]
            joined = own if joined is None else joined + " " + own
        assert joined is not None
        return joined

    def _part(self, series: ValueColumn, labels: dict[str, object]) -> pd.DataFrame:
        keys, part = self.shape.keys, pd.DataFrame(labels | series.fixed)
        if "name" in series.fixed:
            own = _name(str(series.fixed["name"]))
            part["name"] = np.asarray(labels["name"]) + f" {own}" if "name" in labels else own
        values = self._numbers(series.values) if series.values else np.ones(len(part))
        if self.draft.kind == "cvs" and series.values:
            values = self._as_fractions(series.values, values, by_size=False)
        if series.uncertainty:
            part["cv"] = self._cvs(*series.uncertainty, values)
        if "effort" in keys:
            with np.errstate(all="ignore"):
                values = np.where(values < 0, values, values / part.pop("effort"))
        return part.assign(
            value=values, column=(series.values or keys.get("age") or keys.get("length") or keys["year_class"]).place
        )

    def _with_years(self, records: pd.DataFrame) -> pd.DataFrame:
        if "year_class" not in records or {"year", "age"} <= set(records):
            return records
        place = self.shape.keys["year_class"].place
        if "year" in records:
            self.notes.append(f"Each age is the year less the year class in {place}.")
            ages = records["year"] - records["year_class"]
            unborn = (ages < 0) & (records["value"] == 0)
            return records.assign(age=ages, plus=False, value=records["value"].mask(unborn))
        if "age" not in records and self.draft.kind == "ages":
            return self._with_ages_of_year_classes(records, place)
        if "age" in records:
            self.notes.append(f"Each year is the year class in {place} plus the age.")
        else:
            self.notes.append(f"The year classes in {place} were read as the years.")
        return records.assign(year=records["year_class"] + records.get("age", 0))

    def _with_ages_of_year_classes(self, records: pd.DataFrame, place: str) -> pd.DataFrame:
        year = self.draft.options.sampled_in
        require(records["year_class"].notna().any(), f"Found no year classes in {place}.")
        newest = int(records["year_class"].max())
        if year is None:
            year = newest
            message = f"The fish are counted by year class, in {place}, with no ages. In which year were they caught?"
            self.doubts.append(Doubt("sampled_in", message, {"sampled_in": year}))
        require(year >= newest, f"Fish that were born in {newest} can't have been caught in {year}.")
        self.notes.append(f"Each age is {year} less the year class in {place}.")
        return records.assign(year=year, age=year - records["year_class"], plus=False)

    def _with_plus_groups(self, records: pd.DataFrame) -> pd.DataFrame:
        """DATRAS gives the plus group's age, and pads the ages past it."""
        if "plus_age" not in records or "age" not in records:
            return records
        padding = (records["age"] > records["plus_age"]) & (records["value"] == 0)
        plus = records["plus"] | (records["age"] >= records["plus_age"])
        return records.assign(plus=plus, value=records["value"].mask(padding))

    def _decimal(self) -> str:
        sheet, shape = self.draft.sheet, self.shape
        columns = [series.values for series in shape.series if series.values]
        columns += [series.uncertainty[1] for series in shape.series if series.uncertainty]
        columns += [shape.keys[role] for role in ("timing", "effort") if role in shape.keys]
        columns += self.draft.having("length", "weight") if self.draft.kind == "lengths" else []

        def place_of(cell: str) -> str:
            column = next(column for column in columns if cell in column.cells or cell + "%" in column.cells)
            row = column.cells.index(cell if cell in column.cells else cell + "%")
            return f"row {sheet.row_numbers[row]}, {column.place}"

        cells = (cell.removesuffix("%") for column in columns for cell in column.present)
        said = " ".join([*(column.header for column in columns[:1]), sheet.title])
        unit = headers.weight_unit(said) if self.draft.kind == "weights" else ""
        return decimal_mark(cells, sheet.delimiter, unit, place_of, self.doubts)

    def _refuse_merged_values(self) -> None:
        """A number that spans two ages or years could be each one's, or their sum."""
        sheet = self.draft.sheet
        columns = {series.values.position: series.values for series in self.shape.series if series.values}
        places = {number: at for at, number in enumerate(sheet.row_numbers)} if sheet.merged else {}
        for rows, positions in sheet.merged:
            column = columns.get(positions[0])
            spanned = sum(row in places for row in rows) * sum(position in columns for position in positions)
            if column and spanned > 1 and rows[0] in places and not is_missing(column.cells[places[rows[0]]]):
                raise InputError(
                    f"Row {span(rows[0], rows[-1])}, {column.place}: one value is merged over {spanned} cells, so it "
                    "could be each one's or their total. Unmerge them, and give each its own value or leave it empty."
                )

    def _as_fractions(self, column: Column, given: Array, by_size: bool) -> Array:
        """A workbook stores a cell that shows 20% as 0.2, whatever its header says."""
        if any("%" in cell for cell in column.present) or not (given > 0).any():
            return given
        usual = np.median(given[given > 0])
        if "%" in column.header and not (self.draft.sheet.delimiter == "cell" and usual < 2):
            self.notes.append(CHECK * bool(usual < 1) + f"The CVs in {column.place} were read as percentages.")
        elif by_size and usual > 3:
            self.notes.append(f"{CHECK}The CVs in {column.place} are so large that they were read as percentages.")
        else:
            return given
        return np.where(given < 0, given, given / 100)

    def _cvs(self, role: str, column: Column, values: Array) -> Array:
        given, scale = self._numbers(column), self.draft.se_scale
        if role == "cv":
            return self._as_fractions(column, given, by_size=True)
        errors = np.where(given < 0, given, np.sqrt(abs(given))) if role == "variance" else given
        with np.errstate(all="ignore"):
            relative = np.where(errors < 0, errors, errors / np.where(values > 0, values, np.nan))
        # Assessment files often call a log-scale error "se", so ask unless its size rules that out.
        if role == "se" and scale is None and (relative > 0).any() and np.median(given[relative > 0]) < 1.5:
            is_plausible = 0.03 < np.median(relative[relative > 0]) < 1
            scale = "natural" if is_plausible and not evidence.is_constant(given) else "log"
            message = (
                f"Are the standard errors in {column.place}, such as {quoted(column.present[0])}, in the units of "
                "the index or on the log scale?"
            )
            choices = {
                "natural": "In the units of the index (CV = SE ÷ value)",
                "log": "On the log scale (used as CVs)",
            }
            self.doubts.append(Doubt("se_scale", message, {"se_scale": scale}, choices))
        if role == "log_se" or (role == "se" and scale == "log"):
            self.notes.append(f"The log-scale standard errors in {column.place} were used as CVs.")
            return given
        what = "roots of the variances" if role == "variance" else "standard errors"
        self.notes.append(f"The {what} in {column.place} were divided by the values to give CVs.")
        return relative


def _plus_age(cell: str) -> float | None:
    age = as_age(cell)
    return np.nan if cell in UNAGED or TRUTHS.get(cell.lower()) == 0 else age[0] if age else None


def _name(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running a name."""
    return " ".join((cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell).split())
