"""Conn's (2008) model: each index's yearly changes scatter about one growth rate λ."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from fishidx_core.aliases import Array, Progress
from fishidx_core.display.text import listed, spans
from fishidx_core.errors import require
from fishidx_core.indices.models import bayesian
from fishidx_core.indices.models.base import IndexFit, IndexModel, Words
from fishidx_core.indices.models.trend import Chains, Trend, plain_trend
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Priors, Settings
from fishidx_core.indices.validation import Indices

CHAINS, OFFERS = 32, 2
MOST_DENSE_STEPS = 60
"""Up to here, adding up each step's changes is faster by a dense matrix than by a sparse one."""
WIDEST_LOG_SPAN = 680
"""A little under the log of the largest float."""
QUANTILES = (np.arange(32) + 0.5) / 32


def yearly_changes(series: Series) -> tuple[Array, Array]:
    """Δ and its sampling variance, shaped (index, step); NaN unless both of two consecutive years are there."""
    changes = series.ratios_of(series.logs)
    return changes, changes**2 * (series.cvs[:, 1:] ** 2 + series.cvs[:, :-1] ** 2)


def modelled_changes(series: Series, settings: Settings) -> tuple[Array, Array, tuple[float, float]]:
    """The changes and their variances on the scale on which they are normal, and the bounds of the rate there."""
    changes, variances = yearly_changes(series)
    if settings.errors != "lognormal":
        return changes, variances, (settings.priors.least_growth, settings.priors.most_growth)
    own = np.log1p(series.cvs**2)
    return np.log(changes), np.where(np.isfinite(changes), own[:, 1:] + own[:, :-1], np.nan), (-np.inf, np.inf)


def log_prior(log_sd: Array, priors: Priors) -> Array:
    return -2 * priors.precision_shape * log_sd - priors.precision_rate * np.exp(-2 * log_sd)


def spanned_part(series: Series) -> Series:
    """The indices that have changes, over the years that those changes link."""
    known = np.isfinite(yearly_changes(series.linked())[0])
    require(
        known.any(axis=1).sum() > 1,
        "The growth-rate model needs two indices with values in consecutive years. Use the level model.",
    )
    first, last = np.flatnonzero(known.any(axis=0))[[0, -1]]
    gaps = [
        f"{series.years[step]} to {series.years[step + 1]}" for step in range(first, last) if not known[:, step].any()
    ]
    require(
        not gaps,
        f"No index measures the change from {listed(gaps)}, so the growth-rate model can't link the "
        f"{series.axis_plural} on either side. Use the level model, which can.",
    )
    spanned = (series.years >= series.years[first]) & (series.years <= series.years[last + 1])
    return series.part(known.any(axis=1, keepdims=True) & spanned).linked()


def _log_tails(mean: Array, sd: Array, lower: float, upper: float) -> tuple[Array, Array, Array]:
    """The normal's log CDF at both bounds, mirrored (by `side`) to the tail in which it is accurate."""
    side = np.where(mean < (lower + upper) / 2, -1, 1)
    ends = side * (lower - mean) / sd, side * (upper - mean) / sd
    return side, log_ndtr(np.minimum(*ends)), log_ndtr(np.maximum(*ends))


def _log_share_inside(mean: Array, sd: Array, lower: float, upper: float) -> Array:
    share = ndtr((upper - mean) / sd) - ndtr((lower - mean) / sd)
    logs, far = np.log(np.maximum(share, 1e-8)), share < 1e-8
    if far.any():
        _, low, high = _log_tails(mean[far], sd[far], lower, upper)
        logs[far] = high + np.log(np.maximum(-np.expm1(low - high), 1e-300))
    return logs


