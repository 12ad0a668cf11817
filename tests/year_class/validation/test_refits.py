"""The analysis done again."""

import pytest

from fishidx_core import year_class
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.year_class import FleetChoice, Settings
from tests.year_class.stocks import STEADY, fished, now, surveys, work_on


def test_an_earlier_answer_is_the_headline_of_the_shorter_series():
    frame, split = surveys(3, years=12, ages=6), (FleetChoice("F0", split_year=2009),)
    study = YEAR_CLASS.study(work_on(frame, validate_years=0, fleets=split))
    answers = study.retrospective().answers
    assert [answer.last_year for answer in answers] == [2010, 2009, 2008, 2007, 2006]
    assert answers[-1].estimate == pytest.approx(now(frame.query("year <= 2006")).headline.estimate)
    assert answers[-1].hindsight == pytest.approx(study.answer.by_year().query("2001 <= year <= 2005")["Z"].mean())


def test_the_errors_are_ranked_together_but_not_with_the_fit_to_the_catch():
    stock = fished(years=8)
    settings = Settings((STEADY,), validate_years=0, natural_mortality=stock.m, other_models=("S1", "S2"))
    table = year_class.compare_errors(year_class.analyse(stock.cpue(), settings, catch=stock.catch()))
    assert table.groupby("candidate")["AICc"].nunique().to_dict() == {"P1": 3, "S1": 3}
    assert table["akaike_weight"].sum() == pytest.approx(1)
