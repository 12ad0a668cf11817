"""Scores of forecasts, and whether one model's lead over another is more than noise."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit


def skill(losses: pd.Series, baseline: pd.Series) -> float:
    """The share of the baseline's loss that a model removes, on the cases that both forecast."""
    if not losses.index.equals(baseline.index):
        losses, baseline = losses.align(baseline, join="inner")
    own, simple = losses.to_numpy(float), baseline.to_numpy(float)
    both = ~np.isnan(own) & ~np.isnan(simple)
    total = float(simple[both].sum())
    return 1 - float(own[both].sum()) / total if total > 0 else math.nan


def clearly_better(losses: ArrayLike, other: ArrayLike) -> bool:
    """By a paired t test at 5%. Give one loss for each year, since one year's errors go together."""
    pairs = np.column_stack([losses, other]).astype(float)
    own, others = pairs[~np.isnan(pairs).any(axis=1)].T
    lead = others - own
    if len(lead) < 3 or lead.mean() <= 1e-9 * abs(others.mean()):
        return False
    return bool(lead.mean() > stdtrit(len(lead) - 1, 0.975) * lead.std(ddof=1) / math.sqrt(len(lead)))


def leaders(losses: pd.DataFrame) -> list[str]:
    """The column with the least mean loss on the years that all share, then those that it doesn't clearly beat."""
    columns = {key: own for key, own in zip(losses, losses.to_numpy(float).T, strict=True) if not np.isnan(own).all()}
    shared = ~np.isnan(list(columns.values())).any(axis=0)
    order = sorted(columns, key=lambda key: np.nanmean(columns[key][shared] if shared.any() else columns[key]))
    return order[:1] + [key for key in order[1:] if not clearly_better(columns[order[0]], columns[key])]


def mohns_rho(then: ArrayLike, now: ArrayLike) -> float:
    """The mean share by which estimates made at the time exceed those made with all the data."""
    excess = np.asarray(then, float) / np.asarray(now, float) - 1
    known = excess[np.isfinite(excess)]
    return float(known.mean()) if known.size else math.nan
