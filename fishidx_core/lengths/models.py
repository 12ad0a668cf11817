"""Two estimates of Z from the same classes. Both take growth as exact, and recruitment as steady."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from scipy.special import logit, stdtrit

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.lengths.prepare import Classes
from fishidx_core.lengths.settings import ESTIMATORS
from fishidx_core.statistics.problem import Fit, Model
from fishidx_core.statistics.selection import NORMAL_95

FEWEST_POINTS = 3


class Posed(Protocol):
    @property
    def classes(self) -> Classes: ...

    @property
    def chosen(self) -> Array: ...


@dataclass(frozen=True, eq=False)
class LengthFit(Fit):
    estimator: "Estimator"
    classes: Classes
    chosen: Array
    z: float
    se: float
    reach: float
    """Half of the 95% range from sampling alone."""
    intercept: float = math.nan
    why_no_aicc = "no shared likelihood"

    def predict(self, cases: pd.DataFrame) -> Array:
        """Each class's share among those asked for."""
        expected = self.classes.expected(self.z)[cases["class"]]
        return np.column_stack([expected / expected.sum(), np.full((len(cases), 2), np.nan)])


class Estimator(Model[LengthFit]):
    @property
    def name(self) -> str:
        return ESTIMATORS[self.key]


class LengthConverted(Estimator):
    """Z is minus the slope of the classes' points."""

    key, code = "length-converted", "length-converted catch curve"

    def fit(self, problem: Posed) -> LengthFit:
        classes, chosen = problem.classes, problem.chosen
        require(
            len(chosen) >= FEWEST_POINTS,
            f"A catch curve needs {FEWEST_POINTS} length classes past the peak, each with five fish and short of L∞, "
            f"and here there {'is' if len(chosen) == 1 else 'are'} {len(chosen) or 'none'}. The numbers must fall "
            "with length. Check L∞ and its unit, measure more fish, or choose the classes yourself.",
        )
        (slope, intercept), covariance = np.polyfit(classes.ages[chosen], classes.log_rates[chosen], 1, cov=True)
        require(
            slope < 0,
            f"The numbers rise from {classes.middles[chosen[0]]:g} to {classes.middles[chosen[-1]]:g}, so they give no "
            "death rate. The gear is still taking more of each larger size there: start past the peak.",
        )
        se = math.sqrt(covariance[0, 0])
        reach = stdtrit(len(chosen) - 2, 0.975) * se
        return LengthFit(self, classes, chosen, float(-slope), se, reach, float(intercept))


class MeanLength(Estimator):
    """Z = K (L∞ − L̄) / (L̄ − L′), where L̄ is the mean of the n fish above L′, the first class's lower limit.

    SE = K (L∞ − L′) s / (√n (L̄ − L′)²)
    """

    key, code = "mean-length", "Beverton and Holt's mean length"

    def fit(self, problem: Posed) -> LengthFit:
        classes, chosen = problem.classes, problem.chosen
        require(len(chosen), "No class is fully caught.")
        first, linf, k = chosen[0], classes.growth.linf, classes.growth.k
        least, lengths, fish = classes.edges[first], classes.middles[first:], classes.counts[first:]
        mean = np.average(lengths, weights=fish)
        require(mean < linf, f"The fish above {least:g} average {mean:.4g}, which is past L∞.")
        sd = math.sqrt(np.average((lengths - mean) ** 2, weights=fish))
        se = k * (linf - least) * sd / (math.sqrt(fish.sum()) * (mean - least) ** 2) if classes.are_counts else math.nan
        return LengthFit(self, classes, chosen, float(k * (linf - mean) / (mean - least)), se, NORMAL_95 * se)


MODELS = CONVERTED, MEAN_LENGTH = LengthConverted(), MeanLength()


def selection(line: LengthFit) -> tuple[float, float] | None:
    """The age at which half are caught, and the logit's rise in a year. None if the short classes don't show it.

    Before the first class that is fitted, the share caught is S = exp(y − the line).
    """
    classes, first = line.classes, line.chosen[0]
    caught = np.exp(classes.log_rates - line.intercept + line.z * classes.ages)[:first]
    if (partly := (caught > 0) & (caught < 1)).sum() < 2:
        return None
    rise, at_zero = np.polyfit(classes.ages[:first][partly], logit(caught[partly]), 1)
    return (float(-at_zero / rise), float(rise)) if rise > 0 else None
