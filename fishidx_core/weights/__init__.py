"""Predicting this year's weight at age, after Magnusson (2012)."""

from fishidx_core.weights.analysis import Analysis, analyse
from fishidx_core.weights.models import BLEND, DEFAULT_RULES, STANDARD_RULES, Baseline, Blend
from fishidx_core.weights.models.regression import MODEL_5, MODEL_8, Regression
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.stock import Biomass, biomass

__all__ = [
    "BLEND",
    "DEFAULT_RULES",
    "MODEL_5",
    "MODEL_8",
    "STANDARD_RULES",
    "Analysis",
    "Baseline",
    "Biomass",
    "Blend",
    "Regression",
    "Settings",
    "analyse",
    "biomass",
]
