import io

import numpy as np
import pandas as pd
import pytest

from fishidx_core.cli import main
from testbed.reference import ROOT, expected, needed
from tests.what_if.stocks import LIFE

RATES = ["--fishing-mortality", "0.5", "--natural-mortality", "0.2"]
PLAIN = "age,weight,selectivity,maturity\n1,0.2,0.1,0\n2,0.7,0.6,0.5\n3,1.5,1,1\n"


@pytest.fixture
def command(capsys, tmp_path):
    def run(life, *flags):
        if isinstance(life, str):
            (tmp_path / "life.csv").write_text(life, encoding="utf-8")
            life = tmp_path / "life.csv"
        code = main(["what-if", str(life), *RATES, *flags])
        printed = capsys.readouterr()
        return code, pd.read_csv(io.StringIO(printed.out)) if printed.out else None, printed.err

    return run


@needed
def test_the_path(command):
    _, table, said = command(LIFE, "--plus-group", "--effort", "0.6", "--years", "10")
    assert table.columns[:3].tolist() == ["year", "catch", "spawners"]
    np.testing.assert_allclose(table.iloc[:, :3], expected("what_if_effort"), rtol=1e-6)
    assert "not catch advice" in said


@needed
def test_per_recruit(command):
    found = command(LIFE, "--per-recruit", "--spawning-time", "0.25")[1]
    assert found.columns.tolist() == ["F", "yield", "spawners", "SPR", "F40", "F30", "F01", "Fmax"]
    chosen = "M == 0.2 and not plus_group and spawning_time == 0.25"
    wanted = expected("per_recruit").query(f"{chosen} and F == 0.5").merge(expected("per_recruit_points"))
    np.testing.assert_allclose(found, wanted[found.columns], atol=0.001)


@pytest.mark.parametrize(
    "text",
    [
        "Age;Weight (kg);Selectivity;Maturity\n3+;1,5;1;1\n2;0,7;0,6;0,5\n1;0,2;0,1;0\n",
        "# From the working group\nmat sel wt_kg age length\n0 0.1 0.2 1 20\n0.5 0.6 0.7 2 31\n1 1 1.5 3+ 40\n",
    ],
)
def test_other_ways_of_writing_the_file(command, text):
    pd.testing.assert_frame_equal(command(text, "--delay", "1")[1], command(PLAIN, "--delay", "1", "--plus-group")[1])


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (PLAIN.replace("maturity", "length"), [], "with no maturity"),
        (PLAIN.replace("0.7", "heavy"), [], "Row 3, column 2 (“weight”): expected a number, found “heavy”"),
        (PLAIN.replace("0.7", ""), [], "found nothing"),
        (PLAIN.replace("0.5\n", "50%\n"), [], "expected a share from 0 to 1"),
        (PLAIN.replace("0.5\n", "50\n"), [], "divide them by 100"),
        (PLAIN.replace("\n3,", "\n2,"), [], "2 follows 2"),
        (PLAIN.replace("\n2,", "\n2+,"), [], "Only the oldest"),
        ("", [], "empty"),
        (PLAIN, ["--effort", "80"], "A fifth less fishing is 0.8"),
        (PLAIN, ["--years", "0"], "years ahead"),
        (PLAIN, ["--delay", "nan"], "delay must lie"),
    ],
)
def test_bad_input_gets_a_message(command, text, flags, message):
    code, table, said = command(text, *flags)
    assert (code, table) == (2, None)
    assert message in said


def test_a_column_of_m_is_used(command):
    life = ROOT / "tests" / "cases" / "44_life_file_with_m.csv"
    found = command(life, "--per-recruit", "--plus-group", "--fishing-mortality", "0.4")[1]
    np.testing.assert_allclose(found[["yield", "F40", "Fmax"]], [[0.203, 0.210, 0.529]], atol=0.0006)


@pytest.mark.parametrize("headers", ["CWt,Sel,Mat,SWt", "WeCa,Sel,Mat,WeSt"])
def test_stock_weights_are_for_the_spawners_alone(command, headers):
    halved = f"Age,{headers}\n1,0.2,0.1,0,0.1\n2,0.7,0.6,0.5,0.35\n3,1.5,1,1,0.75\n"
    ratios = command(halved, "--per-recruit")[1] / command(PLAIN, "--per-recruit")[1]
    np.testing.assert_allclose(ratios[["yield", "spawners"]], [[1, 0.5]])
