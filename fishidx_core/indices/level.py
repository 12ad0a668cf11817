"""The level model, after Conn (2010): log U = ν (year) + χ (index) + process and sampling error."""

import numpy as np
from scipy.special import logsumexp

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.indices.gibbs import ProcessErrors, run_chains
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.trend import Chains, Trend, changes_table, process_trust

CHAINS, OFFERS = 16, 4


def log_means(series: Series) -> Array:
    return np.log(np.nanmean(np.exp(series.logs), axis=1))


def sampling_variance(cvs: Array) -> Array:
    # The small constant keeps a CV of zero from making a weight infinite.
    return np.log1p(cvs**2) + 1e-8


def _sample(logs: Array, variances: Array, settings: Settings, progress: Progress) -> Array:
    """Draws of each σ, then each χ, then each ν.

    σ is updated with ν integrated out. Otherwise an index with a tiny CV pins ν to itself, which
    keeps its σ tiny, and the chain crawls.
    """
    priors, random = settings.priors, np.random.default_rng(settings.seed)
    present = np.isfinite(logs)
    y, variances = np.nan_to_num(logs), np.where(present, variances, np.inf)
    years_of = [np.flatnonzero(row) for row in present]
    errors = ProcessErrors(len(y), priors.most_process_sd, CHAINS, OFFERS, random)
    chains, identity = np.arange(CHAINS), np.eye(len(y))

    def given(sigma: Array) -> tuple[Array, Array, Array, Array]:
        """The weights, each ν's precision, and the normal equations of χ with ν integrated out."""
        weight = 1 / (sigma[..., None] ** 2 + variances)
        precision = weight.sum(axis=1) + priors.level_sd**-2
        share = weight / precision[:, None]
        matrix = (weight.sum(axis=2) + priors.scale_sd**-2)[:, None] * identity - weight @ share.transpose(0, 2, 1)
        target = np.einsum("cit,it->ci", weight, y)[..., None] - weight @ np.einsum("cit,it->ct", share, y)[..., None]
        return weight, precision, matrix, target

    def log_prior(log_sd: Array) -> Array:
        return np.where(log_sd <= np.log(priors.most_process_sd), log_sd, -np.inf)

    def log_posterior(log_sd: Array) -> Array:
        weight, precision, matrix, target = given(np.exp(log_sd))
        own = weight[:, present]
        misfit = own @ y[present] ** 2 - (np.einsum("cit,it->ct", weight, y) ** 2 / precision).sum(axis=1)
        misfit -= (target * np.linalg.solve(matrix, target)).sum(axis=(1, 2))
        misfit += np.log(precision).sum(axis=1) + np.linalg.slogdet(matrix)[1] - np.log(own).sum(axis=1)
        return log_prior(log_sd).sum(axis=1) - misfit / 2

    def sweep() -> Array:
        sigma = np.exp(errors.logs)
        weight, precision, matrix, target = given(sigma)
        chi = np.linalg.solve(matrix, target + np.linalg.cholesky(matrix) @ random.standard_normal(target.shape))
        centred = y - chi
        pulled = (weight * centred).sum(axis=1)
        nu = (pulled + np.sqrt(precision) * random.standard_normal(pulled.shape)) / precision

        offers, score = errors.offers()
        score += log_prior(offers)
        process_variance = np.exp(2 * offers)
        for index, years in enumerate(years_of):
            own, values, variance = weight[:, index, years], centred[:, index, years], variances[index, years]
            others = np.maximum(precision[:, years] - own, priors.level_sd**-2)
            others_pull = pulled[:, years] - own * values
            total = process_variance[:, :, index, None] + (variance + 1 / others)[:, None]
            misfit = (np.log(total) + ((values - others_pull / others) ** 2)[:, None] / total).sum(axis=2)
            chosen = (score[:, :, index] - 0.5 * misfit).argmax(axis=1)
            errors.logs[:, index] = offers[chains, chosen, index]
            own = 1 / (process_variance[chains, chosen, index, None] + variance)
            precision[:, years], pulled[:, years] = others + own, others_pull + own * values
        return np.hstack([sigma, chi[..., 0], nu])

    return run_chains(sweep, log_posterior, errors, settings.draws, progress)


def level_trend(series: Series, settings: Settings, progress: Progress = no_progress) -> Trend:
    """The combined index averages 1 over the years with data."""
    logs, variances = series.logs - log_means(series)[:, None], sampling_variance(series.cvs)
    variances = np.where(series.present, variances, np.nan)
    draws = _sample(logs, variances, settings, progress)
    sigma, chi, nu = np.split(draws.reshape(-1, draws.shape[2]), [len(logs), 2 * len(logs)], axis=1)
    log_index = nu - logsumexp(nu, axis=1, keepdims=True) + np.log(nu.shape[1])
    some = range(0, len(nu), max(1, len(nu) // 200))
    pulls = (variances / (variances + sigma[at, :, None] ** 2) * (nu[at] + chi[at, :, None] - logs) for at in some)
    latent = logs + sum(pulls) / len(some)
    observed, latent = series.ratios_of(logs), series.ratios_of(latent)
    names = [
        *(f"{quantity}: {name}" for quantity in ("Process SD", "χ") for name in series.names),
        *(f"ν {year}" for year in series.years),
    ]
    return Trend(
        series,
        np.exp(np.median(log_index, axis=0)),
        log_index,
        logs - nu.mean(axis=0) - chi.mean(axis=0)[:, None],
        process_trust(series, sigma, variances),
        chains=Chains(draws, names, changes_table(series, observed, latent)),
    )
