import numpy as np
import pytest

from fishidx_core import weights
from fishidx_core.data import read_file
from fishidx_core.weights import BLEND, Baseline, Settings
from fishidx_core.weights.models import DEFAULT_RULES
from fishidx_core.weights.models.regression import MODEL_5, MODEL_8
from fishidx_core.weights.present.findings import findings
from testbed import simulated
from tests.weights.helpers import CASES, USUAL, analysed, grown, noisy, until


def warnings_of(analysis, key=None):
    return [caution.text for caution in analysis.under(key).findings.warnings]


def test_the_typical_miss_is_the_median(analysis):
    rows = analysis.validation()
    assert f"missed by {(rows['weight'] / rows['observed'] - 1).abs().median():.1%}" in findings(analysis).aside


def test_half_of_the_next_years_misses_are_smaller_than_the_typical_one(fisheries):
    smaller = []
    for analysis, coming in fisheries:
        typical = float(findings(analysis).aside.split("missed by ")[1].split("%")[0]) / 100
        misses = analysis.forecast().set_index("age")["weight"] / coming - 1
        smaller += list(misses[analysis.validation_ages].abs() < typical)
    assert np.mean(smaller) == pytest.approx(0.5, abs=0.12)


def test_ranges_are_called_too_narrow_if_misses_keep_growing_but_not_for_one_odd_year():
    def too_narrow(true):
        return any("too narrow" in text for text in warnings_of(analysed(true), "recent_mean"))

    assert too_narrow(USUAL * (grown(0, own_sd=0.002) / USUAL) ** 1.25 ** np.arange(26)[:, None])
    one_fat_year = grown(0, years=11)
    one_fat_year[-2] *= 1.5
    assert analysed(one_fat_year).comparison.loc["recent_mean", "intervals_held"] < 0.85
    assert not too_narrow(one_fat_year)


def test_the_blend_names_the_rules_that_it_really_has(analysis):
    rules = MODEL_5, MODEL_8, Baseline("recent_mean"), Baseline("last_year"), BLEND
    found = findings(weights.analyse(analysis.catch, until(analysis.survey, 2024), Settings(rules)))
    assert found.notes[0] == (
        "For 2025 the blend is of “Fish weigh their average of the last 3 years” "
        "and “Fish weigh the same as last year”."
    )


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
    rules = (*DEFAULT_RULES, flat := weights.Regression(last_weight=False, survey_weight=False))
    analysis = weights.analyse(simulated.weight_table(noisy()), None, Settings(rules))
    mean = noisy()[-3:, analysis.headline_position].mean()
    assert f"a simple rule, the 3-year mean, which gives {mean:.2f}." in analysis.under(flat.key).tested_findings.aside
    assert flat.caution
    assert "It needs survey weights" in warnings_of(analysis, "model8")[0]
