import numpy as np
import pytest

from fishidx_core.catch_curve import Design, Settings, analyse
from testbed import reference
from testbed.fishery import Fishery
from tests.catch_curve.samples import by_year, exact


def surveyed(z_by_year, **settings):
    return analyse(by_year({year: exact(z, 30, plus=True) for year, z in z_by_year.items()}), Settings(**settings))


@pytest.mark.parametrize(
    ("then", "now", "words"),
    [
        (0.1, 0.3, "Deaths have risen: the ages of 2010 give 10 in 100 a year, so Z is 3.0 times what it was."),
        (0.4, 0.2, "Deaths have fallen: the ages of 2010 give 33 in 100 a year, so Z is 50% of what it was."),
    ],
)
def test_a_clear_change_is_in_the_answer_which_gives_up_the_earlier_years(then, now, words):
    analysis = surveyed({2010: then, 2020: now})
    assert analysis.findings.answer.endswith(words)
    assert "in the run-up to 2020" in analysis.findings.answer
    assert analysis.years_lived[0] < 2010 < analysis.headline.years[0]


def test_steady_deaths_keep_their_years():
    analysis = surveyed({2010: 0.2, 2020: 0.2})
    assert analysis.headline.years == analysis.years_lived
    assert f"in {analysis.years_lived[0]}–2020" in analysis.findings.answer
    assert "The ages of 2010 give 18 in 100 a year" in analysis.findings.aside


def test_a_sample_in_between_also_rules_out_its_years():
    analysis = surveyed({2000: 0.2, 2012: 0.6, 2020: 0.2})
    assert not analysis.change.is_clear
    assert analysis.headline.years == (2013, 2020)


def test_close_years_are_not_compared():
    assert surveyed({2017: 0.1, 2020: 0.3}).change is None


def test_both_years_are_under_the_same_assumption():
    assert surveyed({2010: 0.2, 2020: 0.4}, old_fish_avoid=0.1).change.ratio == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("f_change", [1, 4, 0.25])
def test_the_change_follows_the_simulated_truth_and_is_never_claimed_the_wrong_way(f_change):
    found, true, claimed = [], [], []
    for seed in range(15):
        stock = Fishery(seed, z=0.25, f_change=f_change, domed=False, years=25, fish=600)
        analysis = analyse(stock.age_samples(25), Settings(design=Design(1)))
        change = analysis.change
        found.append(np.log(change.ratio))
        then = analysis.ending_in(change.earlier.year).years_lived
        true.append(np.log(stock.true_z(analysis.years_lived) / stock.true_z(then)))
        claimed += [np.sign(found[-1])] * change.is_clear
    assert np.mean(found) == pytest.approx(np.mean(true), abs=0.15)
    assert set(claimed) <= {np.sign(np.log(f_change))}


@reference.needed
def test_the_quillback_answer_gives_the_papers_rise_since_1986():
    analysis = analyse(reference.quillback())
    assert "Deaths have risen: the ages of 1986" in analysis.findings.answer
    assert analysis.change.ratio == pytest.approx(2.4, rel=0.2)
    assert analysis.headline.years[0] > 1986
    assert "1971" not in analysis.findings.answer
