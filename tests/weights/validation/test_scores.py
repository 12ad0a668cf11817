import pytest
from scipy import stats

from fishidx_core import weights
from fishidx_core.weights.models.regression import MODEL_8
from fishidx_core.weights.present import views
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


def test_scores_at_one_age_by_hand(analysis):
    rows, plain = (analysis.validation(key).query("age == 5") for key in ("model8", "recent_mean"))
    ours, simple = (((own["weight"] / own["observed"] - 1) ** 2).mean() for own in (rows, plain))
    found = analysis.by_age.set_index(["rule", "age"]).loc[("Model 8", 5), ["relative_rmse", "skill", "intervals_held"]]
    held = rows["observed"].between(rows["lower"], rows["upper"]).mean()
    assert found.tolist() == pytest.approx([ours**0.5, 1 - ours / simple, held])


def test_box_pierce_by_hand():
    analysis = analysed(grown(0, kept=0.8, year_sd=0.05, repeat=0.4), model="model5_no_survey")
    effects = analysis.fit.year_effects
    first = effects[1:] @ effects[:-1] / (effects @ effects)
    p_value = stats.chi2.sf(len(effects) * first**2, 1)
    assert f"correlation {first:.2f}, p = {p_value:.3f}." in views.year_effects(analysis)[0]
