"""A negative number is named, and never changes what its file is taken for."""

from dataclasses import replace

import pytest

from fishidx_core import InputError
from fishidx_core.data.drop import Drop
from fishidx_core.errors import require
from tests.data.helpers import CASES, asked, csv, read

YEARS, AGES = range(2010, 2016), range(1, 6)
AT_AGE = {
    "count": [900, 400, 200, 80, 30],
    "cpue": [90.5, 40.5, 20.5, 8.5, 3.5],
    "maturity": [0.1, 0.4, 0.8, 0.9, 1],
    "M": [0.7, 0.4, 0.3, 0.2, 0.2],
}


def dropped(name, content):
    """Raises the refusal of a file that gives no table."""
    drop = Drop.of([(name, content)])
    while (ask := drop.ask(None)) and ask.reading:
        drop = drop.answered(ask, replace(ask.reading[3].proposal.options, yearly_means=True))
    require(drop.is_usable, " ".join(drop.refusals))


def forms(header, values):
    yield f"year,age,{header}", [[year, age, values[age - 1]] for year in YEARS for age in AGES], 2
    yield "year,1,2,3,4,5", [[year, *values] for year in YEARS], 2
    yield "Made-up stock\n1 2\n2010 2015\n1 5\n1", [values] * len(YEARS), 1


INDEX = [["Spring", year, 40 + year % 7, 0.2 + year % 3 / 10] for year in YEARS]
FILES = [
    *((name, *form) for name, values in AT_AGE.items() for form in forms(name, values)),
    ("x", "index,year,value,cv", INDEX, 2),
    ("x", "index,year,value,cv", INDEX, 3),
    ("x", "index,year,cv", [[name, year, cv] for name, year, _, cv in INDEX], 2),
    ("x", "year,Spring,Spring_cv", [line[1:] for line in INDEX], 1),
    ("x", "age,maturity,M", list(zip(AGES, AT_AGE["maturity"], AT_AGE["M"], strict=True)), 2),
    ("x", "year,haul,cpue,cv", [[year, haul, 5.5 + haul, 0.2] for year in YEARS for haul in AGES], 2),
]


@pytest.mark.parametrize("every", [99, 1])
@pytest.mark.parametrize(("name", "header", "lines", "column"), FILES, ids=range(len(FILES)))
def test_a_file_with_a_negative_value_passes_for_nothing_else(name, header, lines, column, every):
    lines = [list(line) for line in lines]
    for line in lines[::every]:
        line[column] *= -1
    with pytest.raises(InputError, match=rf"row \d, column .* {lines[0][column]:g},? is negative"):
        dropped(f"{name}.csv", csv(header, lines).encode())


def test_nor_does_one_whose_size_is_impossible_too():
    with pytest.raises(InputError, match="-11 is negative"):
        dropped("x.csv", b"age,maturity,M\n1,0.1,0.4\n2,-11,0.3\n3,1,0.2")


@pytest.mark.parametrize("cell", ["(0.8)", "0.8-", "#DIV/0!"])
@pytest.mark.parametrize("header", ["year,age,weight", "index,year,cv,value"])
def test_nor_does_one_that_cannot_be_read(header, cell):
    labels = [[2020, age] if "age" in header else ["Spring", 2020 + age, 0.2] for age in (1, 2, 3)]
    text = csv(header, [[*own, value] for own, value in zip(labels, (0.3, cell, 1.6), strict=True)])
    with pytest.raises(InputError, match=r"Row 3, column .*expected a number"):
        dropped("x.csv", text.encode())


def test_a_negative_age_is_named_whatever_the_kind():
    with pytest.raises(InputError, match=r"Row 3, column 2.*whole age"):
        dropped("x.csv", b"year,age,count\n2020,1,50\n2020,-2,30\n2020,3,10")


def test_anomalies_are_not_weights_with_gaps():
    content = (CASES / "50b_weight_anomalies.csv").read_bytes()
    for attempt in (lambda: read("weights", content), lambda: dropped("weights.csv", content)):
        with pytest.raises(InputError, match=r"row 2, column 2 \(“2”\): -0.228 is negative.*anomalies"):
            attempt()


def test_one_negative_weight_is_missing_and_is_pointed_out():
    table = read("weights", "year,1,2\n2020,0.3,-0.6\n2021,-9,0.7")
    assert table.frame["weight"].tolist() == [0.3, 0.7]
    assert "row 2, column 3 (“2”): -0.6 is negative, so it was taken as missing" in table.cautions[0]


def test_so_is_a_negative_effort_or_sample_size():
    rates = asked("indices", "year,catch,effort\n2020,50,5\n2021,60,-4\n2022,90,3").outcome
    assert rates.frame["value"].tolist() == [10, 30]
    assert "Row 3, column 3 (“effort”): -4 is negative" in rates.cautions[0]
    shares = read("ages", "year,num_fish,1,2,3\n2022,300,0.6,0.3,0.1\n2023,-400,0.6,0.3,0.1")
    assert "Row 3, column 2 (“num_fish”): -400 is negative" in shares.cautions[0]
