"""Forward validation and AICc."""

import numpy as np
import pytest
from scipy import stats

from fishidx_core import indices
from fishidx_core.data import from_frame
from fishidx_core.indices import Settings
from tests.indices.helpers import study_of


@pytest.mark.parametrize("axis", ["year", "year class"])
def test_changing_the_future_leaves_past_forecasts_alone(tables, studies, axis):
    frame = tables[axis].frame
    year = frame["year"].max() - 1
    shaken = np.where(frame["year"] >= year, np.random.default_rng(2).lognormal(0, 1, len(frame)), 1)
    changed = study_of(from_frame("indices", frame.assign(value=frame["value"] * shaken)), draws=320)
    before, after = (study._validation.forecasts for study in (studies[axis], changed))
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


def test_aicc_is_only_for_the_likelihood_fits(table):
    analysis = indices.analyse(table, None, Settings("multiplicative", weighted=False))
    comparison = indices.compare_methods(analysis)
    assert comparison["AICc"][:5].notna().tolist() == [True, True, False, False, False]
    assert (comparison["AICc"].notna() | (comparison["note"] != "")).all()
    assert comparison["rmse"].notna().all()
    residuals = analysis.trend.residuals
    nll = -stats.norm.logpdf(residuals, scale=residuals.std()).sum()
    assert comparison["AICc"][0] == pytest.approx(2 * nll + 2 * 30 * 125 / (125 - 31))
    assert comparison["delta"][1] < comparison["delta"][0]
