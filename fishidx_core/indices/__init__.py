"""Combining abundance indices, after Evans and Nakashima (2002) and Conn (2008, 2010)."""

from fishidx_core.indices.analysis import Analysis, all_methods, analyse, leave_one_out
from fishidx_core.indices.newest import Newest, newest_year_class
from fishidx_core.indices.settings import Priors, Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.indices.validation import compare_methods

__all__ = [
    "Analysis",
    "Newest",
    "Priors",
    "Settings",
    "Trend",
    "all_methods",
    "analyse",
    "compare_methods",
    "leave_one_out",
    "newest_year_class",
]
