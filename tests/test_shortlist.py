"""The first screen's rows, with a toy method whose answers and misses are set by hand, and then on every page."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core.analysis import Compared
from fishidx_core.display import comparison_html
from fishidx_core.display.comparison import Measure
from fishidx_core.display.poll import Answer, Question
from fishidx_core.errors import require
from fishidx_core.shortlist import shortlist
from fishidx_core.statistics.comparison import standing
from fishidx_core.statistics.problem import Fit, Model, Problem
from fishidx_core.topics import TOPICS
from fishidx_core.topics.workspace import Workspace

YEARS = range(2001, 2007)
PAGES = [name for name in TOPICS if name != "what_if"]


@dataclass(frozen=True, eq=False)
class Ones(Problem):
    """Every value is 1, and the simple rule misses each by 2 in logs."""

    years = YEARS

    def cut_before(self, year):
        return self

    def cases_to_forecast(self):
        return pd.DataFrame({"year": YEARS, "observed": 1.0})

    def simple_forecasts(self, cases):
        return {"last year": np.exp(np.full(len(cases), 2.0))}


@dataclass(frozen=True)
class Belief(Model, Fit):
    key: str = ""
    level: float = 10
    miss: float = 1
    caution: str = ""

    @property
    def name(self):
        return f"Model {self.key}"

    def fit(self, problem):
        return self

    def predict(self, cases):
        return np.exp(np.full((len(cases), 3), self.miss))


@dataclass(frozen=True)
class Settings:
    model: str | None = None
    assumed: tuple = ()


@dataclass(frozen=True, eq=False, repr=False)
class Toy(Compared):
    """Each of `beliefs` is a room's question. The range is 4 each way."""

    beliefs: tuple = ()
    candidates: tuple = ()
    settings: Settings = Settings()
    usual_model: Belief = Belief("lead")
    problem = Ones()
    measure = Measure("the level", "values", "", "last year", "", "{:g}".format)
    headline = findings = comparison = picture = poll = None
    usual, why_it_leads, by_simple_rule = Settings(), "It is the usual one.", 7

    @property
    def lead_model(self):
        return next((one for one in self.beliefs if one.key in self.settings.assumed), self.usual_model)

    def answer(self, fit):
        return fit.level, fit.level - 4, fit.level + 4

    def assumptions(self):
        def answers(key):
            return Answer("yes", "", assumption=f"{key} is so"), Answer("no", "", assumption=f"{key} is not so")

        return [Question(one.key, "", "thin_fish", answers(one.key), assumed="no") for one in self.beliefs]

    def assuming(self, answers):
        return replace(self.settings, assumed=tuple(answers))

    def under(self, settings):
        require("impossible" not in settings.assumed, "It can't be fitted.")
        return replace(self, settings=settings)


def rows(toy, wanted=None):
    return shortlist(toy, toy.under, wanted).contenders


def names(toy, wanted=None):
    return [one.name for one in rows(toy, wanted)]


def test_the_two_assumptions_that_move_the_answer_most_stand_beside_the_lead():
    toy = Toy((Belief("near", 11), Belief("up", 13), Belief("impossible", 99), Belief("down", 5)))
    assert names(toy) == ["Down is not so, and up is not so", "Down is so", "Up is so"]
    assert [(one.letter, one.answer[0], one.shown) for one in rows(toy)] == [
        ("A", 10, True),
        ("B", 5, False),
        ("C", 13, False),
    ]


def test_one_that_forecasts_worse_only_fills_an_empty_place():
    wild, near, better = Belief("wild", 30, miss=1.5), Belief("near", 11), Belief("better", 12, miss=0.5)
    assert names(Toy((wild, near, better)))[1:] == ["Better is so", "Near is so"]
    assert [one.verdict for one in rows(Toy((wild, better)))] == [
        "It is the usual one. It forecast past years better than the simple rule.",
        "It forecast past years better than A.",
        "It forecast past years worse than A.",
    ]


def test_other_models_fill_in_but_never_a_biased_one_unless_it_is_asked_for():
    models = Belief("drifts", 1, caution="It drifts down."), Belief("near", 11), Belief("far", 14)
    toy = Toy((Belief("up", 12),), models)
    assert names(toy) == ["Up is not so", "Up is so", "Model far"]
    assert [(one.name, one.verdict) for one in rows(toy, "drifts")][2] == ("Model drifts", "It drifts down.")
    assert names(toy, "a model of other data") == names(toy)