def truncated_normal(mean: Array, sd: Array, lower: float, upper: float, random: np.random.Generator) -> Array:
    """Plain draws where they land inside; the rest by inversion."""
    draws = mean + sd * random.standard_normal(mean.shape)
    outside = (draws < lower) | (draws > upper)
    if outside.any():
        side, low, high = _log_tails(mean[outside], sd[outside], lower, upper)
        share = high + np.log1p(random.random(len(side)) * np.expm1(low - high))
        draws[outside] = np.clip(mean[outside] + side * sd[outside] * ndtri_exp(share), lower, upper)
    return draws


def _sample(
    changes: Array, variances: Array, bounds: tuple[float, float], settings: Settings, progress: Progress
) -> Array:
    """Draws of each process SD, then of each rate, with the latent changes integrated out."""
    priors, random = settings.priors, np.random.default_rng(settings.seed)
    index, step = np.nonzero(np.isfinite(changes))
    observed, variance = changes[index, step], variances[index, step]
    first_rows, bounded = np.flatnonzero(np.diff(index, prepend=-1)), np.isfinite(bounds).all()
    in_step = np.eye(changes.shape[1])[:, step]
    sums = np.vstack([in_step, in_step * observed])
    sums = sums if changes.shape[1] <= MOST_DENSE_STEPS else csr_array(sums)
    errors = bayesian.ProcessErrors(len(changes), np.inf, CHAINS, OFFERS, random)

    def given(log_sd: Array) -> tuple[Array, Array, Array]:
        """Each change's weight, and each rate's mean and precision before its bounds; a column for each row given."""
        weight = np.exp(2 * log_sd.T).take(index, axis=0)
        weight += variance[:, None]
        precision, pull = np.split(sums @ np.reciprocal(weight, out=weight), 2)
        return weight, pull / precision, precision

    def log_posterior(log_sd: Array) -> Array:
        weight, mean, precision = given(log_sd)
        misfit = observed**2 @ weight + (np.log(precision) - precision * mean**2).sum(axis=0)
        misfit -= np.log(weight, out=weight).sum(axis=0)
        inside = _log_share_inside(mean, 1 / np.sqrt(precision), *bounds).sum(axis=0) if bounded else 0
        return log_prior(log_sd, priors).sum(axis=1) + inside - misfit / 2

    def sweep() -> Array:
        _, mean, precision = given(errors.logs)
        rates = truncated_normal(mean.T, precision.T**-0.5, *bounds, random)
        offers, score = errors.offers()
        total = np.exp(2 * offers).take(index, axis=2)
        total += variance
        misfit = (observed - rates.take(step, axis=1))[:, None] ** 2 / total
        misfit += np.log(total, out=total)
        score += log_prior(offers, priors) - 0.5 * np.add.reduceat(misfit, first_rows, axis=2)
        errors.logs = offers[np.arange(CHAINS)[:, None], score.argmax(axis=1), np.arange(len(changes))]
        return np.hstack([np.exp(errors.logs), rates])

    return bayesian.run_chains(sweep, log_posterior, errors, settings.draws, progress)


def _notes(everything: Series, series: Series, beyond: int) -> Iterator[str]:
    for name, present in zip(everything.names, everything.present, strict=True):
        if np.diff(everything.years[present]).min() > 1:
            yield f"{name} never runs in consecutive years: the growth-rate model can't use it, but the others do."
    if unlinked := sorted(set(everything.years) - set(series.years)):
        yield f"No yearly change reaches {series.axis} {spans(unlinked)}, so this model has no estimate for it."
    if beyond:
        yield f"{beyond} of the observed changes lie outside the prior's range for λ, which may hold the trend back."


