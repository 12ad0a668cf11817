"""The three error distributions for proportions. Arrays of predictions are shaped (vector, group)."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy.special import digamma, gammaln

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import Grouped, Range
from fishidx_core.errors import require


class Errors(ABC):
    name: str
    spread_range: dict[str, Range]
    """The parameter that sets how far samples scatter, if there is one."""

    def __init__(self, data: Grouped) -> None:
        self.y, self.log_y, self.groups = data.observed, np.log(data.observed), len(data.observed)

    @abstractmethod
    def nll(self, p: Array, spread: Array) -> Array:
        """With all constants."""

    @abstractmethod
    def best_spread(self, p: Array) -> Array: ...

    @abstractmethod
    def scoring(self, p: Array, slopes: Array, spread: Array) -> tuple[Array, Array]:
        """The gradient of the nll and the Fisher information, given the derivatives of log p."""

    @abstractmethod
    def residuals(self, p: Array, spread: float) -> Array:
        """For one vector, in standard deviations."""

    @abstractmethod
    def simulate(self, p: Array, spread: float, count: int, random: np.random.Generator) -> Array: ...

    def _bounded(self, spread: Array) -> Array:
        ((lower, upper),) = self.spread_range.values()
        return np.minimum(np.maximum(spread, max(lower, 1e-6 * upper)), upper)


def _scores(slopes: Array, pull: Array, weight: Array) -> tuple[Array, Array]:
    return (slopes * pull[:, None]).sum(axis=2), (slopes * weight[:, None]) @ slopes.transpose(0, 2, 1)


class Dirichlet(Errors):
    name = "dirichlet"

    def __init__(self, data: Grouped) -> None:
        super().__init__(data)
        self.spread_range = {"n": data.bounds.effective_sample_size}

    def nll(self, p: Array, spread: Array) -> Array:
        shape = spread[:, None] * p
        return gammaln(shape).sum(axis=1) - gammaln(spread) - (shape - 1) @ self.log_y

    def best_spread(self, p: Array) -> Array:
        # The score equation is divergence = excess(n), where n · excess(n) barely changes with n.
        divergence = np.maximum((p * (np.log(p) - self.log_y)).sum(axis=1), 1e-12)
        n = self._bounded((self.groups - 1) / (2 * divergence))
        for _ in range(5):
            shape = n[:, None] * p
            excess = digamma(n) - np.log(n) - (p * (digamma(shape) - np.log(shape))).sum(axis=1)
            n = self._bounded(n * excess / divergence)
        return n

    def scoring(self, p: Array, slopes: Array, spread: Array) -> tuple[Array, Array]:
        shape = spread[:, None] * p
        # Close to shape² · trigamma(shape), far cheaper, and it only steers the search.
        weight = shape + 0.5 + 0.5 / (1 + 2.5 * shape)
        return _scores(slopes, shape * (digamma(shape) - self.log_y), weight)

    def residuals(self, p: Array, spread: float) -> Array:
        return (self.y - p) / np.sqrt(np.maximum(p * (1 - p), 1e-300) / (spread + 1))

    def simulate(self, p: Array, spread: float, count: int, random: np.random.Generator) -> Array:
        return random.dirichlet(np.maximum(spread * p, 1e-9), count)


class LogisticNormal(Errors):
    name = "logistic-normal"

    def __init__(self, data: Grouped) -> None:
        super().__init__(data)
        self.spread_range = {"σ": data.bounds.log_error}

    def _centred(self, p: Array) -> Array:
        r = self.log_y - np.log(p)
        return r - r.mean(axis=-1, keepdims=True)

    def nll(self, p: Array, spread: Array) -> Array:
        constant = 0.5 * np.log(self.groups) + self.log_y.sum()
        squares = (self._centred(p) ** 2).sum(axis=1)
        return (self.groups - 1) * np.log(spread * np.sqrt(2 * np.pi)) + constant + squares / (2 * spread**2)

    def best_spread(self, p: Array) -> Array:
        return self._bounded(np.sqrt((self._centred(p) ** 2).sum(axis=1) / (self.groups - 1)))

    def scoring(self, p: Array, slopes: Array, spread: Array) -> tuple[Array, Array]:
        precision = spread[:, None] ** -2
        return _scores(slopes - slopes.mean(axis=2, keepdims=True), -self._centred(p) * precision, precision)

    def residuals(self, p: Array, spread: float) -> Array:
        return self._centred(p) / spread

    def simulate(self, p: Array, spread: float, count: int, random: np.random.Generator) -> Array:
        amounts = p * random.lognormal(0, spread, (count, len(p)))
        return amounts / amounts.sum(axis=1, keepdims=True)


class Multinomial(Errors):
    name = "multinomial"

    def __init__(self, data: Grouped) -> None:
        require(
            data.sample.are_counts,
            "The multinomial needs counts of fish, not rates or proportions. Give the number of fish aged.",
        )
        super().__init__(data)
        self.spread_range, self.fish = {}, data.fish

    def nll(self, p: Array, spread: Array) -> Array:
        counts = self.fish * self.y
        return gammaln(counts + 1).sum() - gammaln(self.fish + 1) - np.log(p) @ counts

    def best_spread(self, p: Array) -> Array:
        return np.full(len(p), self.fish)

    def scoring(self, p: Array, slopes: Array, spread: Array) -> tuple[Array, Array]:
        # Halfway to the observed counts, so that a group the curve has all but lost still pulls.
        return _scores(slopes, -self.fish * self.y[None], self.fish * (p + self.y) / 2)

    def residuals(self, p: Array, spread: float) -> Array:
        return (self.y - p) / np.sqrt(np.maximum(p * (1 - p), 1e-300) / self.fish)

    def simulate(self, p: Array, spread: float, count: int, random: np.random.Generator) -> Array:
        fish = int(np.clip(round(self.fish), 1, 1e15))
        return random.multinomial(fish, p / p.sum(), count) / fish


DISTRIBUTIONS: dict[str, Callable[[Grouped], Errors]] = {
    kind.name: kind for kind in (Dirichlet, LogisticNormal, Multinomial)
}
