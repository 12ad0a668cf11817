import io
import math

import pandas as pd

from fishidx_core.cli import main
from fishidx_core.data import read_file
from tests.weights.helpers import CASES


def test_the_command_gives_the_blend_and_switches_errors(capsys):
    assert main(["weights", str(CASES / "12a_weights_gap.csv"), "--errors", "normal", "--headline-age", "3"]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed.out)).set_index(["model", "age"])
    weight, lower, upper = table.loc[("blend", 3), ["weight", "lower", "upper"]]
    assert math.isclose(weight - lower, upper - weight, rel_tol=1e-6)
    assert f"aged 3 should weigh about {weight:.3f}" in printed.err
    assert "model8_no_survey" not in table.index


def test_the_answer_is_for_the_rule_and_the_unit_that_are_named(capsys):
    options = ["--model", "last_year", "--unit", "kg", "--without", "past_size", "--headline-age", "3"]
    assert main(["weights", str(CASES / "12a_weights_gap.csv"), *options]) == 0
    printed = capsys.readouterr()
    last_year = read_file("weights", CASES / "12a_weights_gap.csv").frame.query("age == 3")["weight"].iloc[-1]
    assert f"about {last_year:.3f} kg" in printed.err
    assert "cohort_increment" not in printed.out
