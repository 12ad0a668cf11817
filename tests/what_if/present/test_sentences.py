"""Each sentence is read back and set beside the path that it describes."""

import re
from dataclasses import replace

import numpy as np
import pytest

from fishidx_core.what_if import FishingOption, Settings, analyse
from testbed.reference import needed
from tests.what_if.stocks import SMALL, haddock, random_stock

NUMBERS = dict(a=1, two=2, three=3, four=4, five=5, six=6, seven=7, eight=8, nine=9, ten=10)
OPTIONS = [(0.8, 0), (0.3, 0), (1.4, 0), (1, 1), (1, -1), (1.3, 1.5), (0.7, -0.5), (0, 0)]


@needed
def test_the_sentence_for_an_overfished_haddock():
    result = analyse(haddock(0.5, 0.2), Settings(FishingOption(effort=0.6)))
    said = "With 40% less fishing, catches drop 35% at first and may be back in six years; spawners grow by 64%"
    assert result.headline.sentence.startswith(said)
    assert (result.outcome.lean_years, result.outcome.worst_drop) == (4, pytest.approx(1 - 0.651639319))
    assert "is above the cautious yardstick F40 (0.18)" in result.findings.aside


@pytest.mark.parametrize("seed", range(24))
def test_every_claim_is_true_of_the_path(seed):
    stock, option = random_stock(seed // 2), FishingOption(*OPTIONS[seed % len(OPTIONS)])
    result = analyse(replace(stock, f_sd=0.1), Settings(option, years=120))
    said, catch, spawners = result.headline.sentence, *(result.outcome.path[what] - 1 for what in ("catch", "spawners"))
    claims = {
        r"drop (\d+)% at first": -catch.iloc[0],
        r"drop (\d+)% at worst": -catch.min(),
        r"rise (\d+)% at first": catch.iloc[0],
        r"end (\d+)% higher": catch.iloc[-1],
        r"end (\d+)% lower": -catch.iloc[-1],
        r"grow by (\d+)%": spawners.iloc[-1],
        r"fall by (\d+)%": -spawners.iloc[-1],
    }
    made = {int(found[1]): 100 * value for form, value in claims.items() if (found := re.search(form, said))}
    assert made
    assert list(made) == pytest.approx(list(made.values()), abs=1), said
    if back := re.search(r"back in (\w+) year", said):
        years = NUMBERS.get(back[1]) or int(back[1])
        assert catch.iloc[years - 1] < -0.005 <= catch.iloc[years:].min()
    assert len(said) <= 160


@pytest.mark.parametrize("option", [FishingOption(effort=1.5), FishingOption(delay=-1)])
def test_a_higher_catch_never_stands_alone(option):
    lightly_fished = analyse(replace(SMALL, fishing_mortality=0.01), Settings(option))
    assert lightly_fished.outcome.final_catch[0] > 1
    said = lightly_fished.headline.sentence
    assert said.index("spawners fall") < said.index("catches")
    assert "no reason to fish harder" in lightly_fished.findings.warnings[0].text


def test_a_cut_needs_no_warning_but_states_its_limits():
    result = analyse(SMALL)
    assert not result.findings.warnings
    assert "steady" in result.picture().caption
    assert "not catch advice" in result.picture().caption


def test_the_picture_draws_the_path():
    result = analyse(SMALL, Settings(FishingOption(0.5, 1)))
    lines = {trace.name: trace.y for trace in result.plot().data if trace.fill is None}
    for what in ("catch", "spawners"):
        np.testing.assert_allclose(lines[what.capitalize()], [0, *(100 * result.outcome.path[what] - 100)], atol=0.01)


def test_a_result_explains_itself():
    result = analyse(SMALL, Settings(pinned=(FishingOption(delay=1), FishingOption(0.5, -0.5))))
    assert len(repr(result)) < 300
    assert result.comparison["option"].tolist() == [
        "Carry on as now",
        "Fish caught 1 year older",
        "50% less, 0.5 years younger",
        "20% less fishing",
    ]
    assert "20% less fishing" in result.summary()
