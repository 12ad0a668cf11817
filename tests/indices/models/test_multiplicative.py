"""The multiplicative model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from fishidx_core import indices
from fishidx_core.indices import Settings
from fishidx_core.indices.change import change_in, contrast
from fishidx_core.indices.models.multiplicative import Multiplicative, fit_multiplicative
from fishidx_core.indices.validation import Indices
from testbed import reference, simulated
from tests.indices.helpers import along_cohorts, series_from, surveys_at_age, values_of


def with_ranges(series, settings):
    problem = Indices(series, settings)
    return problem.fit(Multiplicative.selected(problem, settings)).trend()


@reference.needed
def test_plaice_year_classes_match_r():
    sizes, variability = reference.expected("plaice_year_class_sizes"), reference.expected("plaice_index_variability")
    weighted, unweighted, robust = (
        indices.analyse(reference.plaice("indices"), None, settings.as_published())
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


def test_the_range_allows_for_a_surveys_good_and_bad_years():
    random = np.random.default_rng(1)
    analysis = indices.analyse(surveys_at_age(np.zeros((2, 20, 3))), None, Settings("multiplicative"))
    cells, periods, changes = analysis.series.present, analysis.change.periods, []
    for _ in range(60):
        errors = random.normal(0, 0.4, (2, 20, 1)) + random.normal(0, 0.1, (2, 20, 3))
        logs = np.full(cells.shape, np.nan)
        logs[cells] = errors.transpose(0, 2, 1).ravel()
        changes.append(
            (series := replace(analysis.series, logs=logs), fit_multiplicative(series, Settings()).log_sizes)
        )
    true_spread = np.std([sizes @ contrast(series.years, periods) for series, sizes in changes])

    def spread(together):
        trends = (with_ranges(series, Settings(ages_err_together=together, shrunk=False)) for series, _ in changes[:4])
        return np.mean([np.log(change_in(trend, periods).draws).std() for trend in trends])

    assert spread(False) < 0.8 * true_spread
    assert spread(True) == pytest.approx(true_spread, rel=0.25)


def test_pulling_in_the_least_seen_year_classes_brings_them_nearer_the_truth():
    misses = {True: [], False: []}
    for seed in range(5):
        random = np.random.default_rng(seed)
        sizes = random.normal(0, 0.5, 22)
        table = surveys_at_age(along_cohorts(sizes, 20, 3) + random.normal(0, 0.6, (1, 20, 3)))
        for shrunk, own in misses.items():
            own.append((np.log(indices.analyse(table, None, Settings(shrunk=shrunk)).trend.estimate) - sizes).std())
    assert np.mean(misses[True]) < 0.9 * np.mean(misses[False])


def test_the_bootstrap_has_the_spread_of_a_mean_of_the_indices():
    errors = np.random.default_rng(1).normal(0, 0.3, (3, 200))
    trend = with_ranges(series_from(np.exp(errors)), Settings(weighted=False))
    assert trend.log_draws.std(axis=0).mean() == pytest.approx(0.3 / np.sqrt(3), rel=0.07)


def test_good_and_bad_years_add_nothing_to_the_spread_of_one_year_class():
    """It meets each year once, so its errors are as independent as ever."""
    random = np.random.default_rng(1)
    logs = random.normal(0, 0.3, (2, 40, 1)) + random.normal(0, 0.3, (2, 40, 3))
    series = indices.analyse(surveys_at_age(logs), None, Settings("multiplicative")).series
    apart, together = (
        with_ranges(series, Settings(ages_err_together=on, shrunk=False)).log_draws.std(axis=0).mean()
        for on in (False, True)
    )
    assert together == pytest.approx(apart, rel=0.07)
