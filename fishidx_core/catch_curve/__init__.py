"""The compositional catch curve of Schnute and Haigh (2007)."""

from fishidx_core.catch_curve.analysis import Analysis, Settings, analyse, posteriors
from fishidx_core.catch_curve.bayes import MortalityChange, Posterior, posterior
from fishidx_core.catch_curve.classic import classic_estimates
from fishidx_core.catch_curve.design import Bounds, Design
from fishidx_core.catch_curve.fit import Fit
from fishidx_core.catch_curve.years import Pinned, compare_designs, compare_years, mortality_by_year, pin

__all__ = [
    "Analysis",
    "Bounds",
    "Design",
    "Fit",
    "MortalityChange",
    "Pinned",
    "Posterior",
    "Settings",
    "analyse",
    "classic_estimates",
    "compare_designs",
    "compare_years",
    "mortality_by_year",
    "pin",
    "posterior",
    "posteriors",
]
