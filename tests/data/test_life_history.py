"""Maturity and natural mortality, in the forms that the field saves them."""

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.cli import main
from fishidx_core.data import read_file
from fishidx_core.data.proposal import Question
from testbed import reference
from tests.data.helpers import read, rows

OGIVE = [[1, 0], [2, 0.25], [3, 0.8], [4, 1]]
BY_AGE = {
    "down": "age,maturity\n1,0\n2,0.25\n3,0.8\n4,1",
    "across": "1,2,3,4\n0,0.25,0.8,1",
    "across with a label": "Age,1,2,3,4\nProportion mature,0,0.25,0.8,1",
    "prefixed": "mat1 mat2 mat3 mat4\n0 0.25 0.8 1",
    "in a life table": "age,weight,selectivity,mat\n1,0.2,0.1,0\n2,0.5,0.6,0.25\n3,1.1,1,0.8\n4,1.9,1,1",
    "percent signs": "age,mature\n1,0%\n2,25%\n3,80%\n4,100%",
    "headed as percentages": "age,% mature\n1,0\n2,25\n3,80\n4,100",
}
BY_YEAR = {
    "wide": "year,1,2,3,4\n2000,0,0.25,0.8,1\n2001,0,0.25,0.8,1",
    "years across": "age,2000,2001\n1,0,0\n2,0.25,0.25\n3,0.8,0.8\n4,1,1",
    "long": "year,age,mo\n" + "".join(f"{year},{age},{share}\n" for year in (2000, 2001) for age, share in OGIVE),
    "Lowestoft, one row": "Maturity\n1 6\n2000 2001\n1 4\n2\n0 0.25 0.8 1",
}


@pytest.mark.parametrize("form", BY_AGE)
def test_maturity_by_age(form):
    assert rows("maturity", BY_AGE[form]) == OGIVE
    assert not read("maturity", BY_AGE[form]).cautions


@pytest.mark.parametrize("form", BY_YEAR)
def test_maturity_by_year(form):
    assert rows("maturity", BY_YEAR[form]) == [[year, *row] for year in (2000, 2001) for row in OGIVE]


@pytest.mark.parametrize("text", ["age,M\n1,0.2\n2,0.2", "M1,M2\n0.2,0.2", "M\n1 5\n2000 2000\n1 2\n3\n0.2"])
def test_natural_mortality(text):
    assert [row[-2:] for row in rows("natural_mortality", text)] == [[1, 0.2], [2, 0.2]]


def test_bare_percentages_are_read_with_a_warning():
    table = read("maturity", "age,maturity\n1,0\n2,25\n3,80\n4,100")
    assert table.frame.to_numpy().tolist() == OGIVE
    assert table.cautions == ["The shares mature reach 100, so they were read as percentages."]


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("maturity", "age,maturity\n1,0\n2,1.2", r"row 3.*1\.2 is not a share"),
        ("maturity", "age,maturity\n1,40\n2,900", "row 3.*900 is not a share"),
        ("maturity", "year,1,2\n2000,0.2,1\n2001,20,100", "row 3.*20 is not a share.*throughout"),
        ("natural_mortality", "age,M\n1,30\n2,20", "row 2.*30 is too high.*not a percentage"),
        ("natural_mortality", "age,M\n1,0.3\n2,20\n3,0.2", "row 3.*20 is too high"),
    ],
    ids=range(5),
)
def test_impossible_values_are_refused_with_their_place(kind, text, words):
    with pytest.raises(InputError, match=words):
        read(kind, text)


def test_one_given_for_the_other_is_pointed_out():
    assert "rise with age" in read("natural_mortality", "1,2,3,4,5\n0,0.2,0.8,1,1").cautions[0]
    assert "don't rise with age" in read("maturity", "1,2,3,4,5\n0.2,0.2,0.2,0.2,0.2").cautions[0]


def test_of_several_rows_the_one_named_for_the_kind_is_proposed():
    with pytest.raises(Question) as caught:
        read("maturity", "age,1,2,3,4\nweight,0.2,0.5,1.1,1.9\nmaturity,0,0.25,0.8,1")
    assert caught.value.proposal.outcome.frame.to_numpy().tolist() == OGIVE


def test_the_command_prints_them(tmp_path, capsys):
    (file := tmp_path / "m.csv").write_text("year,1,2\n2000,0.4,0.2")
    assert main(["read", "natural-mortality", str(file)]) == 0
    assert capsys.readouterr().out == "year,age,natural_mortality\n2000,1,0.4\n2000,2,0.2\n"


@reference.needed
@pytest.mark.parametrize(("kind", "name"), [("maturity", "mo.dat"), ("natural_mortality", "nm.dat")])
def test_every_assessed_stock_reads_as_its_bare_numbers(kind, name):
    paths = sorted(reference.DATA.glob(f"stocks/*/{name}"))
    for path in paths:
        table = read_file(kind, path)
        assert table.frame[kind].tolist() == np.loadtxt(path, skiprows=5).ravel().tolist(), path
        assert not table.cautions, path
