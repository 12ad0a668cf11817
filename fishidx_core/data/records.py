"""A sheet's cells as records: one value each, with its name, year, age and place in the file."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fishidx_core.data import headers, limits
from fishidx_core.data.cells import as_age, as_number, as_year, decimal_mark, is_missing
from fishidx_core.data.layout import Column, Sheet
from fishidx_core.data.options import Question, ReadOptions
from fishidx_core.data.shapes import Series, Shape
from fishidx_core.data.table import Kind
from fishidx_core.display.tabular import FORMULA_STARTS
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

A_YEAR = f"a year from {limits.EARLIEST_YEAR} to {limits.LATEST_YEAR}, written like 1986, 1986/87 or a date"
AN_AGE = f"a whole age from 0 to {limits.OLDEST_AGE}, written like 3 or 10+"
TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def records_of(sheet: Sheet, shape: Shape, kind: Kind, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    require(
        len(sheet.row_numbers) * len(shape.series) <= limits.ROWS,
        f"The file has more than {limits.ROWS:,} values, the limit.",
    )
    decimal = options.decimal or _decimal(sheet, shape)
    if decimal == "comma":
        notes.append("Commas were read as decimal marks.")

    def parse(column: Column, reader: Callable[[str], object], expected: str) -> list[object]:
        meanings = {cell: reader(cell) for cell in column.present}
        for cell, meaning in meanings.items():
            if meaning is None:
                row = sheet.row_numbers[column.cells.index(cell)]
                raise InputError(f"Row {row}, {column.place}: expected {expected}, found {quoted(cell)}.")
        return [meanings.get(cell) for cell in column.cells]

    def numbers(column: Column) -> np.ndarray:
        def read(cell: str) -> float | None:
            value = as_number(cell.removesuffix("%").strip(), decimal)
            return value / 100 if value is not None and cell.endswith("%") else value

        return np.array(parse(column, read, "a number"), float)

    labels: dict[str, object] = {"row": sheet.row_numbers}
    keys = shape.keys
    if "year" in keys:
        labels["year"] = np.array(parse(keys["year"], as_year, A_YEAR), float)
        if any("/" in cell or "-" in cell for cell in keys["year"].present):
            notes.append("Each date or season was given the calendar year in which it starts.")
    if "age" in keys:
        ages = np.array([age or (np.nan, False) for age in parse(keys["age"], _age_or_code, AN_AGE)], float)
        labels["age"], labels["plus"] = np.where(ages[:, 0] < 0, np.nan, ages[:, 0]), ages[:, 1] > 0
    if "plus" in keys:
        marked = parse(keys["plus"], lambda cell: TRUTHS.get(cell.lower()), "true or false")
        labels["plus"] = np.array(marked, bool) | np.asarray(labels.get("plus", False))
    if "name" in keys:
        labels["name"] = [_name(cell) for cell in keys["name"].cells]
    if "timing" in keys and kind == "cpue":
        labels["timing"] = numbers(keys["timing"])

    parts = []
    for series in shape.series:
        part = pd.DataFrame(labels | series.fixed)
        if "name" in series.fixed:
            part["name"] = _name(str(series.fixed["name"]))
        part["value"] = numbers(series.values) if series.values else 1.0
        part["column"] = (series.values or keys["age"]).place
        if series.uncertainty:
            part["cv"] = _cvs(series, numbers(series.uncertainty[1]), part["value"].to_numpy(), options, notes)
        parts.append(part)
    return pd.concat(parts, ignore_index=True)


def unit_of(shape: Shape, kind: Kind) -> str:
    header = shape.series[0].values.header if shape.series[0].values else ""
    if kind == "ages":
        return "rate" if headers.names_rate(header) else ""
    return headers.weight_unit(header) if kind == "weights" else ""


def _decimal(sheet: Sheet, shape: Shape) -> str:
    columns = [series.values for series in shape.series if series.values]
    columns += [series.uncertainty[1] for series in shape.series if series.uncertainty]
    columns += [shape.keys["timing"]] if "timing" in shape.keys else []

    def place_of(cell: str) -> str:
        column = next(column for column in columns if cell in column.cells or cell + "%" in column.cells)
        row = column.cells.index(cell if cell in column.cells else cell + "%")
        return f"row {sheet.row_numbers[row]}, {column.place}"

    cells = (cell.removesuffix("%") for column in columns for cell in column.present)
    return decimal_mark(cells, sheet.delimiter, place_of)


def _age_or_code(cell: str) -> tuple[int, bool] | None:
    return (-1, False) if cell in ("-1", "-9", "-99") else as_age(cell)


def _name(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running a name."""
    return " ".join((cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell).split())


def _cvs(series: Series, given: np.ndarray, values: np.ndarray, options: ReadOptions, notes: list[str]) -> np.ndarray:
    assert series.uncertainty
    role, column = series.uncertainty
    if role == "cv" and "%" in column.header and not any("%" in cell for cell in column.present):
        notes.append(f"The CVs in {column.place} were read as percentages.")
        return np.where(given < 0, given, given / 100)
    if role == "cv":
        return given
    if role == "log_se" or options.se_scale == "log":
        notes.append(f"The log-scale standard errors in {column.place} were used as CVs.")
        return given
    with np.errstate(all="ignore"):
        relative = np.where(given < 0, given, given / np.where(values > 0, values, np.nan))
    usable = relative[relative > 0]
    # Assessment files often call a log-scale error "se", so ask unless its size rules that out.
    if options.se_scale is None and usable.size and np.median(given[relative > 0]) < 1.5:
        first = next(cell for cell in column.cells if not is_missing(cell))
        raise Question(
            f"Are the standard errors in {column.place}, such as {quoted(first)}, in the units of the index "
            "or on the log scale?",
            "se_scale",
            {"natural": "In the units of the index (CV = SE ÷ value)", "log": "On the log scale (used as CVs)"},
        )
    notes.append(f"The standard errors in {column.place} were divided by the values to give CVs.")
    return relative
