import pytest

from fishidx_core import weights
from tests.weights.helpers import until


def test_its_past_forecasts_are_the_headlines_that_it_would_have_given(analysis):
    answers = analysis.retrospective().answers
    assert [answer.last_year for answer in answers] == [2023, 2022, 2021, 2020, 2019]
    for answer in answers[::4]:
        then = weights.analyse(until(analysis.catch, answer.last_year), until(analysis.survey, answer.last_year + 1))
        headline = then.headline
        assert (answer.estimate, answer.lower, answer.upper) == pytest.approx(
            (headline.estimate, headline.lower, headline.upper)
        )
        measured = analysis.catch.frame.set_index(["year", "age"])["weight"]
        assert answer.hindsight == measured[answer.last_year + 1, 6]
