"""A table as cells of text to type over, and the table that comes of them."""

from dataclasses import replace

import pandas as pd

from fishidx_core.data.cells import A_YEAR, AN_AGE, as_age, as_quantity, is_missing, year_in
from fishidx_core.data.reader import from_frame
from fishidx_core.data.table import SCHEMAS, Table
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError


def _columns_of_numbers(table: Table) -> list[str]:
    return [column for column in table.frame if column not in (SCHEMAS[table.kind].name, "plus_group")]


def as_cells(table: Table) -> pd.DataFrame:
    """With every digit, so that a cell that is left alone keeps its value."""
    numbers = table.frame[_columns_of_numbers(table)].astype(float)
    return table.frame.assign(**numbers.map(lambda value: "" if pd.isna(value) else str(value).removesuffix(".0")))


def corrected(table: Table, cells: pd.DataFrame) -> Table:
    """The table itself, if no value differs."""
    frame = cells.reset_index(drop=True)
    texts = frame[_columns_of_numbers(table)].fillna("").map(str.strip)
    for column in texts:
        numbers = {}
        for row, cell in texts[column].drop_duplicates().items():
            try:
                numbers[cell] = _number(cell, column if table.is_at_age or column != "age" else "")
            except InputError as error:
                raise InputError(f"Row {row + 1}, column {quoted(column)}: {error}") from None
        frame[column] = texts[column].map(numbers)
    if table.is_at_age:
        plus_groups = [cell for cell in texts["age"].unique() if (age := as_age(cell)) and age[1]]
        frame["plus_group"] = frame.get("plus_group", False)
        frame.loc[texts["age"].isin(plus_groups), "plus_group"] = True
    checked = from_frame(table.kind, frame[texts.ne("").any(axis=1)])
    before = from_frame(table.kind, table.frame)
    if checked.checksum == before.checksum:
        return table
    kept = [note for note in table.notes if note not in before.notes]
    notes = dict.fromkeys([*kept, "Cells were corrected after reading.", *checked.notes])
    return replace(table, frame=checked.frame, notes=tuple(notes))


def _number(cell: str, column: str) -> float:
    """The other cells show decimal points, so only a comma can be in doubt."""
    if is_missing(cell):
        return float("nan")
    number: float | None
    if column == "year":
        number, expected = year_in(cell), A_YEAR
    elif column == "age":
        number, expected = (as_age(cell) or [None])[0], AN_AGE
    else:
        point, comma = as_quantity(cell, "point"), as_quantity(cell, "comma")
        if "," in cell and point is not None and comma is not None:
            raise InputError(f"{quoted(cell)} could mean {point:g} or {comma:g}. Type it in one of those ways.")
        number, expected = comma if point is None else point, "a number"
    if number is None:
        raise InputError(f"expected {expected}, found {quoted(cell)}.")
    return number
