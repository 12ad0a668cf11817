"""One file as records, going on with the likeliest guess wherever there is doubt."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.checks import wrong_shape
from fishidx_core.data.columns import at_age, headers, indices, labels, lengths, results, sources
from fishidx_core.data.columns.blocks import Block
from fishidx_core.data.columns.find_table import ends_in_plus_group, find_table, without_excluded_rows
from fishidx_core.data.columns.length_records import LengthReader
from fishidx_core.data.columns.records import CellReader, shape_of
from fishidx_core.data.columns.sheet import RoleDraft, Sheet
from fishidx_core.data.files.lowestoft import read_lowestoft
from fishidx_core.data.input_file import InputFile, Notes, Tables
from fishidx_core.data.options import Doubt, ReadOptions
from fishidx_core.data.proposal import ROWS_SHOWN, Layout
from fishidx_core.data.table import SCHEMAS, Kind
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require

MOST_SHEETS_TRIED = 12
ROWS_PROBED = 1000


@dataclass
class Reading:
    file: str
    records: pd.DataFrame = field(default_factory=pd.DataFrame)
    error: InputError | None = None
    notes: Notes = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    layout: Layout | None = None
    unit: str = ""
    lone_header: str = ""
    """The header of its only index, when that is where the name came from."""

    @property
    def one_fish_a_row(self) -> bool:
        return bool(self.layout and self.layout.one_fish_a_row)

    @property
    def is_clear(self) -> bool:
        return not self.error and all(doubt.option != "columns" for doubt in self.doubts)

    @property
    def has_repeats(self) -> bool:
        keys = [label for label in ("name", "year", "age", "length", "sex") if label in self.records]
        keys += ["column"] * ("width" in self.records)  # Samples of lengths stand side by side.
        return not self.one_fish_a_row and bool(self.records.dropna(subset="value").duplicated(keys).any())


def read_one(file: InputFile, kind: Kind, options: ReadOptions, beside_others: bool) -> Reading:
    def read_table(table: Callable[[Notes], Sheet]) -> Reading:
        reading = Reading(file.name)
        try:
            _fill(reading, table(reading.notes), kind, options, beside_others)
        except InputError as error:
            reading.error = error
        return reading

    def read_tables(tables: Tables) -> Reading:
        return _from_blocks(tables, kind, options, read_table)

    notes: Notes = []
    try:
        if file.is_workbook:
            reading = _from_workbook(file, kind, options, read_tables)
        else:
            text = file.text(options.encoding, notes)
            if lowestoft := file.lowestoft(options.encoding):
                require(kind != "lengths", "Found a Lowestoft file, which holds values at age.")
                records = read_lowestoft(lowestoft, kind, notes)
                unit = headers.unit_in_title(lowestoft.title, kind) or "rate" * (kind == "ages")
                reading = Reading(file.name, records, unit=unit)
            else:
                _refuse_early(text, kind, options)
                reading = _likeliest(map(read_tables, file.splittings(options.encoding)))
    except InputError as error:
        reading = Reading(file.name, error=error)
    if reading.error:
        expected = f"Expected {SCHEMAS[kind].expected}. " * str(reading.error).startswith("Found")
        reading.error = type(reading.error)(f"{file.name}: {expected}{reading.error}")
    doubts = [replace(doubt, message=f"{file.name}: {doubt.message}") for doubt in reading.doubts]
    return replace(reading, notes=notes + reading.notes, doubts=doubts)


def _refuse_early(text: str, kind: Kind, options: ReadOptions) -> None:
    """A long file's first rows show how many values each row holds, which saves splitting the rest."""
    if (lines := text.count("\n")) > 25 * ROWS_PROBED:
        start = "".join(islice(io.StringIO(text[: 2**20]), ROWS_PROBED)).rpartition("\n")[0]
        probe = read_one(InputFile("", start.encode()), kind, replace(options, encoding=None), False)
        if probe.is_clear:
            require(len(probe.records) / ROWS_PROBED * lines < 1.5 * limits.ROWS, limits.TOO_MANY_VALUES)


def _likeliest(readings: Iterable[Reading]) -> Reading:
    """The first that is clear, or else the first that can be read at all."""
    tried = []
    for reading in readings:
        if reading.is_clear:
            return reading
        tried.append(reading)
    return next((reading for reading in tried if not reading.error), tried[0])


def _most_plausible(readings: Iterable[Reading], kind: Kind) -> Reading:
    """Among different tables, the first that is clear and has the shape of this kind, or else the likeliest."""
    tried = []
    for reading in readings:
        values, ages = reading.records.reindex(columns=["value", "age"]).to_numpy(float).T
        if reading.is_clear and not wrong_shape(values, ages, kind):
            return reading
        tried.append(reading)
    return _likeliest(tried)


def _from_blocks(
    tables: Tables, kind: Kind, options: ReadOptions, read: Callable[[Callable[[Notes], Sheet]], Reading]
) -> Reading:
    """The whole sheet if it makes one table, or else one of the tables on it."""
    whole = read(tables.whole)
    if options.block == 0 or (options.block is None and whole.is_clear and not whole.has_repeats):
        return whole
    try:
        blocks = tables.blocks()
    except InputError:  # The text can't be split in this way, as `whole` says.
        return whole
    if not blocks:
        return whole

    def read_block(block: Block) -> Reading:
        reading = read(partial(find_table, block.grid))
        reading.notes.insert(0, f"Of {len(blocks)} tables, only this one was read: {block.description}.")
        return reading

    if options.block and 1 <= options.block <= len(blocks):
        return read_block(blocks[options.block - 1])
    readings = list(map(read_block, blocks))
    reading = _most_plausible(readings, kind)
    guess = next(number for number, own in enumerate(readings, 1) if own is reading)
    choices = {str(number): block.description for number, block in enumerate(blocks, 1)}
    choices |= {"0": "All of them, as one table"} if whole.is_clear else {}
    message = "The sheet holds more than one table. Which is to be read?"
    reading.doubts.insert(0, Doubt("block", message, {"block": guess}, choices))
    return reading


