"""Each question changes the fit, or is set beside the data's chance."""

import numpy as np
import pytest

from fishidx_core.data import from_frame
from fishidx_core.topics import YEAR_CLASS
from tests.year_class.stocks import fished, surveys, work_on


@pytest.fixture(scope="module")
def study():
    stock = fished(unrecorded=0.6, plus_group=True)
    work = work_on(stock.cpue().frame, natural_mortality=stock.m).using(
        "catch", from_frame("ages", stock.catch().frame)
    )
    return YEAR_CLASS.study(work)


def if_right(study, **answers):
    return YEAR_CLASS.study(study.assuming(answers))


def z_of(study):
    return study.analysis.poll().answer[0]


def test_every_question_counts_and_agreeing_with_the_page_changes_nothing(study):
    questions = study.analysis.poll().questions
    assert [question.key for question in questions] == ["deaths", "big_fish", "better_gear", "unrecorded", "best_year"]
    for question in questions:
        assert bool(question.assumed) != (sum(question.data_say.values()) == pytest.approx(1))
        assert all(bool(one.assumption) == bool(question.assumed) for one in question.answers)
    assert study.assuming({question.key: question.assumed or "faster" for question in questions}) == study.work


def test_a_unanimous_room_moves_z_the_right_way(study):
    assert z_of(study) < z_of(if_right(study, unrecorded="yes")) < study.analysis.surveys_headline.estimate
    alone = YEAR_CLASS.study(study.work.changed("year_class.use_catch", False))
    keeping_away = if_right(alone, big_fish="yes")
    assert z_of(keeping_away) - z_of(alone) == pytest.approx(-0.1, abs=0.02)
    assert z_of(if_right(alone, better_gear="yes")) - z_of(alone) == pytest.approx(0.02, abs=0.01)
    assert z_of(if_right(study, big_fish="yes")) < z_of(study) < z_of(if_right(study, better_gear="yes"))
    assert keeping_away.findings().answer.startswith("If the biggest fish keep away, then")
    assert keeping_away.analysis.poll().questions[1].assumed == "yes"
    assert keeping_away.assuming({"big_fish": "no"}) == alone.work


@pytest.mark.parametrize(("z", "trend", "born"), [((0.4, 0.4, 0.9), "faster", 2009), ((0.9, 0.9, 0.4), "slower", 2011)])
def test_the_data_side_with_the_truth_and_the_years_asked_give_nothing_away(z, trend, born):
    frame = surveys(1, z, spread=0.1)
    frame["cpue"] *= np.where(frame["year"] - frame["age"] == born, 3, 1)
    deaths, *_, best_year = YEAR_CLASS.study(work_on(frame)).analysis.poll().questions
    assert deaths.data_say[trend] > 0.9
    assert best_year.data_say[str(born)] > 0.9
    assert [answer.text for answer in best_year.answers] == ["2009", "2010", "2011"]


def test_a_fixed_curve_is_asked_nothing_that_it_cannot_use():
    questions = YEAR_CLASS.study(work_on(surveys(1), lead="plateau")).analysis.poll().questions
    assert all(question.data_say for question in questions)
