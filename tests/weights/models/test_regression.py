import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from fishidx_core import weights
from fishidx_core.weights import Regression, Settings
from fishidx_core.weights.models.regression import BY_AGE_AND_YEAR, EVERY_REGRESSION, MODEL_5
from testbed import reference, simulated
from tests.weights.helpers import analysed, changed, grown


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
        fit = analysis.fits[row.model]
        ours = [fit.observations, *fit.coefficients["estimate"][1:3], analysis.comparison.loc[row.model, "AICc"]]
        assert ours == pytest.approx(list(row[1:]), rel=1e-5)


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
    assert analysis.comparison.loc[rule.key, "AICc"] == pytest.approx(
        -2 * density.sum() + 2 * 9 * theirs.nobs / (theirs.nobs - 10)
    )


@pytest.mark.parametrize("last_fitted", [2024, 2022])
def test_model_5_matches_statsmodels_with_the_drift_of_its_year_effect_added(stock, last_fitted):
    catch = changed(stock[0], "year == 2010", 0)
    analysis = weights.analyse(catch, stock[1], Settings((MODEL_5,), years=(2000, last_fitted)))
    series = analysis.series
    rows = series.long(cw=series.catch, last=series.cohort_last_year, sw=series.survey).query("age >= 4")
    known = rows.dropna().query("year <= @last_fitted")
    theirs = smf.ols("cw ~ last + sw + C(year)", known).fit()
    ahead = theirs.get_prediction(rows.query("year == 2025").assign(year=last_fitted))
    effects, years = np.r_[0, theirs.params.filter(like="year")], known["year"].unique()
    drift = np.mean(np.diff(effects) ** 2 / np.diff(years)) * (2025 - last_fitted)
    variance = ahead.se_obs**2
    df = (variance + drift) ** 2 / (variance**2 / theirs.df_resid + drift**2 / (len(years) - 1))
    wanted = stats.t.interval(0.95, df, ahead.predicted_mean, np.sqrt(variance + drift))
    np.testing.assert_allclose(analysis.forecast()[["lower", "upper"]][1:].T, wanted)
    order = ["Intercept", "last", "sw", *theirs.params.filter(like="year").index]
    coefficients = analysis.best.coefficients
    np.testing.assert_allclose(coefficients[["estimate", "se"]].T, [theirs.params[order], theirs.bse[order]])


@pytest.mark.parametrize("rule", EVERY_REGRESSION[::3], ids=lambda rule: rule.key)
def test_past_forecasts_from_gappy_weights_match_a_fit_with_a_column_for_each_year(rule):
    random = np.random.default_rng(0)
    catch, survey = np.arange(1, 7) * random.lognormal(0, 0.1, (2, 25, 6))
    catch[:9, :2] = catch[12] = catch[random.random(catch.shape) < 0.2] = 0
    analysis = weights.analyse(*map(simulated.weight_table, (catch, survey)), Settings((rule,), ages=(3, 8)))
    series, logs = analysis.series, rule.errors == "lognormal"
    values = dict(cw=series.catch, last=series.cohort_last_year, sw=series.survey)
    rows = series.long(**{name: np.log(own) if logs else own for name, own in values.items()})
    rows = rows.dropna(subset=["cw", *rule.terms("last", "sw")])
    earlier, then = rows.query("year < 2020"), rows.query("year == 2020")
    theirs = smf.ols(" + ".join(["cw ~ 1", *rule.terms("last", "sw", "C(year)", "C(age)")]), earlier).fit()
    wanted = theirs.predict(then.assign(year=earlier["year"].max()))
    assert len(wanted) > 1
    np.testing.assert_allclose(analysis.fit.predict(then)[:, 0], np.exp(wanted) if logs else wanted)


def test_a_survey_that_repeats_another_predictor_is_refused():
    catch = grown(0)
    survey = np.pad(catch[:-1, :-1], ((1, 0), (1, 0)))
    assert "same information" in analysed(catch, survey).unavailable["model5"]


def test_age_effects_have_a_stated_limit():
    catch = simulated.weight_table(np.random.default_rng(0).lognormal(0, 0.1, (110, 100)))
    analysis = weights.analyse(catch, None, Settings((BY_AGE_AND_YEAR, weights.Baseline("last_year")), ages=(3, 102)))
    assert "at most 10,000 weights" in analysis.unavailable[BY_AGE_AND_YEAR.key]


def test_model_5s_ranges_hold_when_the_year_effect_wanders():
    catch, survey, _ = simulated.weights(np.random.default_rng(2), years=60, error=0.02, year_sd=0.04, normal=True)
    analysis = weights.analyse(catch, survey, Settings((MODEL_5,), validate_years=50))
    assert 0.9 < analysis.comparison.loc["model5", "intervals_held"] < 0.99
