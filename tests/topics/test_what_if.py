"""What if's inputs, from the other pages to the decision."""

import html
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import from_frame
from fishidx_core.errors import Missing
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Participant
from fishidx_core.record import Workspace, handout, load, report, room_work, save
from fishidx_core.record.report import recipe
from fishidx_core.topics import CATCH_CURVE, WHAT_IF, YEAR_CLASS
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.what_if import choice_is_current, choosing, support, true_stock
from fishidx_core.topics.what_if_fishing import drawing_on
from fishidx_core.what_if import FishingOption, Settings
from testbed import reference
from testbed.fishery import Fishery
from testbed.workspaces import dropping_folder, workspace_of

RUN = cache(lambda function, *arguments: function(*arguments))
FISHERY = Fishery(2, z=0.6, f_change=1, domed=False, cv=0.15, fish=1000, years=18, surveys=2)
WHOLE = workspace_of(FISHERY).changed("display.report_topics", ("what_if",))
SET_UP = re.compile("limit in|set_option|stdout")
"""The report's lines that would change how this process prints."""
TRUE_F = FISHERY.true_z((2019, 2023)) - FISHERY.m


def study(work=WHOLE, **overrides):
    return WHAT_IF.study(work.changed("what_if_overrides", replace(work.what_if_overrides, **overrides)), RUN)


def without(*roles):
    return workspace_of(FISHERY, without=roles)


def by_age(kind, values, **more):
    return from_frame(kind, pd.DataFrame({"age": list(values), kind: list(values.values()), **more}), "mine")


def test_the_sample_opens_on_an_answer_that_holds_its_truth():
    found = study(Workspace()).analysis
    true, ahead = found.of_the_truth, found.outcome.ahead
    assert true_stock().fishing_mortality == pytest.approx(0.289, abs=0.001)  # From sample_data/simulate.py.
    assert found.stock.f_now == pytest.approx(true.stock.f_now, rel=0.15)
    assert ahead.catch[1] < true.outcome.ahead.catch[0] < ahead.catch[2]
    assert found.headline.lower < true.headline.estimate < found.headline.upper
    assert not study(Workspace()).findings().warnings


@pytest.mark.parametrize(
    ("lacking", "fishing", "selectivity"),
    [
        (("catch",), "Z less M, from the surveys alone, 2019–2023", "the catch curve"),
        (("catch", "surveys"), "Z less M, from the catch curve", "the catch curve"),
    ],
)
def test_each_source_in_turn_is_named_and_near_the_truth(lacking, fishing, selectivity):
    inputs = study(without(*lacking)).analysis.inputs
    assert fishing in inputs.sources["Fishing"]
    assert selectivity in inputs.sources["Selectivity"]
    stock = inputs.stock
    assert stock.fishing_mortality == pytest.approx(TRUE_F, rel=0.3)
    np.testing.assert_allclose(stock.selectivity, FISHERY.selectivity[list(stock.ages)], atol=0.25)


def test_z_less_m_is_the_other_pages_own_figure_with_its_range():
    for source, z in {
        "surveys": YEAR_CLASS.study(WHOLE, RUN).analysis.surveys_headline,
        "catch_curve": CATCH_CURVE.study(WHOLE, RUN).analysis.headline,
    }.items():
        stock = study(source=source).analysis.inputs.stock
        assert stock.fishing_mortality == pytest.approx(z.estimate - FISHERY.m)
        assert z.estimate * np.exp(1.96 * stock.z_sd) == pytest.approx(z.upper, rel=1e-3)


def test_each_input_can_be_overridden_and_leaves_the_others_alone():
    work = without("catch")
    usual, typed = study(work).analysis.inputs.stock, study(work, fishing_mortality=0.9).analysis.inputs.stock
    assert typed == replace(usual, fishing_mortality=0.9, z_sd=None)
    for field, share in (("half_caught_age", "selectivity"), ("half_mature_age", "maturity")):
        stock = study(work, **{field: 4}).analysis.inputs.stock
        assert getattr(stock, share)[3:5] == pytest.approx((0.5, 0.95))
        assert replace(stock, **{share: getattr(usual, share)}) == usual
    weights = FISHERY.catch_weights()
    doubled = work.using("catch_weights", replace(weights, frame=weights.frame.eval("weight = 2 * weight")))
    last_three = weights.frame.query("year >= 2022").groupby("age")["weight"].mean()
    assert study(doubled).analysis.inputs.stock.weight == pytest.approx(tuple(2 * last_three))


def test_a_typed_gear_keeps_the_stock_pages_f_and_a_typed_f_its_gear():
    usual, gear, f = (
        study(**typed).analysis.stock for typed in ({}, {"half_caught_age": 3}, {"fishing_mortality": 0.9})
    )
    assert (gear.f_now, gear.selectivity[2], gear.today) == (pytest.approx(usual.f_now), 0.5, None)
    assert (f.f_now, f.selectivity[:5], f.today) == (0.9, usual.selectivity[:5], None)


