"""What the page, the report, the room and the command are given."""

import io
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, year_class
from fishidx_core.cli import main
from fishidx_core.data import from_frame
from fishidx_core.display import comparison_html
from fishidx_core.display.hindsight import forecast_blocks, retrospective_blocks
from fishidx_core.record import open_saved, saved
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class import Credibility, FleetChoice, Settings
from fishidx_core.year_class.present import views
from fishidx_core.year_class.validation.forward import baseline_errors
from testbed.reference import ROOT
from tests.year_class.stocks import BEND, fit_of, led, surveys, with_zeros


def work_on(frame, **settings):
    return Workspace().using("cpue", from_frame("cpue", frame)).changed("year_class", Settings(**settings))


def without_refitting(study, work):
    def run(function, *arguments):
        return study.analysis if function is year_class.analyse else function(*arguments)

    return YEAR_CLASS.study(work, run)


@pytest.fixture(scope="module")
def study():
    return YEAR_CLASS.study(work_on(surveys(1, z=(0.3, 0.9)), validate_years=4))


def test_version_1_work_reopens_to_its_numbers_and_offers_the_plateau():
    """The figures are those of version 0.1.0."""
    work = open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json")
    old = YEAR_CLASS.study(work)
    assert old.findings().answer == (
        "In Autumn survey, about 28 in 100 fish aged 9 are gone a year later, probably between 26 and 29 "
        "(Z = 0.32, under C9). The strongest year class was born in 2017."
    )
    assert old.analysis.comparison["AICc"][["C21", "C9"]].tolist() == pytest.approx([82.379241, 188.762115])
    assert year_class.recruitment(old.analysis.best)["estimate"][0] == pytest.approx(0.6240753)
    assert saved.load(saved.save(work)).year_class == work.year_class
    assert old.findings().warnings[0].remedy.settings.lead == "plateau"


def test_version_1_defaults_keep_their_shortlist_and_headline():
    work = YEAR_CLASS.as_in_version_1(Workspace().changed("year_class", Settings()))
    old = YEAR_CLASS.study(work)
    headline = old.analysis.headline
    assert old.analysis.comparison.index.tolist() == ["C21", "C9", "C11", "C1", "C3", "C12"]
    assert [headline.estimate, headline.lower, headline.upper] == pytest.approx([0.4871093, 0.4658711, 0.5083474])
    assert headline.sentence.startswith("In Spring survey, about 39 in 100 fish aged 10 are gone a year later")
    assert year_class.recruitment(old.analysis.best)["estimate"][0] == pytest.approx(0.7673623)
    assert old.comparison().rows[0].estimate == headline.estimate
    assert old.report_views()[-1] == "Averaged"
    assert all(old.views()[name]() for name in old.report_views())


def test_the_first_row_is_the_headline_and_a_click_shows_another(study):
    comparison, headline = study.comparison(), study.analysis.headline
    first = comparison.rows[0]
    assert (first.key, first.estimate, first.lower) == (comparison.shown, headline.estimate, headline.lower)
    assert "Young escape; deaths rising" in [row.name for row in comparison.rows]
    other = without_refitting(study, study.showing("C1"))
    assert (
        f"Z = {next(row for row in comparison.rows if row.key == 'C1').estimate:.2f}, under C1"
        in other.findings().answer
    )
    assert other.showing(first.key) == study.work


def test_forecast_scores_come_from_the_forecasts(study):
    table, row = study.forecasts().table.query("model == 'P3'"), study.comparison().rows[0]
    squares = np.log(table["predicted"] / table["observed"]) ** 2
    assert row.forecast_error == pytest.approx(squares.groupby(table["year"]).mean().mean())
    simple = baseline_errors(study.fit.targets) ** 2
    assert row.skill == pytest.approx(1 - squares.sum() / np.nansum(simple))
    assert 0.85 < row.held <= 1


def test_the_baseline_fades_last_years_catch_by_earlier_years_alone():
    fit = fit_of(surveys(2), validate_years=2)
    logs = fit.data.rows.query("fleet == 'F1'").pivot(index="year", columns="age", values="log_cpue")
    usual = (logs[3].shift() - logs[4]).loc[:2011].mean()
    errors = fit.targets.rows.assign(error=baseline_errors(fit.targets)).set_index(["fleet", "year", "age"])
    assert errors.at[("F1", 2012, 4), "error"] == pytest.approx(logs.at[2011, 3] - usual - logs.at[2012, 4])


