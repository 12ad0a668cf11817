"""Fitting a curve with a scale for each fleet, by Newton steps from the unweighted least-squares fit.

The year classes' levels are absorbed: given the other coefficients each is a weighted mean, so only a small system is
solved. The scales keep the paper's proportions, in which each fleet pays for its share of the parameters.
Shapes: n row, f fleet, t term, q coefficient, l level.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.statistics.distributions import DISTRIBUTIONS, Errors
from fishidx_core.year_class.models.curve_basis import LEVEL, SLOPE, TERMS, TREND, Basis, Switches
from fishidx_core.year_class.prepare import Observations, logs_or_limits

MOST_ITERATIONS = 300
LEAST_SCALE, SINGULAR = 1e-6, 1e-11
SETTLED_GAIN, SETTLED_SCALE = 1e-6, 3e-5
Coefficient = tuple[int, int | None]
"""A term, and the fleet that owns it, or None if it is common."""


@dataclass(frozen=True, eq=False)
class Rows:
    """In order of year class and then fleet, so that each level's lie together. A family's curves share them."""

    fleet: Array
    year: Array
    year_class: Array
    """By position."""
    censored: Array
    log_cpue: Array
    """For a zero it is the limit."""
    terms: Array
    """(n, t)"""

    @classmethod
    def of(cls, data: Observations, basis: Basis) -> "Rows":
        rows = data.with_zeros
        fleet, born = data.positions(rows["fleet"]), np.searchsorted(data.year_classes, rows["year_class"].to_numpy())
        order = np.lexsort((fleet, born))
        fleet, born = fleet[order], born[order]
        year, age, x, cpue = (rows[name].to_numpy()[order] for name in ("year", "age", "x", "cpue"))
        return cls(fleet, year, born, cpue <= 0, logs_or_limits(cpue, fleet), basis.at(fleet, age, x, year))


def _coefficients(curve: Switches, basis: Basis, rows: Rows, counts: Array) -> tuple[list[Coefficient], Array]:
    """And, shaped (f, t, q), a 1 where one multiplies a fleet's term. The fleet with the most values has no level."""
    fleets = range(len(counts))
    owners: dict[str, list[int | None]] = {"common": [None], "fleet": [*fleets]}
    found: list[Coefficient] = [(LEVEL, one) for one in fleets if one != counts.argmax()]
    found = found if curve.year_classes == "shared" else []
    for term, choice in enumerate([curve.slope, curve.selectivity, *["common"] * curve.degree], SLOPE):
        found += [(term, one) for one in owners.get(choice, []) if one is None or basis.measuring[one]]
    row, young = np.nonzero(rows.terms[:, TERMS:])
    found += [
        (TERMS + age, fleet) for fleet, age in sorted({*zip(rows.fleet[row].tolist(), young.tolist(), strict=True)})
    ]
    to_terms = np.zeros((len(counts), basis.size, len(found)))
    for column, (term, owner) in enumerate(found):
        to_terms[slice(None) if owner is None else owner, term, column] = 1
    # A fleet with no Z to measure borrows another's slope and selectivity, which its own terms then cancel.
    to_terms[~basis.measuring, SLOPE:TREND] = to_terms[np.argmax(counts * basis.measuring), SLOPE:TREND]
    return found, to_terms


