"""Fleet-weighted least squares for one candidate, in all windows at once.

Year-class levels are absorbed: given the other coefficients each is a weighted mean, so only a small
system is solved. Indices: w window, f fleet, c year class, t term, q coefficient.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.statistics.selection import normal_nll
from fishidx_core.year_class.models.curves.basis import LEVEL, SLOPE, TERMS, TREND, Switches
from fishidx_core.year_class.models.curves.windows import Windows

MOST_ITERATIONS = 300
LEAST_VARIANCE = 1e-12
Coefficient = tuple[int, int | None]
"""A term, and the fleet that owns it, or None if it is common."""


@dataclass(frozen=True, eq=False)
class Solution:
    coefficients: list[Coefficient]
    to_terms: Array
    """(f, t, q): 1 where a coefficient multiplies a fleet's term."""
    active: Array
    """(w, q): False for absent fleets, and for the level of the standard fleet."""
    identified: Array
    """(w,)"""
    confounded: Array
    """(q,): which coefficients the full data can't separate."""
    beta: Array
    levels: Array
    """(w, f, c), or (w, 1, c) for shared year classes; NaN for a year class not seen."""
    squares: Array
    df: Array
    variance: Array
    held: Array
    """(w, f): fleets given the pooled variance because their weight was running away."""
    converged: bool
    normal_matrix: Array
    """(q, q), for the full data with the levels absorbed."""
    class_information: Array
    """(f, c, t), for the full data: each term summed over a fleet's rows of a year class, weighted by precision."""
    nll: float
    """Of log cpue, for the full data."""
    shift: Array
    """(w, f): the expected log cpue less the linear predictor, which is not 0 under gamma errors."""
    scores: Array | None = None
    """The slope of each row's log-likelihood in its fitted value; None where that is residual / variance."""
    empty_levels: int = 0
    """Levels that only censored zeros bear on. They run to −∞, but still count as parameters."""

    @cached_property
    def per_fleet(self) -> Array:
        """(w, f, t)"""
        values = np.einsum("ftq,wq->wft", self.to_terms, self.beta)
        values[:, :, LEVEL] += self.shift
        return values


def _coefficients(candidate: Switches, windows: Windows) -> tuple[list[Coefficient], Array]:
    _, fleets, terms = windows.non_zero.shape
    owners: dict[str, list[int | None]] = {"common": [None], "fleet": list(range(fleets))}
    levels = "fleet" if candidate.year_classes == "shared" else "none"
    choices = [levels, candidate.slope, candidate.selectivity, *["common"] * candidate.degree]
    coefficients = [(term, owner) for term, choice in enumerate(choices) for owner in owners.get(choice, [])]
    young_ages = np.argwhere(windows.non_zero[:, :, TERMS:].any(axis=0)).tolist()
    coefficients += [(TERMS + step, fleet) for fleet, step in young_ages]
    to_terms = np.zeros((fleets, terms, len(coefficients)))
    for column, (term, owner) in enumerate(coefficients):
        to_terms[slice(None) if owner is None else owner, term, column] = 1
    basis = windows.bases[-1]
    if basis.measuring.any():
        # A fleet with no Z to measure borrows another's slope and selectivity, which its own terms then cancel.
        lender = int(np.argmax((windows.counts > 0).sum(axis=0) * basis.measuring))
        to_terms[~basis.measuring, SLOPE:TREND] = to_terms[lender, SLOPE:TREND]
    return coefficients, to_terms


def is_held(df: Array, counts: Array) -> Array:
    """A fleet that the curves pass almost through earns more weight, and is then fitted closer still."""
    return (counts > 0) & (df < np.maximum(2, 0.1 * counts))


def shares(weighted_counts: Array) -> Array:
    """The D-table: each fleet's share (second axis) of the information on each parameter."""
    total = weighted_counts.sum(axis=1, keepdims=True)
    return weighted_counts / np.where(total > 0, total, 1)


