"""The one way in: files, pasted text or a DataFrame to a checked table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

import pandas as pd

from fishidx_core.data import limits, workbook
from fishidx_core.data.checks import checked_frame
from fishidx_core.data.grid import Grid, decode, grids
from fishidx_core.data.layout import find_table
from fishidx_core.data.lowestoft import read_lowestoft
from fishidx_core.data.options import Question, ReadOptions
from fishidx_core.data.records import records_of, unit_of
from fishidx_core.data.shapes import find_shape
from fishidx_core.data.table import SCHEMAS, Kind, Table
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require

AS_FOUND = ReadOptions()


@dataclass(frozen=True)
class _Reading:
    records: pd.DataFrame
    notes: list[str]
    unit: str = ""
    one_fish_a_row: bool = False


def read_file(kind: Kind, *paths: str | Path, options: ReadOptions = AS_FOUND) -> Table:
    """Several files make one table; a file that doesn't name its fleet lends it its own name."""
    return read_contents(kind, [(Path(path).name, file_bytes(path, limits.FILE_BYTES)) for path in paths], options)


def file_bytes(path: str | Path, limit: int) -> bytes:
    """At most one byte over the limit, which is enough for the caller to refuse the file."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Can't open {path}: {error.strerror or error}.") from None


def read_contents(kind: Kind, files: Sequence[tuple[str, bytes]], options: ReadOptions = AS_FOUND) -> Table:
    """As `read_file`, from pairs of a name and its bytes."""
    require(kind in SCHEMAS, f"{quoted(kind)} is not a kind of table. The kinds are {listed(SCHEMAS)}.")
    require(0 < len(files) <= limits.FLEETS, f"Give from 1 to {limits.FLEETS} files.")
    readings, parts, notes = [], [], []
    for name, content in files:
        try:
            reading = _read(content, kind, options)
        except InputError as error:
            error.args = (f"{name}: {error}",)
            raise
        part = reading.records
        if "name" not in part and (kind in ("indices", "cvs", "cpue") or (kind == "ages" and len(files) > 1)):
            part = part.assign(name=PurePath(name).stem[: limits.NAME_LENGTH] or "unnamed")
        readings.append(reading)
        parts.append(part.assign(file=name))
        notes += [f"{name}: {note}" if len(files) > 1 else note for note in reading.notes]
    units = {reading.unit for reading in readings} - {""}
    require(len(units) < 2, f"The files are in different units: {listed(sorted(units))}.")
    one_fish_a_row = all(reading.one_fish_a_row for reading in readings)
    records = pd.concat(parts, ignore_index=True)
    frame = checked_frame(records, kind, notes, one_fish_a_row)
    order = tuple(records["name"].unique()) if kind in ("indices", "cvs") else ()
    return Table(kind, frame, listed((name for name, _ in files), 3), tuple(notes), "".join(units), order=order)


def from_frame(kind: Kind, frame: pd.DataFrame, name: str = "") -> Table:
    """Check a long DataFrame that has the columns which `fishidx read` prints."""
    schema = SCHEMAS[kind]
    needed = [*schema.required, schema.value, *([schema.name] if kind in ("indices", "cvs", "cpue") else [])]
    require(
        set(needed) <= set(frame),
        f"Expected the columns {listed(needed)}. Found {listed(map(quoted, map(str, frame.columns))) or 'none'}.",
    )
    frame = frame.reset_index(drop=True)
    records = pd.DataFrame({"row": frame.index + 1, "column": f"column {quoted(schema.value)}"})
    for column in (column for column in schema.columns if column in frame):
        if column == schema.name:
            records["name"] = frame[column].fillna("").astype(str).str.strip()
        elif column == "plus_group":
            records["plus"] = frame[column].isin([True])
        else:
            numbers = pd.to_numeric(frame[column], errors="coerce").astype(float)
            for row in frame.index[numbers.isna() & frame[column].notna()][:1]:
                found = quoted(str(frame[column][row]))
                raise InputError(f"Row {row + 1}, column {quoted(column)}: expected a number, found {found}.")
            records["value" if column == schema.value else column] = numbers
    notes: list[str] = []
    return Table(kind, checked_frame(records, kind, notes), name, tuple(notes))


def with_plus_group(table: Table, plus: bool = True) -> Table:
    """The table with each fleet's oldest age marked as a plus group, or with no plus group."""
    frame = table.frame.drop(columns="plus_group", errors="ignore")
    if plus and "age" in frame:
        name = SCHEMAS[table.kind].name
        oldest = frame.groupby(name)["age"].transform("max") if name in frame else frame["age"].max()
        frame = frame.assign(plus_group=(frame["age"] == oldest).fillna(False).astype(bool))
    return replace(table, frame=frame)


def _read(content: bytes, kind: Kind, options: ReadOptions) -> _Reading:
    require(len(content) <= limits.FILE_BYTES, f"The file is over {limits.FILE_BYTES >> 20} MB, the limit.")
    require(
        not content.startswith(workbook.OLD_EXCEL_SIGNATURE),
        "Expected text or xlsx. Found an old or password-protected Excel file: save it as xlsx or CSV.",
    )
    if content.startswith(workbook.SIGNATURE):
        return _read_workbook(workbook.sheets(content), kind, options)
    notes: list[str] = []
    text = decode(content, options.encoding, notes)
    require(text.strip(), f"Expected {SCHEMAS[kind].expected}. Found an empty file.")
    records = read_lowestoft(text, kind, notes)
    if records is not None:
        return _Reading(records, notes, "rate" if kind == "ages" else "")
    errors = []
    for grid in grids(text):
        try:
            return _read_grid(grid, kind, options, list(notes))
        except InputError as error:
            errors.append(error)
    raise next((error for error in errors if getattr(error, "option", "") in ("decimal", "se_scale")), errors[0])


def _read_grid(grid: Grid, kind: Kind, options: ReadOptions, notes: list[str]) -> _Reading:
    try:
        sheet = find_table(grid, notes)
    except InputError as error:
        if str(error).startswith("Found"):
            error.args = (f"Expected {SCHEMAS[kind].expected}. {error}",)
        raise
    shape = find_shape(sheet, kind, options, notes)
    records = records_of(sheet, shape, kind, options, notes)
    return _Reading(records, notes, unit_of(shape, kind), shape.series[0].values is None)


def _read_workbook(sheets: dict[str, Grid], kind: Kind, options: ReadOptions) -> _Reading:
    require(sheets, f"Expected {SCHEMAS[kind].expected}. Found an empty workbook.")
    with_numbers = [
        title
        for title, grid in sheets.items()
        if sum(any(cell[:1].isdigit() for cell in row) for _, row in grid.rows) > 1
    ]
    title = options.sheet or (with_numbers or list(sheets))[0]
    if title not in sheets or (options.sheet is None and len(with_numbers) > 1):
        question = f"The workbook has the sheets {listed(map(quoted, sheets))}. Which one holds the data?"
        raise Question(question, "sheet", {title: title for title in sheets})
    return _read_grid(sheets[title], kind, options, [f"Read the sheet {quoted(title)}."] if len(sheets) > 1 else [])
