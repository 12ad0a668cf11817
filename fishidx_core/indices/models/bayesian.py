"""What the two Bayesian models share: running all chains as one array, and the fast stand-ins for that.

A stand-in sets each process SD to its posterior median given the others, until they settle. Given the SDs the rest
of each model is normal, and needs no chains.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress
from fishidx_core.indices.models.base import IndexFit, IndexModel
from fishidx_core.indices.models.trend import Trend, process_columns
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, Errors, Settings
from fishidx_core.indices.validation import Indices

TAIL_DF = 4
JOINT_TAIL_DF = 10
TUNING_ROUNDS = (10, 20, 30)
MOST_INDICES_TO_JUMP = 12
"""With more, an offer for all indices at once is almost never taken."""
ROUNDS = 7
STAND_IN_DRAWS = 2000
GRID_POINTS = 30


@dataclass(frozen=True)
class Bayesian(IndexModel):
    """It is validated by its stand-in. The sampler runs in `with_ranges`."""

    errors: Errors | None = "lognormal"

    @abstractmethod
    def stand_in(self, problem: Indices, draws: int) -> Trend: ...

    @classmethod
    def selected(cls, problem: Indices, settings: Settings) -> IndexModel:
        return cls(settings.errors)

    def fit(self, problem: Indices) -> IndexFit:
        return IndexFit(self, problem, self.stand_in(problem, 0), why_no_aicc="Bayesian: no AICc")

    def rough_trend(self, problem: Indices) -> Trend:
        return problem.once(("rough trend", self), lambda: self.stand_in(problem, STAND_IN_DRAWS))


class ProcessErrors:
    """The log process SDs of every chain and index, updated by choosing among several offers at once.

    Offers come from t distributions tuned during warm-up. One is picked from them and the current
    value, in proportion to target over proposal density, which leaves the posterior exactly invariant.
    Adding Gumbel noise to the log of that ratio makes the highest score such a pick.
    """

    def __init__(self, indices: int, most: float, chains: int, offers: int, random: np.random.Generator) -> None:
        self.chains, self.offer_count, self.random = chains, offers, random
        self.centre, self.width = np.full(indices, np.log(min(0.3, most / 2))), np.ones(indices)
        self.root = np.eye(indices)
        self.logs = np.minimum(self.centre + random.standard_normal((chains, indices)), np.log(most))

    def offers(self) -> tuple[Array, Array]:
        """For each index on its own, shaped (chain, offer, index), the current value first; and their scores."""
        steps = self.random.standard_t(TAIL_DF, (self.chains, self.offer_count + 1, len(self.centre)))
        steps[:, 0] = (self.logs - self.centre) / self.width
        score = (TAIL_DF + 1) / 2 * np.log1p(steps**2 / TAIL_DF) + self.random.gumbel(size=steps.shape)
        offers = self.centre + self.width * steps
        return np.clip(offers, -60, 60), np.where(np.abs(offers) < 60, score, -np.inf)

    def jump(self, log_posterior: Callable[[Array], Array]) -> None:
        """All indices at once. The function takes rows of log SDs, with everything else integrated out."""
        shape, size = (self.chains, 2 * self.offer_count + 1), len(self.centre)
        steps = self.random.standard_normal((*shape, size))
        steps /= np.sqrt(self.random.chisquare(JOINT_TAIL_DF, (*shape, 1)) / JOINT_TAIL_DF)
        steps[:, 0] = np.linalg.solve(self.root, (self.logs - self.centre).T).T
        offers = self.centre + steps @ self.root.T
        score = (JOINT_TAIL_DF + size) / 2 * np.log1p((steps**2).sum(axis=2) / JOINT_TAIL_DF)
        score += self.random.gumbel(size=shape)
        score += log_posterior(np.clip(offers, -60, 60).reshape(-1, size)).reshape(shape)
        score[np.abs(offers).max(axis=2) >= 60] = -np.inf
        self.logs = offers[np.arange(self.chains), score.argmax(axis=1)]

    def tune(self, seen: Array) -> None:
        self.centre, self.width = seen.mean(axis=0), np.maximum(1.1 * seen.std(axis=0), 0.3 * self.width)
        self.root = np.linalg.cholesky(0.8 * np.cov(seen.T) + 0.1 * np.diag(self.width**2))


def run_chains(
    sweep: Callable[[], Array],
    log_posterior: Callable[[Array], Array],
    errors: ProcessErrors,
    draws: int,
    progress: Progress,
) -> Array:
    """`sweep` updates everything once and returns a draw from each chain. The result is (chain, draw, :)."""

    def step() -> Array:
        if len(errors.centre) <= MOST_INDICES_TO_JUMP:
            errors.jump(log_posterior)
        else:
            sweep()
        return sweep()

    for length in TUNING_ROUNDS:
        seen = []
        for _ in range(length):
            step()
            seen.append(errors.logs.copy())
        errors.tune(np.vstack(seen[length // 3 :]))
    kept, length = [], max(8, draws // errors.chains)
    for done in range(length):
        kept.append(step())
        progress((done + 1) / length)
    return np.stack(kept, axis=1)


def less_sampling_error(values: Array, variances: Array, process_sd: Array, expected: Callable[[int], Array]) -> Array:
    """Each value, pulled towards what a draw expects by sampling's share of its variance. About 200 draws will do."""
    some = range(0, len(process_sd), max(1, len(process_sd) // 200))
    pulls = (variances / (variances + process_sd[draw, :, None] ** 2) * (expected(draw) - values) for draw in some)
    return values + sum(pulls) / len(some)


def posterior_trust(series: Series, process_sd: Array, sampling_variance: Array) -> tuple[Array, dict[str, Array]]:
    """A trend's `weights` and `about`, from draws shaped (draw, index)."""
    sds = np.quantile(process_sd, [0.025, 0.5, 0.975], axis=0)
    return np.nanmean(1 / (sds[1, :, None] ** 2 + sampling_variance), axis=1), process_columns(series, *sds)


def changes_table(series: Series, observed: Array, latent: Array) -> pd.DataFrame:
    at = index, step = np.nonzero(np.isfinite(observed))
    names = np.array(series.names)[index]
    return pd.DataFrame(dict(index=names, year=series.years[step], observed=observed[at], latent=latent[at]))


def median_variances(
    misses: Array, variances: Array, log_prior: Callable[[Array], Array], most: float, t_errors: bool = False
) -> Array:
    """Each index's process variance, from its misses of what the others predict, and their other variance."""
    known = np.isfinite(misses) & np.isfinite(variances)
    edges = np.linspace(np.log(most) - 7.5, np.log(most), GRID_POINTS + 1)
    log_sd = (edges[1:] + edges[:-1]) / 2
    total = np.exp(2 * log_sd)[:, None] + np.where(known, variances, 1)[:, None]
    squares = np.where(known, misses, 0)[:, None] ** 2 / total
    misfit = np.log(total) + ((T_DEGREES + 1) * np.log1p(squares / T_DEGREES) if t_errors else squares)
    score = log_prior(log_sd) - np.einsum("igt,it->ig", misfit, known) / 2
    mass = np.exp(score - score.max(axis=1, keepdims=True)) + 1e-100
    below = mass.cumsum(axis=1) - mass
    cells_below = np.clip((mass.sum(axis=1, keepdims=True) / 2 - below) / mass, 0, 1).sum(axis=1)
    return np.exp(2 * (edges[0] + cells_below * (edges[1] - edges[0])))


def from_the_others(values: Array, weights: Array, prior_weight: float) -> tuple[Array, Array]:
    """Each value less the weighted mean of the other indices' in its year, and the variance of that mean."""
    others = weights.sum(axis=0) - weights + prior_weight
    others = np.where(others > 1e-12 * weights, others, np.nan)
    pulls = weights * np.nan_to_num(values)
    return values - (pulls.sum(axis=0) - pulls) / others, 1 / others
