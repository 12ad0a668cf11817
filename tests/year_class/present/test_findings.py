"""A warning shows when its cause is there, and only then."""

import pytest

from fishidx_core.data import read_file
from fishidx_core.year_class import analyse
from fishidx_core.year_class.present.findings import findings
from tests.year_class.stocks import CASES, fished, led, now, surveys, warned, with_zeros


def test_an_unmarked_plus_group_is_noticed_and_its_remedy_gives_the_truth():
    table = read_file("cpue", CASES / "09_plus_group_survey.dat")
    analysis = now(table.frame)
    assert "no death rate" in analysis.headline.sentence
    first = findings(analysis).warnings[0]
    assert "(6 in North survey) looks like a plus group" in first.text
    mended = analyse(table, first.remedy.settings)
    assert mended.headline.estimate == pytest.approx(0.25, abs=0.04)
    assert "No year class stands out." in mended.findings.notes
    assert not warned(mended, "plus group")


def test_fleets_that_disagree_are_named_but_not_for_covering_other_years():
    assert "in F1, but" in warned(now(surveys(6, extra_loss=0.5)), "disagree").text
    frame = surveys(6, z=(0.2, 1.0), years=30).query(
        "(fleet == 'F0' and year < 2018) or (fleet == 'F1' and year > 2012)"
    )
    assert not warned(now(frame), "disagree")


def test_other_warnings_show_only_when_they_apply():
    assert now(surveys(7)).findings.warnings == ()
    assert warned(now(surveys(7, ages=4, caught=(0.05, 0.3, 0.9))), "past its peak")
    assert warned(now(surveys(7, z=(-0.8, 0.6, 0.8))), "don't fade at all in 2000–2003")
    assert warned(now(with_zeros(surveys(7)), zeros="omit"), "zeros left out").remedy.settings.zeros == "censor"
    assert warned(now(surveys(7), natural_mortality=0.7), "fishing can't be detected")
    assert warned(led(surveys(7), creep=0.02), "can't allow for")


def with_the_catch(stock, m=1, **settings):
    return now(stock.cpue().frame, stock.catch().frame, natural_mortality=stock.m * m, **settings)


def test_a_gap_between_the_fits_is_a_finding_that_names_its_true_cause():
    assert with_the_catch(fished()).findings.warnings == ()
    assert "some catch may go unrecorded" in warned(with_the_catch(fished(unrecorded=0.7)), "surveys alone give").text
    assert "M may be too high" in warned(with_the_catch(fished(), m=3), "surveys alone give").text


def test_an_unmarked_plus_group_in_the_catch_is_taken_as_one():
    stock = fished(z=0.4, plus_group=True)
    catch = stock.catch().frame
    catch = catch.assign(age=catch["age"].clip(upper=7)).groupby(["year", "age"], as_index=False)["count"].sum()
    result = now(stock.cpue().frame, catch, natural_mortality=stock.m)
    assert result.catch_fit.solved.data.plus_group
    assert result.headline.estimate == pytest.approx(stock.true_z(result.headline.years), rel=0.1)


def test_light_fishing_is_warned_of():
    stock = fished(cv=0.4)
    stock.m = 0.68
    assert warned(with_the_catch(stock), "Fishing is light")
