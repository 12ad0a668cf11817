"""Forward validation and AICc."""

import numpy as np
import pytest
from scipy import stats

from fishidx_core import indices
from fishidx_core.data import from_frame
from fishidx_core.indices import Settings
from testbed.simulated import index_frame
from tests.indices.helpers import study_of, surveys_at_age

LIMITS = ["predicted", "lower", "upper"]


@pytest.mark.parametrize("axis", ["year", "year class"])
def test_changing_the_future_leaves_past_forecasts_alone(tables, studies, axis):
    frame = tables[axis].frame
    year = frame["year"].max() - 1
    shaken = np.where(frame["year"] >= year, np.random.default_rng(2).lognormal(0, 1, len(frame)), 1)
    table = from_frame("indices", frame.assign(value=frame["value"] * shaken))
    changed = study_of(table, draws=320, by_year_class=axis != "year")
    before, after = (study.analysis.validated().forecasts for study in (studies[axis], changed))
    before, after = (own.sort_values(["model", "index", "year"], ignore_index=True) for own in (before, after))
    before, after = (own.assign(**own[LIMITS].mul(own["average"], axis=0)) for own in (before, after))
    past = before["year"] <= year
    assert before["model"].nunique() == {"year": 14, "year class": 8}[axis]
    np.testing.assert_allclose(after.loc[past, LIMITS], before.loc[past, LIMITS], rtol=1e-9)
    assert (after["predicted"] != before["predicted"])[~past].all()


def test_a_year_class_is_forecast_from_its_own_earlier_ages(studies):
    comparison = studies["year class"].comparison()
    assert comparison.rows[0].forecast_error < 0.35
    scores = indices.compare_methods(studies["year class"].analysis).set_index("method")
    assert scores["rmse"]["The index's own last value"] > 2 * comparison.rows[0].forecast_error
    assert comparison.rows[0].skill == pytest.approx(
        1 - (comparison.rows[0].forecast_error / scores["rmse"]["The mean of the scaled indices"]) ** 2
    )


def test_aicc_is_only_for_the_likelihood_fits(table):
    analysis = indices.analyse(table, None, Settings("multiplicative", weighted=False))
    comparison = indices.compare_methods(analysis).set_index("method")
    assert comparison["AICc"].notna().tolist() == comparison.index.str.match("Multiplicative|Random walk").tolist()
    unweighted, weighted = (comparison.loc[f"Multiplicative, {name}"] for name in ("unweighted", "weighted (κ = 2)"))
    assert (comparison["AICc"].notna() | (comparison["note"] != "")).all()
    assert comparison["rmse"].notna().all()
    residuals = analysis.trend.residuals
    nll = -stats.norm.logpdf(residuals, scale=residuals.std()).sum()
    assert unweighted["AICc"] == pytest.approx(2 * nll + 2 * 30 * 125 / (125 - 31))
    assert weighted["delta"] < unweighted["delta"]


def test_with_two_ages_the_models_are_tested_though_half_the_values_are_of_unseen_year_classes():
    table = surveys_at_age(np.random.default_rng(1).normal(0, 0.3, (2, 10, 2)))
    assert indices.analyse(table).comparison["predictions"].tolist() == [10] * 8


def test_a_walk_forecasts_across_a_gap_of_many_years():
    values = np.exp(0.1 * np.arange(16) + np.random.default_rng(1).normal(0, 0.01, (2, 16)))
    values[:, 8:13] = np.nan
    forecasts = indices.analyse(index_frame(values, cv=0.01)).validated().forecasts
    after_the_gap = forecasts.query("model == 'walk-none-drift' and year == 2013")
    assert (after_the_gap["predicted"] * after_the_gap["average"]).tolist() == pytest.approx(
        [np.exp(1.3)] * 2, rel=0.05
    )
