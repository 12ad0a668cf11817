"""Catch curves: the compositional model of Schnute and Haigh (2007), and Millar's (2015) random year classes."""

from fishidx_core.catch_curve.analysis import analyse, validate
from fishidx_core.catch_curve.design import Bounds, Design
from fishidx_core.catch_curve.models.classic import classic_estimates
from fishidx_core.catch_curve.models.posterior import posterior
from fishidx_core.catch_curve.natural import Life
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.years import (
    compare_designs,
    compare_years,
    compare_years_by_model,
    mortality_by_year,
    pin,
)

__all__ = [
    "Bounds",
    "Design",
    "Life",
    "Settings",
    "analyse",
    "classic_estimates",
    "compare_designs",
    "compare_years",
    "compare_years_by_model",
    "mortality_by_year",
    "pin",
    "posterior",
    "validate",
]
