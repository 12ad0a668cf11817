"""Released names that have since changed. Programs written against the former ones keep working."""

import sys
from operator import attrgetter

RENAMED: dict[str, dict[str, str]] = {
    # Package, or class: {former name: today's}
    "fishidx_core.year_class": {"Fit": "CurveFit"},
    "fishidx_core.catch_curve": {"Fit": "CaseFit"},
    "Retrospective": {"peels": "answers"},
}


def keep_former_names(package: str) -> None:
    """For the end of a package's __init__.py, given its __name__."""
    for former, name in RENAMED[package].items():
        setattr(sys.modules[package], former, getattr(sys.modules[package], name))


def keep_former_members(owner: type) -> None:
    for former, name in RENAMED[owner.__name__].items():
        setattr(owner, former, property(attrgetter(name)))
