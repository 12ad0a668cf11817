"""The rows of models."""

import math
from functools import cache

import pytest

from fishidx_core.topics import INDICES
from tests.indices.helpers import study_of


@pytest.mark.parametrize("axis", ["year", "year class"])
def test_every_model_is_tested_and_every_empty_cell_says_why(studies, axis):
    comparison, headline = studies[axis].comparison(), studies[axis].analysis.headline
    first = comparison.rows[0]
    assert (first.key, first.estimate, first.lower) == (comparison.shown, headline.estimate, headline.lower)
    assert math.isfinite(first.delta)
    assert all(math.isfinite(row.forecast_error) and row.key in comparison.losses for row in comparison.rows)
    assert all(math.isfinite(row.delta) != bool(row.why_no_aicc) for row in comparison.rows)


def test_a_row_leads_to_its_own_model_and_answer(studies):
    study = studies["year"]
    for row in study.comparison().rows:
        analysis = INDICES.study(study.showing(row.key)).analysis
        assert analysis.shown_model.key == row.key
        assert analysis.headline.estimate == pytest.approx(row.estimate, rel=0.04 if "approx" in row.code else 1e-9)
    assert study.showing(study.comparison().rows[0].key).indices == study.work.indices


def test_t_walks_are_ranked_with_the_lognormal_ones(tables, studies):
    comparison = study_of(tables["year"], errors="t", draws=320).comparison()
    rows = {row.key: row for row in comparison.rows}
    assert comparison.shown.endswith("-t")
    assert comparison.rows[0].key == studies["year"].comparison().shown
    assert rows[comparison.shown].forecast_error != comparison.rows[0].forecast_error
    assert sum(row.weight for key, row in rows.items() if key.startswith("walk")) == pytest.approx(1)


def test_another_row_or_other_years_reuse_the_fits(studies):
    work = studies["year"].work
    run = cache(lambda function, *arguments: function(*arguments))
    first = INDICES.study(work, run)
    for other in (first.showing("weighted-1"), work.changed("indices.recent_years", 2)):
        assert INDICES.study(other, run).analysis.problem is first.analysis.problem
