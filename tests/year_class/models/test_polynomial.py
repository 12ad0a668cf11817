import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from fishidx_core import year_class
from fishidx_core.data import from_frame, read_file
from fishidx_core.year_class import Candidate, FleetChoice, Settings, estimates
from fishidx_core.year_class.models import model
from fishidx_core.year_class.models.candidates import CURVES
from fishidx_core.year_class.present.findings import findings
from testbed import reference, simulated

SWITCHES = ["year_classes", "slope", "selectivity", "degree"]


@pytest.fixture(scope="module")
def surveys():
    return simulated.surveys(np.random.default_rng(1))


def fit_of(table, candidate=Candidate(), **settings):
    return year_class.analyse(table, Settings((candidate,), lead="average", **settings)).best


@reference.needed
def test_plaice_matches_r():
    analysis = year_class.analyse(reference.plaice(), reference.PLAICE_TO_2003)
    scores = reference.expected("plaice_year_class_aicc").merge(analysis.comparison, on=SWITCHES)
    assert len(scores) == 48
    np.testing.assert_allclose(scores["AICc_y"], scores["AICc_x"], atol=0.01, rtol=0)
    wanted = reference.expected("plaice_year_class_models").set_index([*SWITCHES, "fleet"])
    found = analysis.by_fleet.set_index([*SWITCHES, "fleet"]).loc[wanted.index, wanted.columns]
    np.testing.assert_allclose(found.to_numpy(float), wanted, rtol=0.001)


@reference.needed
@pytest.mark.parametrize("name", ["mack_survey.dat", "nscod_survey.dat", "nsher_survey.dat", "ple7d_fleet.txt"])
def test_each_lowestoft_fleet_file_gets_a_validated_shortlist(name):
    comparison = year_class.analyse(
        read_file("cpue", reference.DATA / "lowestoft" / name), Settings(validate_years=1)
    ).comparison
    validated = comparison.dropna(subset=["AICc", "MSPE"]).index
    assert validated.str.startswith("C").sum() == 6
    assert {"P1", "P2", "S1"} <= set(validated)


@pytest.mark.parametrize(
    ("candidate", "formula"),
    [
        (Candidate("shared", "common", "fleet", 2), "C(year_class) + fleet + x + fleet:np.log1p(x) + x:y + x:I(y**2)"),
        (Candidate("fleet", "fleet", "common", 1), "C(fleet + year_class.astype(str)) + fleet:x + np.log1p(x) + x:y"),
    ],
)
def test_curves_and_z_match_statsmodels(surveys, candidate, formula):
    fit = fit_of(surveys[0], candidate)
    rows = fit.data.rows.assign(y=lambda rows: rows["year"] - 2010)
    variance = rows["fleet"].map(year_class.fleet_weights(fit).set_index("fleet")["variance"])
    theirs = smf.wls(f"log_cpue ~ {formula}", rows, weights=1 / variance).fit()
    np.testing.assert_allclose(fit.fitted["fitted"], theirs.fittedvalues, atol=1e-6)

    point = rows.query("fleet == 'F1' and year == 2015 and age == 4")
    later, earlier = (point.assign(x=point["x"] + step, y=point["y"] + step) for step in (1e-4, -1e-4))
    assert fit.mortality("F1", 4, 2015)[0, 0] == pytest.approx(
        (theirs.predict(earlier).item() - theirs.predict(later).item()) / 2e-4, abs=1e-5
    )


