"""The answer that the page leads with."""

import numpy as np
import pytest

from fishidx_core import InputError, indices
from fishidx_core.indices import Settings
from testbed import simulated
from tests.indices.helpers import case


@pytest.fixture(scope="module")
def halving():
    sizes = [16, 16, 16, 8, 8, 4, 4, 4, 2, 2, 2]
    values = np.outer([1, 5, 9], sizes) * np.random.default_rng(3).lognormal(0, 0.002, (3, 11))
    return simulated.index_frame(values, cv=0.01)


def test_the_recent_change_and_the_long_view(halving):
    analysis = indices.analyse(halving)
    headline = analysis.headline
    assert (analysis.method, headline.years) == ("random-walk", (2008, 2010))
    assert headline.sentence.startswith("In 2008–2010 the stock was about 50% smaller than in 2005–2007")
    assert headline.sentence.endswith("The chance of a fall is over 99%.")
    assert headline.estimate == pytest.approx(analysis.trend.recent_change(3)[2])
    assert analysis.findings.aside.startswith("Long view: 87% smaller than in 2000–2002. ICES two-over-three: 0.60")


def test_the_allowance_is_that_of_a_wandering_catchability(halving):
    headline = indices.analyse(halving).headline
    assert headline.sampling == pytest.approx((0.5, 0.5), abs=0.01)
    # The steps between the two periods count by 1/3, 2/3, 1, 2/3 and 1/3.
    assert np.log(headline.upper / headline.lower) == pytest.approx(2 * 1.96 * 0.07 * np.sqrt(19 / 9), rel=0.05)
    assert indices.analyse(halving, None, Settings("random-walk")).headline.sampling is None


def test_the_user_chooses_the_years_compared(halving):
    headline = indices.analyse(halving, None, Settings(compared=((2000, 2001), (2003, 2004)))).headline
    assert headline.sentence.startswith("In 2003–2004 the stock was about 50% smaller than in 2000–2001")
    with pytest.raises(InputError, match="no value in 1990–1991"):
        indices.analyse(halving, None, Settings(compared=((1990, 1991), (2003, 2004))))
    with pytest.raises(InputError, match="ends before"):
        indices.analyse(halving, None, Settings(compared=((2000, 2005), (2003, 2008))))


def test_case_10b_a_single_index():
    analysis = indices.analyse(case("10b_single_index"))
    assert analysis.headline.sentence.startswith("In 2018–2020 the stock was about 50% larger than in 2015–2017")
    assert analysis.ratio.ratio == pytest.approx(150 / (350 / 3))
    assert analysis.combined["estimate"].between(90, 160).all()
    assert 1 < indices.analyse(analysis.table, None, Settings(smoothed_change=True)).headline.estimate < 1.4


def test_case_13_is_of_year_classes():
    analysis = indices.analyse(case("13_rct3"))
    assert analysis.headline.sentence.startswith("The year classes of 2018–2020 were about 3.")
    assert (analysis.method, analysis.ratio) == ("multiplicative", None)
