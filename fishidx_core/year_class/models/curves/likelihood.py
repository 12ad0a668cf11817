"""Maximum likelihood under other errors or censored zeros, by Newton steps from the least-squares fit.

The fleets' scales keep the paper's proportions, in which each pays for its share of the parameters; their
common factor is the most likely one. Indices: w window, n row, f fleet, t term, q coefficient, l level.
"""

from dataclasses import dataclass, replace

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.year_class.models.curves.regression import LEAST_VARIANCE, MOST_ITERATIONS, Solution, System, is_held
from fishidx_core.year_class.models.curves.windows import Windows
from fishidx_core.year_class.models.distributions import DISTRIBUTIONS, Errors
from fishidx_core.year_class.prepare.observations import Observations

LEAST_SCALE = LEAST_VARIANCE**0.5
SETTLED_GAIN, SETTLED_SCALE = 1e-6, 1e-4
CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Design:
    """Every row in every window, in order of year class and then fleet, so that each level's rows lie together."""

    order: Array
    """(n,): positions in `Observations.with_zeros`."""
    fleet: Array
    year_class: Array
    censored: Array
    terms: Array
    """(w, n, t)"""
    log_cpue: Array
    """(w, n). For a zero it is the limit: half of the fleet's smallest catch rate in that window."""
    used: Array
    """(w, n)"""


def design_of(data: Observations, windows: Windows) -> Design:
    rows = data.with_zeros.sort_values(["class_index", "fleet_index"], kind="stable")
    fleet, year, age, x, cpue = (rows[name].to_numpy() for name in ("fleet_index", "year", "age", "x", "cpue"))
    censored, cell = cpue <= 0, fleet * (age.max() + 1) + age
    masks = [*(data.known_before(basis.last_year + 1, rows) for basis in windows.bases[:-1]), np.ones(len(rows), bool)]
    terms, logs = np.zeros((len(masks), len(rows), windows.non_zero.shape[2])), np.zeros((len(masks), len(rows)))
    for window, (basis, used) in enumerate(zip(windows.bases, masks, strict=True)):
        caught, smallest = used & ~censored, np.full(len(data.fleets), np.inf)
        np.minimum.at(smallest, fleet[caught], cpue[caught])
        used &= np.isin(cell, cell[caught])
        terms[window, used] = basis.at(fleet[used], age[used], x[used], year[used])
        logs[window, used] = np.log(np.where(censored, smallest[fleet] / 2, cpue)[used])
    return Design(rows.index.to_numpy(), fleet, rows["class_index"].to_numpy(), censored, terms, logs, np.array(masks))


class _Search:
    """One candidate's estimates in every window, as they improve."""

    def __init__(self, design: Design, system: System, start: Solution, errors: Errors, weighted: bool) -> None:
        self.design, self.system, self.distribution, self.weighted = design, system, DISTRIBUTIONS[errors], weighted
        owner = np.zeros_like(design.fleet) if system.shared else design.fleet
        key = design.year_class * start.levels.shape[1] + owner
        _, self.starts, self.level = np.unique(key, return_index=True, return_inverse=True)
        self.places = (slice(None), owner[self.starts], design.year_class[self.starts])
        self.known = np.isfinite(start.levels[self.places])
        self.used = design.used & self.known[:, self.level]
        self.in_fleet = (design.fleet[:, None] == np.arange(system.counts.shape[1])).astype(float)
        self.beta, self.levels = start.beta.copy(), np.nan_to_num(start.levels[self.places])
        self.scale, self.df, self.held = np.sqrt(start.variance), start.df.copy(), start.held.copy()

    def columns(self, windows: Array) -> Array:
        """(w, n, q), each scaled to a like size."""
        terms = self.design.terms[windows]
        columns = np.zeros((*terms.shape[:2], self.beta.shape[1]))
        for fleet, to_terms in enumerate(self.system.to_terms):
            columns[:, self.design.fleet == fleet] = terms[:, self.design.fleet == fleet] @ to_terms
        return columns * (self.system.active / self.system.scale)[windows, None]

    def residuals(self, windows: Array, columns: Array) -> Array:
        fitted = (columns @ (self.beta * self.system.scale)[windows, :, None])[..., 0]
        return (self.design.log_cpue[windows] - fitted - self.levels[windows][:, self.level]) * self.used[windows]

    def absorb(self, windows: Array, columns: Array, weights: Array) -> tuple[Array, Array, Array]:
        """The information with the levels absorbed; each level's own; and how it moves against each coefficient."""
        weighted = columns * weights[..., None]
        mass = np.add.reduceat(weights, self.starts, axis=1) + ~self.known[windows]
        totals = np.add.reduceat(weighted, self.starts, axis=1)
        movement = totals / mass[..., None]
        return weighted.transpose(0, 2, 1) @ columns - totals.transpose(0, 2, 1) @ movement, mass, movement

    def step(self, windows: Array, columns: Array) -> Array:
        """Moves the scales, then the coefficients and levels, and says which windows had yet to settle."""
        r, used = self.residuals(windows, columns), self.used[windows]
        sums = self.distribution.scale_sums(r, self.scale[windows][:, self.design.fleet], self.design.censored)
        moved = self._rescale(windows, (sums * used) @ self.in_fleet)
        scale = self.scale[windows][:, self.design.fleet]
        slope, _, safe = self.distribution.slopes(r, scale, self.design.censored)
        scores = slope * used / scale
        matrix, mass, movement = self.absorb(windows, columns, safe * used / scale**2)
        on_levels = np.add.reduceat(scores, self.starts, axis=1)
        pull = (scores[:, None] @ columns - on_levels[:, None] @ movement)[:, 0]
        diagonal = np.einsum("wqq->wq", matrix)
        diagonal += ~self.system.active[windows] + 1e-13 * np.abs(diagonal).max(axis=1, keepdims=True) + 1e-300
        change = np.linalg.solve(matrix, pull[..., None])
        self.beta[windows] += change[..., 0] / self.system.scale[windows]
        self.levels[windows] += on_levels / mass - (movement @ change)[..., 0]
        gain = (pull * change[..., 0]).sum(axis=1) + (on_levels**2 / mass).sum(axis=1)
        return (moved > SETTLED_SCALE) | (gain > SETTLED_GAIN)

    def _rescale(self, windows: Array, sums: Array) -> Array:
        before, counts = self.scale[windows], self.system.counts[windows]
        df = self.df[windows] = self.system.degrees_of_freedom(self.scale**-2.0)[windows]
        self.held[windows] |= is_held(df, counts) & self.weighted
        own = (counts > 0) & ~self.held[windows] & self.weighted
        share = np.where(own, df, 0)
        share /= np.maximum(share.sum(axis=1, keepdims=True), 1)
        count = np.maximum(share * (counts * own).sum(axis=1, keepdims=True), 1)
        apart = self.distribution.next_scale(before, sums, count)
        together = self.distribution.next_scale(before[:, :1], sums.sum(axis=2)[..., None], counts.sum(axis=1)[:, None])
        pooled = np.where(
            own.any(axis=1, keepdims=True), np.sqrt((share * apart**2).sum(axis=1, keepdims=True)), together
        )
        self.scale[windows] = np.maximum(np.where(own, apart, pooled), LEAST_SCALE)
        return np.abs(np.log(self.scale[windows] / before)).max(axis=1)

    def likeliest_scales(self, r: Array, together: bool) -> Array:
        """(f,), given the full data's residuals."""
        scale, counts = self.scale[-1] if not together else self.scale[-1, :1], self.system.counts[-1]
        groups = np.ones((r.shape[1], 1)) if together else self.in_fleet
        for _ in range(MOST_ITERATIONS):
            sums = self.distribution.scale_sums(r, (groups @ scale)[None], self.design.censored)
            sums = (sums[:, 0] * self.used[-1]) @ groups
            before = scale
            scale = np.maximum(
                self.distribution.next_scale(scale, sums, counts.sum() if together else counts), LEAST_SCALE
            )
            if np.abs(np.log(scale / before)).max() < SETTLED_SCALE / 100:
                break
        return np.broadcast_to(scale, counts.shape)


