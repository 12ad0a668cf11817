import math
from types import SimpleNamespace

import pytest
from scipy import stats

from fishidx_core import InputError
from fishidx_core.catch_curve import Life, Settings, analyse
from fishidx_core.catch_curve.natural import Fishing, fishing_share, natural_mortality
from testbed import reference
from tests.catch_curve.samples import counts, exact, warning_with

COLUMNS = ["hamel_cope_age", "then_age", "hoenig_fish", "hamel_cope_K", "then_growth", "pauly"]


@reference.needed
def test_m_matches_fsa_and_copes_tool():
    for _, row in reference.expected("natural_mortality").iterrows():
        life = Life(
            row["max_age"], growth_rate=row["K"], greatest_length=row["Linf_cm"], temperature=row["temperature"]
        )
        assert natural_mortality(life)["M"].tolist() == pytest.approx(row[COLUMNS].tolist(), rel=1e-7)


def test_z_beside_m_matches_a_worked_example():
    share = Fishing(0.54476, 0.04069 / 0.54476, 5.4 / 21, 0.31)
    found = [share.f, *share.f_over_m_interval, share.chance_above(0), share.chance_above(1)]
    assert found == pytest.approx([0.2876, 0.134, 2.958, 0.991, 0.572], abs=6e-4)


def test_no_negative_f_is_given():
    share = Fishing(0.2, 0.1, 0.3, 0.31)
    assert math.isnan(share.f)
    assert share.f_over_m_interval[0] == 0
    assert share.sentence.startswith("Fishing can't be detected")


def test_a_stated_m_comes_before_the_greatest_age():
    analysis = analyse(counts(exact(0.6, 5, plus=True)), Settings(life=Life(greatest_age=10, m=0.15)))
    assert "Fishing causes about 75% of deaths" in analysis.findings.aside


def test_a_greatest_age_below_the_oldest_fish_is_pointed_out():
    analysis = analyse(counts(exact(0.6, 5)), Settings(life=Life(greatest_age=4)))
    assert "a fish of 5" in warning_with(analysis, "greatest age").text


def test_an_impossible_life_history_is_refused():
    with pytest.raises(InputError, match="Greatest age” must be from"):
        natural_mortality(Life(greatest_age=-3))


def test_the_share_takes_its_doubt_about_z_from_the_headlines_range():
    lower, upper = stats.lognorm(0.2, scale=0.5).interval(0.95)
    share = fishing_share(SimpleNamespace(estimate=0.5, lower=lower, upper=upper), Life(m=0.15))
    assert (share.z, share.z_sd) == pytest.approx((0.5, 0.2), rel=1e-4)
