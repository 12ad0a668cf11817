from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishidx_core import InputError, catch_curve
from fishidx_core.catch_curve import Bounds, Design, Settings, models, views
from fishidx_core.catch_curve.curve import Curve
from fishidx_core.catch_curve.design import group_starts
from fishidx_core.catch_curve.findings import findings
from fishidx_core.catch_curve.fit import fit_model, model_name
from fishidx_core.catch_curve.grouping import group
from fishidx_core.catch_curve.sample import pick_sample
from fishidx_core.catch_curve.search import inner_bounds
from fishidx_core.data import from_frame, sample, with_plus_group
from testbed import reference, simulated
from tests.catch_curve.samples import counts


@pytest.fixture(scope="module")
def analysis():
    return catch_curve.analyse(sample("simulated_ages"), Settings(2016, design=Design(1, None, 200, 8, (4, 8), 0.01)))


@pytest.fixture(scope="module")
def quillback_2004():
    return catch_curve.analyse(reference.quillback(), reference.QUILLBACK_2004)


@reference.needed
def test_fits_match_r():
    analyse = cache(catch_curve.analyse)
    for row in reference.expected("catch_curve_fits").fillna({"anomalies": ""}).itertuples():
        design = Design(row.k, None, row.B, row.b0, tuple(map(int, row.anomalies.split())), row.min_proportion)
        analysis = analyse(reference.quillback(), Settings(row.year, design=design))
        fit = analysis.fits[model_name(row.case, row.distribution)]
        assert (analysis.data.plus_age, len(analysis.data.observed), len(fit.ranges)) == (
            row.A,
            row.groups,
            row.parameters,
        )
        assert fit.nll == pytest.approx(row.nll, abs=0.002)
        assert fit.z == pytest.approx(row.Z, abs=0.001)


@reference.needed
@pytest.mark.parametrize("distribution", ["dirichlet", "logistic-normal"])
def test_posterior_matches_jags(quillback_2004, distribution):
    fit = quillback_2004.fits[model_name(4, distribution)]
    posterior = catch_curve.posterior(fit)
    ours = posterior.table.set_axis(
        ["Z", "betak", "alpha", "tau", "rho[1]", "rho[2]", "n" if "n" in fit.ranges else "sigma"]
    )
    theirs = (
        reference.expected("catch_curve_posterior_2004_case4")
        .query("distribution == @distribution")
        .set_index("quantity")
    )
    assert ((ours["mean"] - theirs["mean"]).abs() < 0.15 * theirs["sd"].reindex(sorted(ours.index))).all()
    assert ((ours["sd"] / theirs["sd"] - 1).abs() < 0.15).all()
    assert posterior.warning == ""


@reference.needed
def test_classic_estimates_match_fsa():
    for row in reference.expected("catch_curve_classic").itertuples():
        table = catch_curve.classic_estimates(
            pick_sample(reference.quillback(), row.year), (row.first_age, row.last_age)
        )
        assert table.set_index("method").loc[row.method, ["Z", "se"]].tolist() == pytest.approx(
            [row.Z, row.se], abs=1e-5
        )


@reference.needed
def test_the_papers_conclusions(quillback_2004):
    analysis = quillback_2004
    wanted = reference.expected("catch_curve_fits").query("year == 2004")
    np.testing.assert_allclose(analysis.comparison[["AIC", "AICc"]], wanted[["AIC", "AICc"]], atol=0.004)
    assert models.verdict(analysis) == (
        "AICc picks Case 3, while AIC picks Case 4. Across the models, Z runs from 0.083 to 0.162."
    )
    assert analysis.headline.sampling == analysis.averaged_z[1:]
    change = catch_curve.compare_years(analysis, "Case 4, Dirichlet", (1986, "survey"))
    assert 1.5 < np.median(change.ratios) < 2.5
    assert change.probability_of_rise > 0.9
    assert "unfished in 1986" in change.assumption


@pytest.mark.parametrize("z", [1.2, 0.05])
def test_z_is_recovered_for_short_and_long_lived_fish(z):
    results = [catch_curve.analyse(simulated.ages(np.random.default_rng(seed), z)).averaged_z for seed in range(8)]
    estimates, lower, upper = np.transpose(results)
    assert estimates.mean() == pytest.approx(z, rel=0.05)
    assert ((lower < z) & (z < upper)).sum() >= 7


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
        analysis.fits[model_name(2, name)] for name in ("dirichlet", "logistic-normal", "multinomial")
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
    for fit in analysis.fits.values():
        assert fit.nll <= least_nll(fit) + 1e-4, fit.name


def test_the_interval_ends_where_the_profile_crosses_its_limit(analysis):
    fit = analysis.fits["Case 4, multinomial"]
    for z in fit.z_interval:
        assert 2 * (least_nll(fit, z) - fit.nll) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.05)


