"""ICES Lowestoft exchange files: fleet (tuning) files and at-age files."""

import io
import re
from dataclasses import dataclass, replace
from itertools import islice, takewhile

import numpy as np
import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.cells import MISSING_CODES, SURELY_LAST_CENTURY, as_number, is_missing, numbered_apart
from fishidx_core.data.table import SCHEMAS, Kind
from fishidx_core.display.text import counted, listed, quoted, spans
from fishidx_core.errors import InputError, require


@dataclass(frozen=True)
class _Line:
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return [word for word in re.split(r"[\s,;]+", self.text) if word]

    @property
    def leading_numbers(self) -> list[float]:
        """Header lines often end in a comment."""
        parsed = (as_number(word, "point") for word in re.split(r"[\s,;]+", self.text[:5000]) if word)
        return [value for value in takewhile(lambda value: value is not None, parsed) if value is not None]

    @property
    def is_data(self) -> bool:
        """A note may start with a number too."""
        return bool(self.leading_numbers) and 2 * len(self.leading_numbers) >= len(self.words)

    def values(self, count: int) -> list[float]:
        require(
            not (re.search(r"\d,\d", self.text) and re.search(r"\d[ \t;]+\d", self.text)),
            f"Row {self.number} has commas inside its numbers. Lowestoft files use decimal points only.",
        )
        words = self.words
        require(len(words) >= count, f"Row {self.number}: expected {count} values, found {len(words)}.")
        values = []
        for column, word in enumerate(words[:count], 1):
            value = np.nan if is_missing(word) else as_number(word, "point")
            if value is None:
                raise InputError(f"Row {self.number}, column {column}: expected a number, found {quoted(word)}.")
            values.append(value)
        return values

    def years(self, notes: list[str]) -> range:
        ends = self.leading_numbers[:2]
        if len(ends) == 2 and SURELY_LAST_CENTURY <= ends[0] < 100 and ends[1] < 200:
            ends = [1900 + ends[0], 1900 + ends[0] + (ends[1] - ends[0]) % 100]
            notes.append(f"The short years in row {self.number} were read as {ends[0]:g}–{ends[1]:g}.")
        return self.run("year", limits.EARLIEST_YEAR, limits.LATEST_YEAR, ends)

    def run(self, what: str, least: int, most: int, ends: list[float] | None = None) -> range:
        ends = ends or self.leading_numbers[:2]
        require(
            len(ends) == 2 and least <= ends[0] <= ends[1] <= most and all(end.is_integer() for end in ends),
            f"Row {self.number}: expected the first and last {what}, from {least} to {most}; "
            f"found {quoted(self.text)}.",
        )
        return range(int(ends[0]), int(ends[1]) + 1)


@dataclass(frozen=True)
class Lowestoft:
    heading: list[_Line]
    """The title, and a line of codes or a fleet count. Either may be missing, or be any text."""
    lines: list[_Line]
    has_fleets: bool

    @property
    def title(self) -> str:
        return " ".join(line.text for line in self.heading if not line.leading_numbers)

    @property
    def type_code(self) -> float | None:
        """What an at-age file says that it holds, which is often wrong."""
        codes = self.heading[-1].leading_numbers if self.heading else []
        return codes[1] if len(codes) == 2 else None

    def fleets_have_ages(self) -> list[bool]:
        return [block.ages[0] >= 0 for block in _blocks(self.lines, [])]


def find_lowestoft(text: str) -> Lowestoft | None:
    stripped = (_Line(number, line.strip(" \t,;\n")) for number, line in enumerate(io.StringIO(text), 1))
    filled = (line for line in stripped if line.text and not line.text.startswith("#"))
    first = list(islice(filled, 8))
    for skipped in (2, 1, 3):
        start = [line.leading_numbers for line in first[skipped:]]
        counts = [len(numbers) for numbers in start]
        if first[skipped + 2 :] and counts[2] == 2 and sum(map(is_missing, first[skipped + 2].words[2:4])) == 2:
            counts[2] = 4  # The survey's timing is not known.
        has_fleets = counts[1:4] == [2, 4, 2] and _are_years(start[1], start[2] + start[3])
        if has_fleets or (counts[3:] and counts[:3] == [2, 2, 1] and _are_years(start[0], start[1])):
            return Lowestoft(first[:skipped], [*first[skipped:], *filled], has_fleets)
    return None


def _are_years(ends: list[float], below: list[float]) -> bool:
    return min(ends) > 1000 > max(below) or 100 > ends[0] >= SURELY_LAST_CENTURY > max(below)


def read_lowestoft(file: Lowestoft, kind: Kind, notes: list[str]) -> pd.DataFrame:
    if not file.has_fleets:
        records = _at_age(file.lines, kind, notes)
        # The format has no mark for it, but its numbers at age end in a plus group.
        return records.assign(plus=records["age"] == records["age"].max()) if kind == "ages" else records
    require(SCHEMAS[kind].name, "Found a Lowestoft fleet file of catch rates.")
    return _fleets(file.lines, kind, notes)


def _records(values: np.ndarray, years: range, ages: range, rows: list[int], first_column: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": np.repeat(years, len(ages)).astype(float),
            "age": np.tile(ages, len(years)).astype(float),
            "value": values.ravel(),
            "row": np.repeat(rows, len(ages)),
            "column": [f"column {first_column + place}" for place in range(len(ages))] * len(years),
        }
    )


def _note_surplus(lines: list[_Line], width: int, notes: list[str]) -> None:
    surplus = [line.number for line in lines if len(line.words) > width]
    if surplus:
        notes.append(f"Left out the columns past the last age in row {spans(surplus)}.")


@dataclass(frozen=True)
class _Block:
    name: str
    years: range
    timing: float
    ages: range
    rows: list[_Line]


