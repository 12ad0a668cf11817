"""The plateau model, and the headline that rests on it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fishidx_core import year_class
from fishidx_core.data import from_frame, read_file
from fishidx_core.year_class import Candidate, FleetChoice, Settings
from fishidx_core.year_class.present.findings import findings
from testbed.fishery import Fishery
from testbed.reference import ROOT
from tests.year_class.stocks import BEND, STEADY, fit_of, led, plateau_columns, surveys, with_zeros

CASES = ROOT / "tests" / "cases"


def warned(analysis, words):
    return next((caution for caution in findings(analysis).warnings if words in caution.text), None)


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
    assert (analysis.change.z_before, analysis.change.z_after) == pytest.approx([truth[:4].mean(), truth[-4:].mean()])


def test_the_plateau_starts_two_ages_past_the_peak_and_keeps_two_ages():
    frame = surveys(3, errors=(0.05, 0.05), years=30).query("fleet == 'F0' or age <= 4")
    assert fit_of(frame, fleets=(FleetChoice("F0", full_selection_age=6),)).basis.full_age.tolist() == [6, 3]
    peak = np.log(frame.query("fleet == 'F0'").set_index("age")["cpue"]).groupby("age").mean().idxmax()
    assert fit_of(frame).basis.full_age.tolist() == [peak + 2, 3]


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


def test_the_allowance_widens_only_the_leading_range():
    none, usual = (led(surveys(4), allowance=allowance).headline for allowance in (0, 0.3))
    assert (none.lower, none.upper) == none.sampling == usual.sampling
    sampling = np.log(usual.sampling[1] / usual.estimate)
    assert np.log(usual.upper / usual.estimate) == pytest.approx(np.hypot(sampling, 1.96 * 0.3), abs=1e-4)


@pytest.mark.parametrize(
    ("z", "words"),
    [
        (0.5, "no clear rise"),
        ((0.3, 0.9), "been rising"),
        ((0.9, 0.3), "been falling"),
        ((0.3, 1.2, 0.4), "been falling"),
    ],
)
def test_a_rise_or_fall_is_said_apart(z, words):
    assert words in findings(led(surveys(5, z, years=24))).aside


def test_the_strongest_year_class_is_no_artefact_of_the_start():
    table = read_file("cpue", CASES / "01_strongest_year_class.csv")
    analysis = year_class.analyse(table, Settings(validate_years=0))
    assert analysis.headline.sentence.endswith("The strongest year class was born in 2009.")
    assert not analysis.best.candidate.has_plateau
    sizes = year_class.recruitment(analysis.best).set_index("year_class")
    assert sizes["estimate"].idxmax() == 2009
    assert sizes["estimate"].drop(2009).between(0.4, 2).all()
    assert sizes.index[sizes["seen_young"]].min() == 1999
    assert "born in 2009" in year_class.analyse(table, Settings(validate_years=0, lead="average")).headline.sentence


def test_an_unmarked_plus_group_is_noticed_and_its_remedy_gives_the_truth():
    table = read_file("cpue", CASES / "09_plus_group_survey.dat")
    analysis = led(table.frame)
    assert "no death rate" in analysis.headline.sentence
    first = findings(analysis).warnings[0]
    assert "(6 in North survey) looks like a plus group" in first.text
    mended = year_class.analyse(table, first.remedy.settings)
    assert mended.headline.estimate == pytest.approx(0.25, abs=0.04)
    assert mended.headline.sentence.endswith("No year class stands out.")
    assert findings(mended).warnings == ()


def test_fleets_that_disagree_are_named_but_not_for_covering_other_years():
    assert "in F1, but" in warned(led(surveys(6, extra_loss=0.5)), "disagree").text
    frame = surveys(6, z=(0.2, 1.0), years=30).query(
        "(fleet == 'F0' and year < 2018) or (fleet == 'F1' and year > 2012)"
    )
    assert not warned(led(frame), "disagree")


def test_other_warnings_show_only_when_they_apply():
    assert findings(led(surveys(7))).warnings == ()
    assert warned(led(surveys(7, ages=4, caught=(0.05, 0.3, 0.9))), "past its peak")
    assert warned(led(surveys(7, z=(-0.8, 0.6, 0.8))), "don't fade at all in 2000–2003")
    assert warned(led(with_zeros(surveys(7))), "zeros left out").remedy.settings.zeros == "censor"
    unsure = led(surveys(7, z=0.3, errors=(1.5,), years=4, ages=4, caught=()))
    assert unsure.headline.estimate <= 0 or unsure.headline.lower == 0
    assert findings(unsure).warnings


def test_a_fleet_with_one_age_informs_year_classes_but_not_z():
    frame = surveys(8, errors=(0.2, 0.3, 0.3)).query("fleet != 'F2' or age == 1")
    assert led(frame).lead_by_fleet.basis.measuring.tolist() == [True, True, False]


def test_fleets_with_no_year_class_in_common_still_get_a_plateau():
    frame = surveys(9, years=30).query("(fleet == 'F0' and year < 2010) or (fleet == 'F1' and year > 2019)")
    analysis = year_class.analyse(from_frame("cpue", frame), Settings(validate_years=0))
    assert analysis.lead.candidate.year_classes == "fleet"
    assert analysis.headline.estimate == pytest.approx(0.5, abs=0.07)


def test_a_split_is_measured_on_the_plateau():
    frame = surveys(10, errors=(0.05, 0.05))
    frame["cpue"] *= np.where((frame["fleet"] == "F0") & (frame["year"] >= 2007), 2, 1)
    change = year_class.catchability_changes(fit_of(frame, fleets=(FleetChoice("F0", split_year=2007),)))
    assert change["times_more_catchable"].item() == pytest.approx(2, rel=0.05)


def test_explicit_candidates_are_compared_alone_but_the_plateau_still_leads():
    table = from_frame("cpue", surveys(11))
    analysis = year_class.analyse(table, Settings((Candidate(),), validate_years=0))
    assert list(analysis.fits) == ["C1"]
    assert analysis.headline == year_class.analyse(table, replace(analysis.settings, candidates=(STEADY,))).headline
