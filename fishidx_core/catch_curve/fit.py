"""One case under one distribution: its best fit, and the interval for Z."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.curve import CASES, Curve, has_anomalies
from fishidx_core.catch_curve.design import Grouped, Range
from fishidx_core.catch_curve.distributions import DISTRIBUTIONS, Errors, errors_for
from fishidx_core.catch_curve.search import descend, inner_bounds, random_starts
from fishidx_core.display.text import counted, listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection

STARTS_PER_PARAMETER = 8
ROUGH_TOLERANCE = 0.01
PROFILE_STEPS = np.array([0.7, 1.4, 2, 2.7, 3.6, 5, 8, 15, 1e4])
"""How far from the estimate the profile is first looked at, in rough standard errors."""


def model_name(case: int, distribution: str) -> str:
    return f"Case {case}, {distribution.replace('dirichlet', 'Dirichlet')}"


MODELS = {model_name(case, distribution): (case, distribution) for case in CASES for distribution in DISTRIBUTIONS}


def name_for(data: Grouped, model: str) -> str:
    """Where no strong year class is marked, a case stands for the same one without them."""
    case, distribution = MODELS[model]
    return model_name(case - 2 * (has_anomalies(case) and not data.anomalies), distribution)


@dataclass(frozen=True, eq=False)
class Fit:
    curve: Curve
    errors: Errors
    theta: Array
    nll: float
    other_minima: Array

    @property
    def name(self) -> str:
        return model_name(self.curve.case, self.errors.name)

    @property
    def z(self) -> float:
        return float(self.theta[0])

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
    curve, errors = Curve(data, case), errors_for(data, distribution)
    parameters, groups = len(curve.ranges) + len(errors.spread_range), len(data.observed)
    require(
        groups - 1 > parameters,
        f"Too few age groups: {counted(parameters, 'parameter')} need {parameters + 2}, and there are {groups}.",
    )
    return curve, errors


def fit_model(data: Grouped, case: int, distribution: str, seed: int = 1, rough: bool = False) -> Fit:
    """A rough fit stops short of the last digits, which a forecast or a choice of design has no use for."""
    curve, errors = _posed(data, case, distribution)
    count = STARTS_PER_PARAMETER * len(curve.ranges) if case > 1 else 4
    ends, nll = descend(
        curve,
        errors,
        random_starts(curve, count, np.random.default_rng(seed)),
        False,
        ROUGH_TOLERANCE if rough else 1e-9,
    )
    order = np.argsort(nll)
    distinct = order[1:][np.diff(nll[order]) > 0.05]
    return Fit(curve, errors, ends[order[0]], float(nll[order[0]]), ends[distinct[:2]])


class Fits(Mapping[str, Fit]):
    """The models that can be fitted. Each is fitted when it is first asked for."""

    def __init__(self, data: Grouped, seed: int, names: Iterable[str] = MODELS, rough: bool = False) -> None:
        self._fitted: dict[str, Callable[[], Fit]] = {}
        self.unavailable: dict[str, str] = {}
        for name in names:
            try:
                _posed(data, *MODELS[name])
            except InputError as error:
                self.unavailable[name] = str(error)
            else:
                self._fitted[name] = cache(partial(fit_model, data, *MODELS[name], seed, rough))

    def __getitem__(self, name: str) -> Fit:
        return self._fitted[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._fitted

    def __iter__(self) -> Iterator[str]:
        return iter(self._fitted)

    def __len__(self) -> int:
        return len(self._fitted)


def fit_models(
    data: Grouped, seed: int, names: Iterable[str] = MODELS, rough: bool = False
) -> tuple[dict[str, Fit], dict[str, str]]:
    """Those that can be fitted, and why each of the others can't."""
    fits = Fits(data, seed, names, rough)
    return dict(fits), fits.unavailable


def averaging_weights(fits: Mapping[str, Fit]) -> dict[str, float]:
    """Akaike weights, best first. The multinomial counts only if nothing else fits; with no AICc, the simplest does."""
    names = [name for name, fit in fits.items() if fit.errors.spread_range] or list(fits)
    scores = {name: score for name in names if math.isfinite(score := fits[name].aicc)} or {names[0]: 0.0}
    support = {
        name: math.exp((min(scores.values()) - scores[name]) / 2) for name in sorted(scores, key=scores.__getitem__)
    }
    return {name: own / sum(support.values()) for name, own in support.items()}
