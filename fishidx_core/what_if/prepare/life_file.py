"""A file with a row for each age, and columns of weight, selectivity and maturity."""

import re
from contextlib import suppress
from pathlib import Path

import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.cells import as_age, as_number
from fishidx_core.data.columns.sheet import Column, Sheet
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.reader import file_bytes
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require

_HEADERS = {
    "age": r"ages?",
    "weight": r"(mean )?(weights?|wt|wgt|w)|catch (weights?|wt)|cwt?|weca",
    "selectivity": r"selectivity|selection|selex|sel|s|partial recruitment",
    "maturity": r"((proportion|prop|share) )?(maturity|mature|mat)",
}
_OPTIONAL_HEADERS = {
    "natural_mortality_at_age": r"m|nm|natmor|natural mortality",
    "stock_weight": r"stock (weights?|wt)|swt?|west",
    "f_before_spawning": r"pf|f ?prop|prop ?f|f before spawning",
    "m_before_spawning": r"pm|m ?prop|prop ?m|m before spawning",
}


def read_life(path: str | Path, notes: list[str]) -> pd.DataFrame:
    """Age, plus_group and columns named as in `Stock`, youngest first. `notes` gains what was left out."""
    file = InputFile(Path(path).name, file_bytes(path, limits.FILE_BYTES))
    try:
        sheet = _sheet(file, notes)
        columns = _columns(sheet)
        notes += [f"Left out {column.place}." for column in sheet.columns if column not in columns.values()]
        return _values(sheet, columns)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None


def _sheet(file: InputFile, notes: list[str]) -> Sheet:
    """The first way of splitting the text that shows the columns, or else the likeliest."""
    require(not file.is_workbook, "Save this workbook's table as CSV.")
    ways = [way.whole for way in file.splittings(None)]
    for way in ways:
        with suppress(InputError):
            _columns(way([]))
            return way(notes)
    return ways[0](notes)


def _columns(sheet: Sheet) -> dict[str, Column]:
    def words(column: Column) -> str:
        return re.sub(r"[\W_]+", " ", re.sub(r"[(\[].*|[ _](k?g)$", "", column.header.lower())).strip()

    found = {
        name: matching
        for name, form in (_HEADERS | _OPTIONAL_HEADERS).items()
        if (matching := [one for one in sheet.columns if re.fullmatch(form, words(one))])
    }
    missing = [name for name in _HEADERS if name not in found]
    headers = listed(quoted(column.header) for column in sheet.columns)
    require(not missing, f"Expected the columns {listed(_HEADERS)}. Found {headers}, with no {listed(missing)}.")
    for name, columns in found.items():
        require(
            len(columns) == 1,
            f"{listed(one.place for one in columns).capitalize()} each give the {name.replace('_', ' ')}.",
        )
    return {name: columns[0] for name, columns in found.items()}


def _values(sheet: Sheet, columns: dict[str, Column]) -> pd.DataFrame:
    cells = [cell for column in columns.values() for cell in column.cells]
    mark = "comma" if sheet.delimiter != "," and any("," in cell for cell in cells) else "point"
    rows = []
    for position, number in enumerate(sheet.row_numbers):
        row: list[float | None] = []
        for name, column in columns.items():
            cell = column.cells[position]
            value = as_age(cell) if name == "age" else as_number(cell, mark)
            wanted = "a whole age" if name == "age" else "a share from 0 to 1" if "%" in cell else "a number"
            found = quoted(cell) if cell else "nothing"
            require(value is not None, f"Row {number}, {column.place}: expected {wanted}, found {found}.")
            row += value if isinstance(value, tuple) else [value]
        rows.append(row)
    life = pd.DataFrame(rows, columns=["age", "plus_group", *list(columns)[1:]]).sort_values("age", ignore_index=True)
    require(not life["plus_group"][:-1].any(), "Only the oldest age can be a plus group.")
    return life