def test_a_typed_m_refits_the_catch():
    usual, higher = study().analysis.inputs.stock, study(natural_mortality=FISHERY.m + 0.1).analysis.inputs.stock
    assert usual.fishing_mortality - higher.fishing_mortality == pytest.approx(0.1, abs=0.04)


def test_one_thing_is_asked_for_at_a_time_and_no_sample_stands_in():
    work, asked = Workspace().using("surveys", FISHERY.cpue()), []
    answers = {
        "weights": lambda: work.using("stock_weights", FISHERY.catch_weights()),
        "maturity": lambda: work.changed("what_if_overrides.half_mature_age", 3.0),
        "natural_mortality": lambda: work.changed("what_if_overrides.natural_mortality", 0.2),
    }
    for _ in answers:
        with pytest.raises(Missing) as missing:
            study(work)
        asked += missing.value.any_of
        work = answers[asked[-1]]()
    assert asked == list(answers)
    assert "surveys alone" in study(work).analysis.inputs.sources["Fishing"]
    assert "a survey, whose gear may take younger fish" in " ".join(study(work).analysis.inputs.warnings)
    assert not work.stock.is_simulated


def test_a_stock_with_no_ages_or_surveys_takes_a_typed_f():
    work = without("surveys", "age_samples", "catch")
    with pytest.raises(Missing, match="How hard"):
        study(work)
    with pytest.raises(Missing, match="big enough to catch"):
        study(work, fishing_mortality=0.4)
    assert (
        study(work, fishing_mortality=0.4, half_caught_age=2).analysis.inputs.sources["Fishing"] == "F = 0.40, as typed"
    )


def test_z_at_or_below_m_is_said_and_no_other_fit_is_tried():
    with pytest.raises(Missing, match=r"can't be detected.*surveys alone.*M = 0.90, as typed"):
        study(without("catch"), natural_mortality=0.9)


def test_a_catch_that_cannot_be_fitted_gives_way_to_the_surveys_with_a_warning():
    catch = FISHERY.catch()
    found = study(WHOLE.using("catch", replace(catch, frame=catch.frame.eval("year = year - 40"))))
    assert "surveys alone" in found.analysis.inputs.sources["Fishing"]
    assert "years in common" in found.analysis.inputs.warnings[0]


@pytest.mark.parametrize(
    ("shares", "message"),
    [({30: 0.5, 31: 1}, "maturity is for ages 30–31"), ({1: 0, 2: 0.3}, "stops at age 2, where 30% are mature")],
)
def test_ages_that_dont_line_up(shares, message):
    with pytest.raises(InputError, match=f"ages don't line up.*{message}"):
        study(WHOLE.using("maturity", by_age("maturity", shares)))


def test_m_is_that_of_grown_fish_lately_and_a_samples_never_serves_the_users_stock():
    frame = pd.DataFrame(
        {"year": year, "age": age, "natural_mortality": m * (1 if year > 2020 else 3)}
        for year in range(2018, 2024)
        for age, m in {1: 1.0, 2: 0.5, 3: 0.3, 4: 0.2}.items()
    )
    work = WHOLE.using("natural_mortality", from_frame("natural_mortality", frame))
    assert natural_mortality(work).value == pytest.approx(0.25)
    assert study(work, source="surveys").analysis.inputs.stock.m[:5] == pytest.approx([1, 0.5, 0.3, 0.2, 0.2])
    own_ages = Workspace().using("age_samples", FISHERY.age_samples())
    assert natural_mortality(own_ages) is None
    long_lived = own_ages.changed("catch_curve.life.greatest_age", 27.0)
    m = natural_mortality(long_lived)
    assert (m.value, m.sd) == pytest.approx((0.2, 0.31))
    assert natural_mortality(work.changed("catch_curve.life.greatest_age", 27.0)).value == pytest.approx(0.25)


def test_another_stock_starts_the_page_afresh_but_more_of_the_same_does_not():
    work = without("surveys", "catch").changed("what_if_overrides.half_mature_age", 3.0)
    assert work.using("surveys", FISHERY.cpue()).what_if_overrides.half_mature_age == 3
    assert work.starting(workspace_of(Fishery(3)).stock).what_if_overrides.half_mature_age is None
    assert study(work.starting(Workspace().stock)).work.stock.is_simulated


@pytest.mark.parametrize("topic", [YEAR_CLASS, CATCH_CURVE], ids=lambda topic: topic.name)
def test_a_room_that_says_big_fish_keep_away_lowers_f_here(topic):
    own = topic.study(WHOLE, RUN)
    question = next(one for one in own.analysis.poll().questions if one.drawing == "big_fish_avoid")
    answer = next(one.key for one in question.answers if one.key != question.assumed)
    assumed = own.assuming({question.key: answer}).changed("what_if_overrides.fishing_mortality", 2.0)
    before, after = (study(drawing_on(work, topic.name)) for work in (WHOLE, assumed))
    assert after.analysis.inputs.stock.fishing_mortality < before.analysis.inputs.stock.fishing_mortality - 0.03
    assert after.analysis.headline.estimate < before.analysis.headline.estimate
    said = "keep away" if topic is YEAR_CLASS else "less with each year of age"
    assert [said in one.analysis.assumed for one in (before, after)] == [False, True]


