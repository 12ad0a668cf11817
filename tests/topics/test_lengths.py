"""From a sample of lengths to a minimum size."""

from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import lengths, record
from fishidx_core.data import read_stock
from fishidx_core.data.stock import Stock
from fishidx_core.errors import Missing
from fishidx_core.record.contents import covered
from fishidx_core.topics import CATCH_CURVE, LENGTHS, WHAT_IF
from fishidx_core.topics.story import Story
from fishidx_core.topics.topic import directly
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption
from testbed import reference
from testbed.lengths import LengthFishery

FISHERY = LengthFishery(3, linf=50, k=0.4, m_over_k=1.5, f_over_m=1.2, fish=20_000, recruitment_sd=0)
SAMPLE = Workspace(stock=Stock("simulated").with_table("lengths", replace(FISHERY.table(), unit="cm")))
GROWING = SAMPLE.changed("lengths", lengths.Settings(50, 0.4))
WORK = GROWING.changed("what_if_overrides.half_mature_length", FISHERY.half_mature)


def what_if(work, **option):
    return WHAT_IF.study(work.changed("what_if.option", FishingOption(**option))).analysis


def asked(work):
    with pytest.raises(Missing) as missing:
        WHAT_IF.study(work)
    return missing.value.any_of


def test_lengths_alone_are_asked_for_growth_and_then_maturity_and_m_comes_from_growth():
    assert (asked(SAMPLE), asked(GROWING)) == (("growth",), ("mature_length",))
    stock = what_if(WORK).stock
    assert stock.natural_mortality == pytest.approx(1.55 * 0.4)
    assert stock.fishing_mortality + stock.natural_mortality == pytest.approx(
        LENGTHS.study(WORK).analysis.headline.estimate
    )
    assert stock.half_length(stock.selectivity) == pytest.approx(FISHERY.half_caught, rel=0.05)
    assert stock.half_length(stock.maturity) == pytest.approx(FISHERY.half_mature, rel=0.005)


@pytest.mark.parametrize("option", [{"effort": 0.6}, {"size": 28}, {"size": 18}, {"effort": 1.3, "size": 30}])
def test_the_long_run_is_that_of_fish_that_grow_unequally(option):
    outcome = what_if(WORK, **option).outcome
    assert [outcome.final_catch[0], outcome.final_spawners[0]] == pytest.approx(FISHERY.change(**option), rel=0.1)


def test_the_picture_marks_maturity_and_says_what_share_is_below_it():
    picture, frame = what_if(WORK, size=28, unit="cm").picture(), SAMPLE.tables["lengths"].frame
    share = np.average(frame["length"] < FISHERY.half_mature, weights=frame["count"])
    assert float(picture.caption.split("%")[0]) == pytest.approx(100 * share, abs=1)
    assert "shorter than 30 cm" in picture.caption
    marks = {note["text"]: note["x"] for note in picture.drawing["layout"]["annotations"]}
    assert marks == pytest.approx({"Mature": 30, "Minimum": 28}, abs=0.1)


@reference.needed
def test_the_siscowet_reach_a_what_if_after_one_question():
    work = Workspace(stock=read_stock(reference.DATA / "siscowet_fish.csv"))
    assert asked(work) == ("mature_length",)
    work = work.changed("what_if_overrides.half_mature_length", 500)
    for topic, shown in ((CATCH_CURVE, work), (LENGTHS, work.changed("by_length", True))):
        result = what_if(shown, size=520, unit="mm")
        assert result.stock.f_now + result.stock.natural_mortality == pytest.approx(
            topic.study(shown).analysis.headline.estimate
        )
    assert "minimum size of 520 mm" in result.headline.sentence
    weighed = work.tables["lengths"].frame.query("480 < length < 520")["weight"].mean()
    assert np.interp(work.growth.age_at(500), result.stock.ages, result.stock.weight) == pytest.approx(
        weighed, rel=0.05
    )


def test_with_ages_a_size_is_the_delay_that_growth_makes_of_it():
    work, stock = Workspace(), what_if(Workspace()).stock
    size = float(work.growth.length_at(stock.half_age(stock.selectivity) + 1.5))
    by_size, by_delay = what_if(work, size=size).outcome, what_if(work, delay=1.5).outcome
    assert by_size.path.to_numpy() == pytest.approx(by_delay.path.to_numpy())


def test_a_size_that_no_longer_suits_the_stock_can_be_dropped():
    assert asked(WORK.changed("what_if.option", FishingOption(size=28, unit="mm"))) == ("no_size",)
    assert asked(WORK.changed("what_if.option", FishingOption(size=55))) == ("no_size",)
    ungrown = Workspace().changed("stock", Workspace().stock.with_table("lengths", None))
    assert asked(ungrown.changed("what_if.option", FishingOption(size=50))) == ("growth", "no_size")


def test_home_the_report_and_saved_work_follow_the_curve_on_show():
    work = WORK.changed("what_if.option", FishingOption(size=28, unit="cm"))
    assert Story(work).lead.sentence == LENGTHS.study(work).analysis.headline.sentence
    assert covered(work, directly) == [LENGTHS, WHAT_IF]
    assert record.load(record.save(work)) == work
    assert "a minimum size of 28 cm" in record.handout(work)
    example = Workspace().changed("by_length", True)
    assert LENGTHS in Story(example).topics and CATCH_CURVE not in covered(example, directly)
    assert Story(example).agreement(LENGTHS).verdict


def test_typed_growth_outlasts_another_sample_in_the_same_unit_but_its_classes_do_not():
    work, other = WORK.changed("lengths.first_length", 30), replace(SAMPLE.tables["lengths"], name="next year")
    assert work.using("lengths", other).lengths == GROWING.lengths
    assert work.using("lengths", replace(other, unit="inches")).lengths == lengths.Settings()