def test_standard_errors_match_statsmodels(surveys):
    fit = fit_of(surveys[0], weighted=False)
    theirs = smf.ols("log_cpue ~ 0 + C(year_class) + fleet + x", fit.data.rows).fit()
    ours = year_class.coefficients(fit).set_index("coefficient")
    assert ours.loc["Slope Z", ["estimate", "se"]].tolist() == pytest.approx([-theirs.params["x"], theirs.bse["x"]])
    classes = theirs.params.index.str.contains("year_class")
    np.testing.assert_allclose(ours["se"].filter(like="U "), theirs.bse[classes])
    contrast = np.zeros((classes.sum(), len(classes)))
    contrast[:, classes] = np.eye(classes.sum()) - 1 / classes.sum()
    np.testing.assert_allclose(
        np.log(year_class.recruitment(fit)[["lower", "upper"]]), theirs.t_test(contrast).conf_int(), atol=1e-8
    )
    assert fit.aicc == pytest.approx(
        -2 * theirs.llf + 2 * (k := len(classes) + 1) * theirs.nobs / (theirs.nobs - k - 1)
    )
    covariance = theirs.cov_params()
    wanted = -covariance.loc["x", "C(year_class)[2000]"] / theirs.bse["x"] / theirs.bse["C(year_class)[2000]"]
    assert estimates.parameter_correlation(fit).loc["Slope Z", "U 2000"] == pytest.approx(wanted)


def test_a_range_that_mixes_a_year_class_with_the_slope_matches_statsmodels(surveys):
    fit = fit_of(surveys[0], weighted=False)
    rows = fit.data.rows.query("fleet == 'F1' and age == 4")
    theirs = smf.ols("log_cpue ~ 0 + C(year_class) + fleet + x", fit.data.rows).fit().get_prediction(rows)
    terms = fit.basis.at(1, 4, rows["x"], rows["year"]) @ fit.solver.to_terms[1]
    levels = np.equal.outer(rows["year_class"].to_numpy(), fit.data.year_classes).astype(float)
    np.testing.assert_allclose(fit.contrast(terms, levels)[:, 1:], theirs.conf_int(), atol=1e-8)


def test_the_d_table_accounts_for_each_fleets_degrees_of_freedom(surveys):
    for candidate in (Candidate(), Candidate("fleet", "common", "fleet", 3)):
        fit = fit_of(surveys[0], candidate)
        d_table, fleets = year_class.coefficients(fit).filter(like="D: "), year_class.fleet_weights(fit)
        np.testing.assert_allclose(d_table.sum(axis=1), 1)
        np.testing.assert_allclose(fleets["values"] - d_table.sum().to_numpy(), fleets["df"], rtol=1e-5)


def test_altering_a_year_cannot_change_its_own_prediction(surveys):
    frame = surveys[0].frame
    noise = np.random.default_rng(2).lognormal(1, 1, len(frame))
    altered = from_frame("cpue", frame.assign(cpue=frame["cpue"] * np.where(frame["year"] == 2015, noise, 1)))
    for candidate in (Candidate(), Candidate("fleet", "fleet", "fleet", 3)):
        before, after = (
            year_class.predictions(fit_of(table, candidate)).set_index("year")["predicted"]
            for table in (surveys[0], altered)
        )
        np.testing.assert_allclose(after[2015], before[2015], rtol=1e-6)
        assert not np.allclose(after[2016], before[2016], rtol=1e-3)


def test_a_prediction_is_the_forecast_of_the_shorter_series(surveys):
    candidate = Candidate("shared", "common", "common", 2)
    shorter = from_frame("cpue", surveys[0].frame.query("year < 2019"))
    forecast = year_class.forecast(fit_of(shorter, candidate)).dropna(subset="cpue")
    np.testing.assert_allclose(
        year_class.predictions(fit_of(surveys[0], candidate)).query("year == 2019")["predicted"],
        forecast["cpue"],
        rtol=1e-5,
    )
    assert (forecast["lower"] < forecast["cpue"]).all()


def test_the_taylor_series_runs_from_held_to_extrapolated(surveys):
    def trend(order):
        basis = fit_of(surveys[0], taylor_order=order).basis
        return basis.at(0, 0, [1.0], [2020])[0, 3:] + basis.mean_powers

    assert trend(0) == pytest.approx([9.5, 9.5**2, 9.5**3])
    assert trend(1) == pytest.approx([10.5, 9.5**2 + 19, 9.5**3 + 3 * 9.5**2])
    assert trend(3) == pytest.approx([10.5, 10.5**2, 10.5**3])


