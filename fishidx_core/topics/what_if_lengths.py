"""What a sample of lengths gives What if: a stock in small steps of age, and the sizes for its lever and picture."""

import math

import numpy as np
import pandas as pd
from scipy.special import expit

from fishidx_core.data import Table
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.errors import Missing
from fishidx_core.lengths.validation import posed
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import Sizes

FEWEST_WEIGHED = 20
LIKELY_POWERS = 2.3, 3.7
MOST_YEARS = 80
MATURING = 0.15
"""95% are mature when this much longer than the length at which half are."""


def _steps_of_age(growth: Growth, m: float) -> pd.Index:
    """Their mid-points, until the fish have all but stopped growing, or died. Quick growers need finer ones."""
    steps = max(10, math.ceil(20 * growth.k))
    years = min(max(math.ceil(min(growth.t0 + 4 / growth.k, 6 / m)), 2), MOST_YEARS)
    return pd.Index((np.arange(years * steps) + 0.5) / steps)


def weights(table: Table, growth: Growth, m: float) -> tuple[pd.Series, str]:
    """a·L^b, fitted on logs, at each step of age."""
    ages = _steps_of_age(growth, m)
    weighed, lengths = table.frame.reindex(columns=["length", "weight", "count"]).dropna(), growth.length_at(ages)
    if weighed["length"].nunique() >= FEWEST_WEIGHED / 2 and weighed["count"].sum() >= FEWEST_WEIGHED:
        b, log_a = np.polyfit(np.log(weighed["length"]), np.log(weighed["weight"]), 1, w=np.sqrt(weighed["count"]))
        if LIKELY_POWERS[0] < b < LIKELY_POWERS[1]:
            return pd.Series(np.exp(log_a) * lengths**b, ages), f"from the weighed fish, as length to the power {b:.2f}"
    return pd.Series((lengths / growth.linf) ** 3, ages), "as length cubed"


def maturity(half_length: float, growth: Growth, ages: pd.Index) -> pd.Series:
    if half_length >= (longest := growth.length_at(ages[-1])):
        raise Missing(f"Half are mature at {half_length:g}, but the fish grow only to {longest:.3g}.", "mature_length")
    return pd.Series(expit(math.log(19) * (growth.length_at(ages) / half_length - 1) / MATURING), ages)


def sizes(work: Workspace, run: Runner) -> Sizes | None:
    """None unless growth is known."""
    growth, table = work.growth, work.tables.get("lengths")
    if not growth or not table:
        return Sizes(growth, "cm") if growth else None
    problem = run(posed, table, work.lengths)
    return Sizes(growth, table.unit, tuple(problem.edges.tolist()), tuple(problem.classes.counts.tolist()))