class System:
    def __init__(self, windows: Windows, candidate: Switches) -> None:
        self.shared = candidate.year_classes == "shared"
        self.products, self.sums, self.counts = windows.products, windows.class_sums, windows.counts
        self.coefficients, self.to_terms = _coefficients(candidate, windows)
        self.non_zero = np.einsum("wft,ftq->wfq", windows.non_zero, self.to_terms)
        self.active = np.einsum("wf,ftq->wq", self.counts, self.to_terms) > 0
        self.active &= (self.non_zero.sum(axis=1) > 0) | [term < TERMS for term, _ in self.coefficients]
        if self.shared:
            self.active[np.arange(len(self.counts)), self.counts.argmax(axis=1)] = False
        # One more row and column carry log cpue through the same products.
        self.lift = np.pad(self.to_terms, ((0, 0), (0, 1), (0, 1)))
        self.lift[:, -1, -1] = 1
        self.rows_in_class = self.sums[..., 0]
        self.scale = np.sqrt(np.einsum("wftt,ftq->wq", self.products, self.lift)[:, :-1]).clip(1e-9)
        self.within = self.products
        if not self.shared:
            means = self.sums / np.maximum(self.rows_in_class, 1)[..., None]
            self.within = self.products - self.sums.transpose(0, 1, 3, 2) @ means

    def normal_equations(self, weights: Array) -> tuple[Array, Array]:
        lift = self.lift.reshape(-1, self.lift.shape[2])
        weighted = (weights[:, :, None, None] * self.within) @ self.lift
        matrix = lift.T @ weighted.reshape(len(weights), *lift.shape)
        if self.shared:
            totals = (weights[:, :, None, None] * self.sums).transpose(0, 2, 1, 3).reshape(-1, len(lift)) @ lift
            totals = totals.reshape(len(weights), -1, lift.shape[1])
            mass = np.einsum("wf,wfc->wc", weights, self.rows_in_class)
            matrix -= totals.transpose(0, 2, 1) @ (totals / np.where(mass > 0, mass, 1)[..., None])
        keep = self.active / self.scale
        idle = ~self.active[:, :, None] * np.eye(keep.shape[1])
        return matrix[:, :-1, :-1] * keep[:, :, None] * keep[:, None] + idle, matrix[:, :-1, -1] * keep

    def outcome(self, beta: Array, weights: Array) -> tuple[Array, Array, Array]:
        """The year-class levels, and each fleet's sum of squares and degrees of freedom."""
        residual = self.lift[:, :, -1] - np.einsum("ftq,wq->wft", self.lift[:, :, :-1], beta)
        left = (self.sums @ residual[..., None])[..., 0]
        mass = weights[:, :, None] * self.rows_in_class
        pulled = weights[:, :, None] * left
        if self.shared:
            mass, pulled = mass.sum(axis=1, keepdims=True), pulled.sum(axis=1, keepdims=True)
        levels = pulled / np.where(mass > 0, mass, 1)
        squares = np.einsum("wft,wfts,wfs->wf", residual, self.products, residual)
        squares += (levels * (levels * self.rows_in_class - 2 * left)).sum(axis=2)
        return np.where(mass > 0, levels, np.nan), np.maximum(squares, 0), self.degrees_of_freedom(weights)

    def degrees_of_freedom(self, weights: Array) -> Array:
        mass = weights[:, :, None] * self.rows_in_class
        levels = (shares(mass) if self.shared else mass > 0).sum(axis=2)
        return self.counts - levels - (shares(weights[:, :, None] * self.non_zero) * self.active[:, None]).sum(axis=2)


def solve(system: System, weighted: bool, settled: float = 1e-7) -> Solution:
    weights = np.ones(system.counts.shape)
    present, held = system.counts > 0, np.zeros(weights.shape, bool)
    matrix, target = system.normal_equations(weights)
    sizes, directions = np.linalg.eigh(matrix)
    identified = sizes[:, 0] > 1e-11
    for _ in range(MOST_ITERATIONS):
        matrix[~identified] = np.eye(matrix.shape[1])
        beta = np.linalg.solve(matrix, target[..., None])[..., 0] / system.scale
        levels, squares, df = system.outcome(beta, weights)
        pooled = squares.sum(axis=1, keepdims=True) / np.maximum(df.sum(axis=1, keepdims=True), 1)
        held |= is_held(df, system.counts) & weighted
        own = present & ~held & weighted
        variance = np.maximum(np.where(own, squares / np.maximum(df, 1), pooled), LEAST_VARIANCE)
        fitted_with, weights = weights, np.where(identified[:, None], variance.min(axis=1, keepdims=True) / variance, 1)
        converged = bool(np.abs(weights / fitted_with - 1).max() < settled)
        if converged:
            break
        matrix, target = system.normal_equations(weights)
    active, scale = system.active[-1], system.scale[-1]
    normal_matrix = matrix[-1] * np.outer(scale, scale) / variance[-1].min()
    confounded = active & (np.abs(directions[-1][:, sizes[-1] <= 1e-11]) > 1e-4).any(axis=1)
    scatter = squares[-1], system.counts[-1]
    return Solution(
        system.coefficients,
        system.to_terms,
        system.active,
        identified,
        confounded,
        beta,
        levels,
        squares,
        df,
        variance,
        held,
        converged,
        normal_matrix,
        system.sums[-1, :, :, :-1] / variance[-1][:, None, None],
        normal_nll(*(scatter if weighted else map(np.sum, scatter))),
        np.zeros(variance.shape),
    )
