import numpy as np
import pytest
from scipy import optimize, stats

from fishidx_core import InputError, catch_curve
from fishidx_core.catch_curve import Design, Settings, classic_estimates
from fishidx_core.data import with_plus_group
from testbed import reference
from tests.catch_curve.samples import counts, exact, pick_sample


@reference.needed
def test_classic_estimates_match_fsa():
    for row in reference.expected("catch_curve_classic").itertuples():
        table = catch_curve.classic_estimates(
            pick_sample(reference.quillback(), row.year), (row.first_age, row.last_age)
        )
        assert table.set_index("method").loc[row.method, ["Z", "se"]].tolist() == pytest.approx(
            [row.Z, row.se], abs=1e-5
        )


def test_chapman_robson_keeps_old_fish_across_a_gap_and_says_when_chosen_ages_leave_them_out():
    fish = exact(0.2, 40)
    fish[14:16] = 0, fish[14] + fish[15]
    ages = pick_sample(counts(fish))
    assert classic_estimates(ages)["Z"].iloc[-1] == pytest.approx(0.2, abs=0.002)
    short = classic_estimates(ages, (1, 8)).iloc[-1]
    assert short["Z"] > 0.3
    assert "too high" in short["note"]


def test_a_plus_group_is_never_split_or_regressed_on():
    table = with_plus_group(counts([400, 250, 150, 90, 60, 110]))
    assert catch_curve.analyse(table).data.plus_age == 6
    assert "plus group" in catch_curve.classic_estimates(pick_sample(table), (1, 6))["note"][0]
    with pytest.raises(InputError, match="plus group"):
        catch_curve.analyse(table, Settings(design=Design(plus_age=7)))


def test_with_a_plus_group_z_and_its_error_are_those_of_a_censored_geometric_likelihood():
    fish = exact(0.3, 6, first=300, plus=True)

    def nll(z):
        age = stats.geom(-np.expm1(-z))
        return -fish @ np.append(age.logpmf(np.arange(1, 6)), age.logsf(5))

    z, step = optimize.minimize_scalar(nll, bounds=(0.05, 2), options={"xatol": 1e-9}).x, 1e-3
    curvature = (nll(z - step) - 2 * nll(z) + nll(z + step)) / step**2
    found = classic_estimates(pick_sample(with_plus_group(counts(fish))), (1, 6)).iloc[-1]
    assert [found["Z"], found["se"]] == pytest.approx([z, curvature**-0.5], rel=1e-3)
