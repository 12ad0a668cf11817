"""Seeded properties: any table survives any way of writing it, and no bytes break the reader."""

import csv
import io
import random

import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import Table
from fishidx_core.data.table import SCHEMAS
from tests.data.files.test_lowestoft import AT_AGE, FLEETS
from tests.data.helpers import read, xlsx
from tests.data.test_reader_forms import FORMS

NAMES = ["North", "UK BTS", "Þór", "<b>x</b>", "a,b", "x;y", "Q1 (new)"]


def random_table(chance):
    kind = chance.choice(["weights", "ages", "cpue", "indices"])
    names = sorted(chance.sample(NAMES, chance.randint(2, 3))) if kind in ("cpue", "indices") else [""]
    first_year, first_age = chance.randint(1950, 2020), chance.randint(0, 5)
    years = range(first_year, first_year + chance.randint(2, 8))
    ages = [0] if kind == "indices" else range(first_age, first_age + chance.randint(2, 7))
    scale = chance.choice([1, 100, 100_000])
    # Two decimals: three could be taken for a thousands separator, which rightly gets a question.
    values = [
        (name, year, age, chance.randint(0, 100 * scale) / 100) for name in names for year in years for age in ages
    ]
    frame = pd.DataFrame(values, columns=["name", "year", "age", "value"])
    return kind, frame[[position == 0 or chance.random() > 0.1 for position in range(len(frame))]]


def as_cells(kind, frame, chance):
    schema = SCHEMAS[kind]
    case = chance.choice([str.lower, str.upper, str.title])
    labels = {"name": case(schema.name or ""), "year": case("year"), "age": case("age"), "value": case(schema.value)}
    keys = {"cpue": ["name", "year", "age"], "indices": ["name", "year"]}.get(kind, ["year", "age"])
    across = chance.choice([None, "year", "name" if kind == "indices" else "age"])
    if across is None:
        columns = chance.sample([*keys, "value"], len(keys) + 1)
        shuffled = frame.sample(frac=1, random_state=chance.randrange(99))
        return [[labels[column] for column in columns], *shuffled[columns].astype(object).to_numpy().tolist()]
    down = [key for key in keys if key != across]
    wide = frame.pivot(index=down, columns=across, values="value")
    style = chance.choice({"age": ["{}", "X{}", "Age {}", "age_{}"], "year": ["{}", "X{}"], "name": ["{}"]}[across])
    header = [*(labels[key] for key in down), *map(style.format, wide.columns)]
    return [header, *wide.reset_index().astype(object).to_numpy().tolist()]


def as_bytes(cells, chance):
    delimiter = chance.choice([",", ";", "\t", " ", "xlsx"])
    blank = chance.choice(["NA", "NaN", ".", "-", "-1", "-99"] + [""] * (delimiter != " "))
    comma, thousands = chance.random() < 0.4, chance.random() < 0.3

    def written(cell):
        if not isinstance(cell, float):
            return cell
        if cell != cell:
            return blank
        text = f"{cell:,.2f}" if thousands else f"{cell:.2f}"
        return cell if delimiter == "xlsx" else text.translate(str.maketrans(",.", ".,")) if comma else text

    rows = [[written(cell) for cell in row] for row in cells]
    rows = (
        [["Survey results"], []] * (chance.random() < 0.4)
        + rows
        + [[], ["Source: the institute"]] * (chance.random() < 0.4)
    )
    if delimiter == "xlsx":
        return xlsx(data=rows)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=chance.choice(["\n", "\r\n", "\r"])).writerows(rows)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))


@pytest.mark.parametrize("block", range(4))
def test_any_table_written_any_way_reads_back_equal(block):
    for seed in range(15 * block, 15 * block + 15):
        chance = random.Random(seed)
        kind, frame = random_table(chance)
        content = as_bytes(as_cells(kind, frame, chance), chance)
        schema = SCHEMAS[kind]
        found = read(kind, content).frame.rename(columns={schema.name: "name", schema.value: "value"})
        assert {"year", "value"} <= set(found), seed
        assert found.to_dict("list") == frame[found.columns].to_dict("list"), seed


@pytest.mark.parametrize("block", range(4))
def test_any_bytes_give_a_table_or_our_own_error(block):
    originals = [form.encode() if isinstance(form, str) else form for form in [*FORMS.values(), FLEETS, AT_AGE]]
    pieces = [
        b",",
        b";",
        b"\n",
        b"\t",
        b" ",
        b'"',
        b"-",
        b"+",
        b"1e999",
        b"0",
        b"year",
        b"age",
        b"cv",
        b"%",
        b"\xff",
        b"{x}",
    ]
    outcomes = set()
    for seed in range(40 * block, 40 * block + 40):
        chance = random.Random(seed)
        content = bytearray(chance.choice([*originals, FLEETS.encode(), chance.randbytes(60)]))
        for _ in range(chance.randint(0, 5)):
            at = chance.randrange(len(content) + 1)
            content[at : at + chance.choice([0, 1, 4, 20])] = chance.choice([*pieces, b"", chance.randbytes(1)])
        try:
            outcomes.add(type(read(chance.choice(list(SCHEMAS)), bytes(content))))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {Table, InputError}
