"""The posterior of one fit under uniform priors, and two years compared.

A cloud of particles is cooled from the prior to the posterior, so it finds every mode that holds
weight. A mixture of t distributions fitted to the cloud then proposes to ordinary Metropolis–Hastings
chains, in turn with random-walk steps. Proposals are fixed before any draw is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr, softmax

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.catch_curve.models.cases import CaseFit
from fishidx_core.display.text import chance
from fishidx_core.statistics import convergence

DRAWS = 12_800


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    fit: CaseFit
    draws: Array
    """Shaped (chain, draw, parameter), in the order of `names`."""

    def __repr__(self) -> str:
        return f"<Posterior of {self.fit.name}: {len(self.z)} draws, median Z = {np.median(self.z):.3g}. See .table>"

    @property
    def names(self) -> list[str]:
        return list(self.fit.ranges)

    @property
    def z(self) -> Array:
        return self.draws[:, :, 0].ravel()

    @cached_property
    def table(self) -> pd.DataFrame:
        table = convergence.diagnose(self.draws, self.names)
        table.insert(1, "mode", list(self.fit.estimates.values()))
        return table

    @property
    def warning(self) -> str:
        return convergence.unconverged(self.table)


def posterior(fit: CaseFit, draws: int = DRAWS, seed: int = 1, progress: Progress = no_progress) -> Posterior:
    def log_likelihood(values: Array) -> Array:
        return -fit.errors.nll(fit.curve.proportions(values[:, : len(fit.theta)]), values[:, -1])

    lower, upper = np.array(list(fit.ranges.values())).T
    return Posterior(fit, sample_box(log_likelihood, lower, upper, draws, seed, progress))


@dataclass(frozen=True, eq=False, repr=False)
class MortalityChange:
    early: Posterior
    late: Posterior
    ratios: Array
    """Draws of the later Z divided by the earlier."""

    def __repr__(self) -> str:
        return f"<{self.sentence}>"

    @property
    def probability_of_rise(self) -> float:
        return float((self.ratios > 1).mean())

    @property
    def table(self) -> pd.DataFrame:
        early, late = (one.fit.curve.data.sample.label for one in (self.early, self.late))
        draws = {
            f"Z in {early} ({self.early.fit.name})": self.early.z,
            f"Z in {late} ({self.late.fit.name})": self.late.z,
            "Ratio of Z, r": self.ratios,
            "Implied F/M = r − 1": self.ratios - 1,
        }
        rows = [(name, *np.quantile(values, [0.5, 0.025, 0.975])) for name, values in draws.items()]
        return pd.DataFrame(rows, columns=["quantity", "median", "lower", "upper"])

    @property
    def sentence(self) -> str:
        early, late = (one.fit.curve.data.sample.when for one in (self.early, self.late))
        middle, lower, upper = np.quantile(self.ratios, [0.5, 0.025, 0.975])
        return (
            f"Mortality in {late} was about {middle:.1f} times that in {early}, probably between {lower:.1f} "
            f"and {upper:.1f}. The chance that it rose is {chance(self.probability_of_rise)}."
        )

    @property
    def assumption(self) -> str:
        early = self.early.fit.curve.data.sample.when
        implied = float(np.median(self.ratios)) - 1
        premise = f"If the stock was unfished in {early} and natural mortality M has not changed, "
        if implied <= 0:
            return premise + "Z could not have fallen. So these samples give no F/M."
        return premise + f"fishing mortality F is about {implied:.1f} times M. If it was already fished, F/M is higher."


def mortality_change(early: Posterior, late: Posterior, seed: int = 1) -> MortalityChange:
    count = min(len(early.z), len(late.z))
    # Both may have come from one seed; shuffling makes the pairs independent.
    shuffled = np.random.default_rng(seed).permutation(early.z)
    return MortalityChange(early, late, late.z[:count] / shuffled[:count])


PARTICLES = 1000
CHAINS = 64
COMPONENTS = 8
TAIL_DF = 8
JUMPS_PER_DRAW = 4
DRAWS_PER_BLOCK = 5


@dataclass(frozen=True)
class _Mixture:
    shares: Array
    means: Array
    roots: Array
    """Cholesky factors of the components' scale matrices."""

    def draw(self, count: int, random: np.random.Generator) -> Array:
        which = random.choice(len(self.shares), count, p=self.shares)
        noise = random.standard_normal((count, self.means.shape[1]))
        noise /= np.sqrt(random.chisquare(TAIL_DF, (count, 1)) / TAIL_DF)
        return self.means[which] + np.einsum("nij,nj->ni", self.roots[which], noise)

    def guarded(self, pool: Array, fit: Array) -> "_Mixture":
        """With components where chains would otherwise stick: the far corners, and the narrow peak.

        Where the scatter is small the curve must fit closely, so the posterior narrows like a funnel.
        """
        best_first = pool[np.argsort(-fit)]
        parts = [best_first[: max(len(pool) // share, 8 * pool.shape[1])] for share in (1, 12, 50)]
        return _Mixture(
            np.append(0.8 * self.shares, [0.08, 0.07, 0.05]),
            np.vstack([self.means, [part.mean(axis=0) for part in parts]]),
            np.vstack([self.roots, [np.linalg.cholesky(1.3 * _spread_of(part)) for part in parts]]),
        )

    def log_parts(self, x: Array) -> Array:
        """Each component's log density and share, up to a constant, shaped (component, point)."""
        standard = np.linalg.inv(self.roots) @ (x.T - self.means[:, :, None])
        distance = np.einsum("kin,kin->kn", standard, standard)
        scale = np.log(self.shares) - np.log(np.einsum("kii->ki", self.roots)).sum(axis=1)
        return scale[:, None] - (TAIL_DF + x.shape[1]) / 2 * np.log1p(distance / TAIL_DF)

    def log_density(self, x: Array) -> Array:
        parts = self.log_parts(x)
        top = parts.max(axis=0)
        return top + np.log(np.exp(parts - top).sum(axis=0))


def _spread_of(x: Array) -> Array:
    return np.atleast_2d(np.cov(x.T)) + 1e-14 * np.eye(x.shape[1])


def _fit_mixture(x: Array, random: np.random.Generator, start: _Mixture | None) -> _Mixture:
    overall = _spread_of(x)
    mixture = start or _Mixture(
        np.full(COMPONENTS, 1 / COMPONENTS),
        x[random.choice(len(x), COMPONENTS)],
        np.tile(np.linalg.cholesky(overall / 2), (COMPONENTS, 1, 1)),
    )
    for _ in range(5):
        membership = softmax(mixture.log_parts(x), axis=0)
        sizes = membership.sum(axis=1) + 1e-9
        means = membership @ x / sizes[:, None]
        centred = x.T - means[:, :, None]
        # A few points' worth of the overall spread stops a component from collapsing.
        scatter = (centred * membership[:, None]) @ centred.transpose(0, 2, 1) + 5 * overall
        shares = sizes + 0.01 * len(x)
        mixture = _Mixture(shares / shares.sum(), means, np.linalg.cholesky(scatter / (sizes + 5)[:, None, None]))
    return mixture


class _Walkers:
    """Points on the probit scale, where the uniform prior is a standard normal."""

    def __init__(self, log_likelihood: Callable[[Array], Array], x: Array, random: np.random.Generator) -> None:
        self.log_likelihood, self.random = log_likelihood, random
        self.x, self.fit = x, log_likelihood(x)

    def keep(self, rows: Array) -> None:
        self.x, self.fit = self.x[rows], self.fit[rows]

    def walk(self, pool: Array, heat: float = 1) -> None:
        """A step along the difference of two points of the pool, which has the posterior's own shape."""
        count, size = self.x.shape
        first, second = self.random.integers(len(pool), size=(2, count))
        length = 1.4 / np.sqrt(size) * 0.15 ** self.random.random((count, 1))
        trial = self.x + length * (pool[first] - pool[second])
        fit = self.log_likelihood(trial)
        self._accept(trial, fit, heat * (fit - self.fit) + _log_prior(trial) - _log_prior(self.x))

    def offers(self, mixture: _Mixture, rounds: int) -> list[tuple[Array, Array, Array]]:
        """Independent proposals don't depend on the chains, so many rounds are scored in one call."""
        trial = mixture.draw(rounds * len(self.x), self.random)
        fit = self.log_likelihood(trial)
        surprise = fit + _log_prior(trial) - mixture.log_density(trial)
        return list(zip(*(np.split(values, rounds) for values in (trial, fit, surprise)), strict=True))

    def jump(self, mixture: _Mixture, offers: list[tuple[Array, Array, Array]]) -> None:
        current = self.fit + _log_prior(self.x) - mixture.log_density(self.x)
        for trial, fit, surprise in offers:
            current = np.where(self._accept(trial, fit, surprise - current), surprise, current)

    def _accept(self, trial: Array, fit: Array, log_ratio: Array) -> Array:
        accepted = log_ratio > -self.random.standard_exponential(len(trial))
        self.x, self.fit = np.where(accepted[:, None], trial, self.x), np.where(accepted, fit, self.fit)
        return accepted


def _log_prior(x: Array) -> Array:
    return -0.5 * np.einsum("ij,ij->i", x, x)


def _cool(walkers: _Walkers) -> None:
    heat = 0.0
    while heat < 1:
        step = 1 - heat
        while (weights := softmax(step * walkers.fit)) @ weights > 2 / PARTICLES:
            step *= 0.6
        heat = 1 if step == 1 - heat else heat + step
        walkers.keep(np.searchsorted(np.cumsum(weights)[:-1], (np.arange(PARTICLES) + 0.5) / PARTICLES))
        for _ in range(2):
            walkers.walk(walkers.x, heat)


def sample_box(
    log_likelihood: Callable[[Array], Array], lower: Array, upper: Array, draws: int, seed: int, progress: Progress
) -> Array:
    """About `draws` draws, shaped (chain, draw, parameter)."""
    random = np.random.default_rng(seed)

    def natural(x: Array) -> Array:
        return lower + (upper - lower) * np.clip(ndtr(x), 1e-12, 1)

    walkers = _Walkers(lambda x: log_likelihood(natural(x)), random.standard_normal((PARTICLES, len(lower))), random)
    _cool(walkers)
    mixture = _fit_mixture(walkers.x, random, None)
    for stage in range(3):
        seen, fits = [], []
        for _ in range(3):
            walkers.jump(mixture, walkers.offers(mixture, 1))
            walkers.walk(walkers.x)
            seen.append(walkers.x)
            fits.append(walkers.fit)
        pool = np.vstack(seen)
        mixture = _fit_mixture(pool, random, mixture)
        progress(0.1 * (stage + 1))
    mixture = mixture.guarded(pool, np.concatenate(fits))
    walkers.keep(random.choice(PARTICLES, CHAINS, replace=False))
    blocks = max(1, round(draws / (CHAINS * DRAWS_PER_BLOCK)))
    kept = []
    for block in range(blocks):
        offers = walkers.offers(mixture, JUMPS_PER_DRAW * DRAWS_PER_BLOCK)
        for first in range(0, len(offers), JUMPS_PER_DRAW):
            walkers.jump(mixture, offers[first : first + JUMPS_PER_DRAW])
            walkers.walk(pool)
            kept.append(walkers.x)
        progress(0.3 + 0.7 * (block + 1) / blocks)
    return natural(np.stack(kept, axis=1))
