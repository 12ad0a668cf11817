"""The sentences beside the answer, each set against the truth that made the data."""

import re

import numpy as np
import pytest

from fishidx_core import indices
from fishidx_core.data import sample
from fishidx_core.indices import Settings
from fishidx_core.indices.present import views
from fishidx_core.indices.present.findings import signed_change
from testbed import simulated
from tests.indices.helpers import along_cohorts, case, surveys_at_age, warnings_of


def test_the_papers_form_warns_with_the_size_of_its_drift():
    table = simulated.index_frame(np.random.default_rng(1).lognormal(0, 0.2, (4, 30)), cv=0.2)
    papers = indices.analyse(table, None, Settings("growth-rate", draws=1600).as_published())
    caution = papers.findings.warnings[0]
    sound = indices.analyse(table, None, caution.remedy.settings)
    assert sound.trend.estimate[-1] == pytest.approx(1, abs=0.25)
    stated = float(caution.text.split("it ends ")[1].split("% smaller")[0])
    assert stated == pytest.approx(100 * (1 - papers.trend.estimate[-1] / sound.trend.estimate[-1]), abs=3)
    assert not any("drift down" in text for text in warnings_of(sound))


def test_case_14_rests_on_one_value():
    table = case("14_one_age0_value")
    caution = indices.analyse(table).findings.warnings[0]
    assert caution.text.startswith("This fall rests on one value")
    assert "0 for year class 2020" in caution.text
    mended = indices.analyse(table, None, caution.remedy.settings)
    assert mended.headline.lower < 1 < mended.headline.upper
    assert not any("one value" in text for text in warnings_of(mended))


def test_case_22_has_a_value_that_holds_the_rise_back():
    (words,) = warnings_of(indices.analyse(case("22_rests_on_one_value")))
    assert words == "One value holds this rise back: biomass in 2019. Without it the change is ×2.9."


@pytest.mark.parametrize(
    ("truth", "freak", "words"),
    [
        (1, 8, "This rise rests on one value"),
        (1, 1 / 8, "This fall rests on one value"),
        (0.9, 20, "This rise rests on one value"),
        (1.5, 40, "One value makes this rise much larger"),
        (3, 1 / 5, "One value holds this rise back"),
        (1 / 3, 5, "One value holds this fall back"),
        (2, 1 / 8, "One value hides a rise"),
        (0.5, 20, "One value hides a fall"),
    ],
)
def test_what_one_freak_value_is_said_to_do_is_what_it_does(truth, freak, words):
    table = simulated.index_frame(np.array([[1, 1, 1, 1, 1, truth, truth * freak, truth]]), cv=0.1)
    analysis = indices.analyse(table, None, Settings(extra_variance="none", drift=False))
    caution = analysis.findings.warnings[0]
    assert caution.text == f"{words}: I0 in 2006. Without it the change is {signed_change(truth)}."
    assert indices.analyse(table, None, caution.remedy.settings).headline.estimate == pytest.approx(truth)


@pytest.mark.parametrize(("creep", "word"), [(1.05, "gains"), (0.95, "loses")])
def test_a_drifting_index_is_named_with_its_true_pace(creep, word):
    values = np.random.default_rng(1).lognormal(0, 0.05, (5, 25)) * 0.97 ** np.arange(25)
    values[2] *= creep ** np.arange(25)
    words = warnings_of(indices.analyse(simulated.index_frame(values, cv=0.05)))[-1]
    assert words == f"I2 {word} 5% a year on the combined index. The models assume no such drift."


def test_sound_surveys_of_many_ages_raise_no_alarm():
    for seed in range(12):
        random = np.random.default_rng(seed)
        logs = along_cohorts(random.normal(0, 0.6, 17), 15, 3) + random.normal(0, 0.3, (4, 15, 3))
        assert warnings_of(indices.analyse(surveys_at_age(logs))) == []


def test_the_stated_chances_and_ranges_are_as_often_right_as_they_say():
    random, stated, right, held = np.random.default_rng(1), [], [], []
    for _ in range(150):
        logs = np.cumsum(random.normal(0, 0.15, 12))
        table = simulated.index_frame(np.exp(logs + random.normal(0, 0.3, (4, 12))), cv=0.3)
        analysis = indices.analyse(
            table, None, Settings("random-walk", extra_variance="none", drift=False, draws=800).as_published()
        )
        truth = logs[-3:].mean() - logs[-6:-3].mean()
        way, chance = re.search(r"chance of a (\w+) is \D*(\d+)%", analysis.headline.sentence).groups()
        stated.append(int(chance) / 100)
        right.append((truth > 0) == (way == "rise"))
        held.append(analysis.headline.lower < np.exp(truth) < analysis.headline.upper)
    assert np.mean(right) == pytest.approx(np.mean(stated), abs=0.1)
    assert 0.88 <= np.mean(held) < 1


def test_the_long_view_and_the_newest_year_class_are_the_true_ones():
    sizes = np.r_[np.tile([0.7, -0.7], 8), np.log([2, 2, 2])]
    logs = along_cohorts(sizes, 17, 3) + np.random.default_rng(1).normal(0, 0.01, (2, 17, 3))
    analysis = indices.analyse(surveys_at_age(logs))
    long = re.search(
        r"Long view: ([\d.]+)(%| times) (larger than|as large as) the average before", " ".join(analysis.findings.notes)
    )
    assert (1 + float(long[1]) / 100 if long[2] == "%" else float(long[1])) == pytest.approx(2, abs=0.03)
    newest = re.match(r"Year class 2015 is about ([\d.]+) times", views.newest(analysis)[0])
    assert float(newest[1]) == pytest.approx(2 / np.exp(sizes[:-1].mean()), abs=0.04)


def test_only_a_line_that_is_straight_is_said_to_be():
    noise = 1 + 0.05 * (-1) ** np.arange(14)
    for stock, straight in ((1.1 ** np.arange(14), True), (1.4 ** np.abs(np.arange(14) - 7), False)):
        analysis = indices.analyse(simulated.index_frame(np.outer([1, 2, 3], stock * noise), cv=0.2))
        assert any("a steady trend, so the line is straight" in words for words in warnings_of(analysis)) == straight


def test_indices_that_err_together_get_a_warning():
    random = np.random.default_rng(2)
    values = np.exp(np.cumsum(random.normal(0, 0.15, 30))) * random.lognormal(0, 0.15, (8, 30))
    values[:2] *= random.lognormal(0, 0.4, 30)
    assert "I0 with I1" in warnings_of(indices.analyse(simulated.index_frame(values)))[-1]


def test_the_samples_creeping_catch_rate_is_named():
    (caution,) = indices.analyse(sample("simulated_indices")).findings.warnings
    assert caution.remedy.settings.left_out == ("Trawler catch rate",)