def maximise(design: Design, system: System, start: Solution, errors: Errors, weighted: bool) -> Solution:
    search = _Search(design, system, start, errors, weighted)
    wanted = np.flatnonzero(start.identified & (start.df.sum(axis=1) > 0.5))
    batches = min(len(wanted), 1 + len(wanted) * len(design.fleet) * start.beta.shape[1] // CELLS_AT_ONCE)
    converged = True
    for windows in np.array_split(wanted, batches):
        columns = search.columns(windows)
        # A window stops as soon as it settles, so its estimates never depend on a later one.
        for _ in range(MOST_ITERATIONS):
            moving = search.step(windows, columns)
            if not moving.all():
                windows, columns = windows[moving], columns[moving]
            if not windows.size:
                break
        converged = len(start.beta) - 1 not in windows
    return _solution(search, start, converged)


def _solution(search: _Search, start: Solution, converged: bool) -> Solution:
    design, system, distribution = search.design, search.system, search.distribution
    last, counts = np.array([len(start.beta) - 1]), system.counts
    columns = search.columns(last)
    r, used = search.residuals(last, columns), search.used[-1]
    own_scales = search.likeliest_scales(r, together=False)
    scales = own_scales if search.weighted else search.likeliest_scales(r, together=True)
    # Like least squares, the standard errors allow for the degrees of freedom that the fit has used.
    inflation = counts.sum(axis=1, keepdims=True) / np.maximum(search.df.sum(axis=1, keepdims=True), 1)
    scale = search.scale[last][:, design.fleet]
    slope, curve, _ = distribution.slopes(r, scale, design.censored)
    weights = np.where(design.censored, curve.clip(0), distribution.information) * used / scale**2 / inflation[-1]
    matrix = search.absorb(last, columns, weights)[0][0] * np.outer(system.scale[-1], system.scale[-1])
    class_information = np.zeros(start.class_information.shape)
    np.add.at(class_information, (design.fleet, design.year_class), design.terms[-1] * weights[0, :, None])
    levels, scores, squares = start.levels.copy(), np.empty(len(used)), start.squares.copy()
    levels[search.places] = np.where(search.known, search.levels, np.nan)
    scores[design.order] = (slope * used / scale / inflation[-1])[0]
    squares[-1] = counts[-1] * own_scales**2 / distribution.information
    return replace(
        start,
        beta=search.beta,
        levels=levels,
        squares=squares,
        df=search.df,
        variance=search.scale**2 * inflation / distribution.information,
        held=search.held,
        converged=converged,
        normal_matrix=matrix + np.diag(~system.active[-1]),
        class_information=class_information,
        nll=float(distribution.nll(r[0], scales[design.fleet], design.censored)[used].sum()),
        shift=distribution.shift(search.scale),
        scores=scores,
        empty_levels=int((~search.known[-1]).sum()),
    )
