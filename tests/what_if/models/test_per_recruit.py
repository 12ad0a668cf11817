import math
from dataclasses import replace

import numpy as np
import pytest

from fishidx_core.what_if import Stock, analyse
from fishidx_core.what_if.models.per_recruit import PerRecruit
from testbed.reference import expected, needed
from tests.what_if.stocks import SMALL, haddock


@needed
def test_yield_and_spawners_are_those_of_fishmethods():
    for row in expected("per_recruit").to_dict("records"):
        stock = haddock(row["F"], row["M"], plus_group=row["plus_group"], spawning_time=row["spawning_time"])
        found = analyse(stock).per_recruit().iloc[0]
        assert found.to_dict() == pytest.approx({name: row[name] for name in found.index}, rel=1e-6)


@needed
def test_reference_points_are_those_of_fishmethods():
    for row in expected("per_recruit_points").itertuples():
        found = analyse(
            haddock(0.5, row.M, plus_group=row.plus_group, spawning_time=row.spawning_time)
        ).reference_points
        assert (found.f40, found.f30) == pytest.approx((row.F40, row.F30), rel=1e-5)
        assert (found.f01, found.fmax) == pytest.approx((row.F01, row.Fmax), abs=0.002)


def test_fish_that_are_all_alike_have_answers_in_closed_form():
    m, f, time = 0.3, 0.4, 0.25
    result = analyse(Stock((1, 2, 3), (2, 2, 2), (1, 1, 1), (1, 1, 1), f, m, spawning_time=time))
    found = result.per_recruit().iloc[0]
    assert found["yield"] == pytest.approx(2 * f / (f + m))
    assert found["spawners"] == pytest.approx(2 * math.exp(-time * (f + m)) / (1 - math.exp(-f - m)))
    assert result.reference_points.f01 == pytest.approx(m * (math.sqrt(10) - 1))
    assert math.isnan(result.reference_points.fmax)


def test_there_is_no_f40_where_fish_spawn_long_before_they_are_caught():
    result = analyse(replace(SMALL, selectivity=(0, 0, 0, 0, 0, 1), natural_mortality=0.6))
    assert math.isnan(result.reference_points.f40)
    assert "there is no F40" in result.findings.aside


def test_m_by_age_is_used_at_each_age():
    m = (1.2, 0.7, 0.2, 0.2, 0.2, 0.2)
    unfished = analyse(replace(SMALL, natural_mortality_at_age=m, plus_group=False)).per_recruit(np.zeros(1))
    alive = np.exp(-np.array([0, 1.2, 1.9, 2.1, 2.3, 2.5]))
    assert unfished["spawners"].item() == pytest.approx(np.sum(alive * SMALL.weight * SMALL.maturity))


def test_steps_within_the_year_give_the_integrals_of_beverton_and_holt():
    """Weight is (1 − exp(−K t))³, and all fish are caught and mature from age 1."""
    k, m, f, ages = 0.6, 0.9, 1.4, (np.arange(20 * 15) + 0.5) / 20
    grown = 1.0 * (ages > 1)
    stock = Stock(ages, (1 - np.exp(-k * ages)) ** 3, grown, grown, f, m, spawning_time=0.5)
    biomass = sum(u * np.exp(-m - n * k) / (f + m + n * k) for n, u in enumerate([1, -3, 3, -1]))
    recruit = PerRecruit(stock, f, stock.m)
    assert [recruit.catch, recruit.spawners] == pytest.approx([f * biomass, biomass], rel=2e-3)
