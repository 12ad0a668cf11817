import math

import numpy as np
import pytest

from fishidx_core import InputError, catch_curve
from fishidx_core.catch_curve import Design, Settings, analyse
from fishidx_core.catch_curve.design import group_starts
from fishidx_core.catch_curve.sample import AgeSample, peak_age
from tests.catch_curve.samples import case, counts


def test_groups_close_as_soon_as_they_are_full_and_the_remainder_joins_the_last():
    assert group_starts(np.array([0.05, 0.05, 0.5, 0.0, 0.36, 0.04]), 0.1).tolist() == [0, 2, 3]


def test_no_fish_old_enough():
    with pytest.raises(InputError, match="old enough"):
        catch_curve.analyse(counts([5, 4, 3]), Settings(design=Design(youngest_age=9)))


def test_no_line_runs_through_the_rising_limb():
    analysis = analyse(case("02_rising_limb.csv"))
    assert (analysis.data.youngest_age, analysis.data.anomalies, analysis.random_classes.first_age) == (5, (), 6)
    assert [analysis.headline.estimate, analysis.averaged_z[0]] == pytest.approx([0.8, 0.8], rel=0.15)


def test_a_short_lived_stock_keeps_its_four_ages():
    analysis = analyse(case("11_short_lived.csv"))
    assert analysis.data.labels == ["1", "2", "3", "4+"]
    assert analysis.headline.lower < math.log(1500.2 / 350.1) < analysis.headline.upper


def test_a_strong_year_class_late_in_a_long_life_is_not_the_peak():
    ages = np.arange(60)
    fish = 100 * np.exp(-0.06 * ages) / (1 + np.exp(6 - ages)) * np.where(ages == 22, 4, 1)
    assert fish.argmax() == 22
    assert 8 <= peak_age(AgeSample(fish)) <= 13
