"""The four cases of Schnute and Haigh (2007), under three distributions, and their average. See curve.py."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import Grouped, Range
from fishidx_core.catch_curve.models.base import FORECAST_DRAWS, AgeFit, AgeModel, Forecast, Prepared
from fishidx_core.catch_curve.models.curve import Curve, descend, inner_bounds, random_starts
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS, Errors
from fishidx_core.display.text import counted, listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.statistics.selection import model_average

STARTS_PER_PARAMETER = 8
ROUGH_TOLERANCE = 0.01
PROFILE_STEPS = np.array([0.7, 1.4, 2, 2.7, 3.6, 5, 8, 15, 1e4])
"""How far from the estimate the profile is first looked at, in rough standard errors."""
NAMES = {
    1: "Only deaths shape the catch",
    2: "Young fish escape",
    3: "Some year classes are strong",
    4: "Young fish escape, and some year classes are strong",
}
SCATTER = {"dirichlet": "", "logistic-normal": ", with even scatter", "multinomial": ", with luck the only scatter"}


class CaseFit(AgeFit):
    why_no_aicc = "too few age groups"

    def __init__(self, curve: Curve, errors: Errors, seed: int, tolerance: float) -> None:
        count = STARTS_PER_PARAMETER * len(curve.ranges) if curve.case > 1 else 4
        ends, nll = descend(curve, errors, random_starts(curve, count, np.random.default_rng(seed)), False, tolerance)
        order = np.argsort(nll)
        self.curve, self.errors, self.seed = curve, errors, seed
        self.theta, self.nll = ends[order[0]], float(nll[order[0]])
        self.other_minima = ends[order[1:][np.diff(nll[order]) > 0.05][:2]]
        self.parameters, self.observations = len(self.ranges), errors.groups - 1
        # The multinomial is a mass function, and the others are densities.
        self.ranked_with = "" if errors.spread_range else errors.name

    def __repr__(self) -> str:
        return f"<{self.name}: Z = {self.z:.3g}, nll = {self.nll:.3f}>"

    @property
    def name(self) -> str:
        return case_key(self.curve.case, self.errors.name)

    @property
    def z(self) -> float:
        return float(self.theta[0])

    @property
    def first_age(self) -> int:
        return self.curve.data.youngest_age

    @property
    def description(self) -> str:
        data = self.curve.data
        gear = f"The gear catches all ages from {data.youngest_age} equally well."
        if self.curve.has_selectivity:
            gear = f"Fish younger than {data.full_selection_age} partly escape the gear."
        if self.curve.has_anomalies:
            return f"{gear} The fish {data.sample.year_classes(data.anomalies)} were unusually many."
        return f"{gear} Every year class began about the same size."

    def shares(self, last_age: int) -> Array:
        product = np.prod(self.curve.components(self.theta[None], np.arange(self.first_age, last_age + 1)), axis=0)[0]
        return product / product.sum()

    def forecast(self, gap: int, random: np.random.Generator) -> Forecast:
        """The same curve, with its strong year classes older by the gap."""
        data = self.curve.data
        older = tuple(age + gap for age in data.anomalies)
        # The groups stay as they are; only the check that each strong class lies within them must give way.
        moved = replace(data, anomalies=older, plus_age=data.plus_age + gap)
        shares = Curve(moved, self.curve.case).proportions(self.theta[None])[0]
        return shares, self.errors.simulate(shares, self.spread, FORECAST_DRAWS, random)

    @cached_property
    def predicted(self) -> Array:
        return self.curve.proportions(self.theta[None])[0]

    @cached_property
    def spread(self) -> float:
        return float(self.errors.best_spread(self.predicted[None])[0])

    @property
    def ranges(self) -> dict[str, Range]:
        return self.curve.ranges | self.errors.spread_range

    @property
    def estimates(self) -> dict[str, float]:
        return dict(zip(self.ranges, [*self.theta.tolist(), self.spread], strict=False))

    @property
    def at_bound(self) -> list[str]:
        def touches(value: float, lower: float, upper: float) -> bool:
            return min(value - lower, upper - value) < 2e-5 * (upper - lower)

        return [name for name, value in self.estimates.items() if touches(value, *self.ranges[name])]

    @property
    def bound_note(self) -> str:
        return f"At a bound: {listed(self.at_bound)}." if self.at_bound else ""

    @cached_property
    def z_interval(self) -> Range:
        """The 95% profile-likelihood interval, widened as a t interval is when the scatter is estimated."""
        reach = selection.NORMAL_95
        if self.errors.spread_range:
            df = self.observations - len(self.theta)
            reach = math.sqrt(self.observations * math.log1p(stdtrit(df, 0.975) ** 2 / df))
        p, slopes = self.curve.with_slopes(self.theta[None])
        information = self.errors.scoring(p, slopes, np.array([self.spread]))[1][0]
        lower, upper = inner_bounds(self.curve)
        se = math.sqrt(np.linalg.inv(information + np.diag(12 / (upper - lower) ** 2))[0, 0])
        grid = np.clip(self.z + np.outer([-1, 1], PROFILE_STEPS) * min(se, self.z + 0.01), lower[0], upper[0])
        starts = np.vstack([self.theta, self.other_minima])
        roots, ends = self._profile(grid, np.broadcast_to(starts, (*grid.shape, *starts.shape)))
        grid, roots = np.column_stack([[self.z] * 2, grid]), np.column_stack([[0, 0], roots])
        for _ in range(2):
            # Zoom in on the outermost crossing, since the profile can dip again.
            inside = np.minimum([np.flatnonzero(side <= reach)[-1] for side in roots], grid.shape[1] - 2)
            pair = np.arange(2)[:, None], inside[:, None] + [0, 1]
            edges, edge_roots = grid[pair], roots[pair]
            nearby = ends[pair[0], np.clip(pair[1] - 1, 0, ends.shape[1] - 1)]
            between = np.linspace(edges[:, 0], edges[:, 1], 5, axis=1)[:, 1:-1]
            found, ends = self._profile(between, np.repeat(nearby[:, None], 3, axis=1))
            grid = np.column_stack([edges[:, 0], between, edges[:, 1]])
            roots = np.column_stack([edge_roots[:, 0], found, edge_roots[:, 1]])
        low, high = (
            float(np.interp(reach, np.maximum.accumulate(side), z)) for side, z in zip(roots, grid, strict=True)
        )
        return low, high

    def _profile(self, z: Array, starts: Array) -> tuple[Array, Array]:
        """The root of twice the rise in nll at each Z, and the best vector, from starts (side, Z, start, :)."""
        starts = starts.copy()
        starts[..., 0] = z[..., None]
        ends, nll = descend(self.curve, self.errors, starts.reshape(-1, len(self.theta)), True, 2e-3)
        nll = nll.reshape(starts.shape[:-1])
        best = np.take_along_axis(ends.reshape(starts.shape), nll.argmin(axis=2)[..., None, None], 2)[:, :, 0]
        return np.sqrt(2 * np.maximum(nll.min(axis=2) - self.nll, 0)), best


def case_key(case: int, distribution: str) -> str:
    return f"Case {case}, {distribution.replace('dirichlet', 'Dirichlet')}"


@dataclass(frozen=True)
class Case(AgeModel[CaseFit]):
    number: int
    errors: str

    @property
    def key(self) -> str:
        return case_key(self.number, self.errors)

    code = key

    @property
    def name(self) -> str:
        return NAMES[self.number] + SCATTER[self.errors]

    @property
    def caution(self) -> str:
        words = "The multinomial allows for sampling error only, so its range is too narrow."
        return words if self.errors == "multinomial" else ""

    def posed(self, data: Grouped) -> tuple[Curve, Errors]:
        """Refuses data that can't bear it, at no cost in fitting."""
        curve, errors = Curve(data, self.number), DISTRIBUTIONS[self.errors](data)
        parameters, groups = len(curve.ranges) + len(errors.spread_range), len(data.observed)
        require(
            groups - 1 > parameters,
            f"Too few age groups: {counted(parameters, 'parameter')} need {parameters + 2}, and there are {groups}.",
        )
        return curve, errors

    def fit(self, problem: Prepared) -> CaseFit:
        return searched(problem.data, self, problem.seed, problem.rough)


