"""The four cases of Schnute and Haigh (2007), each under three distributions. curve.py has their formula."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.models.base import (
    CLASSES,
    ESCAPE,
    FORECAST_DRAWS,
    SIDES,
    Forecast,
    Model,
    ModelFit,
    Outlook,
    Prepared,
)
from fishidx_core.catch_curve.models.curve import SELECTIVE, WITH_ANOMALIES, Curve
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS, Errors
from fishidx_core.catch_curve.models.search import descend, inner_bounds, random_starts
from fishidx_core.catch_curve.prepare.design import Grouped, Range
from fishidx_core.display.text import counted, listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection

STARTS_PER_PARAMETER = 8
ROUGH_TOLERANCE = 0.01
PROFILE_STEPS = np.array([0.7, 1.4, 2, 2.7, 3.6, 5, 8, 15, 1e4])
"""How far from the estimate the profile is first looked at, in rough standard errors."""
NAMES = {
    1: ("Deaths alone", "Deaths alone"),
    2: ("Young fish escape", "Young escape"),
    3: ("Some strong year classes", "Strong classes"),
    4: ("Young escape; strong classes", "Escape + strong"),
}
"""Under Dirichlet errors, and shortened to leave room for the name of the others."""


@dataclass(frozen=True, eq=False, repr=False)
class CaseFit(ModelFit):
    curve: Curve
    errors: Errors
    theta: Array
    nll: float
    other_minima: Array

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

    def forecast(self, outlook: Outlook) -> Forecast:
        """The same curve, with its strong year classes older by the gap."""
        data = self.curve.data
        older = tuple(age + outlook.gap for age in data.anomalies)
        # The groups stay as they are; only the check that each strong class lies within them must give way.
        moved = replace(data, anomalies=older, plus_age=data.plus_age + outlook.gap)
        shares = Curve(moved, self.curve.case).proportions(self.theta[None])[0]
        return Forecast(shares, self.errors.simulate(shares, self.spread, FORECAST_DRAWS, outlook.random))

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
    def observations(self) -> int:
        return self.errors.groups - 1

    @property
    def aicc(self) -> float:
        return selection.aicc(self.nll, len(self.ranges), self.observations)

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


def _posed(data: Grouped, case: int, distribution: str) -> tuple[Curve, Errors]:
    """Refuses a model that the data can't bear."""
    curve, errors = Curve(data, case), DISTRIBUTIONS[distribution](data)
    parameters, groups = len(curve.ranges) + len(errors.spread_range), len(data.observed)
    require(
        groups - 1 > parameters,
        f"Too few age groups: {counted(parameters, 'parameter')} need {parameters + 2}, and there are {groups}.",
    )
    return curve, errors


def _fit(case: int, distribution: str, prepared: Prepared) -> CaseFit:
    curve, errors = _posed(prepared.data, case, distribution)
    count = STARTS_PER_PARAMETER * len(curve.ranges) if case > 1 else 4
    starts = random_starts(curve, count, np.random.default_rng(prepared.seed))
    ends, nll = descend(curve, errors, starts, False, ROUGH_TOLERANCE if prepared.rough else 1e-9)
    order = np.argsort(nll)
    distinct = order[1:][np.diff(nll[order]) > 0.05]
    return CaseFit(curve, errors, ends[order[0]], float(nll[order[0]]), ends[distinct[:2]])


def case_key(case: int, distribution: str) -> str:
    return f"Case {case}, {distribution.replace('dirichlet', 'Dirichlet')}"


def _model(case: int, distribution: str) -> Model[CaseFit]:
    key, (name, short) = case_key(case, distribution), NAMES[case]
    name = name if distribution == "dirichlet" else f"{short}, {distribution}"
    assumes = (ESCAPE, SIDES[case in SELECTIVE]), (CLASSES, SIDES[case in WITH_ANOMALIES])
    return Model(key, name, key, partial(_fit, case, distribution), distribution, assumes, uses_design=True)


NUMBERS = {case_key(case, distribution): case for case in NAMES for distribution in DISTRIBUTIONS}
CASES = {case_key(case, errors): _model(case, errors) for case in NAMES for errors in DISTRIBUTIONS}


def stand_in(key: str, prepared: Prepared) -> str:
    """For a sample in which no strong year class is marked, a case stands for the same one without them."""
    lacks_them = NUMBERS.get(key, 0) > 2 and not prepared.data.anomalies
    return case_key(NUMBERS[key] - 2, CASES[key].errors) if lacks_them else key


class Cases(Mapping[str, CaseFit]):
    """Those that can be fitted to a sample. Each is fitted when it is first asked for."""

    def __init__(self, prepared: Prepared) -> None:
        self.prepared, self.unavailable = prepared, dict[str, str]()
        data = prepared.data
        for key, model in CASES.items():
            try:
                _posed(data, NUMBERS[key], model.errors)
            except InputError as error:
                self.unavailable[key] = str(error)
        self._models = {key: model for key, model in CASES.items() if key not in self.unavailable}

    def required(self) -> "Cases":
        data = self.prepared.data
        remedy = "A catch curve needs fish at four or more ages."
        if np.count_nonzero(data.sample.amounts) > len(data.observed):
            remedy = "Lower the youngest age or the least proportion in a group."
        why = next(iter(self.unavailable.values()), "")
        require(self._models, f"No model can be fitted to {data.sample.label}. {why} {remedy}")
        return self

    def __getitem__(self, key: str) -> CaseFit:
        return self.prepared.fit(self._models[key])

    def __contains__(self, key: object) -> bool:
        return key in self._models

    def __iter__(self) -> Iterator[str]:
        return iter(self._models)

    def __len__(self) -> int:
        return len(self._models)
