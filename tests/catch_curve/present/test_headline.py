import math

import numpy as np
import pytest

from fishidx_core.catch_curve import Settings, analyse
from fishidx_core.data import sample
from fishidx_core.data.samples import adult_mortality, simulated_truth
from testbed import reference
from testbed.fishery import Fishery
from tests.catch_curve.samples import counts, exact


def test_the_headline_is_unbiased_on_a_fishery_that_it_does_not_match():
    found = []
    for seed in range(30):
        stock = Fishery(seed, domed=False, f_change=1)
        answer = analyse(stock.age_samples()).headline
        found.append(np.array([answer.estimate, answer.lower, answer.upper]) / stock.true_z((2020, 2024)))
    z, lower, upper = np.transpose(found)
    assert abs(np.log(z).mean()) < 0.07
    assert np.sqrt(np.mean(np.log(z) ** 2)) <= 0.21
    assert np.mean((lower < 1) & (upper > 1)) >= 0.9
    assert np.median(upper - lower) < 1


def test_the_sample_stocks_truth_lies_in_both_ranges():
    analysis = analyse(sample("simulated_ages"))
    headline, truth = analysis.headline, adult_mortality(simulated_truth())[2024]
    assert headline.lower < headline.sampling[0] < truth < headline.sampling[1] < headline.upper
    assert headline.estimate == pytest.approx(truth, rel=0.1)
    assert analysis.findings.warnings == ()


def test_the_allowance_adds_to_the_sampling_error_in_logs():
    plain, wide = (analyse(counts(exact(0.5, 5)), Settings(allowance=a)).headline for a in (0, 0.3))
    assert (plain.lower, plain.upper) == plain.sampling == wide.sampling
    reach = math.hypot(math.log(plain.upper / plain.estimate), 1.96 * 0.3)
    assert wide.upper == pytest.approx(plain.estimate * math.exp(reach), rel=1e-4)


def test_numbers_that_rise_give_no_death_rate():
    analysis = analyse(counts([100, 200, 300, 400, 500, 600]), Settings(oldest_age="stops"))
    assert analysis.headline.sentence.startswith("No death rate")
    assert "don't fall with age" in analysis.findings.warnings[0].text


def test_a_few_ragged_ages_say_that_they_cannot_tell():
    analysis = analyse(counts([50, 400, 60, 300, 90]), Settings(oldest_age="stops"))
    assert "can hardly tell" in analysis.headline.sentence


@reference.needed
@pytest.mark.parametrize(("year", "least", "most"), [(1986, 0.047, 0.060), (2004, 0.083, 0.162)])
def test_quillback_defaults_agree_with_the_paper(year, least, most):
    headline = analyse(reference.quillback(), Settings(year)).headline
    assert headline.lower < (least + most) / 2 < headline.upper
