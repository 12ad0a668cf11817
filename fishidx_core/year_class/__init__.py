"""Year-class curves: those of Cotter, Mesnil and Piet (2007), and ours."""

from fishidx_core.renamed import keep_former_names
from fishidx_core.year_class.analysis import Analysis, analyse
from fishidx_core.year_class.credibility import Credibility
from fishidx_core.year_class.diagnostics import coefficients, fleet_weights, predictions, validation_by_age
from fishidx_core.year_class.estimates import biomass_index, catchability_changes, forecast, mortality, recruitment
from fishidx_core.year_class.models.assumptions import Steps
from fishidx_core.year_class.models.candidates import Candidate, combinations
from fishidx_core.year_class.models.curves.fit import CurveFit
from fishidx_core.year_class.prepare.fleets import FleetChoice
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation.refits import compare_errors

__all__ = [
    "Analysis",
    "Candidate",
    "Credibility",
    "CurveFit",
    "Fit",
    "FleetChoice",
    "Settings",
    "Steps",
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
keep_former_names(__name__)
