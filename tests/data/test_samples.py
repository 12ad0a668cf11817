import numpy as np
import pandas as pd
import pytest

from fishidx_core import catch_curve, indices, year_class
from fishidx_core.data import sample
from fishidx_core.data.samples import adult_mortality, simulated_truth
from sample_data.simulate import STRONG_YEAR_CLASSES, simulate
from testbed.reference import ROOT


def test_the_script_makes_the_shipped_files():
    for stem, frame in simulate().items():
        pd.testing.assert_frame_equal(
            pd.read_csv(ROOT / "sample_data" / f"{stem}.csv"), frame.rename(columns=str), check_dtype=False
        )


def test_samples_say_where_they_come_from():
    assert sample("simulated_cpue").origin == "simulated"
    assert "Magnusson" in sample("saithe_catch_weights").credit


@pytest.mark.parametrize(("method", "data"), [(catch_curve, "simulated_ages"), (year_class, "simulated_cpue")])
def test_each_headline_holds_the_true_death_rate(method, data):
    headline, truth = method.analyse(sample(data)).headline, adult_mortality(simulated_truth())
    first, last = headline.years
    assert headline.lower < truth.loc[first:last].mean() < headline.upper
    assert headline.lower < truth[2024] < headline.upper


def test_the_year_classes_tell_the_simulated_stocks_story():
    analysis = year_class.analyse(sample("simulated_cpue"))
    best = analysis.best
    assert best.candidate.degree > 0
    assert "higher than in 1995–1999" in " ".join(analysis.findings.notes)
    assert analysis.strongest[0] == max(STRONG_YEAR_CLASSES, key=STRONG_YEAR_CLASSES.get)
    assert set(year_class.recruitment(best).nlargest(3, "estimate")["year_class"]) == set(STRONG_YEAR_CLASSES)
    assert year_class.fleet_weights(best).sort_values("variance")["fleet"].str[:6].tolist() == [
        "Spring",
        "Autumn",
        "Inshor",
    ]


def test_the_indices_tell_the_simulated_stocks_story():
    truth = simulated_truth()
    combined = indices.analyse(sample("simulated_indices"), settings=indices.Settings("level"))
    assert combined.trend.trust.nlargest(1, "process_SD")["index"].item() == "Trawler catch rate"
    biomass = (truth["number"] * truth["weight"]).groupby(truth["year"]).sum()[:-1]
    assert np.log(combined.trend.estimate / (biomass / biomass.mean())).std() == pytest.approx(0, abs=0.12)


def test_the_catch_is_the_share_of_the_true_deaths_that_fishing_caused():
    truth = simulated_truth().set_index(["year", "age"])
    m = sample("simulated_natural_mortality").frame["natural_mortality"].mean()
    deaths = truth["number"] * -np.expm1(-truth["Z"])
    caught = sample("simulated_catch").frame.groupby("year")["count"].sum()
    errors = np.log(caught / (deaths * (1 - m / truth["Z"])).groupby("year").sum()).dropna()
    assert abs(errors.mean()) < 0.03
    assert errors.abs().max() < 0.2
