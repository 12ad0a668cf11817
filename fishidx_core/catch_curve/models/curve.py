"""The curve of Schnute and Haigh (2007), for many parameter vectors at once, and the search for the best.

The share of fish at age a, from the youngest age k, is proportional to S β R:

    S = exp(−Z (a − k))                                 survival, in every case
    β = 1 − (1 − β_k) ((b0 − a) / (b0 − k))^α, or 1     selectivity below b0, in Cases 2 and 4
    R = 1 + Σ ρ_h exp(−½ ((a − b_h) / τ)²)              strong year classes, in Cases 3 and 4
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import RISING_AGES, Grouped, Range
from fishidx_core.catch_curve.models.distributions import Errors
from fishidx_core.display.text import listed
from fishidx_core.errors import require

TINY = 1e-300
SELECTIVE, WITH_ANOMALIES = (2, 4), (3, 4)


@dataclass(frozen=True, eq=False)
class Curve:
    """A parameter vector is Z; then β_k and α with selectivity; then τ and each ρ with anomalies."""

    data: Grouped
    case: int

    def __post_init__(self) -> None:
        data = self.data
        if self.has_selectivity:
            least = data.youngest_age + RISING_AGES
            require(least <= data.plus_age, f"Too few age groups: selectivity needs a plus class of {least} or more.")
            require(
                least <= data.full_selection_age <= data.last_age,
                f"Selectivity needs an age of full selection from {least} to {data.last_age}; "
                f"it is {data.full_selection_age}.",
            )
        if self.has_anomalies:
            require(data.anomalies, "No strong year class is marked.")
            outside = [age for age in data.anomalies if not data.youngest_age <= age <= data.plus_age]
            require(
                not outside,
                f"The strong year class at age {listed(outside)} is outside ages {data.youngest_age}–{data.plus_age}.",
            )

    @property
    def has_selectivity(self) -> bool:
        return self.case in SELECTIVE

    @property
    def has_anomalies(self) -> bool:
        return self.case in WITH_ANOMALIES

    @cached_property
    def ranges(self) -> dict[str, Range]:
        bounds = self.data.bounds
        ranges = {"Z": bounds.mortality}
        if self.has_selectivity:
            ranges |= {"β_k": bounds.youngest_selectivity, "α": bounds.selectivity_shape}
        if self.has_anomalies:
            ranges |= {"τ": bounds.anomaly_width} | {f"ρ_{age}": bounds.anomaly_size for age in self.data.anomalies}
        return ranges

    def components(self, theta: Array, ages: Array) -> tuple[Array, Array, Array]:
        """Survival S, selectivity β and recruitment R, each shaped (vector, age)."""
        survival, selectivity, recruitment, _ = self._terms(theta, ages)
        return survival, np.broadcast_to(selectivity, survival.shape), np.broadcast_to(recruitment, survival.shape)

    def proportions(self, theta: Array) -> Array:
        """In each group, shaped (vector, group)."""
        ages, membership = self._explicit_ages(theta)
        survival, selectivity, recruitment, _ = self._terms(theta, ages)
        totals = (survival * selectivity * recruitment) @ membership
        totals[:, -1] += self._tail(theta, ages[-1])[0]
        return np.maximum(totals / totals.sum(axis=1, keepdims=True), TINY)

    def with_slopes(self, theta: Array) -> tuple[Array, Array]:
        """The proportions, and the derivatives of their logs shaped (vector, parameter, group)."""
        ages, membership = self._explicit_ages(theta)
        survival, selectivity, recruitment, parts = self._terms(theta, ages)
        product = survival * selectivity * recruitment
        layers = [product, -product * (ages - ages[0])]
        if self.has_selectivity:
            along_beta = survival * recruitment * parts["shortfall"]
            layers += [along_beta, along_beta * (theta[:, 1:2] - 1) * parts["log_distance"]]
        if self.has_anomalies:
            bumps, tau, rho = parts["bumps"], parts["tau"], parts["rho"]
            base = survival * selectivity
            layers.append(base * (rho * bumps * parts["gaps"]).sum(axis=0) / tau**3)
            layers += list(base * bumps)
        totals = np.stack(layers, axis=1) @ membership
        tail, tail_slope = self._tail(theta, ages[-1])
        totals[:, 0, -1] += tail
        totals[:, 1, -1] += tail_slope
        grand = totals.sum(axis=2, keepdims=True)
        slopes = totals[:, 1:] / np.maximum(totals[:, :1], TINY) - grand[:, 1:] / grand[:, :1]
        return np.maximum(totals[:, 0] / grand[:, 0], TINY), slopes

    def _terms(self, theta: Array, ages: Array) -> tuple[Array, Array | float, Array | float, dict[str, Array]]:
        k, b0 = self.data.youngest_age, self.data.full_selection_age
        survival = np.exp((theta[:, :1] + self.data.sample.not_deaths) * (k - ages))
        selectivity: Array | float = 1.0
        recruitment: Array | float = 1.0
        parts: dict[str, Array] = {}
        if self.has_selectivity:
            young = ages < b0
            log_distance = np.log(np.where(young, (b0 - ages) / (b0 - k), 1))
            shortfall = np.exp(theta[:, 2:3] * log_distance) * young
            selectivity = 1 - (1 - theta[:, 1:2]) * shortfall
            parts |= dict(log_distance=log_distance, shortfall=shortfall)
        if self.has_anomalies:
            count = len(self.data.anomalies)
            tau, rho = theta[:, -count - 1, None], theta[:, -count:].T[:, :, None]
            gaps = (ages - np.array(self.data.anomalies)[:, None, None]) ** 2
            # The floor keeps exp out of the subnormal range, where it is many times slower.
            bumps = np.exp(np.maximum(gaps * (-0.5 / tau**2), -200))
            recruitment = 1 + (rho * bumps).sum(axis=0)
            parts |= dict(tau=tau, rho=rho, gaps=gaps, bumps=bumps)
        return survival, selectivity, recruitment, parts

    def _explicit_ages(self, theta: Array) -> tuple[Array, Array]:
        """The ages up to where β and R are 1, and which group each is in. Older ages are a geometric series."""
        data = self.data
        end = data.first_ages[-1]
        if self.has_selectivity:
            end = max(end, data.full_selection_age)
        if self.has_anomalies:
            end = max(end, data.anomalies[-1] + int(7 * theta[:, -len(data.anomalies) - 1].max()) + 1)
        count = min(end, data.last_age) - data.youngest_age + 1
        return data.youngest_age + np.arange(count, dtype=float), self._membership[:count]

    @cached_property
    def _membership(self) -> Array:
        ages = np.arange(self.data.youngest_age, self.data.last_age + 1)
        return np.eye(len(self.data.first_ages))[np.searchsorted(self.data.first_ages, ages, "right") - 1]

    def _tail(self, theta: Array, after: float) -> tuple[Array, Array]:
        """The sum of S over the ages above `after`, and its derivative in Z."""
        z = theta[:, 0] + self.data.sample.not_deaths
        first, count = after + 1 - self.data.youngest_age, self.data.last_age - after
        if count == 0:
            return np.zeros_like(z), np.zeros_like(z)
        one_lost, all_lost = -np.expm1(-z), -np.expm1(-z * count)
        total = np.exp(-z * first) * all_lost / one_lost
        return total, -total * (first + (1 - one_lost) / one_lost - count * (1 - all_lost) / all_lost)


MOST_STEPS = 300
STEPS_BEFORE_PRUNING = 15


def inner_bounds(curve: Curve) -> tuple[Array, Array]:
    """The bounds, kept just off zero, where Z, β_k and τ make the model undefined."""
    lower, upper = np.array(list(curve.ranges.values())).T
    return np.maximum(lower, 1e-6 * np.minimum(upper, 1)), upper


def random_starts(curve: Curve, count: int, random: np.random.Generator) -> Array:
    """A Latin hypercube, with Z near the value that the mean age suggests."""
    data = curve.data
    lower, upper = inner_bounds(curve)
    spread = random.permuted(np.tile((np.arange(count) + 0.5) / count, (len(lower), 1)), axis=1).T
    least = np.maximum(lower, upper * [0.05 if name == "τ" else 0.01 for name in curve.ranges])
    starts = least * (upper / least) ** spread
    mean_years = data.observed @ (data.first_ages - data.youngest_age)
    starts[:, 0] = np.log1p(1 / max(mean_years, 0.01)) * 0.6 * 5 ** spread[:, 0]
    return np.clip(starts, lower, upper)


def descend(
    curve: Curve, errors: Errors, starts: Array, hold_z: bool = False, tolerance: float = 1e-9
) -> tuple[Array, Array]:
    """Bounded Fisher scoring: where each start ends, and its nll there. With `hold_z`, each keeps its own Z.

    The surface has several minima. Stepping dozens of starts as one array costs little more than one general optimiser.
    """
    lower, upper = inner_bounds(curve)
    identity = np.eye(len(lower))

    def evaluate(theta: Array) -> tuple[Array, Array, Array]:
        p, slopes = curve.with_slopes(theta)
        spread = errors.best_spread(p)
        return errors.nll(p, spread), *errors.scoring(p, slopes, spread)

    theta = np.clip(starts, lower, upper)
    nll, gradient, information = evaluate(theta)
    damping, live = np.full(len(theta), 0.1), np.arange(len(theta))
    for step in range(MOST_STEPS):
        here, slope = theta[live], gradient[live]
        free = ~(((here <= lower) & (slope > 0)) | ((here >= upper) & (slope < 0)))
        free[:, 0] &= not hold_z
        matrix = information[live] * free[:, None] * free[:, :, None]
        # The second term keeps a parameter with no information from leaping across its range.
        diagonal = np.einsum("sii->si", matrix) + 1 / (upper - lower) ** 2
        matrix = matrix + identity * (damping[live, None] * diagonal)[:, None]
        move = -np.linalg.solve(matrix, (slope * free)[..., None])[..., 0]
        trial = np.clip(here + move, lower, upper)
        trial_nll, trial_gradient, trial_information = evaluate(trial)
        gain, promised = nll[live] - trial_nll, -(slope * move).sum(axis=1)
        better = gain > 0
        moved = live[better]
        theta[moved], nll[moved] = trial[better], trial_nll[better]
        gradient[moved], information[moved] = trial_gradient[better], trial_information[better]
        change = np.where(gain > 0.3 * promised, 0.25, np.where(gain > 0.1 * promised, 1, np.where(better, 2, 5)))
        going = promised * (1 + np.minimum(damping[live], 100)) > tolerance
        damping[live] = np.maximum(damping[live] * change, 1e-7)
        if step >= STEPS_BEFORE_PRUNING and not hold_z:
            going &= nll[live] - 50 * promised <= nll.min()
        live = live[going & (damping[live] < 1e8)]
        if not live.size:
            break
    return theta, nll