def test_the_posterior_matches_quadrature(analysis):
    fit = analysis.fits["Case 1, Dirichlet"]
    z, n = (grid.ravel() for grid in np.meshgrid(np.linspace(0.01, 0.8, 300), np.linspace(10, 1000, 1500)))
    mass = np.exp(fit.nll - fit.errors.nll(fit.curve.proportions(z[:, None]), n))
    mean = np.average(z, weights=mass)
    sd = np.sqrt(np.average((z - mean) ** 2, weights=mass))
    draws = catch_curve.posterior(fit).z
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), abs=0.05 * sd)
    np.testing.assert_array_equal(draws, catch_curve.posterior(fit).z)


def test_groups_close_as_soon_as_they_are_full_and_the_remainder_joins_the_last():
    assert group_starts(np.array([0.05, 0.05, 0.5, 0.0, 0.36, 0.04]), 0.1).tolist() == [0, 2, 3]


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


def test_no_fish_old_enough():
    with pytest.raises(InputError, match="old enough"):
        catch_curve.analyse(counts([5, 4, 3]), Settings(design=Design(youngest_age=9)))


def test_proportions_with_a_sample_size_are_as_good_as_counts():
    fish = np.array([400, 250, 150, 90, 60, 30, 20])
    proportions = counts(fish / 1000)
    assert "needs counts" in catch_curve.classic_estimates(pick_sample(proportions))["note"].iloc[-1]
    sized = catch_curve.analyse(proportions, Settings(sample_size=1000))
    pd.testing.assert_frame_equal(sized.comparison, catch_curve.analyse(counts(fish)).comparison, atol=1e-5)


def test_an_estimate_at_a_bound_is_flagged():
    design = Design(bounds=Bounds(mortality=(0.0, 0.1)))
    analysis = catch_curve.analyse(sample("simulated_ages"), Settings(design=design, lead="average"))
    assert "At a bound: Z" in analysis.comparison.loc["Case 1, Dirichlet", "note"]
    assert any("bounds" in caution.text for caution in findings(analysis).warnings)


def test_a_plus_group_is_never_split_or_regressed_on():
    table = with_plus_group(counts([400, 250, 150, 90, 60, 110]))
    assert catch_curve.analyse(table).data.plus_age == 6
    assert "plus group" in catch_curve.classic_estimates(pick_sample(table), (1, 6))["note"][0]
    with pytest.raises(InputError, match="plus group"):
        catch_curve.analyse(table, Settings(design=Design(plus_age=7)))


def test_pinned_designs_are_ranked_only_with_the_same_groups(analysis):
    def pinned(name, **changes):
        return catch_curve.Pinned(name, replace(analysis.settings, design=replace(analysis.settings.design, **changes)))

    table = catch_curve.compare_designs(
        analysis.table, (pinned("a"), pinned("b", anomalies=(8,)), pinned("c", youngest_age=3))
    )
    assert table["akaike_weight"][:2].sum() == pytest.approx(1)
    assert np.isnan(table["delta"][2])


def test_every_year_uses_its_pinned_design(analysis):
    other = catch_curve.analyse(analysis.table, Settings(2000, design=Design(youngest_age=4)))
    table = catch_curve.mortality_by_year(analysis, "Case 1, Dirichlet", (catch_curve.pin(other, "mine"),)).set_index(
        "year"
    )
    assert table.loc[2000, "Z"] == fit_model(other.data, 1, "dirichlet").z
    assert table.loc[2016, "Z"] == analysis.fits["Case 1, Dirichlet"].z


def test_the_ratio_of_two_years_is_given_under_every_model():
    random = np.random.default_rng(4)
    frames = [simulated.ages(random, z, 5000, 40, year=year).frame for z, year in ((0.25, 2000), (0.5, 2010))]
    analysis = catch_curve.analyse(from_frame("ages", pd.concat(frames)))
    changes = catch_curve.compare_years_by_model(analysis, (2000, None), draws=640)
    assert list(changes) == [model_name(case, errors) for case in (1, 2) for errors in ("dirichlet", "logistic-normal")]
    assert [np.median(change.ratios) for change in changes.values()] == pytest.approx([2] * 4, rel=0.15)
    assert len(views.two_years_by_model(changes)[0].content.data) == 4


def test_the_pairs_plot_names_what_it_leaves_out(analysis):
    design = replace(analysis.settings.design, anomalies=(2, 3, 4, 5, 6, 7, 8), min_proportion=0.001)
    fit = fit_model(group(analysis.data.sample, design), 4, "dirichlet", rough=True)
    draws = np.random.default_rng(0).random((4, 40, len(fit.ranges)))
    posterior = catch_curve.Posterior(fit, draws)
    blocks = views.posterior_details({fit.name: posterior}, posterior)
    (pairs,) = (block for block in blocks if getattr(block, "title", "").startswith("Pairs"))
    assert "no room for ρ_8 and n" in pairs.caption
