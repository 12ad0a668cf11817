"""Each recent year predicted from those before it, the rows of models, and the analysis done again."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fishidx_core import year_class
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.year_class import Candidate, FleetChoice, Settings, estimates
from fishidx_core.year_class.settings import Credibility
from fishidx_core.year_class.validation import SIMPLE_RULE
from tests.year_class.stocks import STEADY, fished, fit_of, now, surveys, work_on


def test_the_baseline_fades_last_years_catch_by_earlier_years_alone():
    fit = fit_of(surveys(2), validate_years=2)
    logs = fit.data.rows.query("fleet == 'F1'").pivot(index="year", columns="age", values="log_cpue")
    usual = (logs[3].shift() - logs[4]).loc[:2011].mean()
    cases = fit.problem.cases.assign(simple=np.log(fit.problem.past_simple_forecasts[SIMPLE_RULE][:, 0]))
    assert cases.query("fleet == 'F1' and year == 2012 and age == 4")["simple"].item() == pytest.approx(
        logs.at[2011, 3] - usual
    )


def test_a_state_space_prediction_is_the_forecast_of_the_shorter_series():
    stock = fished(years=10)
    cpue, catch = stock.cpue().frame, stock.catch().frame
    last = cpue["year"].max()
    settings = Settings((), validate_years=1, natural_mortality=stock.m, other_models=("S1", "S2"))
    whole = year_class.analyse(stock.cpue(), settings, catch=stock.catch())
    shorter = now(cpue[cpue["year"] < last], catch[catch["year"] < last], natural_mortality=stock.m)
    # The whole stock's search starts from the longer fit, and stops within a tolerance.
    for key, earlier, near in (("S1", shorter.surveys_fit, 1e-7), ("S2", shorter.catch_fit, 1e-3)):
        forecast = year_class.forecast(earlier).dropna(subset="cpue")
        np.testing.assert_allclose(year_class.predictions(whole.fits[key])["predicted"], forecast["cpue"], near)


def test_mspe_and_the_forecast_range_by_hand():
    """Three predictions of each value, after 11, 12 and 13 years. 3.182 is Student's t on 3 degrees of freedom."""
    fit = fit_of(surveys(2), validate_years=3)
    errors = year_class.predictions(fit).query("fleet == 'F1' and age == 4")["log_error"].to_numpy()
    mspe = np.average(errors**2, weights=[11, 12, 13])
    found = estimates.validation_by_age(fit).query("fleet == 'F1' and age == 4").iloc[0]
    assert [found["MSPE"], np.log(found["MPB"])] == pytest.approx([mspe, np.average(errors, weights=[11, 12, 13])])
    coming = year_class.forecast(fit).query("fleet == 'F1' and age == 4").iloc[0]
    assert np.log(coming["upper"] / coming["cpue"]) == pytest.approx(3.1824 * np.sqrt(mspe), rel=1e-4)


def test_an_earlier_answer_is_the_headline_of_the_shorter_series():
    frame, split = surveys(3, years=12, ages=6), (FleetChoice("F0", split_year=2009),)
    study = YEAR_CLASS.study(work_on(frame, validate_years=0, fleets=split))
    answers = study.retrospective().answers
    assert [answer.last_year for answer in answers] == [2010, 2009, 2008, 2007, 2006]
    assert answers[-1].estimate == pytest.approx(now(frame.query("year <= 2006")).headline.estimate)
    assert answers[-1].hindsight == pytest.approx(study.analysis.by_year().query("2001 <= year <= 2005")["Z"].mean())


def test_the_errors_are_ranked_together_but_not_with_the_fit_to_the_catch():
    stock = fished(years=8)
    settings = Settings((STEADY,), validate_years=0, natural_mortality=stock.m, other_models=("S1", "S2"))
    table = year_class.compare_errors(year_class.analyse(stock.cpue(), settings, catch=stock.catch()))
    assert table.groupby("candidate")["AICc"].nunique().to_dict() == {"P1": 3, "S1": 3}
    assert table["akaike_weight"].sum() == pytest.approx(1)


@pytest.fixture(scope="module")
def study():
    return YEAR_CLASS.study(work_on(surveys(1, z=(0.3, 0.9)), validate_years=4))


def test_the_first_row_is_the_headline_and_a_click_shows_another(study):
    comparison, headline = study.comparison(), study.analysis.headline
    first = comparison.rows[0]
    assert (first.key, first.estimate, first.lower) == (comparison.shown, headline.estimate, headline.lower)
    other, row = YEAR_CLASS.study(study.showing("C1")), next(row for row in comparison.rows if row.key == "C1")
    assert f"Z = {row.estimate:.2f}, under C1" in other.findings().answer
    assert other.showing(first.key).year_class == study.work.year_class


def test_a_choice_that_needs_no_new_fit_reuses_the_problem(study):
    run = cache(lambda function, *arguments: function(*arguments))
    first = YEAR_CLASS.study(study.work, run).analysis
    for name, value in dict(model="C1", age=4, followed=2003, allowance=0.1, lead="plateau", weighted=False).items():
        other = YEAR_CLASS.study(study.work.changed(f"year_class.{name}", value), run).analysis
        assert (other.problem is first.problem) == (name != "weighted")


def test_a_chosen_model_stays_on_show_unless_it_cannot_be_fitted(study):
    alone = (FleetChoice("F1", used=False),)
    assert now(surveys(1), model="C9", fleets=alone).fit.candidate.key == "C5"
    assert [study.analysis.under(key).fit.candidate.key for key in ("C48", "S2", "gone")] == ["C48", "S1", "S1"]


def test_forecast_scores_come_from_the_forecasts(study):
    table, row = study.analysis.validated().forecasts, study.comparison().rows[0]
    squares = np.log(table["predicted"] / table["observed"]) ** 2
    own, simple = (squares[table["model"] == key].groupby(table["year"]).mean().mean() for key in ("S1", SIMPLE_RULE))
    assert (row.forecast_error, row.skill) == pytest.approx([np.sqrt(own), 1 - own / simple])
    assert 0.85 < row.held <= 1


def test_credibility_reaches_the_notes(study):
    rated = replace(study.work, credibility={"C1": Credibility("low"), "C9": Credibility("high", "the gears differ")})
    notes = YEAR_CLASS.study(rated).findings().notes
    assert {"Rated high for credibility: C9 (the gears differ).", "Rated low for credibility: C1."} <= set(notes)


def test_models_that_early_years_cannot_support_are_named(study):
    assert study.analysis.partly_validated == now(surveys(1), validate_years=0).partly_validated == ""
    frame = surveys(1).query("fleet == 'F0' or age == 5 or year > 2010")
    result = now(frame, candidates=(Candidate(), Candidate(slope="fleet")), validate_years=4, juveniles_apart=False)
    assert result.details()[0].caption.endswith(". C3 could not be fitted in some of the earlier validation years.")
