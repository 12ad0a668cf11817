"""The page, the command and Python give one answer, and the other pages share its fit and its M."""

import io
from functools import cache

import pandas as pd
import pytest

from fishidx_core import whole_stock
from fishidx_core.cli import main
from fishidx_core.topics import WHOLE_STOCK, YEAR_CLASS, catch_curve
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.workspace import Workspace
from fishidx_core.whole_stock import Settings
from tests.pages.app import every_tab, has_answer, labelled, open_page, rerun, text_of, unfold_more
from tests.whole_stock.stocks import CASES, case


def work_on(number, **settings):
    work = Workspace(stock=case(number), whole_stock=Settings(validate_years=0, **settings))
    return work.changed("year_class.validate_years", 0)


def test_the_page_the_command_and_python_agree(capsys):
    result = whole_stock.analyse(case(29), Settings(f_ages=(2, 4), natural_mortality=0.25))
    folder = str(next(CASES.glob("29_*")))
    assert main(["stock", folder, "--f-ages", "2-4", "--natural-mortality", "0.25"]) == 0
    printed = capsys.readouterr()
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(printed.out)), result.by_year(), rtol=1e-3)
    app = open_page("whole_stock", work_on(29))
    labelled(app.slider, "F's ages").set_value((2, 4))
    labelled(app.number_input, "Natural mortality").set_value(0.25)
    for text in (text_of(rerun(app)), " ".join(printed.err.split())):
        assert result.headline.sentence in text
        assert result.fishing.sentence in text
    assert main(["stock", folder, "--leave-out", "Sprong"]) != 0
    assert "no survey or index" in capsys.readouterr().err


def test_every_tab_is_drawn_and_reference_points_get_their_chances():
    app = unfold_more(open_page("whole_stock", work_on(29)), "whole_stock")
    labelled(app.number_input, "Reference point for F").set_value(0.05)
    assert "The chance that F is above 0.05 is over 99%" in text_of(rerun(app))
    assert {"Checks", "Earlier fits", "At age"} <= dict(every_tab(app, "whole_stock")).keys()


def test_a_rooms_answers_refit_the_stock():
    study = WHOLE_STOCK.study(work_on(29))
    ratio = {
        question: WHOLE_STOCK.study(study.assuming({question: "yes"})).analysis.poll().answer[0]
        for question in ("better_gear", "unrecorded", "big_fish")
    }
    assert ratio["better_gear"] < study.analysis.headline.estimate not in ratio.values()
    assert study.assuming(dict.fromkeys(ratio, "no")) == study.work


def test_the_question_about_a_closure_can_be_answered_and_changed():
    app = open_page("whole_stock", work_on(37))
    assert not has_answer(app)
    labelled(app.radio, "Years with no catch").set_value("The fishery was closed")
    assert "closed in 2023, so F is 0" in text_of(rerun(app))
    labelled(app.selectbox, "Years with no catch").set_value("The catch is not known")
    assert "Fishing in 2020 was" in text_of(rerun(app))


def test_an_m_typed_on_one_page_replaces_those_typed_on_the_others():
    app = open_page("whole_stock", work_on(29).changed("catch_curve.life.m", 0.3))
    assert labelled(app.number_input, "Natural mortality").value == 0.3
    labelled(app.number_input, "Natural mortality").set_value(0.25)
    work = rerun(app).session_state["workspace"]
    assert catch_curve.in_force(work).life.m == 0.25
    app = unfold_more(open_page("year_class", work), "year_class")
    labelled(app.number_input, "Natural mortality").set_value(0.15)
    work = rerun(app).session_state["workspace"]
    assert WHOLE_STOCK.study(work).analysis.settings.natural_mortality == 0.15
    app = open_page("whole_stock", work)
    labelled(app.number_input, "Natural mortality").set_value(None)
    assert natural_mortality(rerun(app).session_state["workspace"]).value == pytest.approx(0.2)


def test_the_year_classes_lead_with_the_very_fit_of_the_stock_page():
    work, run = work_on(29, model="steady-gear"), cache(lambda function, *arguments: function(*arguments))
    stock, classes = (topic.study(work, run) for topic in (WHOLE_STOCK, YEAR_CLASS))
    assert classes.analysis.lead.solved.fit is stock.analysis.fit
    assert classes.analysis.fishing == stock.analysis.fishing
    assert not any("Stock page" in warning.text for warning in classes.findings().warnings)
    trimmed = work.changed("year_class", work.year_class.with_fleet(classes.analysis.data.fleets[0], ages=(2, 5)))
    classes = YEAR_CLASS.study(trimmed, run)
    assert classes.analysis.lead.observations < stock.analysis.fit.observations
    assert any("Stock page" in warning.text for warning in classes.findings().warnings)
