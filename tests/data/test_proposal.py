"""Following any proposal gives exactly the table that it described."""

import io
import random
import shlex

import pandas as pd
import pytest

from fishidx_core.cli import main
from fishidx_core.data import Table, read_file
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import propose
from fishidx_core.data.table import SCHEMAS
from tests.data.helpers import CASES, asked, csv, xlsx

COLUMNS = {
    "Survey": lambda year, age, part, noise: "Surface" if year < 2003 else "Dive",
    "Section": lambda year, age, part, noise: f"0{part}1",
    "area": lambda year, age, part, noise: "NS"[part],
    "quarter": lambda year, age, part, noise: 1 + 2 * part,
    "haul": lambda year, age, part, noise: 2 * year + part,
    "Index": lambda year, age, part, noise: round(90 * noise / age, 1),
    "ind": lambda year, age, part, noise: round(900 * noise / age**2),
    "paino": lambda year, age, part, noise: f'"{1000 * age + round(300 * noise):,}"',
    "catch": lambda year, age, part, noise: round(500 * noise),
    "effort": lambda year, age, part, noise: round(9 * noise, 1),
    "scale factor": lambda year, age, part, noise: round(noise, 2),
    "se": lambda year, age, part, noise: round(noise / 5, 2),
    "-x = y": lambda year, age, part, noise: round(noise / 3, 2),
}


def muddled_file(chance):
    """Simulated columns of every sort, under headers that the reader knows and some that it doesn't."""
    extras = chance.sample(sorted(COLUMNS), chance.randint(1, 4))
    ages, parts, century = chance.choice([1, 4]), chance.choice([1, 2]), chance.choice([0, 0, 2000])
    labels = [chance.choice(["year", "year", "vuosi", "cohort"]), chance.choice(["age", "ikä"])][: 1 + (ages > 1)]
    lines = [
        [
            *[year - century, age][: len(labels)],
            *(COLUMNS[name](year, age, part, chance.uniform(0.6, 1.4)) for name in extras),
        ]
        for year in range(2001, 2007)
        for age in range(1, ages + 1)
        for part in range(parts)
    ]
    text = csv(",".join(labels + extras), lines)
    kind = chance.choice(
        ["ages", "weights", "cpue", "indices", "maturity"] if ages > 1 else ["indices", "indices", "cvs"]
    )
    return kind, "\n\n".join([text] * chance.choice([1, 1, 1, 2]))


def follows(kind, path, capsys):
    """Whether there was a proposal, having checked it in Python and by the command that is printed."""
    proposal = propose(kind, [InputFile(path.name, path.read_bytes())])
    if not (proposal.doubts and isinstance(proposal.outcome, Table)):
        return False
    assert read_file(kind, path, options=proposal.options) == proposal.outcome
    assert main(["read", kind.replace("_", "-"), path.as_posix()]) == 2
    *_, description, command = capsys.readouterr().err.splitlines()
    assert proposal.outcome.extent() in description
    assert main(shlex.split(command)[1:]) == 0, command
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={SCHEMAS[kind].name: str})
    printed = printed.replace("^'-", "-", regex=True)  # The apostrophe keeps a spreadsheet from running a name.
    described = proposal.outcome.frame
    pd.testing.assert_frame_equal(printed[described.columns], described, check_dtype=False)
    return True


def test_on_muddled_files(tmp_path, capsys):
    followed = 0
    for seed in range(80):
        kind, text = muddled_file(random.Random(seed))
        (path := tmp_path / f"file {seed}.csv").write_text(text, encoding="utf-8")
        followed += follows(kind, path, capsys)
    assert followed > 25


@pytest.mark.parametrize("case", ["21a ages", "21b ages", "23a weights", "23b indices", "23d cpue", "24 indices"])
def test_on_the_cases(capsys, case):
    start, kind = case.split()
    assert follows(kind, next(CASES.glob(f"{start}*")), capsys)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("ages", "ruutu;pituus;ikä\n901;31;2\n902;33;2\n901;44;3\n903;50;4\n903;58;5\n901;30;2\n902;32;2"),
        ("indices", "alue;vuosi;määrä (t);se\nA;2000;1,234;0,200\nA;2001;1,345;0,300"),
        ("weights", "year,sex,age,mean weight\n2000,F,1,5\n2000,F,2,7\n2000,M,1,4\n2000,M,2,6"),
        ("indices", "year,index\n2010,5\n2011.0,6\n2011.5,8"),
    ],
    ids=["single fish", "a decimal mark and a scale", "two sets of weights", "yearly means"],
)
def test_on_the_other_questions(tmp_path, capsys, kind, text):
    (path := tmp_path / "my file.csv").write_text(text, encoding="utf-8")
    assert follows(kind, path, capsys)


def test_files_that_need_different_answers_get_no_proposal(tmp_path):
    table = [["year", "index"], [2000, 1], [2001, 2]]
    (tmp_path / "a.xlsx").write_bytes(xlsx(a=table, b=table))
    (tmp_path / "b.xlsx").write_bytes(xlsx(c=table, d=table))
    with pytest.raises(Question) as caught:
        read_file("indices", *sorted(tmp_path.iterdir()))
    assert "No one answer" in str(caught.value.proposal.outcome)


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ('year,age,weight\n2000,3,"1,428"', 1428),
        ("year\t3\n2000\t1,428", 1428),
        ("year;age;weight (g)\n2000;3;1,428", 1428),
        ("year;3\n2000;1,428", 1.428),
        ("year;2;3\n2000;810;1,428", 1428),
        ("year\tage\tweight (kg)\n2000\t3\t1,428", 1.428),
        ("Weights in kg\nyear;3\n2000;1.428", 1.428),
    ],
    ids=range(7),
)
def test_grams_are_not_proposed_as_kilograms(text, weight):
    assert asked("weights", text).outcome.frame["weight"].iloc[-1] == weight


@pytest.mark.parametrize(("kind", "column"), [("ages", "a"), ("weights", "c"), ("maturity", "d")])
def test_of_unknown_columns_the_one_with_the_right_shape_is_proposed(kind, column):
    """Numbers that peak at age 4, lengths, weights and maturity."""
    numbers = [20, 300, 900, 1400, 800, 200, 30]
    lines = [(2020, age, n, 20 + 6 * age, 9 * age**2, min(age / 5, 1)) for age, n in enumerate(numbers, 1)]
    assert asked(kind, csv("year,age,a,b,c,d", lines)).options.columns == ((column, "value"),)
