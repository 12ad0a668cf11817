"""fishidx combine"""

import io

import pandas as pd
import pytest

from fishidx_core.cli import main
from testbed.reference import ROOT
from tests.indices.helpers import CASES

SAMPLES = ROOT / "sample_data"


def combine(capsys, file, *options):
    assert main(["combine", str(file), *map(str, options)]) == 0
    printed = capsys.readouterr()
    return pd.read_csv(io.StringIO(printed.out)), printed.err


def test_a_chosen_walk_and_chosen_years(capsys):
    options = ["--method=random-walk", "--extra-variance=shared", "--drift=yes", "--compare", "2015", "2019-2020"]
    table, said = combine(capsys, CASES / "10b_single_index.csv", *options)
    assert table.columns[:4].tolist() == ["year", "estimate", "lower", "upper"]
    assert table["year"].iloc[-1] == 2022
    assert "In 2019–2020 the stock was about 50% larger than in 2015" in said
    assert "Random walk (shared extra variance, drift)" in said


@pytest.mark.parametrize(
    ("options", "warned"),
    [("", False), ("--errors normal", True), ("--as-published", True), ("--as-published --errors lognormal", False)],
)
def test_the_growth_rate_papers_form_must_be_asked_for(capsys, options, warned):
    _, said = combine(capsys, CASES / "10a_cpue.csv", "--method", "growth-rate", *options.split())
    assert ("drift down" in said) == warned


def test_weights_and_ages(capsys):
    options = "--weights", SAMPLES / "simulated_survey_weights.csv", "--ages", "3-8"
    _, said = combine(capsys, SAMPLES / "simulated_cpue.csv", *options)
    assert "the surveys' weight of fish" in said
    assert "Only ages 3–8 are used" in said


def test_the_table_of_models(capsys):
    table, _ = combine(capsys, CASES / "10b_single_index.csv", "--models")
    assert table["AICc"].notna().sum() == 4
