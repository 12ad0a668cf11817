"""Predicting this year's weight at age, after Magnusson (2012)."""

from fishidx_core.weights.analysis import analyse
from fishidx_core.weights.models import BLEND, Baseline, Blend, Regression
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.stock import biomass

__all__ = ["BLEND", "Baseline", "Blend", "Regression", "Settings", "analyse", "biomass"]
