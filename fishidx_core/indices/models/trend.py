"""A combined index, whichever method made it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed, spans
from fishidx_core.indices.models.walk_search import WalkFit
from fishidx_core.indices.prepare.series import Series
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
    trust: pd.DataFrame
    """A row for each index, with at least `index` and `share_of_weight`."""
    notes: tuple[str, ...] = ()
    chains: Chains | None = None
    path: pd.DataFrame | None = None
    """The random walk's year, log and se, for every year to two past the last value."""
    anchored: bool = False
    """Whether the scale is set by the first year, as in the growth-rate model, and not by the average."""
    allowance: float = 0.0
    fitted_draws: Array | None = None
    """`log_draws` before the allowance was added to them."""
    parameters: int | None = None
    aicc: float = math.nan
    walk: WalkFit | None = None
    exponent_sd: float = 0.0

    def __repr__(self) -> str:
        return f"<indices.Trend of {listed(self.series.names, 4)} in {spans(self.series.years)}; see .table>"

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

    def allowing(self, allowance: float | None, seed: int, exponent_sd: float | None = None) -> "Trend":
        """With ranges that allow for the errors that all the indices share, and so can't show."""
        allowance, exponent_sd = allowance or 0, exponent_sd or 0
        if not (allowance or exponent_sd) or not len(self.log_draws):
            return self
        wider = replace(self, allowance=allowance, exponent_sd=exponent_sd, fitted_draws=self.log_draws)
        moves = wider._unseen(self.series.years, np.log(self.estimate))
        errors = np.random.default_rng([seed, 1]).standard_normal((len(self.log_draws), moves.shape[1]))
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


def trust_table(series: Series, weights: Array, **columns: Array) -> pd.DataFrame:
    about = dict(index=series.names, values=series.present.sum(axis=1))
    return pd.DataFrame(about | columns | dict(share_of_weight=weights / weights.sum()))


def process_trust(series: Series, weights: Array, sds: Array, **more: Array) -> pd.DataFrame:
    """`sds` has a row each for the lower limits, estimates and upper limits of the indices' process SDs."""
    cv = np.nanmedian(series.cvs, axis=1)
    return trust_table(series, weights, sampling_CV=cv, process_SD=sds[1], lower=sds[0], upper=sds[2], **more)


def posterior_trust(series: Series, process_sd: Array, sampling_variance: Array) -> pd.DataFrame:
    """From draws shaped (draw, index)."""
    sds = np.quantile(process_sd, [0.025, 0.5, 0.975], axis=0)
    return process_trust(series, np.nanmean(1 / (sds[1, :, None] ** 2 + sampling_variance), axis=1), sds)


def plain_trend(series: Series, logs: Array, log_draws: Array | None = None, weights: Array | None = None) -> Trend:
    """From the log of the combined index. Each index counts alike, unless it is given a weight."""
    trust = trust_table(series, np.ones(len(series.names)) if weights is None else weights)
    residuals = series.logs - logs - np.nanmean(series.logs - logs, axis=1, keepdims=True)
    return Trend(series, np.exp(logs), np.empty((0, len(logs))) if log_draws is None else log_draws, residuals, trust)


def changes_table(series: Series, observed: Array, latent: Array) -> pd.DataFrame:
    at = index, step = np.nonzero(np.isfinite(observed))
    names = np.array(series.names)[index]
    return pd.DataFrame(dict(index=names, year=series.years[step], observed=observed[at], latent=latent[at]))
