"""A combined index, whichever method made it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed, spans
from fishidx_core.indices.models.walk_search import WalkFit
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.statistics import convergence
from fishidx_core.statistics.selection import NORMAL_95


@dataclass(frozen=True, eq=False)
class Chains:
    """Posterior draws, shaped (chain, draw, quantity): each index's process SD, then the yearly quantities."""

    draws: Array
    names: list[str]
    latent_changes: pd.DataFrame
    """Each index's observed change to the next year, and that change with sampling error removed."""

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        return convergence.diagnose(self.draws, self.names)


@dataclass(frozen=True, eq=False, repr=False)
class Trend:
    series: Series
    """What the method could use."""
    estimate: Array
    log_draws: Array
    """(draw, year), from the posterior or the bootstrap; no rows if the data give no measure of error."""
    residuals: Array
    """(index, year): on the log scale, or of the change to the next year for the growth-rate model."""
    weights: Array
    """Of each index, up to a constant."""
    about: dict[str, Array] = field(default_factory=dict)
    """The method's own columns of `trust`."""
    notes: tuple[str, ...] = ()
    chains: Chains | None = None
    path: pd.DataFrame | None = None
    """The random walk's year, log and se, for every year to two past the last value."""
    anchored: bool = False
    """Whether the scale is set by the first year, as in the growth-rate model, and not by the average."""
    allowance: float = 0.0
    fitted_draws: Array | None = None
    """`log_draws` before the allowance was added to them."""
    walk: WalkFit | None = None
    exponent_sd: float = 0.0

    def __repr__(self) -> str:
        return f"<indices.Trend of {listed(self.series.names, 4)} in {spans(self.series.years)}; see .table>"

    @property
    def shares(self) -> Array:
        return self.weights / self.weights.sum()

    @cached_property
    def trust(self) -> pd.DataFrame:
        named = dict(index=self.series.names, values=self.series.present.sum(axis=1))
        return pd.DataFrame(named | self.about | dict(share_of_weight=self.shares))

    @property
    def sampling_draws(self) -> Array:
        return self.log_draws if self.fitted_draws is None else self.fitted_draws

    @property
    def has_allowance(self) -> bool:
        return self.fitted_draws is not None

    def _unseen(self, years: Array, logs: Array) -> Array:
        """How far each year's log, by row, is moved by one SD of each error that all the indices share, by column.

        Their catchability takes a step into each year. And they may swing more or less than the stock does, when they
        see only some of its ages or grounds, which is an error in proportion to the change itself.
        """
        moves = (years[:, None] >= np.arange(years[0] + 1, years[-1] + 1)) * self.allowance
        moves = np.c_[moves, self.exponent_sd * logs] if self.exponent_sd else moves
        return moves if self.anchored else moves - moves[years <= self.series.years[-1]].mean(axis=0)

    def allowing(self, settings: Settings) -> "Trend":
        """With ranges that allow for the errors that all the indices share, and so can't show."""
        allowance, exponent_sd = settings.allowance or 0, settings.exponent_sd or 0
        if not (allowance or exponent_sd) or not len(self.log_draws):
            return self
        wider = replace(self, allowance=allowance, exponent_sd=exponent_sd, fitted_draws=self.log_draws)
        moves = wider._unseen(self.series.years, np.log(self.estimate))
        errors = np.random.default_rng([settings.seed, 1]).standard_normal((len(self.log_draws), moves.shape[1]))
        return replace(wider, log_draws=self.log_draws + errors @ moves.T)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The CV is that of a lognormal with the fit's own spread, as assessment models assume."""
        if self.path is not None:
            years, logs, variance = (self.path[name].to_numpy() for name in ("year", "log", "se"))
            variance = variance**2
            reach = NORMAL_95 * np.sqrt(variance + (self._unseen(years, logs) ** 2).sum(axis=1))
            estimate, lower, upper = np.exp(np.clip([logs, logs - reach, logs + reach], -700, 700))
        else:
            years, estimate = self.series.years, self.estimate
            lower = upper = variance = np.full(len(years), np.nan)
            if len(self.log_draws):
                lower, upper = np.exp(np.quantile(self.log_draws, [0.025, 0.975], axis=0))
                variance = self.sampling_draws.var(axis=0)
        cv = np.sqrt(np.expm1(np.minimum(variance, 700)))
        table = pd.DataFrame(dict(year=years, estimate=estimate, lower=lower, upper=upper, cv=cv))
        if self.path is not None:
            unseen = np.where(years > self.series.years[-1], "forecast", "gap filled")
            table["basis"] = np.where(np.isin(years, self.series.years), "data", unseen)
        return table

    @property
    def growth_rates(self) -> pd.DataFrame:
        """λ from each year to the next, where the next has an estimate."""
        consecutive = np.diff(self.series.years) == 1
        steps = np.diff(self.sampling_draws)[:, consecutive]
        lower, median, upper = np.exp(np.quantile(steps, [0.025, 0.5, 0.975], axis=0))
        return pd.DataFrame(dict(year=self.series.years[:-1][consecutive], median=median, lower=lower, upper=upper))

    def recent_change(self, count: int) -> tuple[Array, Array, float, Array]:
        """The last `count` years, the same number before them, the ratio of their geometric means, and its draws."""
        count = min(count, len(self.estimate) // 2)
        contrast = np.r_[np.zeros(len(self.estimate) - 2 * count), np.repeat([-1, 1], count) / count]
        ratio = float(np.exp(np.log(self.estimate) @ contrast))
        years = self.series.years
        return years[contrast > 0], years[contrast < 0], ratio, np.exp(self.log_draws @ contrast)


def process_columns(series: Series, lower: Array, estimate: Array, upper: Array) -> dict[str, Array]:
    """Of `Trend.about`, for a method that gives each index a process SD."""
    return dict(sampling_CV=np.nanmedian(series.cvs, axis=1), process_SD=estimate, lower=lower, upper=upper)


def plain_trend(series: Series, logs: Array, weights: Array | None = None) -> Trend:
    """From the log of the combined index, with any draws in rows under it. Without weights, the indices count alike."""
    logs, draws = np.atleast_2d(logs)[0], np.atleast_2d(logs)[1:]
    residuals = series.logs - logs - np.nanmean(series.logs - logs, axis=1, keepdims=True)
    return Trend(series, np.exp(logs), draws, residuals, np.ones(len(series.names)) if weights is None else weights)
