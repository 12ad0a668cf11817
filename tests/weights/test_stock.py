from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import weights
from fishidx_core.data import from_frame, sample
from fishidx_core.weights import Settings
from testbed import simulated

# Magnusson (2012), Table 1: ages 3 to 14 in 2012.
PAPER_WEIGHTS = [1291, 1629, 2390, 3298, 4623, 5680, 6570, 6276, 6986, 7881, 9170, 10026]
PAPER_BIOMASS = [32393, 78357, 53959, 48650, 24338, 10943, 16196, 16229, 3609, 6548, 3898, 2068]


def test_saithe_three_year_means_match_the_paper():
    forecast = weights.analyse(sample("saithe_catch_weights")).forecast()
    outside = ~forecast["age"].between(4, 9)
    assert forecast["weight"][outside].round().tolist() == np.array(PAPER_WEIGHTS)[outside].tolist()
    assert forecast["made_by"][outside].str.startswith("Recent mean").all()


def test_saithe_biomass_matches_the_paper_given_its_weights():
    given = replace(simulated.weight_table(np.array([PAPER_WEIGHTS] * 3, float), first_year=2009), unit="g")
    analysis = weights.analyse(given, settings=Settings((weights.Baseline("last_year"),)))
    stock = weights.biomass(analysis, sample("saithe_numbers"), 4, "thousands")
    # The paper multiplied before it rounded the numbers to thousands and the products to tonnes.
    rounding = 0.5 * np.array(PAPER_WEIGHTS) / 1000 + 0.5
    assert (np.abs(stock.by_age["Last year"] - PAPER_BIOMASS) <= rounding).all()
    assert stock.totals["biomass"].item() == pytest.approx(sum(PAPER_BIOMASS[1:]), abs=rounding.sum())
    assert stock.unit == "tonnes"


def test_past_biomass_is_from_forward_forecasts(stock):
    analysis = weights.analyse(*stock)
    found = weights.biomass(analysis, from_frame("ages", stock[0].frame.assign(count=10.0)))
    wanted = 10 * analysis.validation("model5").groupby("year")[["observed", "weight"]].sum()
    np.testing.assert_allclose(found.retrospective[["Observed weights", "Model 5"]], wanted)
    misses, logs = wanted["weight"] - wanted["observed"], np.log(wanted["weight"] / wanted["observed"])
    row = found.deviations.set_index("rule").loc["Model 5"]
    assert row.tolist() == pytest.approx([misses.mean(), misses.std(), logs.std()])
