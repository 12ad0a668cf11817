"""Year-class curves: those of Cotter, Mesnil and Piet (2007), and ours."""

from fishidx_core.year_class.analysis import analyse, compare_errors
from fishidx_core.year_class.estimates import (
    biomass_index,
    coefficients,
    fleet_weights,
    forecast,
    mortality,
    predictions,
    recruitment,
)
from fishidx_core.year_class.models.assumptions import Steps
from fishidx_core.year_class.models.candidates import Candidate, combinations
from fishidx_core.year_class.prepare import FleetChoice
from fishidx_core.year_class.settings import Settings

__all__ = [
    "Candidate",
    "FleetChoice",
    "Settings",
    "Steps",
    "analyse",
    "biomass_index",
    "coefficients",
    "combinations",
    "compare_errors",
    "fleet_weights",
    "forecast",
    "mortality",
    "predictions",
    "recruitment",
]
