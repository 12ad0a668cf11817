from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Design, Settings
from fishidx_core.catch_curve.models.cases import case_key
from fishidx_core.catch_curve.models.curve import Curve, inner_bounds
from fishidx_core.data import sample
from testbed import reference
from tests.catch_curve.samples import counts


@reference.needed
def test_fits_match_r():
    analyse = cache(catch_curve.analyse)
    for row in reference.expected("catch_curve_fits").fillna({"anomalies": ""}).itertuples():
        design = Design(row.k, None, row.B, row.b0, tuple(map(int, row.anomalies.split())), row.min_proportion)
        analysis = analyse(reference.quillback(), Settings(row.year, design=design))
        fit = analysis.fits[case_key(row.case, row.distribution)]
        assert (analysis.data.plus_age, len(analysis.data.observed), len(fit.ranges)) == (
            row.A,
            row.groups,
            row.parameters,
        )
        assert fit.nll == pytest.approx(row.nll, abs=0.002)
        assert fit.z == pytest.approx(row.Z, abs=0.001)


def test_proportions_follow_the_formula_summed_over_every_age(analysis):
    z, beta, alpha, tau, first, second = theta = np.array([0.03, 0.3, 3.0, 1.5, 2.0, 5.0])
    age = np.arange(1, 201)
    selectivity = np.where(age < 8, 1 - (1 - beta) * (np.maximum(8 - age, 0) / 7) ** alpha, 1)
    bumps = 1 + first * np.exp(-0.5 * ((age - 4) / tau) ** 2) + second * np.exp(-0.5 * ((age - 8) / tau) ** 2)
    amounts = np.exp(-z * (age - 1)) * selectivity * bumps
    curve = Curve(analysis.data, 4)
    p, slopes = curve.with_slopes(theta[None])
    np.testing.assert_allclose(p[0], np.add.reduceat(amounts, analysis.data.first_ages - 1) / amounts.sum(), rtol=1e-9)
    numeric = optimize.approx_fprime(theta, lambda at: np.log(curve.proportions(at[None])[0]), 1e-8)
    np.testing.assert_allclose(slopes[0].T, numeric, atol=1e-4)


def test_likelihoods_are_scipys_with_all_constants(analysis):
    y, fish = analysis.data.observed, analysis.data.fish
    dirichlet, normal, multinomial = (
        analysis.fits[case_key(2, name)] for name in ("dirichlet", "logistic-normal", "multinomial")
    )
    assert dirichlet.nll == pytest.approx(-stats.dirichlet.logpdf(y, dirichlet.spread * dirichlet.predicted))
    assert multinomial.nll == pytest.approx(-stats.multinomial.logpmf(np.round(fish * y), fish, multinomial.predicted))
    p, covariance = normal.predicted, normal.spread**2 * (np.eye(len(y) - 1) + 1)
    ratios = stats.multivariate_normal.logpdf(np.log(y[:-1] / y[-1]), np.log(p[:-1] / p[-1]), covariance)
    assert normal.nll == pytest.approx(np.log(y).sum() - ratios)


def least_nll(fit, z=None):
    """By differential evolution, which shares nothing with our search."""
    box = [
        *zip(*inner_bounds(fit.curve), strict=True),
        *((max(low, 0.01), high) for low, high in fit.errors.spread_range.values()),
    ]
    box[0] = (z, z) if z else (0.01, 1.5)

    def nll(values):
        return fit.errors.nll(fit.curve.proportions(values.T[:, : len(fit.theta)]), values[-1])

    return optimize.differential_evolution(
        nll, box, rng=1, tol=1e-7, vectorized=True, updating="deferred", polish=False
    ).fun


def test_no_global_optimiser_finds_a_better_fit(analysis):
    for fit in analysis.cases.values():
        assert fit.nll <= least_nll(fit) + 1e-4, fit.name


def test_the_interval_ends_where_the_profile_crosses_its_limit(analysis):
    fit = analysis.fits["Case 4, multinomial"]
    for z in fit.z_interval:
        assert 2 * (least_nll(fit, z) - fit.nll) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.05)


def test_with_estimated_scatter_the_interval_ends_where_an_f_test_would(analysis):
    fit = analysis.fits["Case 4, Dirichlet"]
    values = len(analysis.data.observed) - 1
    df = values - len(fit.theta)
    for z in fit.z_interval:
        f_statistic = df * np.expm1(2 * (least_nll(fit, z) - fit.nll) / values)
        assert f_statistic == pytest.approx(stats.f.ppf(0.95, 1, df), rel=0.02)


@pytest.mark.parametrize(
    ("table", "design", "model", "reason"),
    [
        (counts([500, 200, 80, 40, 20]), Design(anomalies=(2,)), "Case 4, Dirichlet", "Too few age groups"),
        (sample("simulated_ages"), Design(anomalies=(90,)), "Case 3, Dirichlet", "age 90 is outside"),
        (sample("simulated_ages"), Design(anomalies=()), "Case 3, Dirichlet", "No strong year class"),
        (sample("simulated_ages"), Design(2, full_selection_age=5), "Case 2, Dirichlet", "full selection from 6"),
        (counts([0.5, 0.25, 0.12, 0.06, 0.04, 0.03]), Design(), "Case 1, multinomial", "needs counts"),
    ],
    ids=range(5),
)
def test_a_model_that_cannot_be_fitted_says_why_and_the_rest_carry_on(table, design, model, reason):
    comparison = catch_curve.analyse(table, Settings(design=design)).comparison
    assert reason in comparison.loc[model, "note"]
    assert np.isnan(comparison.loc[model, "Z"])
    assert comparison.loc["Case 1, Dirichlet", "Z"] > 0