def test_true_z_precision_and_year_classes_are_recovered(surveys):
    table, sizes = surveys
    analysis = year_class.analyse(table, Settings(lead="plateau", validate_years=0))
    np.testing.assert_allclose(analysis.averaged_mortality()["Z"], 0.6, atol=0.03)
    fleets = year_class.fleet_weights(analysis.fits["C1"])
    np.testing.assert_allclose(np.sqrt(fleets["variance"]), [0.1, 0.25, 0.5], rtol=0.15)
    assert (fleets["p_value"][1:] < 0.001).all()
    for found in (year_class.recruitment(analysis.problem.fit(one)) for one in (analysis.average, model("C12"))):
        assert (np.log(found["estimate"]) - sizes.to_numpy()).std() < 0.08


def test_a_split_recovers_a_doubled_catchability():
    table, _ = simulated.surveys(np.random.default_rng(3), doubled_from=2010)
    whole, split = fit_of(table), fit_of(table, fleets=(FleetChoice("F0", split_year=2010),))
    change = estimates.catchability_changes(split).iloc[0]
    assert change["lower"] < 2 < change["upper"] < 2.2
    assert split.aicc < whole.aicc - 50


def test_with_one_fleet_duplicates_collapse(surveys):
    off = (FleetChoice("F1", used=False), FleetChoice("F2", used=False))
    comparison = year_class.analyse(
        surveys[0], Settings(year_class.combinations(), off, other_models=(), lead="average")
    ).comparison
    assert comparison["AICc"].round(6).nunique() == len(comparison.drop("average")) == 8


def test_every_candidate_has_its_own_key_name_sentence_and_formula():
    assert len(year_class.combinations()) == 48
    for words in zip(*((one.key, one.name, one.sentence(), one.formula) for one in CURVES), strict=True):
        assert len(set(words)) == 60
    assert not [one.name for one in CURVES if ";" in one.name]


def test_an_unidentifiable_candidate_is_listed_with_its_reason(surveys):
    analysis = year_class.analyse(
        surveys[0], Settings(year_class.combinations(degree=[0]), (FleetChoice("F2", ages=(1, 1)),))
    )
    assert set(analysis.fits) == {"S1", "C1", "C5"}
    assert "only one age, F2" in analysis.comparison.loc["C3", "note"]
    assert "every value of F2" in analysis.comparison.loc["C2", "note"]


def test_fleets_with_no_year_class_in_common_cannot_share_them(surveys):
    apart = (
        FleetChoice("F0", years=(2000, 2004)),
        FleetChoice("F1", years=(2014, 2019)),
        FleetChoice("F2", used=False),
    )
    analysis = year_class.analyse(surveys[0], Settings(year_class.combinations(degree=[0]), apart))
    assert "No year class links" in analysis.unavailable["C1"]
    assert "C2" in analysis.fits


def test_a_weight_cannot_run_away():
    table, _ = simulated.surveys(np.random.default_rng(4), errors=(0.001, 0.5))
    scrap = FleetChoice("F0", years=(2000, 2005), ages=(1, 1))
    analysis = year_class.analyse(table, Settings((Candidate(),), (scrap,), lead="average"))
    assert not any("did not settle" in fault for fault in analysis.best.faults)
    assert year_class.fleet_weights(analysis.best)["share_of_weight"].max() < 0.9
    assert any("average weight" in caution.text for caution in findings(analysis).warnings)


def test_polynomials_shorten_validation_for_every_candidate(surveys):
    for degree, years in ((0, 15), (1, 10)):
        settings = Settings((Candidate(), Candidate(degree=degree)), validate_years=15)
        assert len(year_class.analyse(surveys[0], settings).problem.predicted_years) == years


def test_biomass_is_fitted_cpue_times_weight(surveys):
    fit = fit_of(surveys[0])
    weights = pd.DataFrame(
        [(year, age, age**2.0) for year in range(2000, 2020) for age in range(1, 9)], columns=["year", "age", "weight"]
    )
    rows = fit.fitted.query("fleet == 'F0' and year > 2000")
    wanted = (np.exp(rows["fitted"]) * rows["age"] ** 2).groupby(rows["year"]).sum()
    found = year_class.biomass_index(fit, from_frame("weights", weights[1:])).query("fleet == 'F0'")
    np.testing.assert_allclose(found["relative_biomass"], wanted / wanted.mean())
