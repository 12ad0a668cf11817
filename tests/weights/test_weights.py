from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from fishidx_core import InputError, weights
from fishidx_core.data import from_frame, sample, with_plus_group
from fishidx_core.weights import MODEL_5, MODEL_8, Regression, Settings
from fishidx_core.weights.present.findings import findings
from fishidx_core.weights.validation.scores import year_effect_test
from testbed import reference, simulated

EVERY_RULE = (
    *weights.DEFAULT_RULES,
    *(Regression(errors, *terms) for errors in ("normal", "lognormal") for terms in product([True, False], repeat=4)),
)
# Magnusson (2012), Table 1: ages 3 to 14 in 2012.
PAPER_WEIGHTS = [1291, 1629, 2390, 3298, 4623, 5680, 6570, 6276, 6986, 7881, 9170, 10026]
PAPER_BIOMASS = [32393, 78357, 53959, 48650, 24338, 10943, 16196, 16229, 3609, 6548, 3898, 2068]


@pytest.fixture(scope="module")
def stock():
    return simulated.weights(np.random.default_rng(1))[:2]


def changed(table, where, factor):
    frame = table.frame
    return from_frame("weights", frame.assign(weight=frame["weight"] * np.where(frame.eval(where), factor, 1)))


@reference.needed
def test_haddock_matches_r():
    analysis = weights.analyse(*reference.haddock(), Settings(ages=(4, 9)))
    wanted = reference.expected("haddock_forecasts")
    found = {
        key: pd.concat([analysis.validation(key), analysis.forecast(key).query("age >= 4")])
        for key in ("model5", "model8")
    }
    np.testing.assert_allclose(found["model5"][["year", "age", "observed", "weight"]], wanted.iloc[:, :4], rtol=1e-5)
    np.testing.assert_allclose(found["model8"][["weight", "lower", "upper"]], wanted.iloc[:, 4:], rtol=1e-5)
    for row in reference.expected("haddock_models").itertuples(index=False):
        fit = analysis.runs[row.model].fit
        ours = [len(fit.response), *fit.coefficients["estimate"][1:3], analysis.comparison.loc[row.model, "AICc"]]
        assert ours == pytest.approx(list(row[1:]), rel=1e-5)


def test_saithe_three_year_means_match_the_paper():
    forecast = weights.analyse(sample("saithe_catch_weights")).forecast()
    outside = ~forecast["age"].between(4, 9)
    assert forecast["weight"][outside].round().tolist() == np.array(PAPER_WEIGHTS)[outside].tolist()
    assert forecast["made_by"][outside].str.startswith("Recent mean").all()


def test_saithe_biomass_matches_the_paper_given_its_weights():
    given = replace(simulated.weight_table(np.array([PAPER_WEIGHTS] * 3, float), first_year=2009), unit="g")
    analysis = weights.analyse(given, settings=Settings((weights.Baseline("last_year"),)))
    stock = weights.biomass(analysis, sample("saithe_numbers"), 4, "thousands")
    # The paper multiplied before it rounded the numbers to thousands and the products to tonnes.
    rounding = 0.5 * np.array(PAPER_WEIGHTS) / 1000 + 0.5
    assert (np.abs(stock.by_age["Last year"] - PAPER_BIOMASS) <= rounding).all()
    assert stock.totals["biomass"].item() == pytest.approx(sum(PAPER_BIOMASS[1:]), abs=rounding.sum())
    assert stock.unit == "tonnes"


def test_no_forecast_uses_its_own_years_catch_weight(stock):
    catch, survey = stock
    before, after = (
        weights.analyse(table, survey, Settings(EVERY_RULE)) for table in (catch, changed(catch, "year >= 2015", 1.3))
    )
    for key in before.runs:
        old, new = (
            analysis.validation(key).set_index("year")[["weight", "lower", "upper"]] for analysis in (before, after)
        )
        np.testing.assert_allclose(new.loc[:2015], old.loc[:2015])
        assert not np.allclose(new.loc[2016], old.loc[2016])


def test_a_built_rule_matches_statsmodels(stock):
    rule = Regression("lognormal", age_effects=True)
    analysis = weights.analyse(*stock, Settings((rule,)))
    series = analysis.series
    rows = series.long(cw=series.catch, last=series.cohort_last_year, sw=series.survey).query("age >= 4")
    theirs = smf.ols("np.log(cw) ~ np.log(last) + np.log(sw) + C(age)", rows.dropna()).fit()
    wanted = theirs.get_prediction(rows.query("year == 2025")).summary_frame()[["mean", "obs_ci_lower", "obs_ci_upper"]]
    np.testing.assert_allclose(analysis.forecast()[["weight", "lower", "upper"]][1:], np.exp(wanted))
    density = stats.lognorm.logpdf(
        rows.dropna()["cw"], np.sqrt(theirs.ssr / theirs.nobs), scale=np.exp(theirs.fittedvalues)
    )
    assert analysis.comparison["AICc"].item() == pytest.approx(
        -2 * density.sum() + 2 * 9 * theirs.nobs / (theirs.nobs - 10)
    )


