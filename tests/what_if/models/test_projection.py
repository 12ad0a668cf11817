from dataclasses import replace

import numpy as np
import pytest

from fishidx_core.what_if import FishingOption, Settings, Stock, analyse
from fishidx_core.what_if.models.per_recruit import delayed
from fishidx_core.what_if.models.projection import project
from testbed.reference import expected, needed
from tests.what_if.stocks import SMALL, haddock, random_stock

STOCKS = [random_stock(seed) for seed in range(30)]


def path(stock, years=30, **option):
    return project(
        stock, FishingOption(**option), years, stock.fishing_mortality, 1.0, np.ones(len(stock.ages) + years)
    )


@needed
def test_a_cut_in_effort_gives_the_expected_path():
    wanted = expected("what_if_effort")
    found = analyse(haddock(0.5, 0.2), Settings(FishingOption(effort=0.6), years=10)).outcome.path
    np.testing.assert_allclose(found[wanted.columns], wanted, rtol=1e-6)


def test_no_change_gives_ratios_of_one_with_no_doubt():
    for stock in STOCKS:
        found = analyse(stock, Settings(FishingOption())).outcome
        np.testing.assert_allclose(found.path.drop(columns="year"), 1, rtol=1e-12)
        assert (found.lean_years, found.years_to_recover) == (0, 0)


def test_the_path_tends_to_the_ratio_per_recruit():
    for stock, effort in zip(STOCKS, np.linspace(0.1, 2, len(STOCKS)), strict=True):
        now, then = analyse(stock).per_recruit(stock.fishing_mortality * np.array([1, effort])).to_dict("records")
        ratios = [[then[what] / now[what]] * 2 for what in ("yield", "spawners")]
        np.testing.assert_allclose(path(stock, 400, effort=effort)[:, -2:], ratios, rtol=1e-6)


def test_less_fishing_or_a_larger_mesh_never_means_fewer_spawners():
    for stock in STOCKS:
        by_effort = [path(stock, effort=effort)[1] for effort in (2, 1.1, 1, 0.9, 0.5, 0)]
        by_delay = [path(stock, delay=delay)[1] for delay in (-1.5, -0.2, 0, 0.3, 1, 2.5)]
        assert (np.diff(by_effort, axis=0) > -1e-12).all()
        assert (np.diff(by_delay, axis=0) > -1e-12).all()


@pytest.mark.parametrize(
    ("years", "wanted"),
    [(1, [0, 0.1, 0.6, 1, 1, 1]), (0.5, [0.05, 0.35, 0.8, 1, 1, 1]), (-1, [0.6, 1, 1, 1, 1, 1])],
)
def test_a_delay_moves_selectivity_older(years, wanted):
    assert delayed(np.array(SMALL.selectivity), years) == pytest.approx(wanted)


def test_a_plus_group_acts_as_its_ages_would():
    """Even when a larger mesh spares the fish that enter it."""

    def lasting(values):
        return (*values, *values[-1:] * 150)

    long = Stock(
        tuple(range(1, 157)), *map(lasting, (SMALL.weight, SMALL.selectivity, SMALL.maturity)), 0.6, 0.2, False
    )
    np.testing.assert_allclose(path(SMALL, effort=0.7, delay=4.5), path(long, effort=0.7, delay=4.5), rtol=1e-9)


def test_fish_that_spawn_late_gain_in_the_first_year():
    alike = replace(SMALL, selectivity=(1,) * 6, spawning_time=0.5)
    assert path(alike, effort=0.5)[1, 0] == pytest.approx(np.exp(0.5 * 0.3))


def test_a_strong_year_class_is_followed_under_both_ways_of_fishing():
    """Only age 2 is caught and only age 3 spawns, so halving F always leaves exp(0.3) as many of one year class."""
    stock = Stock((1, 2, 3, 4), (1, 1, 1, 1), (0, 1, 0, 0), (0, 0, 1, 1), 0.6, 0.2, plus_group=False)
    sizes = np.array([1, 5, 2, 1, 3, 1, 1, 1])
    spawners = project(stock, FishingOption(effort=0.5), 4, 0.6, 1.0, sizes)[1]
    older = 2 * np.exp(-0.2)
    assert spawners[1] == pytest.approx((5 * np.exp(0.3) + older) / (5 + older))
    assert spawners[2:] == pytest.approx(np.exp(0.3))
