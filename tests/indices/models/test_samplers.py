"""The growth-rate and level models."""

import numpy as np
import pytest
from scipy import stats

from fishidx_core import indices
from fishidx_core.data import from_frame
from fishidx_core.indices import Priors, Settings
from fishidx_core.indices.models.bayesian import less_sampling_error, median_variances
from fishidx_core.indices.models.growth_rate import _log_share_inside, modelled_changes, truncated_normal
from fishidx_core.indices.refits import centre
from testbed import reference, simulated
from tests.indices.helpers import quick, series_from, values_of


@reference.needed
@pytest.mark.parametrize("method", ["growth-rate", "level"])
def test_swordfish_matches_jags_and_the_stand_in_matches_the_sampler(method):
    analysis = indices.analyse(*reference.swordfish(), Settings(method).as_published())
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


def test_a_survey_run_every_second_year(table):
    values = values_of(table)
    values[1, ::2] = np.nan
    level, growth = (
        indices.analyse(simulated.index_frame(values), None, quick(method)) for method in ("level", "growth-rate")
    )
    assert "I1" in level.trend.series.names
    assert "I1" not in growth.trend.series.names
    assert "I1 never runs in consecutive years" in growth.findings.notes[1]


def test_a_log_change_has_the_variance_that_lognormal_errors_give_it():
    cvs = np.array([0.2, 0.8, 0.4])
    errors = stats.lognorm(np.sqrt(np.log(1 + cvs**2)))
    assert errors.std() / errors.mean() == pytest.approx(cvs)
    wanted = np.diff(np.log(errors.rvs((50_000, 3), random_state=1))).var(axis=0)
    _, variances, _ = modelled_changes(series_from(np.ones((2, 3)), cvs), Settings("growth-rate", errors="lognormal"))
    assert variances[0] == pytest.approx(wanted, rel=0.03)


def test_a_value_less_its_sampling_error_is_the_mean_by_precision_of_it_and_what_is_expected():
    found = less_sampling_error(np.array([[2.0]]), np.array([[0.09]]), np.array([[0.6]]), lambda draw: np.array([1.0]))
    assert found.item() == pytest.approx(np.average([2, 1], weights=[1 / 0.09, 1 / 0.6**2]))


def test_the_share_of_a_normal_between_two_bounds_holds_in_far_tails():
    means = np.array([-9.0, 1, 12])
    wanted = stats.norm.logpdf(1, means) - stats.truncnorm.logpdf(1, 0.9 - means, 1.1 - means, means)
    assert _log_share_inside(means, np.ones(3), 0.9, 1.1) == pytest.approx(wanted)


def test_the_stand_in_finds_the_scale_of_t_errors():
    misses = 0.5 * np.random.default_rng(1).standard_t(4, (1, 3000))
    found = median_variances(misses, np.full(misses.shape, 0.3**2), np.zeros_like, 1, t_errors=True)
    assert np.log(found.item()) / 2 == pytest.approx(np.log(0.4), abs=0.13)  # Half a step of its grid.


def test_with_wild_values_the_level_models_stand_in_is_near_its_sampler():
    random = np.random.default_rng(1)
    logs = random.normal(0, 0.5, 12) + random.normal(0, 0.15, (4, 12))
    logs[0, 3], logs[1, 8] = logs[0, 3] + 2, logs[1, 8] - 2
    analysis = indices.analyse(simulated.index_frame(np.exp(logs), cv=0.1), None, Settings("level", errors="t"))
    quickly = np.log(centre(analysis.series, analysis.used).estimate / analysis.trend.estimate)
    assert (np.abs(quickly) < analysis.trend.log_draws.std(axis=0)).all()


def test_indices_that_agree_exactly_have_no_sampling_error_to_remove():
    values = np.outer(np.ones(3), np.exp(np.linspace(-1, 1, 12)))
    values[0, 6:], values[1, :6] = np.nan, np.nan
    frame = simulated.index_frame(values).frame
    table = from_frame("indices", frame.assign(cv=np.resize([0.02, 0.15], len(frame))))
    changes = indices.analyse(table, None, Settings("level")).trend.chains.latent_changes
    np.testing.assert_allclose(changes["latent"], changes["observed"], rtol=0.03)