class GrowthRate(bayesian.Bayesian):
    method, method_name, takes = "growth-rate", "Growth-rate model", ("lognormal", "normal")
    uses = ("default_cv", "draws", "precision_shape", "precision_rate", "least_growth", "most_growth")

    @property
    def words(self) -> Words:
        name = "Only the changes from year to year are believed"
        if self.caution:
            return Words("growth-normal", f"{name}, and falls count most", "growth rate, normal", self.method_name)
        return Words("growth-lognormal", name, "growth rate", "Growth-rate model, lognormal")

    @property
    def caution(self) -> str:
        return "It is known to drift down, even when the stock is steady." * (self.errors == "normal")

    @classmethod
    def rivals(cls, problem: Indices, settings: Settings) -> list[IndexModel]:
        return [cls(errors) for errors in cls.takes if len(problem.series.names) > 1]

    @classmethod
    def lines(cls, series: Series, settings: Settings) -> dict[str, Settings]:
        return {one.words.title: one.applied(settings) for one in (cls("normal"), cls("lognormal"))}

    def with_ranges(self, fit: IndexFit, progress: Progress) -> Trend:
        """The combined index is 1 in its first year."""
        series, settings, in_logs = fit.centre.series, self.applied(fit.problem.settings), self.errors == "lognormal"
        changes, variances, bounds = modelled_changes(series, settings)
        draws = _sample(changes, variances, bounds, settings, progress)
        process_sd, rates = np.split(draws.reshape(-1, draws.shape[2]), [len(changes)], axis=1)
        log_index = np.pad(np.cumsum(rates if in_logs else np.log(rates), axis=1), ((0, 0), (1, 0)))
        require(
            np.ptp(log_index, axis=1).max() < WIDEST_LOG_SPAN,
            "Under these priors the growth-rate index ranges too widely to be worked out. Choose less extreme "
            "priors, or another model.",
        )
        latent = bayesian.less_sampling_error(changes, variances, process_sd, lambda draw: rates[draw])
        rate = "log λ" if in_logs else "λ"
        names = [*(f"Process SD: {name}" for name in series.names), *(f"{rate} {year}" for year in series.years[:-1])]
        observed, latent = np.exp([changes, latent]) if in_logs else (changes, latent)
        return Trend(
            series,
            np.exp(np.median(log_index, axis=0)),
            log_index,
            np.pad(changes - np.median(rates, axis=0), ((0, 0), (0, 1)), constant_values=np.nan),
            *bayesian.posterior_trust(series, process_sd, variances),
            tuple(_notes(fit.problem.series, series, ((changes < bounds[0]) | (changes > bounds[1])).sum())),
            Chains(draws, names, bayesian.changes_table(series, observed, latent)),
            anchored=True,
        )

    def stand_in(self, problem: Indices, draws: int) -> Trend:
        series, settings = spanned_part(problem.series), self.applied(problem.settings)
        changes, variances, bounds = modelled_changes(series, settings)
        variances, process = np.nan_to_num(variances, nan=np.inf, posinf=np.inf), np.full(len(changes), 0.1)
        prior = partial(log_prior, priors=settings.priors)
        for _ in range(bayesian.ROUNDS):
            weights = 1 / (process[:, None] + variances)
            misses, spread = bayesian.from_the_others(changes, weights, 0)
            process = np.sqrt(process * bayesian.median_variances(misses, variances + spread, prior, 20))
        sd = weights.sum(axis=0) ** -0.5
        mean = (weights * np.nan_to_num(changes)).sum(axis=0) * sd**2
        random = np.random.default_rng(settings.seed)
        rates = truncated_normal(np.tile(mean, (draws, 1)), np.tile(sd, (draws, 1)), *bounds, random)
        if settings.errors != "lognormal":
            low, high = (ndtr((bound - mean) / sd) for bound in bounds)
            typical = mean + sd * ndtri(np.clip(low + QUANTILES[:, None] * (high - low), 1e-300, 1 - 1e-16))
            mean, rates = np.log(np.clip(typical, *bounds)).mean(axis=0), np.log(rates)
        chained = np.pad(np.vstack([mean, rates]).cumsum(axis=1), ((0, 0), (1, 0)))
        weight = weights.sum(axis=1) / (weights > 0).sum(axis=1)
        return replace(plain_trend(series, chained, weight), anchored=True)