def test_a_rooms_f_on_the_year_classes_is_the_one_that_what_if_starts_from():
    assumed = YEAR_CLASS.study(WHOLE, RUN).assuming({"better_gear": "yes"})
    on_its_page = YEAR_CLASS.study(assumed, RUN).analysis.fishing.estimate
    assert study(drawing_on(assumed, "year_class")).analysis.standing.f == pytest.approx(on_its_page)
    assert on_its_page > YEAR_CLASS.study(WHOLE, RUN).analysis.fishing.estimate


def test_the_rooms_share_and_the_decision_reach_the_saved_file_the_report_and_the_handout():
    chair, deep = Chair(Database(), new_secret()), FishingOption(effort=0.5)
    work = room_work.ask(chair, study(WHOLE.changed("what_if.pinned", (deep,))))
    code = work.rooms[0].code
    for ballot in (("50", "always"), ("20", "always"), ("20", "always"), ("0", "2")):
        phone = Participant(chair.database, new_secret())
        for question, answer in zip(("bearable_drop", "bearable_years"), ballot, strict=True):
            phone.answer(code, question, answer)
    assert not support(study(work.with_room(chair.room(code))), deep)
    assert "spawners" not in report(work, RUN) + handout(work, RUN)

    room_work.reveal(chair, code, RUN)
    found = study(work.with_room(chair.room(code)))
    assert [support(found, one) for one in work.what_if.options] == ["4 of 4 (100%)", "1 of 4 (25%)", "3 of 4 (75%)"]
    again = room_work.ask(chair, found)
    room_work.reveal(chair, again.rooms[-1].code, RUN)
    empty = chair.room(again.rooms[-1].code)
    assert [support(study(one.with_room(empty)), deep) for one in (again, WHOLE.changed("what_if", work.what_if))] == [
        "1 of 4 (25%)",
        "",
    ]
    with pytest.raises(InputError, match="Say why"):
        choosing(found, deep, " ")
    reopened = load(save(choosing(found, deep, "The <b>stock</b> needs it")))
    assert (reopened.what_if.option, choice_is_current(study(reopened))) == (deep, True)
    assert not choice_is_current(study(reopened, fishing_mortality=2))
    for text in (report(reopened, RUN), handout(reopened, RUN)):
        assert html.escape("Chosen: 50% less fishing. Why: The <b>stock</b> needs it.") in text
        assert "bearable for 1 of 4 (25%)" in text


@pytest.mark.parametrize("write", [handout, report])
def test_the_bold_line_is_about_the_decision_wherever_the_levers_are_left(write):
    half = FishingOption(effort=0.5)
    decided = choosing(study(WHOLE.changed("what_if.option", half)), half, "It is needed")
    moved = decided.changed("what_if.option", FishingOption(effort=1.3))
    bold = re.findall(r'<p class="answer">(.*?)</p>', write(moved, RUN))
    assert [html.unescape(line) for line in bold] == [study(decided).findings().answer]


def test_the_reports_python_repeats_the_answer(capsys):
    work = WHOLE.changed("what_if", Settings(FishingOption(0.6, 1.5), reference_f=0.3, reference_ages=(2, 4)))
    code = [line for line in recipe(WHAT_IF, work, RUN).splitlines() if not SET_UP.search(line)]
    exec("\n".join(code), {})
    assert study(work).findings().answer in capsys.readouterr().out


def test_a_handout_leaves_the_page_out_while_it_lacks_something():
    work = without("maturity").changed("display.report_topics", ("catch_curve", "what_if"))
    assert WHAT_IF.question not in handout(work, RUN)
    assert "Left out for want of data: What if." in report(work, RUN)


def test_the_ranges_hold_what_a_cut_really_brings():
    """A quick guard. benchmarks/what_if.py has the figures."""
    held = []
    for fishery in (Fishery(seed, years=18, surveys=2) for seed in range(5)):
        work = workspace_of(fishery).changed("what_if", Settings(FishingOption(effort=0.7), years=20))
        path, truth = study(work).analysis.outcome.path.set_index("year"), fishery.future(0.7) / fishery.future()
        held += [truth[what].between(path[f"{what}_lower"], path[f"{what}_upper"])[1:].mean() for what in truth]
        assert abs(np.log(path[list(truth)] / truth)).max(axis=None) < 0.2
    assert np.mean(held) > 0.88


def test_the_stock_pages_doubts_are_carried():
    surveys = FISHERY.cpue()
    work = WHOLE.using("surveys", replace(surveys, frame=surveys.frame.query("year < 2020")))
    assert "The surveys stop in 2019" in " ".join(one.text for one in study(work).findings().warnings)


@reference.needed
def test_plaice_is_fished_about_as_its_assessment_says():
    work = dropping_folder(reference.DATA / "stocks" / "NSplaice")
    result = study(work.changed("whole_stock.f_ages", (2, 6))).analysis
    assessed = pd.read_csv(reference.DATA / "stocks" / "NSplaice" / "assessment.csv", index_col="year")
    assert result.standing.f == pytest.approx(assessed.loc[2016, "Fbar"], rel=0.3)
