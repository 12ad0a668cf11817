"""How well forecasts did, and whether year effects carry over."""

import math

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.weights.models.regression import RegressionFit

MOMENTS = "bias", "sd", "rmse"
SCORES = *MOMENTS, *(f"relative_{one}" for one in MOMENTS), "worst_miss", "skill", "intervals_held", "median_miss"


def score(forecasts: Array, observed: Array, recent_mean: Array) -> dict[str, float]:
    """For forecasts shaped (row, 3). Errors are forecast − observed; relative ones are divided by observed.

    Skill is the share of the recent mean's squared relative error that the rule removes.
    """
    if not len(observed):
        return dict.fromkeys(SCORES, math.nan)
    weight, lower, upper = forecasts.T
    scores = {}
    for prefix, errors in (("", weight - observed), ("relative_", weight / observed - 1)):
        scores[f"{prefix}bias"] = errors.mean()
        scores[f"{prefix}sd"] = errors.std(ddof=1) if len(errors) > 1 else math.nan
        scores[f"{prefix}rmse"] = np.sqrt((errors**2).mean())
    reference = ((recent_mean / observed - 1) ** 2).mean()
    held = ((lower <= observed) & (observed <= upper))[np.isfinite(lower)]
    return scores | {
        "worst_miss": errors[np.abs(errors).argmax()],
        "skill": 1 - (errors**2).mean() / reference if reference > 1e-20 else math.nan,
        "intervals_held": held.mean() if held.size else math.nan,
        "median_miss": np.median(np.abs(errors)),
    }


def year_effect_test(fit: RegressionFit) -> tuple[pd.DataFrame, float]:
    """The year effects' autocorrelation at each lag, and the Box–Pierce p-value at lag 1."""
    effects = fit.year_effects
    require(len(effects) >= 5 and effects.std() > 0, "Autocorrelation needs year effects for at least five years.")
    lags = np.arange(1, min(10, len(effects) // 2) + 1)
    correlations = np.array([effects[lag:] @ effects[:-lag] for lag in lags]) / (effects @ effects)
    p_value = float(chdtrc(1, len(effects) * correlations[0] ** 2))
    return pd.DataFrame({"lag": lags, "autocorrelation": correlations}), p_value
