"""The year-class curves of Cotter, Mesnil and Piet (2007), and the plateau model."""

from fishidx_core.year_class.analysis import Analysis, analyse
from fishidx_core.year_class.candidates import Candidate, combinations
from fishidx_core.year_class.credibility import Credibility
from fishidx_core.year_class.diagnostics import coefficients, fleet_weights, predictions, validation_by_age
from fishidx_core.year_class.estimates import biomass_index, catchability_changes, forecast, mortality, recruitment
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.observations import FleetChoice
from fishidx_core.year_class.refits import compare_errors
from fishidx_core.year_class.settings import Settings

__all__ = [
    "Analysis",
    "Candidate",
    "Credibility",
    "Fit",
    "FleetChoice",
    "Settings",
    "analyse",
    "biomass_index",
    "catchability_changes",
    "coefficients",
    "combinations",
    "compare_errors",
    "fleet_weights",
    "forecast",
    "mortality",
    "predictions",
    "recruitment",
    "validation_by_age",
]
