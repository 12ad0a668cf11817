"""Combining abundance indices: by a random walk, and after Evans and Nakashima (2002) and Conn (2008, 2010)."""

from fishidx_core.indices.advice import Ratio, two_over_three
from fishidx_core.indices.analysis import Analysis, analyse
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.newest import Newest, newest_year_class
from fishidx_core.indices.settings import Priors, Settings
from fishidx_core.indices.validation.forward import compare_methods
from fishidx_core.indices.validation.refits import all_methods, leave_one_out, retrospective

__all__ = [
    "Analysis",
    "Newest",
    "Priors",
    "Ratio",
    "Settings",
    "Trend",
    "all_methods",
    "analyse",
    "compare_methods",
    "leave_one_out",
    "newest_year_class",
    "retrospective",
    "two_over_three",
]