class Solver:
    """Making one lays out the design. Then call `start`, and then `settle`."""

    def __init__(self, curve: Switches, basis: Basis, rows: Rows, weighted: bool) -> None:
        self.weighted, self.counts = weighted, np.bincount(rows.fleet, ~rows.censored)
        self.coefficients, self.to_terms = _coefficients(curve, basis, rows, self.counts)
        owner = rows.fleet * (curve.year_classes == "fleet")
        key = rows.year_class * len(self.counts) + owner
        # A level that only zeros bear on runs to −∞. Its rows then say nothing, though it counts as a parameter.
        used = np.isin(key, key[~rows.censored])
        self.empty_levels = len(np.unique(key[~used]))
        self.rows = rows if used.all() else Rows(*(part[used] for part in vars(rows).values()))
        _, self.starts, self.level = np.unique(key[used], return_index=True, return_inverse=True)
        self.owners, self.year_classes = owner[used][self.starts], self.rows.year_class[self.starts]
        """(l,): whose each level is."""
        self.lengths = np.linalg.norm(columns := self._design(), axis=0).clip(1e-9)
        self.columns = columns / self.lengths
        caught = np.eye(len(self.counts))[self.rows.fleet] * ~self.rows.censored[:, None]
        self.bearing = np.hstack([caught.T @ (np.abs(columns) > 1e-9), np.add.reduceat(caught, self.starts).T])
        """(f, q + l): how many of each fleet's values bear on each parameter."""
        self.scale, self.held = np.ones(len(self.counts)), np.zeros(len(self.counts), bool)
        self.beta, self.levels = np.zeros(len(self.lengths)), np.zeros(len(self.starts))
        self.residuals = self.rows.log_cpue

    def _design(self) -> Array:
        columns = np.empty((len(self.level), len(self.coefficients)))
        for fleet, to_terms in enumerate(self.to_terms):
            columns[self.rows.fleet == fleet] = self.rows.terms[self.rows.fleet == fleet] @ to_terms
        return columns

    @cached_property
    def columns(self) -> Array:
        """(n, q), each of length 1."""
        return self._design() / self.lengths

    def _by_fleet(self, sums: Array) -> Array:
        return np.array([np.bincount(self.rows.fleet, own) for own in sums])

    @property
    def d_table(self) -> Array:
        """(f, q + l): each fleet's share of the information on each parameter."""
        information = self.bearing / self.scale[:, None] ** 2
        return information / information.sum(axis=0).clip(1e-300)

    @property
    def df(self) -> Array:
        return self.counts - self.d_table.sum(axis=1)

    def absorbed(self, weights: Array) -> tuple[Array, Array, Array]:
        """The scaled coefficients' information; each level's own; and how it moves against each of them."""
        weighted = self.columns * weights[:, None]
        mass, totals = np.add.reduceat(weights, self.starts), np.add.reduceat(weighted, self.starts)
        movement = totals / mass[:, None]
        return weighted.T @ self.columns - totals.T @ movement, mass, movement

    def _step(self, scores: Array, weights: Array) -> float:
        """Moves the coefficients and levels, and gives twice the gain in log-likelihood that it expects."""
        matrix, mass, movement = self.absorbed(weights)
        on_levels = np.add.reduceat(scores, self.starts)
        pull = scores @ self.columns - on_levels @ movement
        change = np.linalg.solve(matrix + 1e-13 * np.abs(matrix).max() * np.eye(len(pull)), pull)
        self.beta, self.levels = self.beta + change / self.lengths, self.levels + on_levels / mass - movement @ change
        self.residuals = self.rows.log_cpue - self.columns @ (self.beta * self.lengths) - self.levels[self.level]
        return float(pull @ change + on_levels**2 @ (1 / mass))

    def start(self) -> Array:
        """Least squares on the values above zero. Gives the coefficients that the data can't separate, if any."""
        caught = 1.0 * ~self.rows.censored
        sizes, directions = np.linalg.eigh(self.absorbed(caught)[0])
        if sizes[0] > SINGULAR:
            self._step(self.residuals * caught, caught)
            self.scale = np.full(len(self.scale), np.sqrt(self.residuals**2 @ caught / caught.sum()) + LEAST_SCALE)
        return np.flatnonzero((np.abs(directions[:, sizes <= SINGULAR]) > 1e-4).any(axis=1))

    def settle(self, errors: Errors) -> bool:
        """Says whether it did."""
        self.distribution, fleet, censored = DISTRIBUTIONS[errors], self.rows.fleet, self.rows.censored
        for _ in range(MOST_ITERATIONS):
            r, before = self.residuals, self.scale
            self._rescale(self._by_fleet(self.distribution.scale_sums(r, before[fleet], censored)))
            slope, _, curve = self.distribution.slopes(r, scale := self.scale[fleet], censored)
            gain = self._step(slope / scale, curve / scale**2)
            if settled := gain < SETTLED_GAIN and np.abs(np.log(self.scale / before)).max() < SETTLED_SCALE:
                break
        del self.columns  # Validation keeps hundreds of fits, and few of them need these again.
        return bool(settled)

    def _rescale(self, sums: Array) -> None:
        df, next_scale = self.df, self.distribution.next_scale
        # A fleet that the curves pass almost through would earn more weight, and then be fitted closer still.
        self.held |= (df < np.maximum(2, 0.1 * self.counts)) & self.weighted
        own = ~self.held & self.weighted
        share = df * own / max(df @ own, 1)
        apart = next_scale(self.scale, sums, np.maximum(share * (self.counts @ own), 1))
        pooled = (
            np.sqrt(share @ apart**2) if own.any() else next_scale(self.scale[0], sums.sum(axis=1), self.counts.sum())
        )
        self.scale = np.maximum(np.where(own, apart, pooled), LEAST_SCALE)

    def likeliest_scales(self, together: bool) -> Array:
        """(f,): with no allowance for the parameters, as the likelihood needs."""
        groups = np.ones((len(self.counts), 1)) if together else np.eye(len(self.counts))
        scale, rows, errors = self.scale[: groups.shape[1]], self.rows, self.distribution
        for _ in range(MOST_ITERATIONS):
            before, sums = scale, errors.scale_sums(self.residuals, (groups @ scale)[rows.fleet], rows.censored)
            scale = errors.next_scale(scale, self._by_fleet(sums) @ groups, self.counts @ groups).clip(LEAST_SCALE)
            if np.abs(np.log(scale / before)).max() < SETTLED_SCALE / 100:
                break
        return np.broadcast_to(scale, self.counts.shape)
