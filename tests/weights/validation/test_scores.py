import numpy as np
import pytest
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from fishidx_core import weights
from fishidx_core.weights import MODEL_8
from fishidx_core.weights.validation.scores import year_effect_test
from tests.weights.helpers import analysed, grown


def test_scores_by_hand(stock):
    analysis = weights.analyse(*stock)
    rows, plain = analysis.validation("model8"), analysis.validation("recent_mean")
    errors, relative = rows["weight"] - rows["observed"], rows["weight"] / rows["observed"] - 1
    wanted = {
        "bias": errors.mean(),
        "sd": errors.std(),
        "relative_rmse": (relative**2).mean() ** 0.5,
        "median_miss": relative.abs().median(),
        "worst_miss": relative[relative.abs().idxmax()],
        "skill": 1 - (relative**2).sum() / ((plain["weight"] / plain["observed"] - 1) ** 2).sum(),
        "intervals_held": rows["observed"].between(rows["lower"], rows["upper"]).mean(),
    }
    assert analysis.comparison.loc["model8", list(wanted)].tolist() == pytest.approx(list(wanted.values()))
    assert analysis.best.rule == MODEL_8


def test_the_year_effects_test_matches_statsmodels():
    fit = analysed(grown(0, kept=0.8, year_sd=0.05, repeat=0.4)).runs["model5_no_survey"].fit
    correlations, p_value = year_effect_test(fit)
    np.testing.assert_allclose(correlations["autocorrelation"], acf(fit.year_effects, nlags=10)[1:])
    assert p_value == pytest.approx(acorr_ljungbox(fit.year_effects, [1], boxpierce=True)["bp_pvalue"].item())
