"""Predicting this year's weight at age, after Magnusson (2012)."""

from fishidx_core.weights.analysis import Analysis, Settings, analyse
from fishidx_core.weights.rules import MODEL_5, MODEL_8, STANDARD_RULES, Baseline, Regression
from fishidx_core.weights.stock import Biomass, biomass

__all__ = [
    "MODEL_5",
    "MODEL_8",
    "STANDARD_RULES",
    "Analysis",
    "Baseline",
    "Biomass",
    "Regression",
    "Settings",
    "analyse",
    "biomass",
]
