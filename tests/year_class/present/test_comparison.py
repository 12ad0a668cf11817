"""The rows of models."""

from dataclasses import replace

import numpy as np
import pytest
from fishidx_core.year_class.validation.forward import baseline_errors

from fishidx_core.topics import YEAR_CLASS
from fishidx_core.year_class import Credibility
from tests.year_class.stocks import surveys, without_refitting, work_on


@pytest.fixture(scope="module")
def study():
    return YEAR_CLASS.study(work_on(surveys(1, z=(0.3, 0.9)), validate_years=4))


def test_the_first_row_is_the_headline_and_a_click_shows_another(study):
    comparison, headline = study.comparison(), study.analysis.headline
    first = comparison.rows[0]
    assert (first.key, first.estimate, first.lower) == (comparison.shown, headline.estimate, headline.lower)
    assert "Young escape; deaths rising" in [row.name for row in comparison.rows]
    other = without_refitting(study, study.showing("C1"))
    assert (
        f"Z = {next(row for row in comparison.rows if row.key == 'C1').estimate:.2f}, under C1"
        in other.findings().answer
    )
    assert other.showing(first.key) == study.work


def test_forecast_scores_come_from_the_forecasts(study):
    table, row = study.forecasts().table.query("model == 'S1'"), study.comparison().rows[0]
    squares = np.log(table["predicted"] / table["observed"]) ** 2
    assert row.forecast_error == pytest.approx(squares.groupby(table["year"]).mean().mean())
    simple = baseline_errors(study.fit.targets) ** 2
    assert row.skill == pytest.approx(1 - squares.sum() / np.nansum(simple))
    assert 0.85 < row.held <= 1


def test_credibility_reaches_the_table_and_the_verdict(study):
    rated = replace(study.work, credibility={"C1": Credibility("low"), "C9": Credibility("high", "the gears differ")})
    comparison = without_refitting(study, rated).comparison()
    assert comparison.details[0].content.at["C9", "credibility"] == "high: the gears differ"
    assert "Rated high for credibility: C9." in comparison.verdict
