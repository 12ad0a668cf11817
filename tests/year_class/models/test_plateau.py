"""The plateau model."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fishidx_core import year_class
from fishidx_core.data import from_frame
from fishidx_core.year_class import FleetChoice, Settings, death_rates, estimates
from testbed.fishery import Fishery
from tests.year_class.stocks import BEND, fit_of, led, plateau_columns, surveys


def test_curves_z_and_clustered_errors_match_statsmodels():
    frame = surveys(1, z=(0.3, 0.7, 0.5))
    frame["cpue"] *= np.random.default_rng(1).lognormal(0, 0.4, 28).repeat(8)
    choices = (FleetChoice("F0", full_selection_age=3), FleetChoice("F1", full_selection_age=4))
    fit = fit_of(frame, BEND, fleets=choices)
    rows, knots = fit.data.rows, [2000, 2006, 2012]
    weights = 1 / rows["fleet"].map(year_class.fleet_weights(fit).set_index("fleet")["variance"])
    theirs = sm.WLS(rows["log_cpue"], plateau_columns(rows, {"F0": 3, "F1": 4}, knots), weights).fit(
        cov_type="cluster", cov_kwds={"groups": pd.factorize(rows["fleet"] + rows["year"].astype(str))[0]}, use_t=True
    )
    np.testing.assert_allclose(fit.fitted["fitted"], theirs.fittedvalues, atol=1e-6)
    np.testing.assert_allclose(fit.mortality("F0", 8, knots), np.c_[theirs.params, theirs.conf_int()][:3], atol=1e-6)
    assert fit.rank == len(theirs.params)


def test_exact_data_give_the_mean_z_over_the_stated_years():
    analysis = led(surveys(2, (0.3, 0.7, 0.6), (0,), caught=()), fleets=(FleetChoice("F0", full_selection_age=1),))
    assert analysis.headline.years == (2000, 2012)
    truth = np.interp(range(13), [0, 6, 12], [0.3, 0.7, 0.6])
    assert analysis.headline.estimate == pytest.approx(truth.mean(), abs=1e-6)
    change = death_rates.change(analysis, analysis.lead)
    assert (change.z_before, change.z_after) == pytest.approx([truth[:4].mean(), truth[-4:].mean()])


def test_the_plateau_starts_two_ages_past_the_peak_and_keeps_two_ages():
    frame = surveys(3, errors=(0.05, 0.05), years=30).query("fleet == 'F0' or age <= 4")
    chosen = (FleetChoice("F0", full_selection_age=6),)
    assert fit_of(frame, fleets=chosen, juveniles_apart=False).basis.full_age.tolist() == [6, 3]
    assert fit_of(frame, fleets=chosen).full_ages == {"F0": 6}
    peak = np.log(frame.query("fleet == 'F0'").set_index("age")["cpue"]).groupby("age").mean().idxmax()
    assert fit_of(frame, juveniles_apart=False).basis.full_age.tolist() == [peak + 2, 3]


def test_the_headline_is_near_the_truth_in_the_simulated_fishery():
    errors = []
    for seed in range(6):
        stock = Fishery(seed, domed=False, f_change=1)
        headline = led(stock.cpue().frame).headline
        truth = stock.true_z(headline.years)
        errors.append(np.log(headline.estimate / truth))
        assert headline.lower < truth < headline.upper < headline.lower + 1.6 * truth
    assert abs(np.mean(errors)) < 0.07
    assert np.sqrt(np.mean(np.square(errors))) < 0.12


def test_a_fleet_with_one_age_informs_year_classes_but_not_z():
    frame = surveys(8, errors=(0.2, 0.3, 0.3)).query("fleet != 'F2' or age == 1")
    assert led(frame).fit_by_fleet.basis.measuring.tolist() == [True, True, False]


def test_fleets_with_no_year_class_in_common_still_get_a_plateau():
    frame = surveys(9, years=30).query("(fleet == 'F0' and year < 2010) or (fleet == 'F1' and year > 2019)")
    analysis = year_class.analyse(from_frame("cpue", frame), Settings(validate_years=0, lead="plateau"))
    assert analysis.lead.candidate.year_classes == "fleet"
    assert analysis.headline.estimate == pytest.approx(0.5, abs=0.07)


def test_a_split_is_measured_on_the_plateau():
    frame = surveys(10, errors=(0.05, 0.05))
    frame["cpue"] *= np.where((frame["fleet"] == "F0") & (frame["year"] >= 2007), 2, 1)
    change = estimates.catchability_changes(fit_of(frame, fleets=(FleetChoice("F0", split_year=2007),)))
    assert change["times_more_catchable"].item() == pytest.approx(2, rel=0.05)
