"""A combined index, whichever method made it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.indices.series import Series
from fishidx_core.statistics import convergence


@dataclass(frozen=True, eq=False)
class Chains:
    """Posterior draws, shaped (chain, draw, quantity): each index's process SD, then the yearly quantities."""

    draws: Array
    names: list[str]
    latent_changes: pd.DataFrame
    """Each index's observed change to the next year, and that change with sampling error removed."""

    @property
    def pooled(self) -> Array:
        """All chains together, shaped (draw, quantity)."""
        return self.draws.reshape(-1, self.draws.shape[2])

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        return convergence.diagnose(self.draws, self.names)


@dataclass(frozen=True, eq=False)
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

    @cached_property
    def table(self) -> pd.DataFrame:
        """The CV is that of a lognormal with the draws' spread, as assessment models assume."""
        lower = upper = cv = np.full(len(self.estimate), np.nan)
        if len(self.log_draws):
            lower, upper = np.exp(np.quantile(self.log_draws, [0.025, 0.975], axis=0))
            cv = np.sqrt(np.expm1(np.minimum(self.log_draws.var(axis=0), 700)))
        return pd.DataFrame(dict(year=self.series.years, estimate=self.estimate, lower=lower, upper=upper, cv=cv))

    @property
    def growth_rates(self) -> pd.DataFrame:
        """λ from each year to the next, where the next has an estimate."""
        consecutive = np.diff(self.series.years) == 1
        lower, median, upper = np.exp(np.quantile(np.diff(self.log_draws)[:, consecutive], [0.025, 0.5, 0.975], axis=0))
        return pd.DataFrame(dict(year=self.series.years[:-1][consecutive], median=median, lower=lower, upper=upper))

    def recent_change(self, count: int) -> tuple[Array, Array, float, Array]:
        """The last `count` years, the same number before them, the ratio of their geometric means, and its draws."""
        count = min(count, len(self.estimate) // 2)
        contrast = np.r_[np.zeros(len(self.estimate) - 2 * count), np.repeat([-1, 1], count) / count]
        ratio = float(np.exp(np.log(self.estimate) @ contrast))
        years = self.series.years
        return years[contrast > 0], years[contrast < 0], ratio, np.exp(self.log_draws @ contrast)


def process_trust(series: Series, process_sd: Array, sampling_variance: Array) -> pd.DataFrame:
    """For the Bayesian models, from draws of the process SDs shaped (draw, index)."""
    lower, median, upper = np.quantile(process_sd, [0.025, 0.5, 0.975], axis=0)
    weight = np.nanmean(1 / (median[:, None] ** 2 + sampling_variance), axis=1)
    return pd.DataFrame(
        {
            "index": series.names,
            "values": series.present.sum(axis=1),
            "sampling_CV": np.nanmedian(series.cvs, axis=1),
            "process_SD": median,
            "lower": lower,
            "upper": upper,
            "share_of_weight": weight / weight.sum(),
        }
    )


def changes_table(series: Series, observed: Array, latent: Array) -> pd.DataFrame:
    index, step = np.nonzero(np.isfinite(observed))
    names = np.array(series.names)[index]
    return pd.DataFrame(
        dict(index=names, year=series.years[step], observed=observed[index, step], latent=latent[index, step])
    )