def _blocks(lines: list[_Line], notes: list[str]) -> list[_Block]:
    """The fleet count in the file's second line is often wrong, so fleets are read until the file ends."""
    blocks: list[_Block] = []
    while len(lines) >= 5 or (lines and lines[0].is_data):
        name = " ".join(lines[0].text.strip('"').split())
        require(
            len(lines) >= 5 and len(lines[1].leading_numbers) == 2,
            f"Row {lines[0].number}: expected a fleet's name, then its years; found {quoted(name)}. "
            "The fleet above may have more rows than its years say.",
        )
        years = lines[1].years(notes)
        timing = float(np.mean(lines[2].values(4)[2:]))
        ages = lines[3].run("age", -99, limits.OLDEST_AGE)
        rows, lines = lines[4 : 4 + len(years)], lines[4 + len(years) :]
        require(len(rows) == len(years), f"{name} should have {len(years)} rows of data, but has {len(rows)}.")
        ages = ages[:1] if ages[0] < 0 else ages
        rows[-1].values(len(ages) + 1)  # Too few rows show here, before the next fleet is misread.
        blocks.append(_Block(name, years, timing, ages, rows))
        require(len(blocks) <= limits.FLEETS, f"The file has more than {limits.FLEETS} fleets, the limit.")
    require(sum(len(block.years) * len(block.ages) for block in blocks) <= limits.ROWS, limits.TOO_MANY_VALUES)
    _note_footer(lines, notes)
    names = numbered_apart(block.name for block in blocks)
    if renamed := [name for name, block in zip(names, blocks, strict=True) if name != block.name]:
        notes.append(f"Blocks with the same name were kept apart, as {listed(map(quoted, renamed))}.")
    return [replace(block, name=name) for block, name in zip(blocks, names, strict=True)]


def _fleets(lines: list[_Line], kind: Kind, notes: list[str]) -> pd.DataFrame:
    parts, biomass = [], []
    for block in _blocks(lines, notes):
        name, years, ages, rows = block.name, block.years, block.ages, block.rows
        values = np.array([line.values(len(ages) + 1) for line in rows])
        _note_surplus(rows, len(ages) + 1, notes)
        effort, catch = values[:, :1], values[:, 1:]
        if idle := [year for year, spent in zip(years, effort[:, 0], strict=True) if not spent > 0]:
            notes.append(f"{name} has no effort in {spans(idle)}, so those values are missing.")
        if (own_codes := (catch < 0) & ~np.isin(catch, MISSING_CODES)).any():
            notes.append(f"{name} has {counted(int(own_codes.sum()), 'negative value')}, taken as missing as in SAM.")
            catch = np.where(own_codes, np.nan, catch)
        with np.errstate(all="ignore"):
            rates = np.where(catch < 0, catch, catch / np.where(effort > 0, effort, np.nan))
        part = _records(rates, years, ages, [line.number for line in rows], 2).assign(name=name, timing=block.timing)
        if ages[0] >= 0:
            parts.append(part)
        elif kind in ("indices", "cvs"):
            parts.append(part.assign(age=np.nan))
        else:
            biomass.append(name)
    if biomass:
        notes.append(f"Left out {listed(biomass)}: a biomass index has no ages, and suits the index combiner only.")
    require(parts, "Found only biomass indices, which have no ages.")
    notes.append("Read as a Lowestoft fleet file: each value was divided by its year's effort.")
    return pd.concat(parts, ignore_index=True)


def _at_age(lines: list[_Line], kind: Kind, notes: list[str]) -> pd.DataFrame:
    years = lines[0].years(notes)
    ages = lines[1].run("age", 0, limits.OLDEST_AGE)
    layout, data = lines[2].leading_numbers[0], lines[3:]
    shapes = {1.0: (len(years), len(ages)), 2.0: (1, len(ages)), 3.0: (1, 1), 5.0: (len(years), 1)}
    require(layout in shapes, f"Row {lines[2].number}: expected a layout code of 1, 2, 3 or 5, found {layout:g}.")
    height, width = shapes[layout]
    if layout == 5 and len(data[0].words) >= len(years) and not (data[1:] and data[1].leading_numbers):
        data = [_Line(data[0].number, word) for word in data[0].words] + data[1:]
    require(
        kind != "ages" or width == len(ages),
        f"Row {lines[2].number}: the layout code {layout:g} gives all ages one value, so these are no numbers at age.",
    )
    data = _unwrapped(data, width)
    rows, rest = data[:height], data[height:]
    require(len(rows) == height, f"The years in row {lines[0].number} need {height} rows of data; found {len(rows)}.")
    if rest and rest[0].is_data:
        raise InputError(f"Row {rest[0].number} is past the last year given in row {lines[0].number}.")
    values = np.broadcast_to([line.values(width) for line in rows], (len(years), len(ages)))
    _note_surplus(rows, width, notes)
    _note_footer(rest, notes)
    notes.append("Read as a Lowestoft at-age file.")
    return _records(values, years, ages, [line.number for line in rows] * (len(years) // height), 1)


def _unwrapped(lines: list[_Line], width: int) -> list[_Line]:
    """Short lines that together make exactly one row are that row."""
    rows: list[_Line] = []
    for line in lines:
        if rows and line.is_data and len(rows[-1].words) + len(line.words) <= width:
            rows[-1] = _Line(rows[-1].number, f"{rows[-1].text} {line.text}")
        else:
            rows.append(line)
    return rows


def _note_footer(lines: list[_Line], notes: list[str]) -> None:
    if lines:
        notes.append(f"Left out, below the data: row {spans(line.number for line in lines)} ({quoted(lines[0].text)}).")
