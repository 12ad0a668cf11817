"""A headline speaks of the file's last years, or says that it can't."""

import numpy as np
import pytest

from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.data import from_frame, sample
from fishidx_core.indices import Settings
from fishidx_core.indices.present.views import scaled_values
from testbed import simulated
from tests.indices.helpers import case, quick, surveys_at_age

METHODS = ["random-walk", "multiplicative", "growth-rate", "level"]


def steady(indices=2):
    return 10 * np.random.default_rng(1).lognormal(0, 0.05, (indices, 15))


@pytest.mark.parametrize("method", [None, *METHODS])
def test_two_clean_surveys_with_no_cvs_keep_their_rise(method):
    """By plain loops, the surveys rise by 42% and 48%."""
    assert 1.40 < indices.analyse(case("45_two_surveys_rise"), None, quick(method)).headline.estimate < 1.50


def test_a_noisy_index_with_no_cvs_has_a_ratio_as_unsure_as_its_noise():
    values = np.random.default_rng(1).lognormal(0, 0.4, (1, 40))
    ratio = indices.analyse(simulated.index_frame(values)).ratio
    assert np.log(ratio.upper / ratio.ratio) == pytest.approx(1.96 * 0.4 * np.sqrt(1 / 2 + 1 / 3), rel=0.3)


def test_a_survey_that_ends_in_zeros_has_collapsed():
    headline = indices.analyse(case("46_survey_falls_to_zero")).headline
    assert headline.sentence == (
        "Nothing was caught in 2022–2024, which points to a collapse. "
        "In 2022–2024 the stock was at least 55% smaller than in 2019–2021."
    )
    assert (headline.years, headline.lower) == ((2022, 2024), 0)
    assert headline.estimate == pytest.approx(4.5 / (10 * 11 * 9) ** (1 / 3))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cv", [None, 0.1])
def test_every_method_sees_a_collapse(method, cv):
    values = steady()
    values[:, -3:] = 0
    headline = indices.analyse(simulated.index_frame(values, cv=cv), None, quick(method)).headline
    assert headline.sentence.startswith("Nothing was caught in 2012–2014, which points to a collapse.")
    assert headline.estimate < 0.6


def test_a_stock_that_stays_at_zero_is_not_called_steady():
    values = steady()
    values[:, -7:] = 0
    sentence = indices.analyse(simulated.index_frame(values)).headline.sentence
    assert sentence == "Nothing was caught in 2009–2014, which points to a collapse."


def test_zeros_are_drawn_as_zeros():
    drawn = scaled_values(indices.analyse(case("46_survey_falls_to_zero")))
    assert drawn[0, -5:] == pytest.approx([11, 9, 0, 0, 0])


def test_an_index_that_is_mostly_zero_does_not_damp_a_change():
    values = steady(3)
    values[:2, -3:] *= 2
    values[2, 3:] = 0
    analysis = indices.analyse(simulated.index_frame(values), None, Settings(weighted=False))
    assert analysis.headline.estimate == pytest.approx(2, rel=0.1)


def test_one_surveys_zero_gives_way_to_those_that_caught_fish():
    values = steady(3)
    values[0, -1] = 0
    assert indices.analyse(simulated.index_frame(values)).headline.estimate == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize(("by_year_class", "years"), [(True, (2011, 2013)), (False, (2012, 2014))])
def test_indices_at_age_that_end_in_zeros(by_year_class, years):
    logs = np.random.default_rng(1).normal(0, 0.1, (2, 15, 3))
    logs[:, -3:] = -np.inf
    headline = indices.analyse(surveys_at_age(logs), None, Settings(by_year_class=by_year_class)).headline
    assert headline.years == years
    assert "collapse" in headline.sentence
    assert headline.estimate < 0.7


def test_a_chain_that_breaks_before_the_last_year_says_so():
    values = steady()
    values[:, -2] = np.nan
    sentence = indices.analyse(simulated.index_frame(values), None, quick("growth-rate")).headline.sentence
    assert sentence.endswith("The data for 2014 can't be used, so this says nothing of then.")


@pytest.mark.parametrize(
    ("analyse", "name", "column", "missed"),
    [
        (catch_curve.analyse, "simulated_ages", "count", "2022 and 2024"),
        (year_class.analyse, "simulated_cpue", "cpue", "2022–2024"),
        (weights.analyse, "simulated_catch_weights", "weight", "2023–2024"),
    ],
)
def test_the_other_methods_say_when_their_last_years_are_empty(analyse, name, column, missed):
    table = sample(name)
    assert "can't be used" not in analyse(table).headline.sentence
    emptied = table.frame.assign(**{column: table.frame[column] * (table.frame["year"] < 2022)})
    assert f"The data for {missed} can't be used" in analyse(from_frame(table.kind, emptied)).headline.sentence