CASES = {case_key(number, errors): Case(number, errors) for number in NAMES for errors in DISTRIBUTIONS}


@lru_cache(maxsize=64)
def searched(data: Grouped, case: Case, seed: int, rough: bool) -> CaseFit:
    """Kept, because the fits that suggest an earlier sample's design also forecast from it."""
    return CaseFit(*case.posed(data), seed, ROUGH_TOLERANCE if rough else 1e-9)


def possible_cases(data: Grouped) -> list[Case]:
    found = []
    for case in CASES.values():
        with suppress(InputError):
            case.posed(data)
            found.append(case)
    return found


def require_a_case(data: Grouped) -> Grouped:
    try:
        if not possible_cases(data):
            Case(1, "dirichlet").posed(data)
    except InputError as why:
        remedy = "A catch curve needs fish at four or more ages."
        if np.count_nonzero(data.sample.amounts) > len(data.observed):
            remedy = "Lower the youngest age or the least proportion in a group."
        raise InputError(f"No model can be fitted to {data.sample.label}. {why} {remedy}") from None
    return data


class AverageFit(AgeFit):
    """The multinomial counts only if nothing else fits. With no AICc, the simplest case stands alone."""

    description = "The curve is the average of Cases 1–4, weighted by how well each fits."
    why_no_aicc = "an average of models"

    def __init__(self, problem: Prepared) -> None:
        cases = possible_cases(require_a_case(problem.data))
        fits = [problem.fit(case) for case in [one for one in cases if one.errors != "multinomial"] or cases]
        ranked = sorted((fit for fit in fits if math.isfinite(fit.aicc)), key=lambda fit: fit.aicc)
        support = np.exp([(ranked[0].aicc - fit.aicc) / 2 for fit in ranked] or [0.0])
        self.fits, self.weights, self.seed = ranked or fits[:1], support / support.sum(), problem.seed

    @property
    def z(self) -> float:
        return float(self.weights @ [fit.z for fit in self.fits])

    @cached_property
    def z_interval(self) -> Range:
        _, lower, upper = model_average([fit.estimate for fit in self.fits], self.weights).tolist()
        return lower, upper

    @property
    def first_age(self) -> int:
        return self.fits[0].first_age

    def shares(self, last_age: int) -> Array:
        return self.weights @ [fit.shares(last_age) for fit in self.fits]

    def forecast(self, gap: int, random: np.random.Generator) -> Forecast:
        shares, draws = zip(*(fit.forecast(gap, random) for fit in self.fits), strict=True)
        chosen = random.choice(len(draws), FORECAST_DRAWS, p=self.weights)
        return self.weights @ shares, np.array(draws)[chosen, np.arange(FORECAST_DRAWS)]


class Average(AgeModel[AverageFit]):
    key, name, code, errors = "average", "Any of the four cases may hold", "Average", "averaged over the cases"
    method = "The answer is the average of the paper's cases, by Akaike weight."

    def fit(self, problem: Prepared) -> AverageFit:
        return AverageFit(problem)


AVERAGE = Average()
