"""Catch curves: the compositional model of Schnute and Haigh (2007), and Millar's (2015) random year classes."""

from fishidx_core.catch_curve.analysis import Analysis, analyse, posteriors
from fishidx_core.catch_curve.models.cases import CaseFit
from fishidx_core.catch_curve.models.classic import classic_estimates
from fishidx_core.catch_curve.models.posterior import MortalityChange, Posterior, posterior
from fishidx_core.catch_curve.models.random_classes import RandomClasses
from fishidx_core.catch_curve.natural import Fishing, Life, natural_mortality
from fishidx_core.catch_curve.prepare.design import Bounds, Design
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.validation import Validation, validate
from fishidx_core.catch_curve.years import (
    Pinned,
    compare_designs,
    compare_years,
    compare_years_by_model,
    mortality_by_year,
    pin,
)
from fishidx_core.renamed import keep_former_names

__all__ = [
    "Analysis",
    "Bounds",
    "CaseFit",
    "Design",
    "Fishing",
    "Fit",
    "Life",
    "MortalityChange",
    "Pinned",
    "Posterior",
    "RandomClasses",
    "Settings",
    "Validation",
    "analyse",
    "classic_estimates",
    "compare_designs",
    "compare_years",
    "compare_years_by_model",
    "mortality_by_year",
    "natural_mortality",
    "pin",
    "posterior",
    "posteriors",
    "validate",
]
keep_former_names(__name__)
