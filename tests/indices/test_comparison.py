"""Validation, the comparison of models, and the other refits."""

import math

import numpy as np
import pytest

from fishidx_core import indices
from fishidx_core.data import from_frame
from fishidx_core.display.traces import trace_figure
from fishidx_core.indices import Settings, contest, refits
from fishidx_core.topics import INDICES
from testbed import simulated
from tests.indices.helpers import along_cohorts, study_of, surveys_at_age


@pytest.fixture(scope="module")
def tables():
    random = np.random.default_rng(1)
    at_age = along_cohorts(random.normal(0, 0.7, 11), 9, 3) + random.normal(0, 0.2, (2, 9, 3))
    return {"year": simulated.indices(random, [0.1, 0.2, 0.4], years=8)[0], "year class": surveys_at_age(at_age)}


@pytest.fixture(scope="module")
def studies(tables):
    return {axis: study_of(table, draws=320) for axis, table in tables.items()}


@pytest.mark.parametrize("axis", ["year", "year class"])
def test_changing_the_future_leaves_past_forecasts_alone(tables, studies, axis):
    frame = tables[axis].frame
    year = frame["year"].max() - 1
    shaken = np.where(frame["year"] >= year, np.random.default_rng(2).lognormal(0, 1, len(frame)), 1)
    changed = study_of(from_frame("indices", frame.assign(value=frame["value"] * shaken)), draws=320)
    before, after = (study._contest.forecasts for study in (studies[axis], changed))
    past, limits = before["year"] <= year, ["predicted", "lower", "upper"]
    assert before["model"].nunique() == {"year": 14, "year class": 8}[axis]
    np.testing.assert_allclose(after.loc[past, limits], before.loc[past, limits], rtol=1e-9)
    assert (after["predicted"] != before["predicted"])[~past].all()


def test_a_year_class_is_forecast_from_its_own_earlier_ages(studies):
    comparison = studies["year class"].comparison()
    assert comparison.rows[0].forecast_error < 0.35
    scores = indices.compare_methods(studies["year class"].analysis).set_index("method")
    assert scores["rmse"]["The index's own last value"] > 2 * comparison.rows[0].forecast_error
    assert comparison.rows[0].skill == pytest.approx(
        1 - (comparison.rows[0].forecast_error / scores["rmse"]["The mean of the scaled indices"]) ** 2
    )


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
        assert contest.shown_model(analysis).key == row.key
        assert analysis.headline.estimate == pytest.approx(row.estimate, rel=0.04 if "approx" in row.code else 1e-9)
    assert study.showing(study.comparison().rows[0].key).indices == study.work.indices


def test_t_walks_are_ranked_with_the_lognormal_ones(tables, studies):
    comparison = study_of(tables["year"], errors="t", draws=320).comparison()
    rows = {row.key: row for row in comparison.rows}
    assert comparison.shown.endswith("-t")
    assert comparison.rows[0].key == studies["year"].comparison().shown
    assert rows[comparison.shown].forecast_error != comparison.rows[0].forecast_error
    assert sum(row.weight for key, row in rows.items() if key.startswith("walk")) == pytest.approx(1)


def test_the_retrospective_is_the_headline_of_the_shorter_file(tables, studies):
    peels, frame = studies["year class"].retrospective().peels, tables["year class"].frame
    assert [peel.last_year for peel in peels] == [2007, 2006, 2005, 2004, 2003]
    then = indices.analyse(from_frame("indices", frame[frame["year"] <= 2006]))
    now = indices.analyse(tables["year class"], None, Settings(compared=then.change.periods))
    assert (peels[1].estimate, peels[1].hindsight) == pytest.approx((then.headline.estimate, now.headline.estimate))


def test_all_methods_has_both_kappas_and_does_not_refit_the_one_shown(tables, monkeypatch):
    analysis, fitted = indices.analyse(tables["year"], None, Settings("level", draws=160)), []
    monkeypatch.setattr(
        refits, "_sampled", lambda series, own, _: fitted.append(own.method) or refits.centre(series, own)
    )
    table, notes = indices.all_methods(analysis)
    assert (len(fitted), "level" in fitted, notes) == (6, False, [])
    np.testing.assert_allclose(table["Level model"], analysis.trend.estimate)
    robust = indices.analyse(tables["year"], None, Settings("multiplicative", kappa=1)).trend.estimate
    assert np.log(table["Multiplicative, κ = 1"] / robust).std() < 1e-9


def test_the_least_trusted_index_can_still_be_seen(studies):
    sizes = [trace.marker.size for trace in studies["year"].picture().content.data if trace.mode == "markers"]
    assert 8 <= sizes[2] < sizes[0]


def test_the_trace_figure_says_what_it_leaves_out():
    def notes(chains, quantities):
        chart = trace_figure(np.zeros((chains, 5, quantities)), list("abcde")[:quantities], 3)
        return [note.text for note in chart.layout.annotations[3:]]

    assert notes(16, 5) == ["Showing 3 of 5 quantities and 4 of 16 chains"]
    assert notes(4, 3) == []
