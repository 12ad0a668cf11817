"""The ranges and chances, against values worked out without draws."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from fishidx_core import InputError
from fishidx_core.what_if import FishingOption, Settings, Stock, analyse
from tests.what_if.stocks import SMALL

HALF = Settings(FishingOption(effort=0.5))


def limits_of(**changes):
    return analyse(replace(SMALL, **changes), HALF).outcome.final_spawners[1:]


def estimate_at(f=0.6, m=0.2):
    return analyse(replace(SMALL, fishing_mortality=f, natural_mortality=m), HALF).outcome.final_spawners[0]


def reach(sd):
    return np.exp(1.96 * sd * np.array([-1, 1]))


def test_each_doubt_alone_gives_the_answers_at_its_own_limits():
    assert limits_of(m_sd=0) == pytest.approx([estimate_at(f=f) for f in 0.6 * reach(0.3)], rel=0.02)
    assert limits_of(f_sd=0) == pytest.approx([estimate_at(m=m) for m in 0.2 * reach(-0.2)], rel=0.01)
    assert limits_of(m_sd=0, z_sd=0.2) == pytest.approx([estimate_at(f=z - 0.2) for z in 0.8 * reach(0.2)], rel=0.02)
    assert limits_of(z_sd=0) == pytest.approx([estimate_at(0.8 - m, m) for m in 0.2 * reach(-0.2)], rel=0.01)


def test_draws_with_z_below_m_are_kept_as_no_fishing():
    result = analyse(replace(SMALL, fishing_mortality=0.05, z_sd=0.3), HALF)
    assert np.mean(result.draws.f == 0) == pytest.approx(norm.cdf(np.log(0.2 / 0.25) / np.hypot(0.3, 0.2)), abs=0.025)
    assert result.outcome.final_spawners[1] == pytest.approx(1)
    assert result.outcome.final_catch[1] == pytest.approx(0.5)
    assert "hard to tell from natural deaths" in result.findings.warnings[0].text


def test_unequal_year_classes_widen_a_years_range_but_not_the_long_runs():
    """A year's delay spares age 1 and leaves age 2, so the first catch depends on the ratio of two year classes."""
    stock = Stock((1, 2), (1, 1), (1, 1), (0, 1), 0.5, 0.2, plus_group=False, f_sd=0, m_sd=0)
    found = analyse(stock, Settings(FishingOption(delay=1))).outcome
    wanted = 1 / (1 + np.exp(0.7) * reach(-0.6 * np.sqrt(2)))
    assert found.path.loc[0, ["catch_lower", "catch_upper"]].tolist() == pytest.approx(wanted, rel=0.06)
    assert found.final_catch[1] == pytest.approx(found.final_catch[2])


def test_the_chance_of_being_above_f40():
    f40 = analyse(SMALL).reference_points.f40
    standing = analyse(replace(SMALL, fishing_mortality=1.2 * f40, m_sd=0)).standing
    assert standing.chance_above == pytest.approx(norm.cdf(np.log(1.2) / 0.3), abs=0.025)
    # With F known, the doubt about M still moves F40 itself.
    assert analyse(replace(SMALL, fishing_mortality=f40, f_sd=0)).standing.chance_above == pytest.approx(0.5, abs=0.03)


def test_an_agreed_point_is_set_beside_the_mean_f_of_its_own_ages():
    result = analyse(SMALL, Settings(reference_f=0.55, reference_ages=(2, 3)))
    assert result.standing.f == pytest.approx(0.48)
    assert result.standing.chance_above == pytest.approx(norm.cdf(np.log(0.48 / 0.55) / 0.3), abs=0.025)
    assert "(F = 0.48 at ages 2–3) may be below the agreed reference point (0.55)" in result.findings.aside
    with pytest.raises(InputError, match="ages don't line up"):
        analyse(SMALL, Settings(reference_f=0.3, reference_ages=(4, 9))).summary()


def test_a_tables_columns_serve_as_they_are():
    table = SMALL.table
    assert (
        Stock(table["age"], table["weight"].to_numpy(), list(table["selectivity"]), table["maturity"], 0.6, 0.2)
        == SMALL
    )


def test_the_same_seed_gives_the_same_ranges():
    first, again, other = (analyse(SMALL, Settings(seed=seed)).headline for seed in (1, 1, 2))
    assert first == again
    assert (first.estimate == other.estimate, first.lower == other.lower) == (True, False)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"maturity": (0, 20, 70, 100, 100, 100)}, "at age 4 it is 100. If these are percentages"),
        ({"selectivity": (10, 60, 100, 100, 100, 100)}, "selectivity must be a share"),
        ({"natural_mortality": 20}, "not a percentage"),
        ({"natural_mortality": 0}, "M must lie"),
        ({"fishing_mortality": float("nan")}, "F must lie"),
        ({"fishing_mortality": 0}, "no fishing to change"),
        ({"ages": (1, 2, 3, 5, 6, 7)}, "5 follows 3"),
        ({"weight": (1, 2, 3)}, "6 ages, but 3 values of weight"),
        ({"weight": (1, 2, -3, 4, 5, 6)}, "weight at age 3"),
        ({"maturity": (0,) * 6}, "No age spawns"),
        ({"selectivity": (0,) * 6}, "No age is caught"),
        ({"spawning_time": 3}, "share of the year"),
    ],
)
def test_impossible_stocks_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        analyse(replace(SMALL, **changes)).summary()
