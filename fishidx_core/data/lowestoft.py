"""ICES Lowestoft exchange files: fleet (tuning) files and at-age files."""

import re
from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np
import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.cells import as_number, is_missing
from fishidx_core.data.table import SCHEMAS, Kind
from fishidx_core.display.text import listed, quoted, spans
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
        parsed = (as_number(word, "point") for word in self.words)
        return [value for value in takewhile(lambda value: value is not None, parsed) if value is not None]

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

    def run(self, what: str, least: int, most: int) -> range:
        ends = self.leading_numbers[:2]
        require(
            len(ends) == 2 and least <= ends[0] <= ends[1] <= most and all(end.is_integer() for end in ends),
            f"Row {self.number}: expected the first and last {what}, from {least} to {most}; "
            f"found {quoted(self.text)}.",
        )
        return range(int(ends[0]), int(ends[1]) + 1)


def read_lowestoft(text: str, kind: Kind, notes: list[str]) -> pd.DataFrame | None:
    """The file's records, or None when it is not a Lowestoft file."""
    stripped = (_Line(number, line.strip(" \t,;")) for number, line in enumerate(text.split("\n"), 1))
    filled = (line for line in stripped if line.text and not line.text.startswith("#"))
    lines = list(islice(filled, 8))
    for title_lines in (1, 0, 2):
        start = [line.leading_numbers for line in lines[title_lines:]]
        counts = [len(numbers) for numbers in start]
        if len(counts) < 5:
            continue
        if counts[0] == 1 and counts[2] == counts[4] == 2 and counts[3] == 4 and min(start[2]) > 1000:
            require(
                kind != "weights", f"Expected {SCHEMAS[kind].expected}. Found a Lowestoft fleet file of catch rates."
            )
            return _fleets([*lines, *filled][title_lines + 1 :], kind, notes)
        if counts[:4] in ([2, 2, 2, 1], [1, 2, 2, 1]) and min(start[1]) > 1000 > max(start[0] + start[2]):
            return _at_age([*lines, *filled][title_lines + 1 :], notes)
    return None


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


def _fleets(lines: list[_Line], kind: Kind, notes: list[str]) -> pd.DataFrame:
    """The fleet count in the file's second line is often wrong, so fleets are read until the file ends."""
    parts, biomass = [], []
    while len(lines) >= 5 or (lines and lines[0].leading_numbers):
        name = " ".join(lines[0].text.strip('"').split())
        require(
            len(lines) >= 5 and len(lines[1].leading_numbers) == 2,
            f"Row {lines[0].number}: expected a fleet's name, then its years; found {quoted(name)}. "
            "The fleet above may have more rows than its years say.",
        )
        years = lines[1].run("year", limits.EARLIEST_YEAR, limits.LATEST_YEAR)
        timing = float(np.mean(lines[2].values(4)[2:]))
        ages = lines[3].run("age", -99, limits.OLDEST_AGE)
        ages = ages[:1] if ages[0] < 0 else ages
        rows, lines = lines[4 : 4 + len(years)], lines[4 + len(years) :]
        require(len(rows) == len(years), f"{name} should have {len(years)} rows of data, but has {len(rows)}.")
        values = np.array([line.values(len(ages) + 1) for line in rows])
        _note_surplus(rows, len(ages) + 1, notes)
        effort, catch = values[:, :1], values[:, 1:]
        if idle := [year for year, spent in zip(years, effort[:, 0], strict=True) if not spent > 0]:
            notes.append(f"{name} has no effort in {spans(idle)}, so those values are missing.")
        with np.errstate(all="ignore"):
            rates = np.where(catch < 0, catch, catch / np.where(effort > 0, effort, np.nan))
        part = _records(rates, years, ages, [line.number for line in rows], 2).assign(name=name, timing=timing)
        if ages[0] >= 0:
            parts.append(part)
        elif kind in ("indices", "cvs"):
            parts.append(part.assign(age=np.nan))
        else:
            biomass.append(name)
        require(len(parts) <= limits.FLEETS, f"The file has more than {limits.FLEETS} fleets, the limit.")
    _note_footer(lines, notes)
    if biomass:
        notes.append(f"Left out {listed(biomass)}: a biomass index has no ages, and suits the index combiner only.")
    require(parts, f"Expected {SCHEMAS[kind].expected}. Found only biomass indices, which have no ages.")
    notes.append("Read as a Lowestoft fleet file: each value was divided by its year's effort.")
    return pd.concat(parts, ignore_index=True)


def _at_age(lines: list[_Line], notes: list[str]) -> pd.DataFrame:
    years = lines[0].run("year", limits.EARLIEST_YEAR, limits.LATEST_YEAR)
    ages = lines[1].run("age", 0, limits.OLDEST_AGE)
    layout, data = lines[2].leading_numbers[0], lines[3:]
    shapes = {1.0: (len(years), len(ages)), 2.0: (1, len(ages)), 3.0: (1, 1), 5.0: (len(years), 1)}
    require(layout in shapes, f"Row {lines[2].number}: expected a layout code of 1, 2, 3 or 5, found {layout:g}.")
    height, width = shapes[layout]
    if layout == 5 and len(data[0].words) >= len(years) and not (data[1:] and data[1].leading_numbers):
        data = [_Line(data[0].number, word) for word in data[0].words] + data[1:]
    rows, rest = data[:height], data[height:]
    require(len(rows) == height, f"The years in row {lines[0].number} need {height} rows of data; found {len(rows)}.")
    if rest and rest[0].leading_numbers:
        raise InputError(f"Row {rest[0].number} is past the last year given in row {lines[0].number}.")
    values = np.broadcast_to([line.values(width) for line in rows], (len(years), len(ages)))
    _note_surplus(rows, width, notes)
    _note_footer(rest, notes)
    notes.append(
        f"Read as a Lowestoft at-age file. The format doesn't say whether age {ages[-1]} is a plus group; "
        "it was taken not to be."
    )
    return _records(values, years, ages, [line.number for line in rows] * (len(years) // height), 1)


def _note_footer(lines: list[_Line], notes: list[str]) -> None:
    if lines:
        notes.append(f"Left out, below the data: row {spans(line.number for line in lines)} ({quoted(lines[0].text)}).")
