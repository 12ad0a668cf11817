"""Student t and gamma errors, and censored zeros."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from fishidx_core import InputError, year_class
from fishidx_core.data import from_frame
from fishidx_core.year_class import Candidate, Settings
from tests.year_class.stocks import BEND, STEADY, fit_of, plateau_columns, surveys, with_zeros

KINDS = [("lognormal", "omit"), ("t", "omit"), ("gamma", "omit"), ("lognormal", "censor"), ("t", "censor")]


def z_of(fit):
    return year_class.coefficients(fit).set_index("coefficient").loc["Slope Z"]


def columns_of(fit):
    full_ages = dict(zip(fit.data.fleets, fit.basis.full_age, strict=True))
    return plateau_columns(fit.data.with_zeros, full_ages, [2000])


def test_gamma_errors_match_a_glm():
    fit = fit_of(surveys(1), errors="gamma")
    rows, variance = fit.data.rows, fit.scatter[2][fit.data.fleet_index]
    family = sm.families.Gamma(sm.families.links.Log())
    theirs = sm.GLM(rows["cpue"], columns_of(fit), family, var_weights=1 / variance).fit(scale=1.0)
    assert z_of(fit)[["estimate", "se"]].tolist() == pytest.approx(
        [theirs.params.iloc[0], theirs.bse.iloc[0]], rel=1e-4
    )

    def nll(part):
        return optimize.minimize_scalar(
            lambda shape: -stats.gamma.logpdf(part["cpue"], shape, scale=part["mean"] / shape).sum(), bounds=(1, 200)
        ).fun

    on_cpue = sum(nll(part) for _, part in rows.assign(mean=theirs.mu).groupby("fleet"))
    assert fit.nll == pytest.approx(on_cpue - rows["log_cpue"].sum(), abs=1e-3)


@pytest.mark.parametrize(("errors", "zeros"), [("t", "omit"), ("lognormal", "censor"), ("t", "censor")])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_likelihood_matches_an_independent_optimiser(errors, zeros, weighted):
    fit = fit_of(with_zeros(surveys(2, years=9, ages=6), 0.12), errors=errors, zeros=zeros, weighted=weighted)
    rows, columns = fit.data.with_zeros, columns_of(fit)
    assert (len(rows) > len(fit.data.rows)) == (zeros == "censor")
    zero, group = rows["cpue"].to_numpy() == 0, fit.data.positions(rows["fleet"]) * weighted
    logs = np.log(rows["cpue"].where(~zero, rows["fleet"].map(fit.data.rows.groupby("fleet")["cpue"].min() / 2)))
    law, logs, count = stats.t(4) if errors == "t" else stats.norm(), logs.to_numpy(), columns.shape[1]

    def row_nll(mean, log_scale):
        z = (logs - mean) / np.exp(log_scale)
        return np.where(zero, -law.logcdf(z), log_scale - law.logpdf(z))

    def nll(values, step=1e-7):
        mean, log_scale = columns @ values[:count], values[count:][group]
        here = row_nll(mean, log_scale)
        by_mean, by_scale = row_nll(mean + step, log_scale) - here, row_nll(mean, log_scale + step) - here
        return here.sum(), np.r_[by_mean @ columns, np.bincount(group, by_scale)] / step

    start = np.r_[np.linalg.lstsq(columns, logs)[0], [-1.0] * (1 + weighted)]
    theirs = optimize.minimize(nll, start, jac=True, options={"gtol": 1e-3})
    # The paper's fleet weights, which allow for degrees of freedom, lie a little off the maximum.
    assert -1e-4 < fit.nll - theirs.fun < (0.5 if weighted else 1e-4)
    assert z_of(fit)["estimate"] == pytest.approx(theirs.x[0], abs=0.01 if weighted else 1e-3)
    assert fit.parameters == len(start)


@pytest.mark.parametrize(("errors", "zeros"), KINDS)
@pytest.mark.parametrize("candidate", [BEND, Candidate("fleet", "fleet", "common", 1)])
def test_changing_the_future_leaves_past_forecasts_alone(errors, zeros, candidate):
    frame = with_zeros(surveys(3, years=11), 0.1)
    # These would move the peak age, the knots' slopes and the smallest catch rate.
    altered = frame.assign(cpue=frame["cpue"] * np.where(frame["year"] >= 2009, 6.0 ** (frame["age"] % 7 - 4), 1))
    before, after = (
        year_class.predictions(fit_of(table, candidate, 3, errors=errors, zeros=zeros)).set_index("year")["predicted"]
        for table in (frame, altered)
    )
    np.testing.assert_allclose(after[[2008, 2009]], before[[2008, 2009]], rtol=1e-5)
    assert not np.allclose(after[2010], before[2010], rtol=0.01)


@pytest.mark.parametrize(("errors", "zeros"), KINDS[1:])
def test_a_prediction_is_the_forecast_of_the_shorter_series(errors, zeros):
    frame = with_zeros(surveys(4, years=11), 0.1)
    past = year_class.predictions(fit_of(frame, BEND, 1, errors=errors, zeros=zeros))
    both = past.merge(year_class.forecast(fit_of(frame.query("year < 2010"), BEND, errors=errors, zeros=zeros)))
    assert len(both) == len(past) > 8
    np.testing.assert_allclose(both["predicted"], both["cpue"], rtol=1e-4)


def test_censoring_removes_most_of_the_bias_from_dropped_zeros():
    frames = [with_zeros(surveys(seed, errors=(0.5, 0.5), ages=10), 0.25) for seed in range(4)]
    omitted, censored = (
        np.mean([z_of(fit_of(frame, zeros=zeros))["estimate"] for frame in frames]) - 0.5
        for zeros in ("omit", "censor")
    )
    assert omitted < -0.05
    assert abs(censored) < abs(omitted) / 2


def test_t_errors_resist_a_bad_haul():
    frame = surveys(5, errors=(0.2,))
    spoilt = frame.assign(cpue=frame["cpue"] * np.where((frame["year"] == 2007) & (frame["age"] >= 7), 50, 1))
    lognormal, t = (
        abs(z_of(fit_of(spoilt, errors=errors))["estimate"] - z_of(fit_of(frame, errors=errors))["estimate"])
        for errors in ("lognormal", "t")
    )
    assert t < lognormal / 5


@pytest.mark.parametrize("truth", ["lognormal", "t", "gamma"])
def test_ranked_together_the_true_errors_win(truth):
    frame, random = surveys(6, errors=(0, 0), years=25, ages=10), np.random.default_rng(6)
    noise = {
        "lognormal": random.lognormal(0, 0.8, len(frame)),
        "t": np.exp(0.4 * random.standard_t(3, len(frame))),
        "gamma": random.gamma(1.5, 1, len(frame)),
    }[truth]
    settings = Settings((STEADY,), validate_years=0, lead="average")
    table = year_class.compare_errors(
        year_class.analyse(from_frame("cpue", frame.assign(cpue=frame["cpue"] * noise)), settings)
    )
    assert table["errors"][0] == truth
    assert table["akaike_weight"].sum() == pytest.approx(1)


def test_zeros_that_say_nothing_are_left_out_and_counted():
    frame = surveys(7)
    empty = (frame["fleet"] == "F1") & (frame["year"] == 2005) | (frame["year"] - frame["age"] == 1992)
    frame["cpue"] = frame["cpue"].mask(empty | (frame.index == 30), 0)
    data = fit_of(frame, zeros="censor").data
    assert (len(data.zeros), data.count) == (1, len(frame) - 10)
    assert all(words in " ".join(data.notes) for words in ("1 zero censored", "10 zeros left out"))


def test_zeros_are_censored_whichever_models_are_named():
    assert {one.zero_rule for one in (Settings(), Settings((STEADY,)), Settings(lead="average"))} == {"censor"}
    assert Settings().as_published().zero_rule == Settings(errors="gamma").zero_rule == "omit"


def test_without_zeros_censoring_changes_nothing():
    omit, censor = (fit_of(surveys(8), zeros=zeros) for zeros in ("omit", "censor"))
    pd.testing.assert_frame_equal(year_class.coefficients(omit), year_class.coefficients(censor))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (dict(errors="gamma", zeros="censor"), "only under lognormal or Student t"),
        (dict(errors="normal"), "lognormal, t, gamma"),
        (dict(allowance=float("nan")), "from 0 to 1"),
    ],
)
def test_settings_that_make_no_sense_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        fit_of(surveys(9), **settings)
