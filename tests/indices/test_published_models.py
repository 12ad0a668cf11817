"""The multiplicative, growth-rate and level models."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishidx_core import InputError, indices
from fishidx_core.data import from_frame, read_contents
from fishidx_core.indices import Priors, Settings
from fishidx_core.indices.fitting import centre
from fishidx_core.indices.growth_rate import truncated_normal
from fishidx_core.indices.multiplicative import fit_multiplicative
from fishidx_core.indices.series import Disconnected
from testbed import reference, simulated
from tests.indices.helpers import series_from

NAN = np.nan
METHODS = "multiplicative", "growth-rate", "level"


@pytest.fixture(scope="module")
def table():
    return simulated.indices(np.random.default_rng(1))[0]


def values_of(table):
    return table.frame.pivot(index="index", columns="year", values="value").to_numpy(copy=True)


def quick(method, **settings):
    return Settings(method, draws=160, **settings)


@reference.needed
def test_plaice_year_classes_match_r():
    sizes, variability = reference.expected("plaice_year_class_sizes"), reference.expected("plaice_index_variability")
    weighted, unweighted, robust = (
        indices.analyse(reference.plaice("indices"), None, settings)
        for settings in (Settings("multiplicative"), Settings(weighted=False), Settings(kappa=1))
    )
    np.testing.assert_allclose(
        weighted.combined[["year", "estimate"]], sizes[["year_class", "weighted_kappa2"]], rtol=1e-5
    )
    np.testing.assert_allclose(unweighted.combined["estimate"], sizes["unweighted"], rtol=1e-5)
    assert weighted.series.names == variability["index"].tolist()
    np.testing.assert_allclose(weighted.trend.trust["after_floor"], variability["variability_kappa2"], rtol=1e-5)
    np.testing.assert_allclose(robust.trend.trust["after_floor"], variability["variability_kappa1"], rtol=1e-5)
    assert fit_multiplicative(robust.series, robust.settings).objective == pytest.approx(332.573972, rel=1e-7)


@reference.needed
@pytest.mark.parametrize("method", ["growth-rate", "level"])
def test_swordfish_matches_jags_and_the_stand_in_matches_the_sampler(method):
    analysis = indices.analyse(*reference.swordfish(), Settings(method))
    wanted = reference.expected(f"swordfish_{method.replace('-', '_')}")
    trend = analysis.trend
    ours = {
        "index": analysis.combined.set_index("year")["estimate"],
        "lambda": trend.growth_rates.set_index("year")["median"],
        "process_sd": trend.trust.set_index("index")["process_SD"],
    }
    for row in wanted.itertuples():
        found = ours[row.quantity].rename(str)[row.of]
        relative = (method, row.quantity) == ("growth-rate", "index")
        assert found == pytest.approx(row.median, abs=0.15 * (row.median if relative else row.sd)), row
    assert analysis.convergence_warning == ""
    quickly = np.log(centre(analysis.series, analysis.used).estimate / trend.estimate)
    assert (np.abs(quickly) <= {"level": 0.6, "growth-rate": 0.25}[method] * trend.log_draws.std(axis=0)).all()


@pytest.mark.parametrize("kappa", [1, 1.1, 1.5, 2])
def test_no_general_optimiser_lowers_the_objective(table, kappa):
    fit = fit_multiplicative(series_from(values_of(table)[:, :7]), Settings(kappa=kappa))

    def objective(effects):
        return replace(fit, log_sizes=effects[5:], log_calibrations=effects[:5]).objective

    for start in (np.zeros(12), np.r_[fit.log_calibrations, fit.log_sizes]):
        assert fit.objective <= optimize.minimize(objective, start).fun * (1 + 1e-7)
    assert fit.log_sizes.mean() == pytest.approx(0, abs=1e-12)


def test_the_floor_raises_the_steadiest_third(table):
    on, off = (
        indices.analyse(table, None, Settings("multiplicative", floor=floor)).trend.trust for floor in (True, False)
    )
    np.testing.assert_allclose(on["after_floor"], on["variability"].clip(lower=on["variability"].nsmallest(2).max()))
    np.testing.assert_allclose(off["after_floor"], off["variability"])


@pytest.mark.parametrize("method", [*METHODS, "random-walk"])
def test_multiplying_an_index_by_1000_changes_nothing(table, method):
    scaled = simulated.index_frame(values_of(table) * [[1], [1000], [1], [1], [1]], cv=0.1)
    first, second = (indices.analyse(one, None, quick(method)).combined for one in (table, scaled))
    pd.testing.assert_frame_equal(first, second, rtol=1e-6)


@pytest.mark.parametrize("method", [*METHODS, "random-walk"])
def test_a_noisy_index_loses_weight(table, method):
    weights = indices.analyse(table, None, quick(method)).trend.trust["share_of_weight"]
    assert weights.idxmin() == 4
    assert weights[4] < 0.06


def test_the_weighted_trend_beats_the_unweighted():
    wins = 0
    for seed in range(20):
        table, truth = simulated.indices(np.random.default_rng(seed))
        series = series_from(values_of(table))
        weighted, unweighted = (
            (fit_multiplicative(series, Settings(weighted=on)).log_sizes - truth).std() for on in (True, False)
        )
        wins += weighted < unweighted
    assert wins >= 19


def test_the_unweighted_variability_ignores_kappa(table):
    one, two = (indices.analyse(table, None, Settings("multiplicative", weighted=False, kappa=k)).trend for k in (1, 2))
    pd.testing.assert_frame_equal(one.trust, two.trust)
    np.testing.assert_allclose(one.trust["variability"], (one.residuals**2).sum(axis=1) / 24)


def test_the_lognormal_growth_rate_posterior_matches_quadrature():
    values = np.array([[1.0, 1.6, 0.7, 1.2, 0.8], [2.5, 3.1, 1.9, 1.8, 2.4]])
    changes, sampling = np.diff(np.log(values)), 2 * np.log1p(0.1**2)
    precisions = np.exp(np.stack(np.meshgrid(*[np.linspace(-8, 8, 161)] * 2), axis=-1).reshape(-1, 2))
    variances = 1 / precisions + sampling
    # With a flat prior on each rate, only the difference between the two indices tells of their variances.
    mass = stats.norm.pdf(changes[0] - changes[1], scale=variances.sum(axis=1, keepdims=True) ** 0.5).prod(axis=1)
    mass *= (stats.gamma.pdf(precisions, 0.01, scale=100) * precisions).prod(axis=1)
    shares = np.average(variances[:, ::-1] / variances.sum(axis=1, keepdims=True), axis=0, weights=mass)
    trend = indices.analyse(
        simulated.index_frame(values, cv=0.1), None, Settings("growth-rate", errors="lognormal")
    ).trend
    np.testing.assert_allclose(np.diff(trend.log_draws).mean(axis=0), shares @ changes, atol=0.02)


@pytest.mark.parametrize("method", ["level", "random-walk"])
def test_t_errors_resist_a_freak_value(method):
    values = values_of(simulated.indices(np.random.default_rng(5), [0.15] * 4, years=12)[0])
    freak = values * np.where(np.arange(12) == 6, [[20], [1], [1], [1]], 1)

    def moved(errors):
        settings = quick(method, errors=errors, extra_variance="shared")
        before, after = (indices.analyse(simulated.index_frame(own, cv=0.1), None, settings) for own in (values, freak))
        return np.abs(np.log(after.trend.estimate / before.trend.estimate)).max()

    assert moved("t") < min(0.1, moved("lognormal"))


def test_errors_that_a_method_lacks_are_refused(table):
    with pytest.raises(InputError, match="set κ to 1"):
        indices.analyse(table, None, Settings("multiplicative", errors="t"))
    with pytest.raises(InputError, match="takes lognormal and t errors, not normal"):
        indices.analyse(table, None, Settings("level", errors="normal"))


def test_the_level_posterior_matches_quadrature():
    values = np.array([[1.0, 1.6, 0.7, 1.2], [2.5, 3.1, 1.9, 1.8]])
    logs = np.log(values / values.mean(axis=1, keepdims=True)).ravel()
    shared = np.kron(np.ones((2, 2)), np.eye(4)) + np.kron(np.eye(2), np.ones((4, 4)))
    grid = np.stack(np.meshgrid(*[np.arange(0.01, 1, 0.02)] * 2), axis=-1).reshape(-1, 2)
    covariances = shared + (np.repeat(grid**2, 4, axis=1) + np.log(1.04))[:, None] * np.eye(8)
    mass = np.exp(-np.linalg.inv(covariances) @ logs @ logs / 2) / np.sqrt(np.linalg.det(covariances))
    settings = Settings("level", priors=Priors(most_process_sd=1))
    draws = indices.analyse(simulated.index_frame(values, cv=0.2), None, settings).trend.chains.draws
    np.testing.assert_allclose(draws[:, :, :2].mean(axis=(0, 1)), np.average(grid, axis=0, weights=mass), atol=0.015)


@pytest.mark.parametrize("mean", [1.0, -30.0, 50.0])
def test_truncated_normal_draws_even_in_far_tails(mean):
    draws = truncated_normal(np.full(4000, mean), np.ones(4000), 0.1, 10, np.random.default_rng(1))
    assert stats.kstest(draws, stats.truncnorm(0.1 - mean, 10 - mean, mean).cdf).pvalue > 0.001


def test_the_assumed_cv(table):
    plain = simulated.index_frame(values_of(table))
    assumed = indices.analyse(plain, None, quick("level", default_cv=0.1))
    assert "assume 0.1" in assumed.cv_note
    assert assumed.combined.equals(indices.analyse(table, None, quick("level")).combined)


def test_a_second_file_of_standard_errors(table):
    errors = from_frame("cvs", table.frame.assign(cv=0.1 * table.frame["value"]))
    analysis = indices.analyse(simulated.index_frame(values_of(table)), errors, quick("level", cv_file_holds="se"))
    np.testing.assert_allclose(analysis.series.cvs, 0.1)
    with pytest.raises(InputError, match="matches no index"):
        indices.analyse(table, read_contents("cvs", [("cv.csv", b"year,Other\n2000,0.1")]))


def test_zeros_and_a_one_value_index_are_left_out_with_notes(table):
    values = values_of(table)
    values[0, 3], values[4, 1:] = 0, NAN
    analysis = indices.analyse(simulated.index_frame(values))
    assert "I0 is zero in year 2003" in analysis.notes[0]
    assert "Left out I4" in analysis.notes[1]
    values[0, 3] = NAN
    assert analysis.combined.equals(indices.analyse(simulated.index_frame(values[:4])).combined)


def test_a_survey_run_every_second_year(table):
    values = values_of(table)
    values[1, ::2] = NAN
    level, growth = (
        indices.analyse(simulated.index_frame(values), None, quick(method)) for method in ("level", "growth-rate")
    )
    assert "I1" in level.trend.series.names
    assert "I1" not in growth.trend.series.names
    assert "I1 never runs in consecutive years" in growth.notes[0]


def test_a_year_with_no_data_gets_no_estimate_and_is_never_chained_through(table):
    values = values_of(table)
    values[:, 10] = NAN
    gapped = simulated.index_frame(values)
    for method in ("level", "multiplicative"):
        analysis = indices.analyse(gapped, None, quick(method))
        assert 2010 not in analysis.combined["year"].tolist()
        assert "year 2010" in analysis.notes[0]
    with pytest.raises(InputError, match=r"2009 to 2011.*level model"):
        indices.analyse(gapped, None, quick("growth-rate"))


@pytest.mark.parametrize("method", METHODS)
def test_indices_that_never_overlap_are_named(table, method):
    values = values_of(table)
    values[:2, 12:], values[2:, :12] = NAN, NAN
    with pytest.raises(Disconnected, match=r"I0 and I1 \(2000–2011\); I2, I3 and I4 \(2012–2024\)"):
        indices.analyse(simulated.index_frame(values), None, quick(method))


def test_leaving_one_out_is_switching_it_off(table):
    without = indices.leave_one_out(indices.analyse(table, None, Settings("multiplicative")))[0]["Without I4"]
    np.testing.assert_allclose(
        without, indices.analyse(table, None, Settings("multiplicative", ("I4",))).trend.estimate
    )


def test_aicc_is_only_for_the_likelihood_fits(table):
    analysis = indices.analyse(table, None, Settings("multiplicative", weighted=False))
    comparison = indices.compare_methods(analysis)
    assert comparison["AICc"][:5].notna().tolist() == [True, True, False, False, False]
    assert (comparison["AICc"].notna() | (comparison["note"] != "")).all()
    assert comparison["rmse"].notna().all()
    residuals = analysis.trend.residuals
    nll = -stats.norm.logpdf(residuals, scale=residuals.std()).sum()
    assert comparison["AICc"][0] == pytest.approx(2 * nll + 2 * 30 * 125 / (125 - 31))
    assert comparison["delta"][1] < comparison["delta"][0]


def test_the_newest_year_class_is_pulled_towards_history():
    random = np.random.default_rng(4)
    logs = np.append(random.normal(0, 0.5, 250), 1.0)
    values = np.exp(logs + random.normal(0, [[0.5], *[[0.05]] * 9], (10, 251)))
    values[0, -1], values[1:, -1] = np.exp(1.0), NAN
    analysis = indices.analyse(simulated.index_frame(values, 1770))
    history, alone, both = np.log(indices.newest_year_class(analysis.series, analysis.settings).table["median"])
    # Two normal distributions of equal spread meet halfway.
    assert (history, alone, both) == pytest.approx((0, 1, 0.5), abs=0.12)
