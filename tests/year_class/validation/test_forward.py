"""Each recent year, predicted from those before it."""

import numpy as np
import pytest
from fishidx_core.year_class.validation.forward import baseline_errors

from fishidx_core import year_class
from fishidx_core.year_class import Settings
from tests.year_class.stocks import fished, fit_of, now, surveys


def test_the_baseline_fades_last_years_catch_by_earlier_years_alone():
    fit = fit_of(surveys(2), validate_years=2)
    logs = fit.data.rows.query("fleet == 'F1'").pivot(index="year", columns="age", values="log_cpue")
    usual = (logs[3].shift() - logs[4]).loc[:2011].mean()
    errors = fit.targets.rows.assign(error=baseline_errors(fit.targets)).set_index(["fleet", "year", "age"])
    assert errors.at[("F1", 2012, 4), "error"] == pytest.approx(logs.at[2011, 3] - usual - logs.at[2012, 4])


def test_a_state_space_prediction_is_the_forecast_of_the_shorter_series():
    stock = fished(years=10)
    cpue, catch = stock.cpue().frame, stock.catch().frame
    last, done = cpue["year"].max(), []
    settings = Settings((), validate_years=1, natural_mortality=stock.m, other_models=("S1", "S2"))
    whole = year_class.analyse(stock.cpue(), settings, done.append, stock.catch())
    shorter = now(cpue[cpue["year"] < last], catch[catch["year"] < last], natural_mortality=stock.m)
    for key, earlier in (("S1", shorter.surveys_fit), ("S2", shorter.catch_fit)):
        forecast = year_class.forecast(earlier).dropna(subset="cpue")
        np.testing.assert_allclose(year_class.predictions(whole.fits[key])["predicted"], forecast["cpue"])
    assert done == sorted(done)
    assert done[-1] == 1


def test_mspe_and_the_forecast_range_by_hand():
    """Three predictions of each value, after 11, 12 and 13 years. 3.182 is Student's t on 3 degrees of freedom."""
    fit = fit_of(surveys(2), validate_years=3)
    errors = year_class.predictions(fit).query("fleet == 'F1' and age == 4")["log_error"].to_numpy()
    mspe = np.average(errors**2, weights=[11, 12, 13])
    found = year_class.validation_by_age(fit).query("fleet == 'F1' and age == 4").iloc[0]
    assert [found["MSPE"], np.log(found["MPB"])] == pytest.approx([mspe, np.average(errors, weights=[11, 12, 13])])
    coming = year_class.forecast(fit).query("fleet == 'F1' and age == 4").iloc[0]
    assert np.log(coming["upper"] / coming["cpue"]) == pytest.approx(3.1824 * np.sqrt(mspe), rel=1e-4)