def _from_workbook(file: InputFile, kind: Kind, options: ReadOptions, read: Callable[[Tables], Reading]) -> Reading:
    book = file.workbook()

    def read_sheet(title: str) -> Reading:
        reading = read(file.worksheet(title))
        reading.notes[:0] = [f"Read the sheet {quoted(title)}."] * (len(book.titles) > 1)
        return reading

    if options.sheet in book.titles:
        return read_sheet(options.sheet or "")
    numbers = {title: book.rows_of_numbers(title) for title in book.titles}
    filled = [title for title, rows in numbers.items() if rows >= 0]
    require(filled, "Found an empty workbook.")
    likely = [title for title in filled if numbers[title] > 1] or filled[:1]
    readings: dict[str, Reading] = {}

    def tried(title: str) -> Reading:
        return readings.setdefault(title, read_sheet(title))

    reading = _most_plausible(map(tried, likely[:MOST_SHEETS_TRIED]), kind)
    if likely[1:] or options.sheet is not None:
        guess = next(title for title, own in readings.items() if own is reading)
        message = f"The workbook has the sheets {listed(map(quoted, filled))}. Which one holds the data?"
        reading.doubts.insert(0, Doubt("sheet", message, {"sheet": guess}, {title: title for title in filled}))
    return reading


def _fill(reading: Reading, sheet: Sheet, kind: Kind, options: ReadOptions, beside_others: bool) -> None:
    sheet = without_excluded_rows(sheet, kind, reading.notes)
    if kind != "lengths":
        sheet = labels.with_full_headers(sheet, options.first_year, reading.notes, reading.doubts)
    sheet = results.with_quantities(sheet, reading.notes) if kind == "assessment" else sheet
    draft = RoleDraft(sheet, kind, options)
    if kind == "lengths":
        lengths.find_roles(draft, reading.file)
    else:
        _guess_roles(draft, beside_others)
    draft.finish()
    reading.notes += draft.notes
    reading.layout = Layout(
        reading.file,
        sheet.title,
        {column.label: column.cells[:ROWS_SHOWN] for column in sheet.columns},
        {column.label: draft.roles[column] for column in sheet.columns},
        frozenset(column.label for column in draft.doubted),
        draft.one_fish_a_row,
    )
    if draft.problems:
        reading.doubts.append(_doubt_about_columns(draft, reading.layout))
    if kind == "lengths":
        cells = LengthReader.of(draft, reading.notes, reading.doubts)
        reading.records, reading.unit = cells.with_classes(reading.file)
        return
    shape = shape_of(draft)
    records = CellReader(draft, shape, reading.notes, reading.doubts).records()
    if "age" in shape.series[0].fixed and ends_in_plus_group(sheet):
        records["plus"] = records["age"] == records["age"].max()
    records = sources.averaged(records, draft, reading.notes, reading.doubts)
    reading.records = _with_unaged(records) if "length" in records and "size" in records else records
    header = shape.series[0].values.header if shape.series[0].values else ""
    is_rate = kind == "ages" and (headers.names_rate(header) or "effort" in shape.keys)
    reading.unit = "rate" if is_rate else headers.weight_unit(header) if kind == "weights" else ""
    reading.unit = reading.unit or headers.unit_in_title(f"{sheet.title} {header}", kind)
    reading.lone_header = header if draft.named_by_header and len(shape.series) == 1 else ""


def _doubt_about_columns(draft: RoleDraft, layout: Layout) -> Doubt:
    found = listed(map(quoted, layout.roles), 10)
    problems = "; ".join(draft.problems)
    guess: dict[str, object] = {"columns": tuple((column.label, draft.roles[column]) for column in draft.doubted)}
    guess |= {"one_fish_a_row": True} if draft.one_fish_a_row else {}
    message = f"Expected {SCHEMAS[draft.kind].expected}. Found the columns {found}: {problems}."
    return Doubt("columns", message, guess, layout.roles)


def _with_unaged(records: pd.DataFrame) -> pd.DataFrame:
    """A table of lengths by ages, with the number measured at each length beside it."""
    aged = records["value"].clip(lower=0).groupby(records["row"]).transform("sum")
    rest = records.assign(value=records["size"] - aged, age=float("nan"), plus=False).drop_duplicates("row")
    return pd.concat([records, rest[rest["value"] > 0]], ignore_index=True).drop(columns="size")


def _guess_roles(draft: RoleDraft, beside_others: bool) -> None:
    """`beside_others` allows a file of lengths with no ages, which another file's aged fish can serve."""
    kind = draft.kind
    labels.find(draft, beside_others)
    sources.find_hauls(draft)
    sources.find_named(draft)
    if kind == "assessment":
        results.find_values(draft)
    elif draft.having("across"):
        at_age.find_beside_ages(draft)
    elif kind in ("indices", "cvs"):
        indices.find_values(draft)
    else:
        at_age.find_values(draft)
    labels.check_labels(draft)
    sources.set_aside_parts_of_years(draft)
    sources.find_separating(draft)
    sources.find_parts_of_years(draft)
    labels.find_time_of_year(draft)
