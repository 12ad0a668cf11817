import numpy as np
import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve.models.cases import case_key
from testbed import reference


@reference.needed
@pytest.mark.parametrize("distribution", ["dirichlet", "logistic-normal"])
def test_posterior_matches_jags(quillback_2004, distribution):
    fit = quillback_2004.fits[case_key(4, distribution)]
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


def test_the_posterior_matches_quadrature(analysis):
    fit = analysis.fits["Case 1, Dirichlet"]
    z, n = (grid.ravel() for grid in np.meshgrid(np.linspace(0.01, 0.8, 300), np.linspace(10, 1000, 1500)))
    mass = np.exp(fit.nll - fit.errors.nll(fit.curve.proportions(z[:, None]), n))
    mean = np.average(z, weights=mass)
    sd = np.sqrt(np.average((z - mean) ** 2, weights=mass))
    draws = catch_curve.posterior(fit).z
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), abs=0.05 * sd)
    np.testing.assert_array_equal(draws, catch_curve.posterior(fit).z)
