import numpy as np
import pandas as pd
import pytest

from fishidx_core import catch_curve, indices, year_class
from fishidx_core.data import sample, simulated_truth
from sample_data.simulate import STRONG_YEAR_CLASSES, simulate
from tests.reference import ROOT


def test_the_script_makes_the_shipped_files():
    for stem, frame in simulate().items():
        pd.testing.assert_frame_equal(
            pd.read_csv(ROOT / "sample_data" / f"{stem}.csv"), frame.rename(columns=str), check_dtype=False
        )


def test_samples_say_where_they_come_from():
    assert sample("simulated_cpue").origin == "simulated"
    assert "Magnusson" in sample("saithe_catch_weights").credit


def test_the_methods_tell_the_simulated_stocks_story():
    truth = simulated_truth()
    _, lower, upper = catch_curve.analyse(sample("simulated_ages")).averaged_z
    assert lower < truth.query("year == 2024")["Z"].max() < upper

    best = year_class.analyse(sample("simulated_cpue")).best
    assert best.candidate.degree > 0
    assert set(year_class.recruitment(best).nlargest(3, "estimate")["year_class"]) == set(STRONG_YEAR_CLASSES)
    assert year_class.fleet_weights(best).sort_values("variance")["fleet"].str[:6].tolist() == [
        "Spring",
        "Autumn",
        "Inshor",
    ]

    combined = indices.analyse(sample("simulated_indices"))
    assert combined.trend.trust.nlargest(1, "process_SD")["index"].item() == "Trawler catch rate"
    biomass = (truth["number"] * truth["weight"]).groupby(truth["year"]).sum()[:-1]
    assert np.log(combined.trend.estimate / (biomass / biomass.mean())).std() == pytest.approx(0, abs=0.12)
