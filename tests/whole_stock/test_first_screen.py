"""The three rows of the Stock page and of the year classes', which share their assumptions."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fishidx_core import whole_stock
from fishidx_core.topics import WHOLE_STOCK, YEAR_CLASS
from fishidx_core.topics.story import Story
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class.models import MODELS
from tests.whole_stock.stocks import LAST, STOCK, scaled
from tests.year_class.stocks import fished

RUN = cache(lambda function, *arguments: function(*arguments))
WORK = Workspace(stock=STOCK).changed("whole_stock.validate_years", 3).changed("year_class.validate_years", 3)
BOTH = pytest.mark.parametrize("topic", [WHOLE_STOCK, YEAR_CLASS], ids=lambda topic: topic.name)


def rows_of(study):
    return [(one.name, one.answer, one.verdict) for one in study.shortlist.contenders]


@BOTH
def test_the_rows_stay_as_they_are_clicked_and_a_undoes_the_others(topic):
    study = topic.study(WORK, RUN)
    lead, *others = study.shortlist.contenders
    assert len(others) == 2
    for row in others:
        clicked = topic.study(study.applying(row.analysis.settings), RUN)
        assert rows_of(clicked) == rows_of(study)
        assert clicked.findings().answer.startswith(f"If {row.name.lower()}, then in")
        assert clicked.analysis.headline.estimate == row.answer[0] != lead.answer[0]
        assert clicked.applying(lead.analysis.settings) == WORK


@BOTH
@pytest.mark.parametrize("question", ["unrecorded", "better_gear", "big_fish"])
def test_an_assumption_made_on_one_page_is_the_same_fit_on_both(topic, question):
    work = topic.study(WORK, RUN).assuming({question: "yes"})
    story = Story(work, RUN)
    stock, classes = story.line(WHOLE_STOCK), story.line(YEAR_CLASS)
    assert classes.study.analysis.fit.solved.fit is stock.study.analysis.fit
    assert classes.sentence.split(", then")[0] == stock.sentence.split(", then")[0]
    assert not any("Stock page" in warning for warning in classes.warnings)
    assert stock.study.assuming({question: "no"}) == classes.study.assuming({question: "no"}) == WORK


@BOTH
def test_each_row_is_drawn_in_its_colour_and_the_band_is_the_shown_ones(topic):
    study = topic.study(WORK, RUN)
    clicked = topic.study(study.applying(study.shortlist.contenders[1].analysis.settings), RUN)
    traces = clicked.picture_of_shortlist().content.data
    assert traces[0].fillcolor == "rgba(213,94,0,0.2)"
    for row in clicked.shortlist.contenders:
        line, alone = next(one for one in traces if one.name == row.letter), row.analysis.plot().data
        assert line.line.color == row.colour
        own = next(one for one in alone if one.name in ("This fit", "All deaths"))
        np.testing.assert_allclose(line.y, own.y[-len(line.y) :])


def test_a_raised_catch_is_not_drawn_as_the_recorded_one():
    usual, raised = (whole_stock.analyse(STOCK, whole_stock.Settings(unrecorded=share)) for share in (0, 0.25))
    assert raised.recorded_catch.equals(usual.recorded_catch)
    assert raised.now("catch")[0] == pytest.approx(1.25 * usual.now("catch")[0], rel=0.02)


def test_only_surveys_that_truly_improve_make_that_assumption_forecast_better():
    def study(stock):
        return WHOLE_STOCK.study(Workspace(stock=stock), RUN)

    steady = fished(2, years=30, plus_group=True).whole()
    assert not any("better than A" in verdict for _, _, verdict in rows_of(study(steady)))
    improving = study(scaled(steady, "surveys", "cpue", f"1.04 ** (year - {LAST})"))
    verdicts = {name: verdict for name, _, verdict in rows_of(improving)}
    assert "better than A" in verdicts["The surveys catch better each year"]


def test_the_caption_warns_where_one_cause_may_favour_two_rows():
    study = WHOLE_STOCK.study(WORK, RUN)
    lead, *others = study.shortlist.contenders
    better = [replace(one, verdict="It forecast past years better than A.") for one in others]
    assert "both B and C" in study.analysis.picture(None, [lead, *better]).caption
    assert "both B and C" not in study.analysis.picture(None, [lead, better[0]]).caption


def test_the_year_classes_models_have_plain_names_of_their_own_and_the_papers_numbers():
    names = [model.name for model in MODELS.values()]
    assert len(set(names)) == len(names)
    assert not any(";" in name or {"Z", "U"} & set(name.split()) for name in names)
    assert (MODELS["C9"].code, MODELS["C11"].code) == ("model (10)", "model (4)")
