"""What the two Bayesian models share: running all chains as one array, and updating the process SDs."""

from collections.abc import Callable

import numpy as np

from fishidx_core.aliases import Array, Progress

TAIL_DF = 4
JOINT_TAIL_DF = 10
TUNING_ROUNDS = (10, 20, 30)
MOST_INDICES_TO_JUMP = 12
"""With more, an offer for all indices at once is almost never taken."""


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
