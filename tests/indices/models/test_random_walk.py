"""The random walk."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishidx_core import InputError, indices
from fishidx_core.data import from_frame, read_file
from fishidx_core.indices import Settings
from fishidx_core.indices.models.random_walk import RandomWalk, centring, covariance_given_variances
from fishidx_core.indices.models.walk_search import Walk, WalkSearch, walks_for
from testbed import reference, simulated
from tests.indices.helpers import series_from


def swordfish(extra_variance=None, drift=None):
    return indices.analyse(*reference.swordfish(), Settings("random-walk", extra_variance=extra_variance, drift=drift))


@pytest.fixture(scope="module")
def gappy():
    values = np.exp(np.cumsum(np.random.default_rng(1).normal(0.05, 0.2, 14)))
    values = values * np.random.default_rng(2).lognormal([[0], [3], [-2]], [[0.15], [0.3], [0.5]], (3, 14))
    values[:, 6], values[1, :4], values[2, ::3] = np.nan, np.nan, np.nan
    return indices.analyse(simulated.index_frame(values, cv=0.1), None, Settings("random-walk"))


def sample_table(name):
    if name == "aleutian":
        return read_file("indices", reference.DATA / "aleutian_shortraker.csv"), None
    if name == "swordfish":
        return reference.swordfish()
    gulf = pd.read_csv(reference.DATA / "gulf_shortraker.csv")
    return from_frame("indices", gulf[gulf["area"] == name.removeprefix("gulf_")].drop(columns="area")), None


@reference.needed
def test_the_likelihoods_match_the_reference():
    for name, rows in reference.expected("walk_models").groupby("sample"):
        problem = indices.analyse(*sample_table(name), Settings("random-walk", extra_variance="none")).problem
        for row in rows.itertuples():
            fit = problem.fit(RandomWalk(row.extra_variance, row.drift))
            assert (fit.parameters, problem.series.present.sum()) == (row.K, row.n)
            assert (fit.nll, fit.aicc / 2) == pytest.approx((row.nll, row.AICc / 2), abs=0.001), row
            assert fit.centre.walk.variances[0] ** 0.5 == pytest.approx(row.process_sd, abs=0.001)
            assert fit.centre.walk.solution.drift == pytest.approx(np.nan_to_num(row.drift_per_year), abs=0.001)


@reference.needed
def test_one_index_matches_admb_and_keeps_its_units():
    ours = indices.analyse(*sample_table("aleutian"), Settings("random-walk").as_published()).combined.set_index("year")
    wanted = reference.expected("walk_aleutian_shortraker").set_index("year")[["estimate", "lower", "upper"]]
    np.testing.assert_allclose(np.log(ours.loc[wanted.index, wanted.columns]), np.log(wanted), atol=2e-4)


@reference.needed
@pytest.mark.parametrize("walk", [Walk("each", False), Walk("shared", True)])
def test_the_swordfish_trend_matches_the_reference(walk):
    analysis = swordfish(*walk)
    trend, each = (
        reference.expected(f"walk_swordfish_{name}").set_index(["extra_variance", "drift"]).sort_index().loc[walk]
        for name in ("trend", "indices")
    )
    path, centre, trend = analysis.trend.path, centring(analysis.trend.walk), trend.sort_values("year")
    np.testing.assert_allclose(path[["year", "log"]], trend[["year", "centred_log"]], atol=0.001, rtol=0)
    np.testing.assert_allclose(path["se"], trend["se"], rtol=0.02)
    given = np.diag(centre @ covariance_given_variances(analysis.trend.walk) @ centre.T) ** 0.5
    np.testing.assert_allclose(given, trend["se_given_variances"], rtol=0.02)
    trust = analysis.trend.trust.set_index("index").loc[each["index"]]
    np.testing.assert_allclose(np.log(trust["relative_catchability"]), each["log_q"], atol=0.001)
    np.testing.assert_allclose(trust["process_SD"], each["extra_sd"], atol=0.001)


@reference.needed
def test_swordfish_picks_the_best_by_aicc_and_is_near_jara():
    assert swordfish().trend.walk.walk == Walk("each", False)
    jara = reference.expected("walk_swordfish_jara")
    gaps = np.log(swordfish("shared", True).trend.estimate) - jara["centred_log_median"]
    assert (gaps.abs() < 0.3 * jara["sd"]).all()


@reference.needed
def test_swordfish_forecasts_match_the_reference():
    problem, wanted = swordfish("none", False).problem, reference.expected("walk_swordfish_forecasts")
    logs, lower, _ = np.log(problem.past_forecasts(RandomWalk("shared", False)).T * problem.cases["average"].to_numpy())
    ours = problem.cases.assign(predicted_log=logs, se=(logs - lower) / stats.norm.ppf(0.975))
    ours, wanted = (own.set_index(["index", "year"]).sort_index()[["predicted_log", "se"]] for own in (ours, wanted))
    pd.testing.assert_frame_equal(ours, wanted, atol=0.001, rtol=0)


def test_the_likelihood_is_that_of_the_differences_from_the_first_value(gappy):
    for fit in map(WalkSearch(gappy.series).fit, walks_for(Settings())):
        index, year = np.nonzero(fit.grid.present)
        misses = fit.grid.logs[index, year] - fit.solution.offsets[index] - fit.solution.drift * year
        covariance = fit.variances[0] * np.minimum.outer(year, year) + np.diag(fit.noise[index, year])
        less_first = np.eye(len(year))[1:] - np.eye(len(year))[0]
        density = stats.multivariate_normal.logpdf(less_first @ misses, cov=less_first @ covariance @ less_first.T)
        assert fit.nll == pytest.approx(-density, abs=1e-4)
        assert all(replace(fit, variances=fit.variances * scale).nll > fit.nll - 1e-6 for scale in (0.9, 1.1))


def test_the_t_likelihood_is_near_that_of_a_filter_on_a_grid(gappy):
    fit = WalkSearch(gappy.series).fit(Walk("shared", False), t_errors=True)
    levels, spacing = np.linspace(-3, 3, 301, retstep=True)
    step = stats.norm.pdf(levels[:, None] - levels, scale=fit.variances[0] ** 0.5) * spacing
    density = np.ones(len(levels))
    for year, present in enumerate(fit.grid.present.T):
        misses = (fit.grid.logs[:, year] - fit.solution.offsets)[present, None] - levels
        density = (step @ density) * stats.t.pdf(misses, 4, scale=fit.noise[present, year, None] ** 0.5).prod(axis=0)
    assert fit.nll == pytest.approx(-np.log(density.sum() * spacing), abs=0.3)


def test_under_t_errors_the_search_follows_the_true_slopes(gappy):
    fit = WalkSearch(gappy.series).fit(Walk("each", False), t_errors=True)
    at = np.array([0.03, 0.02, 0.05, 0.2])
    numeric = optimize.approx_fprime(at, lambda variances: replace(fit, variances=variances).solution.nll)
    assert replace(fit, variances=at).slopes() == pytest.approx(numeric, rel=1e-3)


def test_under_t_errors_the_weights_average_one_when_the_errors_are_t():
    """A t is a normal whose precision is a gamma of mean 1, and each weight estimates that precision."""
    random = np.random.default_rng(1)
    logs = np.cumsum(random.normal(0, 0.3, 200)) + 0.3 * random.standard_t(4, (3, 200))
    fit = WalkSearch(series_from(np.exp(logs), cv=0.01)).fit(Walk("shared", False), t_errors=True)
    assert fit.credence.mean() == pytest.approx(1, abs=0.02)
    assert fit.noise[fit.grid.present].mean() ** 0.5 == pytest.approx(0.3, rel=0.1)


def test_gaps_are_filled_and_two_years_are_forecast(gappy):
    table = gappy.combined.set_index("year")
    assert table.index.tolist() == list(range(2000, 2016))
    assert table["basis"][[2005, 2006, 2014, 2015]].tolist() == ["data", "gap filled", "forecast", "forecast"]
    assert table["estimate"][2006] == pytest.approx(np.sqrt(table["estimate"][2005] * table["estimate"][2007]))
    assert table["cv"][2013] < table["cv"][2014] < table["cv"][2015]
    assert gappy.headline.years == (2011, 2013)


def test_by_default_the_table_has_no_forecasts_and_each_index_has_its_process_error(gappy):
    analysis = indices.analyse(gappy.table, None, Settings(extra_variance="each"))
    assert analysis.combined["year"].iloc[-1] == 2013
    trust = analysis.trend.trust
    assert trust["process_SD"].between(trust["lower"], trust["upper"]).all()
    assert trust["variability"].idxmax() == trust["process_SD"].idxmax()


def test_a_walk_with_no_steps_still_has_a_range():
    values = np.outer([1, 3], 1 + 0.05 * (-1) ** np.arange(12))
    analysis = indices.analyse(simulated.index_frame(values, cv=0.3), None, Settings("random-walk"))
    assert analysis.headline.estimate == pytest.approx(1, abs=1e-4)
    assert analysis.headline.lower < 0.9
    assert "no change beyond their noise" in analysis.findings.warnings[0].text


def test_indices_that_never_overlap_are_fitted_with_a_warning():
    values = np.random.default_rng(1).lognormal(0, 0.2, (2, 16)) * np.linspace(1, 3, 16)
    values[0, 8:], values[1, :8] = np.nan, np.nan
    (caution, *_) = indices.analyse(simulated.index_frame(values)).findings.warnings
    assert "I0 (2000–2007); I1 (2008–2015)" in caution.text
    assert caution.remedy.settings.left_out == ("I0",)


def test_too_few_values():
    with pytest.raises(InputError, match="at least 4 values above zero; there are 3"):
        indices.analyse(simulated.index_frame(np.array([[1.0, 2, 3]])))
    assert indices.analyse(simulated.index_frame(np.array([[1.0, 2], [3, 5]]))).method == "multiplicative"