def test_baselines_by_hand():
    catch = simulated.weight_table(np.array([[10.0, 20], [12, 25], [14, 23], [16, 27]]))
    forecasts = (
        weights.analyse(catch, settings=Settings(ages=(4, 4), recent_years=2))
        .forecasts.query("age == 4")
        .set_index("model")
    )
    assert forecasts["weight"][["last_year", "recent_mean", "cohort_increment"]].tolist() == [
        27,
        25,
        16 + (11 + 13) / 2,
    ]


def test_scores_by_hand(stock):
    analysis = weights.analyse(*stock)
    rows, plain = analysis.validation("model8"), analysis.validation("recent_mean")
    errors, relative = rows["weight"] - rows["observed"], rows["weight"] / rows["observed"] - 1
    wanted = {
        "bias": errors.mean(),
        "sd": errors.std(),
        "relative_rmse": (relative**2).mean() ** 0.5,
        "median_miss": relative.abs().median(),
        "worst_miss": relative[relative.abs().idxmax()],
        "skill": 1 - (relative**2).sum() / ((plain["weight"] / plain["observed"] - 1) ** 2).sum(),
        "intervals_held": rows["observed"].between(rows["lower"], rows["upper"]).mean(),
    }
    assert analysis.comparison.loc["model8", list(wanted)].tolist() == pytest.approx(list(wanted.values()))
    assert analysis.best.rule == MODEL_8


def test_aicc_is_on_the_same_rows_but_forecasts_use_all_of_their_own(stock):
    late_survey = from_frame("weights", stock[1].frame.query("year >= 2010"))
    both, alone = weights.analyse(stock[0], late_survey), weights.analyse(stock[0], None, Settings(years=(2010, 2024)))
    assert both.comparison.loc["model8_no_survey", "AICc"] == pytest.approx(
        alone.comparison.loc["model8_no_survey", "AICc"]
    )
    assert both.forecast("model8_no_survey").equals(weights.analyse(stock[0]).forecast("model8_no_survey"))


def test_model_5s_interval_allows_for_the_change_in_year_effect():
    catch, survey, _ = simulated.weights(np.random.default_rng(2), years=60, error=0.02, year_sd=0.04, normal=True)
    analysis = weights.analyse(catch, survey, Settings((MODEL_5,), validate_years=50))
    assert 0.9 < analysis.comparison["intervals_held"].item() < 0.99
    fit = analysis.best.fit
    effects = fit.year_effects
    first = effects[1:] @ effects[:-1] / (effects @ effects)
    correlations, p_value = year_effect_test(fit)
    assert (correlations["autocorrelation"][0], p_value) == pytest.approx(
        (first, stats.chi2.sf(len(effects) * first**2, 1))
    )


def test_without_survey_weights_the_other_rules_carry_on(stock):
    analysis = weights.analyse(stock[0])
    assert analysis.unavailable == dict.fromkeys(["model5", "model8"], "It needs survey weights.")
    assert analysis.forecast()["weight"].notna().all()


def test_a_zero_weight_is_missing_and_its_forecast_falls_back_visibly(stock):
    analysis = weights.analyse(stock[0], changed(stock[1], "year == 2025 and age == 6", 0))
    row = analysis.forecast("model8").set_index("age").loc[6]
    assert row["made_by"] == "Recent mean (no survey weight)"
    assert row["weight"] == pytest.approx(stock[0].frame.query("age == 6")["weight"][-3:].mean())
    found = findings(analysis, "model8")
    assert found.warnings[0].text == "At age 6 the recent mean stands in, because there is no survey weight."
    assert "1 survey weight of zero" in found.notes[-1]


def test_a_plus_group_is_not_a_cohort(stock):
    analysis = weights.analyse(with_plus_group(changed(stock[0], "age == 9", 2)), stock[1], Settings(ages=(4, 9)))
    assert analysis.forecast("model8")["made_by"].iloc[-1] == "Recent mean (plus group)"
    np.testing.assert_allclose(
        analysis.runs["model8"].fit.whole.beta,
        weights.analyse(*stock, Settings(ages=(4, 8))).runs["model8"].fit.whole.beta,
    )


def test_a_thousandfold_mismatch_is_caught_and_units_mend_it(stock):
    in_kilograms = changed(stock[1], "age > 0", 0.001)
    with pytest.raises(InputError, match="times smaller"):
        weights.analyse(stock[0], in_kilograms)
    mended = weights.analyse(stock[0], in_kilograms, Settings(unit="g", survey_unit="kg"))
    pd.testing.assert_frame_equal(mended.comparison, weights.analyse(*stock).comparison, atol=1e-6)
    assert "another unit" in findings(weights.analyse(changed(stock[0], "year == 2003", 0.001))).warnings[0].text


def test_the_retrospective_uses_forward_forecasts(stock):
    analysis = weights.analyse(*stock)
    numbers = from_frame("ages", stock[0].frame.assign(count=10.0))
    past = weights.biomass(analysis, numbers).retrospective.set_index("year")
    wanted = 10 * analysis.validation("model5").groupby("year")[["observed", "weight"]].sum()
    np.testing.assert_allclose(past[["Observed weights", "Model 5"]], wanted)
