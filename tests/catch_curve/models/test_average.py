import numpy as np
import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve.present.views import verdict
from fishidx_core.data import sample
from testbed import reference, simulated


@reference.needed
def test_the_papers_conclusions(quillback_2004):
    analysis = quillback_2004
    wanted = reference.expected("catch_curve_fits").query("year == 2004")
    np.testing.assert_allclose(analysis.comparison[["AIC", "AICc"]], wanted[["AIC", "AICc"]], atol=0.004)
    assert verdict(analysis) == (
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


def test_the_average_is_weighted_by_the_relative_likelihoods_of_the_table():
    analysis = catch_curve.analyse(sample("simulated_ages"))
    table = analysis.comparison.dropna(subset="AICc")
    table = table[~table.index.str.contains("multinomial")]
    likelihoods = np.exp(-table["AICc"] / 2)
    assert analysis.averaged_z[0] == pytest.approx(np.average(table["Z"], weights=likelihoods), rel=1e-9)
