from dataclasses import replace

from fishidx_core.what_if import FishingOption, Settings, analyse
from fishidx_core.what_if.present.poll import DROP, YEARS, answers_met
from tests.what_if.stocks import SMALL


def met(effort, stock=SMALL):
    return answers_met(analyse(stock, Settings(FishingOption(effort))).outcome)


def test_an_option_meets_those_who_could_bear_as_much_for_as_long():
    # The catch is 15%, 9% and 5% down, and then back.
    assert met(0.8) == {DROP.key: {"20", "33", "50"}, YEARS.key: {"2", "5", "10", "always"}}
    assert met(0.5) == {DROP.key: {"50"}, YEARS.key: {"5", "10", "always"}}
    assert met(0) == {DROP.key: set(), YEARS.key: {"always"}}


def test_a_drop_that_never_ends_suits_only_those_who_could_bear_it_for_good():
    assert met(0.8, replace(SMALL, fishing_mortality=0.02)) == {DROP.key: {"20", "33", "50"}, YEARS.key: {"always"}}


def test_an_option_with_no_lean_year_suits_everyone():
    assert met(1) == met(0.95) == {}
