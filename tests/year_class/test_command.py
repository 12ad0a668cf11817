"""fishidx year-class"""

import io

import numpy as np
import pandas as pd
import pytest

from fishidx_core.cli import main
from tests.year_class.stocks import BEND, fished, fit_of, now, surveys, with_zeros


def test_the_command_takes_errors_and_zeros_and_names_the_remedys_flag(tmp_path, capsys):
    frame = with_zeros(surveys(4, errors=(0.3,)))
    frame.to_csv(path := tmp_path / "survey.csv", index=False)
    assert main(["year-class", str(path), "--validate-years", "0", "--zeros", "omit"]) == 0
    assert "Use --zeros censor." in capsys.readouterr().err
    assert main(["year-class", str(path), "--validate-years", "0", "--errors", "t", "--zeros", "censor"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="candidate")
    assert len(table) == 8 + 3 + 1
    assert table.at["P3", "AICc"] == pytest.approx(fit_of(frame, BEND, errors="t", zeros="censor").aicc)


@pytest.fixture
def files(tmp_path):
    stock = fished(years=8)
    for name, table in (("cpue", stock.cpue()), ("catch", stock.catch())):
        table.frame.drop(columns="plus_group", errors="ignore").to_csv(tmp_path / f"{name}.csv", index=False)
    return stock, ["year-class", str(tmp_path / "cpue.csv"), "--catch", str(tmp_path / "catch.csv")]


def test_z_by_year_with_the_catch_is_pythons(files, capsys):
    stock, command = files
    assert main([*command, "--natural-mortality", "0.3", "--by-year"]) == 0
    out, said = capsys.readouterr()
    wanted = now(stock.cpue().frame, stock.catch().frame, natural_mortality=0.3)
    assert out.startswith("year,Z,lower,upper\n")
    np.testing.assert_allclose(pd.read_csv(io.StringIO(out)), wanted.by_year(), rtol=1e-6)
    assert wanted.fishing.sentence in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "needs --natural-mortality"),
        ("--natural-mortality 0", "from 0.001 to 5"),
        ("--natural-mortality nan", "to 5"),
    ],
)
def test_the_catch_needs_a_sensible_m(files, capsys, flags, words):
    assert main([*files[1], *flags.split()]) == 2
    assert words in capsys.readouterr().err


def test_a_named_model_gives_the_answer_or_is_refused(tmp_path, capsys):
    surveys(4, errors=(0.3,)).to_csv(path := tmp_path / "survey.csv", index=False)
    command = ["year-class", str(path), "--validate-years", "0", "--by-year", "--model"]
    assert main([*command, "C5"]) == 0
    assert "under C5" in capsys.readouterr().err
    assert main([*command, "C9"]) == 0, "with one fleet, it is C5"
    assert "under C5" in capsys.readouterr().err
    assert main([*command, "S1", "--as-published"]) == 0
    assert "If the surveys alone show how many die, then in F0" in capsys.readouterr().err
