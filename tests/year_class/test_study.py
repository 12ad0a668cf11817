"""What the page, the report, the room and the command are given."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, year_class
from fishidx_core.data import from_frame
from fishidx_core.display import comparison_html
from fishidx_core.display.hindsight import forecast_blocks, retrospective_blocks
from fishidx_core.record import open_saved, saved
from fishidx_core.record.report import recipe
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.topics.year_class import in_force
from fishidx_core.year_class import Settings
from testbed.reference import ROOT
from tests.year_class.stocks import fished, surveys, work_on


def test_version_1_work_reopens_with_the_model_that_was_chosen():
    """The AICc are those of version 0.1.0."""
    work = open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json")
    old = YEAR_CLASS.study(work)
    assert "(Z = 0.32, under model (10))" in old.findings().answer
    assert old.analysis.strongest[0] == 2017
    assert old.analysis.comparison["AICc"][["C21", "C9"]].tolist() == pytest.approx([82.379241, 188.762115])
    assert saved.load(saved.save(work)).year_class == work.year_class


def test_the_papers_average_keeps_its_shortlist_and_headline():
    study = YEAR_CLASS.study(Workspace().changed("year_class", Settings().as_published()))
    headline = study.analysis.headline
    assert study.analysis.comparison.index.tolist() == ["C21", "C9", "C11", "C1", "C3", "C12", "average"]
    assert [headline.estimate, headline.lower, headline.upper] == pytest.approx([0.4871093, 0.4658711, 0.5083474])
    assert headline.sentence.startswith("In Spring survey, about 39 in 100 fish aged 10 are gone a year later")
    assert study.comparison().rows[0].estimate == headline.estimate
    assert study.findings().warnings[0].remedy.settings.lead == "state-space"
    assert all(study.views()[name]() for name in ("All years", "Fleets", "Next year", "Averaged"))


def test_the_python_of_a_released_report_still_runs():
    result = year_class.analyse(from_frame("cpue", surveys(1)), Settings(validate_years=0))
    assert "fish aged 5" in result.headline_of("C9", age=5).sentence
    assert result.shown(None) is result.lead
    assert set(year_class.mortality(result.shown("C9"), "year", age=5)["age"]) == {5}
    assert result.averaged_mortality(age=5)["Z"].tolist() == pytest.approx([0.5, 0.5], abs=0.1)


def test_the_catch_is_used_unless_ruled_out_and_m_comes_from_a_file_an_age_or_a_number():
    work = Workspace()
    assert (in_force(work).use_catch, in_force(work).natural_mortality) == (True, pytest.approx(0.15))
    assert not in_force(work.changed("year_class.use_catch", False)).use_catch
    aged = work.changed("year_class.greatest_age", 21)
    assert in_force(aged).natural_mortality == pytest.approx(0.15), "a guess never outranks the file"
    assert in_force(aged.using("natural_mortality", None)).natural_mortality == pytest.approx(5.4 / 21)
    typed = in_force(aged.changed("year_class.natural_mortality", 0.3))
    assert (typed.use_catch, typed.natural_mortality) == (True, 0.3)
    own = work_on(surveys(1))
    assert not in_force(own).use_catch
    assert in_force(own).natural_mortality is None


def test_the_fit_with_the_catch_is_saved_and_the_reports_python_repeats_it(tmp_path, monkeypatch, capsys):
    stock = fished(years=8)
    work = work_on(stock.cpue().frame, greatest_age=18, validate_years=0)
    work = work.using("catch", from_frame("ages", stock.catch().frame))
    monkeypatch.chdir(tmp_path)
    (tmp_path / saved.FILE_NAME).write_bytes(saved.save(work))
    found = YEAR_CLASS.study(open_saved(saved.FILE_NAME)).findings()
    assert found.aside.startswith("Fishing in 2024 was F =")
    with pd.option_context("display.max_rows", 9, "display.max_columns", 9, "display.max_colwidth", 9):
        exec(recipe(YEAR_CLASS, work), {})
    assert found.answer in capsys.readouterr().out


def test_the_answer_waits_for_no_validation(monkeypatch):
    monkeypatch.setattr("fishidx_core.year_class.validation.CatchRates.cut_before", None)
    study = YEAR_CLASS.study(work_on(surveys(1)))
    assert "grown fish died each year" in study.analysis.findings.answer
    assert study.picture().drawing["data"]


def awkward_work(random):
    errors = random.choice([0, 0.3, 0.3, 4], random.integers(1, 4))
    z, years, ages = random.choice([0, 0.4, 0.4, 3, -0.4]), random.choice([2, 3, 5, 9, 14]), random.choice([2, 3, 4, 7])
    frame = surveys(random.integers(99), z, errors, years, ages)
    frame["cpue"] *= random.choice([1e-6, 1, 1e9]) * (random.random(len(frame)) >= random.choice([0, 0.2]))
    frame = frame[random.random(len(frame)) >= random.choice([0, 0, 0.1, 0.5])]
    kind = random.choice(["lognormal", "t", "gamma"]).item()
    zeros = "censor" if kind != "gamma" and random.random() < 0.5 else "omit"
    lead = "average" if random.random() < 0.2 else "state-space"
    work = work_on(frame, errors=kind, zeros=zeros, lead=lead, weighted=random.random() < 0.8, validate_years=1)
    catch = from_frame("ages", surveys(1, z, (1,), years, ages).drop(columns="fleet").rename(columns={"cpue": "count"}))
    return work.using("catch", catch).changed("year_class.natural_mortality", [None, 0.2, 2.0][random.integers(3)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(2))
def test_awkward_data_give_a_result_or_our_own_error(seed):
    random = np.random.default_rng(seed)
    try:
        study = YEAR_CLASS.study(awkward_work(random))
    except InputError:
        return
    if random.random() < 0.5:
        study = YEAR_CLASS.study(study.showing(random.choice(list(study.analysis.fits))))
    found, comparison = study.findings(), study.comparison()
    words = " ".join([found.answer, found.aside, comparison.verdict, *(caution.text for caution in found.warnings)])
    assert not {"nan", "inf", "nan%", "–"} & {word.strip(".,()") for word in words.split()}
    assert all(np.isfinite(fit.nll) for key, fit in study.analysis.fits.items() if key != "average")
    assert "nan" not in comparison_html.picture(comparison)
    assert all(np.isfinite(list(question.data_say.values())).all() for question in study.analysis.poll().questions)
    for view in (
        study.picture,
        study.analysis.options,
        lambda: forecast_blocks(study.analysis.validated().forecasts, comparison),
        lambda: retrospective_blocks(study.retrospective(), comparison.measure),
        *study.views().values(),
    ):
        with suppress(InputError):
            view()
