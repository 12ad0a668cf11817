"""One story, the same on Home, in the report and in the handout."""

import math
from functools import cache
from html import unescape

import pytest

from fishidx_core.data import from_frame, read_stock
from fishidx_core.data.samples import simulated_files, simulated_truth, total_biomass
from fishidx_core.display.results import Headline
from fishidx_core.display.text import deaths_per_hundred
from fishidx_core.record import Workspace, handout, report
from fishidx_core.topics import CATCH_CURVE, INDICES, PAGES, WEIGHTS, WHAT_IF, WHOLE_STOCK, YEAR_CLASS
from fishidx_core.topics.agreement import verdict_on
from fishidx_core.topics.story import Story
from fishidx_core.topics.topic import directly
from fishidx_core.topics.what_if import choosing
from testbed import reference
from testbed.fishery import Fishery

RUN = cache(directly)


def body(write, work):
    return unescape(write(work, RUN).split("</head>")[1])


@pytest.mark.parametrize(
    ("own", "verdict"),
    [
        ((0.55, 0.4, 0.8), "Agrees"),
        ((0.5, math.nan, math.nan), "Agrees"),
        ((0.8, 0.45, 1.2), "Agrees"),
        ((0.8, 0.6, 1.0), "Differs"),
        ((1.0, 0.8, 1.3), "Disagrees"),
        ((0.2, 0.1, 0.25), "Disagrees"),
        ((math.nan,) * 3, "Not compared"),
    ],
)
def test_two_figures_are_compared_by_their_ranges(own, verdict):
    assert verdict_on(Headline(*own, None, ""), (0.5, 0.3, 0.7)).startswith(verdict)


def test_the_lead_needs_no_slower_line():
    modules = set()
    story = Story(Workspace(), lambda function, *given: modules.add(function.__module__) or RUN(function, *given))
    assert story.lead.topic is WHOLE_STOCK
    assert not [name for name in modules if name.split(".")[1] in ("indices", "catch_curve", "weights")]


@pytest.mark.slow
def test_the_report_and_the_handout_give_the_pages_own_words():
    story, sheet = Story(Workspace(), RUN), body(handout, Workspace())
    opening = body(report, Workspace()).split("<section")[0]
    for topic in PAGES:
        found = topic.study(story.work, RUN).findings()
        warning = found.warnings[0].text if found.warnings else ""
        for text in (opening, sheet):
            assert f"With simulated data: {found.answer}" in text
            assert warning in text and story.agreement(topic).sentence in text
    for text in (opening, sheet):
        assert text.split("With simulated data: ")[1].startswith(story.lead.sentence)
        assert story.lead.aside in text and story.lead.picture.caption in text


def test_a_decision_comes_first_in_the_handout(tmp_path):
    (tmp_path / "stock.zip").write_bytes(simulated_files())
    work = Workspace(stock=read_stock(tmp_path / "stock.zip"))
    work = choosing(WHAT_IF.study(work, RUN), work.what_if.option, "We can bear it")
    sheet = body(handout, work)
    assert sheet.index("We can bear it") < sheet.index('class="answer"') < sheet.index("the spawning stock was")


def test_an_index_of_all_fish_is_set_against_all_fish_and_says_so():
    """Of late, the example's strong year classes have matured, so its spawners rose while its weight did not."""
    story, true = Story(Workspace(), RUN), total_biomass(simulated_truth())
    assert "all fish by weight unchanged. Its own answer is of spawners" in story.agreement(INDICES).words
    assert true.loc[2022:2024].mean() == pytest.approx(true.loc[2019:2021].mean(), rel=0.1)
    assert story.lead.study.analysis.headline.estimate > 1.3
    assert not story.agreement(INDICES).doubtful


def test_an_f_of_the_users_own_is_not_passed_off_as_the_stocks():
    assert "from the whole stock's F" in Story(Workspace(), RUN).agreement(WHAT_IF).words
    typed = Workspace().changed("what_if_overrides.fishing_mortality", 0.9)
    assert "not from the whole stock's" in Story(typed, RUN).agreement(WHAT_IF).words


def test_the_stock_pages_question_is_asked_while_the_next_best_leads():
    story = Story(Workspace().using("natural_mortality", None), RUN)
    assert story.lead.topic is INDICES
    assert story.line(WHOLE_STOCK).is_question and "natural mortality" in story.line(WHOLE_STOCK).sentence


def test_surveys_at_age_have_one_figure_in_their_sentence_picture_and_warnings():
    story = Story(Workspace(stock=read_stock(reference.ROOT / "tests/cases/39_warning_of_other_figure")), RUN)
    assert story.lead.topic is INDICES
    assert story.lead.sentence.startswith("The year classes") and "add weights" in story.lead.aside
    assert story.lead.picture.drawing["layout"]["xaxis"]["title"]["text"] == "Year class"
    by_year = Story(story.work.changed("indices.by_year_class", False), RUN).lead
    assert "number of fish" in by_year.sentence
    assert by_year.picture.drawing["layout"]["xaxis"]["title"]["text"] == "Year"
    assert not [text for text in by_year.warnings if "year class" in text]
    assert not story.line(WEIGHTS).is_question and "needs mean catch weights" in story.line(WEIGHTS).sentence


def story_of_a_cut_in_fishing(sample_year, surveyed_from=0):
    stock = Fishery(1, z=0.6, f_change=0.25, course="step", domed=False, years=30, cv=0.15, fish=1500)
    ages = from_frame("ages", stock.age_samples(30).frame.query("year <= @sample_year"))
    cpue = from_frame("cpue", stock.cpue().frame.query("year >= @surveyed_from"))
    return Story(Workspace().using("age_samples", ages).using("surveys", cpue), RUN)


def test_without_a_catch_an_old_sample_is_compared_with_the_year_classes_of_its_own_years():
    story = story_of_a_cut_in_fishing(2014)
    classes = story.line(YEAR_CLASS).study.analysis
    then = classes.mortality_over(story.line(CATCH_CURVE).study.analysis.headline.years).estimate
    assert then > 1.5 * classes.headline.estimate
    wanted = f"Agrees within the ranges: the year classes give {deaths_per_hundred(then)} in 100 for the same years."
    assert story.agreement(CATCH_CURVE).sentence == wanted


def test_death_rates_of_different_years_are_not_compared():
    agreement = story_of_a_cut_in_fishing(2014, surveyed_from=2013).agreement(CATCH_CURVE)
    assert agreement.sentence == "Not compared: the surveys cover only 2013–2024."


@reference.needed
def test_plaice_spawners_rise_and_the_surveys_doubtful_fall_is_explained():
    story = Story(Workspace(stock=read_stock(reference.DATA / "stocks" / "NSplaice")), RUN)
    assert story.lead.study.analysis.headline.estimate > 1
    assert "spawners" in story.line(INDICES).sentence
    assert story.agreement(INDICES).words.endswith("Neither can tell a rise from a fall.")


@reference.needed
def test_a_gap_that_a_page_warns_of_or_a_clear_fall_beside_a_rise_is_not_called_agreement():
    story = Story(Workspace(stock=read_stock(reference.DATA / "stocks" / "BlueWhiting")), RUN)
    assert any("the surveys alone give" in text for text in story.line(YEAR_CLASS).warnings)
    assert story.agreement(YEAR_CLASS).doubtful
    assert story.agreement(INDICES).doubtful
