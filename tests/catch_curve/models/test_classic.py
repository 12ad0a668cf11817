import pytest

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
