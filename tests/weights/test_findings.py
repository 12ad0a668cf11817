import io
import math

import numpy as np
import pandas as pd
import pytest

from fishidx_core import weights
from fishidx_core.cli import main
from fishidx_core.data import read_file
from fishidx_core.weights import Settings
from fishidx_core.weights.present.findings import findings
from testbed import simulated
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"


def warnings_of(analysis, key=None):
    return [caution.text for caution in findings(analysis, key).warnings]


def noisy(years=12):
    return np.array([1.0, 2, 3, 4]) * np.random.default_rng(0).lognormal(0, 0.05, (years, 4))


def test_the_headline_is_the_forecast_at_the_middle_age(analysis):
    row, headline = analysis.forecast().set_index("age").loc[6], analysis.headline
    assert [headline.estimate, headline.lower, headline.upper] == row[["weight", "lower", "upper"]].tolist()
    assert headline.years == (2025, 2025)
    assert "aged 6 should weigh about {weight:.0f}, probably between {lower:.0f} and".format(**row) in headline.sentence
    assert findings(analysis).answer == headline.sentence


def test_the_typical_miss_is_the_median(analysis):
    rows = analysis.validation()
    assert f"missed by {(rows['weight'] / rows['observed'] - 1).abs().median():.1%}" in findings(analysis).aside


def test_an_age_without_recent_weights_has_no_forecast():
    analysis = weights.analyse(read_file("weights", CASES / "12a_weights_gap.csv"), None, Settings(headline_age=8))
    assert warnings_of(analysis) == ["There is no forecast at age 8: it has no recent weights."]
    assert "aged 7" in analysis.headline.sentence


@pytest.mark.parametrize("years", [2, 15])
def test_constant_weights_get_no_range_and_a_warning(years):
    frame = read_file("weights", CASES / "12b_constant_weights.csv").frame
    analysis = weights.analyse(simulated.weight_table(frame["weight"].to_numpy().reshape(-1, 4)[:years], first_age=1))
    assert "about 0.900: the same as" in analysis.headline.sentence
    assert analysis.forecasts[["lower", "upper"]].isna().all(axis=None)
    np.testing.assert_allclose(analysis.forecasts.query("age == 3")["weight"], 0.9)
    (warning,) = warnings_of(analysis)
    assert "constants" in warning


def test_one_constant_age_leaves_the_others_their_ranges():
    values = noisy()
    values[:, 3] = 4
    analysis = weights.analyse(simulated.weight_table(values))
    assert analysis.forecast()["lower"].notna().tolist() == [True, True, True, False]
    assert "at age 6 are the same in every year" in warnings_of(analysis)[0]


def test_years_that_were_filled_in_are_noticed():
    values = noisy()
    values[-3:] = values[-4]
    assert "2008–2011 are all the same" in warnings_of(weights.analyse(simulated.weight_table(values)))[0]


def test_a_rule_that_clearly_loses_to_the_mean_or_cannot_be_used_says_so():
    rules = (*weights.DEFAULT_RULES, flat := weights.Regression(last_weight=False, survey_weight=False))
    analysis = weights.analyse(simulated.weight_table(noisy()), None, Settings(rules))
    assert "has forecast clearly better" in warnings_of(analysis, flat.key)[0]
    assert "It needs survey weights" in warnings_of(analysis, "model8")[0]


def test_the_command_gives_the_blend_and_switches_errors(capsys):
    assert main(["weights", str(CASES / "12a_weights_gap.csv"), "--errors", "normal", "--headline-age", "3"]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(io.StringIO(printed.out)).set_index(["model", "age"])
    weight, lower, upper = table.loc[("blend", 3), ["weight", "lower", "upper"]]
    assert math.isclose(weight - lower, upper - weight, rel_tol=1e-6)
    assert f"aged 3 should weigh about {weight:.3f}" in printed.err
    assert "model8_no_survey" not in table.index
