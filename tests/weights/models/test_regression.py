import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from fishidx_core import weights
from fishidx_core.weights import MODEL_5, Regression, Settings
from testbed import reference, simulated
from tests.weights.helpers import changed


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
    coefficients = analysis.best.fit.coefficients
    np.testing.assert_allclose(coefficients[["estimate", "se"]].T, [theirs.params[order], theirs.bse[order]])


def test_model_5s_ranges_hold_when_the_year_effect_wanders():
    catch, survey, _ = simulated.weights(np.random.default_rng(2), years=60, error=0.02, year_sd=0.04, normal=True)
    analysis = weights.analyse(catch, survey, Settings((MODEL_5,), validate_years=50))
    assert 0.9 < analysis.comparison["intervals_held"].item() < 0.99