def test_the_rule_on_whether_the_choice_matters_is_a_quarter_of_the_range():
    def verdict(low, high):
        toy = Toy((Belief("down", low), Belief("up", high)))
        return shortlist(toy, toy.under).verdict

    assert verdict(9, 11.5) == "The choice matters: they give 9 to 11.5, far apart beside A's own range of 6 to 14."
    assert verdict(9.5, 11).startswith("The choice matters little: they give 9.5 to 11,")
    assert shortlist(Toy(), Toy().under).verdict == ""


def test_a_row_that_forecast_worse_has_no_say_in_whether_the_choice_matters():
    wild = Belief("wild", 30, miss=1.5)
    some, none = Toy((wild, Belief("near", 11))), Toy((wild,))
    assert shortlist(some, some.under).verdict.startswith("The choice matters little: A and B give 10 to 11,")
    assert shortlist(none, none.under).verdict == "The evidence favours A."


def test_a_model_that_the_simple_rule_beats_says_so_with_the_rules_figure():
    assert Toy().misgiving == ""
    assert Toy(usual_model=Belief("lead", miss=3)).misgiving == (
        "On this stock it forecast past years worse than a simple rule, last year, which gives 7."
    )


def test_forecasts_are_paired_on_the_cases_that_both_made():
    cases = pd.MultiIndex.from_product([YEARS, ["calm", "wild"]], names=["year", "index"])
    every = pd.Series([1.0, 9.0] * len(YEARS), cases)
    without_the_wild = every[every < 5]
    assert standing(pd.concat([without_the_wild, every], axis=1)) == "same"
    assert standing(pd.concat([without_the_wild * 0.9, every], axis=1)) == "better"
    assert standing(pd.concat([without_the_wild * 1.1, every], axis=1)) == "worse"
    assert standing(pd.concat([without_the_wild * 0.99, every], axis=1)) == "same"
    assert standing(pd.concat([without_the_wild[:2] / 2, every], axis=1)) == "untested"
    assert standing(pd.concat([every * math.nan, every], axis=1)) == "untested"


def test_names_stay_text():
    toy = Toy((Belief("<b>x", 12),))
    assert "<b>x" not in comparison_html.rows(shortlist(toy, toy.under))


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGES)
def test_a_click_changes_the_answer_to_its_rows_and_no_row_moves(name):
    def seen(study):
        return [(one.name, one.verdict, pytest.approx(one.answer)) for one in study.shortlist.contenders]

    first = study = TOPICS[name].study(Workspace())
    assert len(seen(first)) == 3
    for place in (1, 2, 0):
        row = study.shortlist.contenders[place]
        study = TOPICS[name].study(study.applying(row.analysis.settings))
        assert study.analysis.headline.estimate == pytest.approx(row.answer[0])
        assert [one.shown for one in study.shortlist.contenders] == [at == place for at in range(3)]
        assert [(one.name, one.verdict, one.answer) for one in study.shortlist.contenders] == seen(first)
    assert study.work == first.work


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGES)
def test_what_is_asked_is_what_is_drawn(name):
    study = TOPICS[name].study(Workspace())
    contenders, traces = study.shortlist.contenders, study.picture_of_shortlist().drawing["data"]
    asked = {question.key for question in study.poll().questions if question.assumed}
    assert asked == {one.question for one in contenders if one.question} != set()
    drawn = {(trace.get("name", "").split(":")[0], trace.get("line", {}).get("color")) for trace in traces}
    assert {(one.letter, one.colour) for one in contenders} <= drawn


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in PAGES if name != "lengths"])  # Both of its models have rows.
def test_a_model_chosen_under_compare_keeps_a_row(name):
    study = TOPICS[name].study(Workspace())
    drawn = [one.analysis.shown_model for one in study.shortlist.contenders]
    model = next(one for one in study.analysis.models if one not in drawn and one.key in study.analysis.fits)
    study = TOPICS[name].study(study.showing(model.key))
    lead, _, last = study.shortlist.contenders
    assert (last.name, last.shown) == (model.name, True)
    study = TOPICS[name].study(study.applying(lead.analysis.settings))
    assert [(one.name, one.shown) for one in study.shortlist.contenders][::2] == [
        (lead.name, True),
        (model.name, False),
    ]
