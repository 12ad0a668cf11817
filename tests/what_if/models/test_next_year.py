"""From today's fish, against plain loops."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.what_if import FishingOption, Settings, Stock, Today, analyse

TODAY = Today(2023, (900, 4000, 300, 250), 1000, tuple(map(tuple, 0.04 * np.eye(10))), catch_scale=1.1)
STOCK = Stock(
    ages=(1, 2, 3, 4),
    weight=(0.3, 0.8, 1.5, 2.5),
    selectivity=(0.1, 0.5, 1, 0.9),
    maturity=(0, 0.3, 0.9, 1),
    fishing_mortality=0.6,
    natural_mortality=0.2,
    natural_mortality_at_age=(0.7, 0.4, 0.25, 0.2),
    stock_weight=(0.1, 0.6, 1.3, 2.4),
    f_before_spawning=(0.2,) * 4,
    m_before_spawning=(0.5,) * 4,
    f_ages=(2, 3),
    today=TODAY,
)


def looped(effort, years):
    """Each year's catch and spawners from 2024."""
    numbers, rows = TODAY.numbers, []
    for times in [1] + [effort] * years:
        catch, spawners, later = 0, 0, [1000, 0, 0, 0]
        for age, alive in enumerate(numbers):
            f, m = times * 0.6 * STOCK.selectivity[age], STOCK.m[age]
            catch += 1.1 * alive * f / (f + m) * (1 - math.exp(-f - m)) * STOCK.weight[age]
            spawners += alive * math.exp(-0.2 * f - 0.5 * m) * STOCK.stock_weight[age] * STOCK.maturity[age]
            later[min(age + 1, 3)] += alive * math.exp(-f - m)
        numbers = later
        rows.append((catch, spawners))
    return np.array(rows[1:])


def outcome(stock=STOCK, **option):
    return analyse(stock, Settings(FishingOption(**option), years=8)).outcome


def test_next_year_and_the_path_are_those_of_a_plain_loop():
    found, cut, as_now = outcome(effort=0.7), looped(0.7, 8), looped(1, 8)
    assert (found.ahead.year, found.ahead.f[0]) == (2024, pytest.approx(0.7 * 0.45))
    assert (found.ahead.catch[0], found.ahead.spawners[0]) == pytest.approx((cut[0, 0], as_now[0, 1]))
    assert found.ahead.spawners_change[0] == pytest.approx(cut[1, 1] / as_now[0, 1])
    np.testing.assert_allclose(found.path[["catch", "spawners"]], cut / as_now)


def test_an_effort_its_f_and_its_catch_are_one_option():
    by_effort = outcome(effort=0.7)
    for other in (outcome(fishing=0.315), outcome(quota=by_effort.ahead.catch[0])):
        np.testing.assert_allclose(other.catches, by_effort.catches, rtol=1e-5)
    assert outcome(quota=0).ahead == outcome(effort=0).ahead


@pytest.mark.parametrize("delay", [-1, 1.5, 4])
def test_the_fish_that_fishing_leaves_in_the_long_run_give_the_path_without_a_count(delay):
    z = STOCK.m + 0.6 * np.array(STOCK.selectivity)
    numbers = 1000 * np.exp(z - z.cumsum()) / [1, 1, 1, 1 - math.exp(-z[-1])]
    steady, uncounted = replace(STOCK, today=replace(TODAY, numbers=tuple(numbers))), replace(STOCK, today=None)
    paths = [outcome(one, fishing=0.3, delay=delay).path[["catch", "spawners"]] for one in (steady, uncounted)]
    np.testing.assert_allclose(*paths)


def test_the_range_of_f_is_that_of_the_covariance():
    covariance = np.zeros((10, 10))
    covariance[4:8, 4:8] = 0.3**2
    f = outcome(replace(STOCK, today=replace(TODAY, covariance=tuple(map(tuple, covariance))))).ahead.f
    assert f == pytest.approx(0.45 * np.exp([0, -1.96 * 0.3, 1.96 * 0.3]), rel=0.04)


def test_a_quota_of_all_that_can_be_caught_is_out_of_reach_in_about_half_of_the_draws():
    most = looped(5 / 0.6, 1)[0, 0]
    shares = [outcome(quota=times * most).ahead.out_of_reach for times in (0.1, 1, 10)]
    assert shares == pytest.approx([0, 0.5, 1], abs=0.08)
    found = analyse(STOCK, Settings(FishingOption(quota=10 * most))).findings
    assert "too few fish" in found.answer
    assert found.warnings[0].text.startswith("In 100% of the draws the quota can't be taken")


@pytest.mark.parametrize(
    ("stock", "option", "message"),
    [
        (replace(STOCK, today=None), dict(quota=10), "needs today's fish"),
        (STOCK, dict(quota=10, effort=0.5), "only one"),
        (STOCK, dict(quota=math.nan), "0 or more"),
    ],
)
def test_options_that_have_no_answer(stock, option, message):
    with pytest.raises(InputError, match=message):
        outcome(stock, **option)
