"""Combining abundance indices: by a random walk, and after Evans and Nakashima (2002) and Conn (2008, 2010)."""

from fishidx_core.indices.analysis import analyse, compare_methods, retrospective
from fishidx_core.indices.change import two_over_three
from fishidx_core.indices.refits import all_methods, leave_one_out, newest_year_class
from fishidx_core.indices.settings import Priors, Settings

__all__ = [
    "Priors",
    "Settings",
    "all_methods",
    "analyse",
    "compare_methods",
    "leave_one_out",
    "newest_year_class",
    "retrospective",
    "two_over_three",
]