def test_a_peel_is_the_headline_of_the_shorter_series():
    frame, split = surveys(3), (FleetChoice("F0", split_year=2011),)
    peels = YEAR_CLASS.study(work_on(frame, candidates=(BEND,), validate_years=0, fleets=split)).retrospective().peels
    assert [peel.last_year for peel in peels] == [2012, 2011, 2010, 2009, 2008]
    assert peels[-1].estimate == pytest.approx(led(frame.query("year <= 2008")).headline.estimate)
    assert peels[-1].hindsight == pytest.approx(
        fit_of(frame, BEND, fleets=split).mortality("F1", 8, range(2000, 2008))[:, 0].mean()
    )


def test_the_data_say_how_likely_a_rise_is(study):
    assert study.poll().questions[0].data_say["faster"] > 0.9


def test_the_picture_follows_one_year_class(study):
    picture = views.picture(study.fit, 2003)
    wanted = study.fit.data.rows.query("fleet == 'F0' and year_class == 2003")
    assert "born in 2003" in picture.title
    np.testing.assert_array_equal(picture.content.data[-1].y, wanted["cpue"])
    assert views.worth_following(study.analysis) <= 2013 - study.fit.basis.full_age[0] - 2
    assert "born in 2012" in views.picture(study.fit, 2100).title


def test_credibility_reaches_the_table_and_the_verdict(study):
    rated = replace(study.work, credibility={"C1": Credibility("low"), "C9": Credibility("high", "the gears differ")})
    comparison = without_refitting(study, rated).comparison()
    assert comparison.details[0].content.at["C9", "credibility"] == "high: the gears differ"
    assert "Rated high for credibility: C9." in comparison.verdict


def test_the_command_takes_errors_and_zeros_and_names_the_remedys_flag(tmp_path, capsys):
    frame = with_zeros(surveys(4, errors=(0.3,)))
    frame.to_csv(path := tmp_path / "survey.csv", index=False)
    assert main(["year-class", str(path), "--validate-years", "0"]) == 0
    assert "Use --zeros censor." in capsys.readouterr().err
    assert main(["year-class", str(path), "--validate-years", "0", "--errors", "t", "--zeros", "censor"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="candidate")
    assert len(table) == 8 + 3
    assert table.at["P3", "AICc"] == pytest.approx(fit_of(frame, BEND, errors="t", zeros="censor").aicc)


def awkward_work(random):
    errors = random.choice([0, 0.3, 0.3, 4], random.integers(1, 4))
    z, years, ages = random.choice([0, 0.4, 0.4, 3, -0.4]), random.choice([2, 3, 5, 9, 14]), random.choice([2, 3, 4, 7])
    frame = surveys(random.integers(99), z, errors, years, ages)
    frame["cpue"] *= random.choice([1e-6, 1, 1e9]) * (random.random(len(frame)) >= random.choice([0, 0.2]))
    frame = frame[random.random(len(frame)) >= random.choice([0, 0, 0.1, 0.5])]
    kind = random.choice(["lognormal", "t", "gamma"]).item()
    zeros = "censor" if kind != "gamma" and random.random() < 0.5 else "omit"
    lead = "average" if random.random() < 0.2 else "plateau"
    return work_on(frame, errors=kind, zeros=zeros, lead=lead, weighted=random.random() < 0.8, validate_years=3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(2))
def test_awkward_data_give_a_result_or_our_own_error(seed):
    random = np.random.default_rng(seed)
    try:
        study = YEAR_CLASS.study(awkward_work(random))
    except InputError:
        return
    if random.random() < 0.5:
        study = without_refitting(study, study.showing(random.choice(list(study.analysis.fits))))
    found, comparison = study.findings(), study.comparison()
    words = " ".join([found.answer, found.aside, comparison.verdict, *(caution.text for caution in found.warnings)])
    assert not {"nan", "inf", "nan%", "–"} & {word.strip(".,()") for word in words.split()}
    assert all(np.isfinite(fit.solution.nll) for fit in study.analysis.fits.values())
    assert "nan" not in comparison_html.picture(comparison)
    assert all(np.isfinite(list(question.data_say.values())).all() for question in study.poll().questions)
    for view in (
        study.picture,
        study.options,
        lambda: forecast_blocks(study.forecasts(), comparison),
        lambda: retrospective_blocks(study.retrospective()),
        *study.views().values(),
    ):
        with suppress(InputError):
            view()
