"""The level model, after Conn (2010): log U = ν (year) + χ (index) + process and sampling error."""

from functools import partial

import numpy as np
from scipy.special import logsumexp

from fishidx_core.aliases import Array, Progress
from fishidx_core.indices.models import bayesian
from fishidx_core.indices.models.base import IndexFit, Words
from fishidx_core.indices.models.trend import Chains, Trend, plain_trend
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, Priors, Settings
from fishidx_core.indices.validation import Indices

CHAINS, OFFERS = 16, 4


def scaled_logs(series: Series) -> Array:
    """Of each index over its own mean."""
    return series.linked().logs - np.log(np.nanmean(np.exp(series.logs), axis=1, keepdims=True))


def log_prior(log_sd: Array, priors: Priors) -> Array:
    return np.where(log_sd <= np.log(priors.most_process_sd), log_sd, -np.inf)


def normal_equations(y: Array, weight: Array, priors: Priors) -> tuple[Array, Array, Array]:
    """Each ν's precision, and the matrix and target of χ with ν integrated out. Weights are (chain, index, year)."""
    precision = weight.sum(axis=1) + priors.level_sd**-2
    share = weight / -precision[:, None]
    matrix = weight @ share.transpose(0, 2, 1)
    np.einsum("cii->ci", matrix)[:] += weight.sum(axis=2) + priors.scale_sd**-2
    target = np.einsum("cit,it->ci", weight, y)[..., None] + weight @ np.einsum("cit,it->ct", share, y)[..., None]
    return precision, matrix, target


def _sample(logs: Array, variances: Array, settings: Settings, progress: Progress) -> Array:
    """Draws of each σ, then each χ, then each ν.

    σ is updated with ν integrated out. Otherwise an index with a tiny CV pins ν to itself, which
    keeps its σ tiny, and the chain crawls. Under t errors each value's variance has a factor of its own.
    """
    priors, random = settings.priors, np.random.default_rng(settings.seed)
    present = np.isfinite(logs)
    y, variances = np.nan_to_num(logs), np.where(present, variances, np.inf)
    years_of = [np.flatnonzero(row) for row in present]
    errors = bayesian.ProcessErrors(len(y), priors.most_process_sd, CHAINS, OFFERS, random)
    chains, factors = np.arange(CHAINS), np.ones((CHAINS, *y.shape)) if settings.errors == "t" else None

    def weights(sigma: Array) -> Array:
        plain = 1 / (sigma[..., None] ** 2 + variances)
        return plain if factors is None else plain / factors.repeat(len(sigma) // CHAINS, axis=0)

    def log_posterior(log_sd: Array) -> Array:
        weight = weights(np.exp(log_sd))
        precision, matrix, target = normal_equations(y, weight, priors)
        own = weight[:, present]
        misfit = own @ y[present] ** 2 - (np.einsum("cit,it->ct", weight, y) ** 2 / precision).sum(axis=1)
        misfit -= (target * np.linalg.solve(matrix, target)).sum(axis=(1, 2))
        misfit += np.log(precision).sum(axis=1) + np.linalg.slogdet(matrix)[1] - np.log(own).sum(axis=1)
        return log_prior(log_sd, priors).sum(axis=1) - misfit / 2

    def sweep() -> Array:
        sigma = np.exp(errors.logs)
        weight = weights(sigma)
        precision, matrix, target = normal_equations(y, weight, priors)
        chi = np.linalg.solve(matrix, target + np.linalg.cholesky(matrix) @ random.standard_normal(target.shape))
        centred = y - chi
        pulled = (weight * centred).sum(axis=1)
        nu = (pulled + np.sqrt(precision) * random.standard_normal(pulled.shape)) / precision
        if factors is not None:
            squares = (centred - nu[:, None]) ** 2 * weight * factors
            factors[:] = (T_DEGREES + squares) / random.chisquare(T_DEGREES + 1, squares.shape)
            weight = weights(sigma)
            precision, pulled = weight.sum(axis=1) + priors.level_sd**-2, (weight * centred).sum(axis=1)

        offers, score = errors.offers()
        score += log_prior(offers, priors)
        # Index by index, so that the loop takes whole blocks.
        process_variances, scores = np.exp(2 * offers).transpose(2, 0, 1)[..., None], 2 * score.transpose(2, 0, 1)
        own_pulls, chosen = weight * centred, np.empty((len(y), CHAINS), int)
        for index, years in enumerate(years_of):
            values = centred[:, index, years]
            others = np.maximum(precision[:, years] - weight[:, index, years], priors.level_sd**-2)
            others_pull = pulled[:, years] - own_pulls[:, index, years]
            variance = process_variances[index] + variances[index, years]
            if factors is not None:
                variance *= factors[:, index, years][:, None]
            total = variance + (1 / others)[:, None]
            misfit = np.log(total) + ((values - others_pull / others) ** 2)[:, None] / total
            chosen[index] = (scores[index] - np.einsum("cot->co", misfit)).argmax(axis=1)
            own = 1 / variance[chains, chosen[index]]
            precision[:, years], pulled[:, years] = others + own, others_pull + own * values
        errors.logs = np.take_along_axis(offers, chosen.T[:, None], axis=1)[:, 0]
        return np.hstack([sigma, chi[..., 0], nu])

    return bayesian.run_chains(sweep, log_posterior, errors, settings.draws, progress)


class Level(bayesian.Bayesian):
    method, method_name, takes = "level", "Level model", ("lognormal", "t")
    uses = ("default_cv", "draws", "level_sd", "scale_sd", "most_process_sd")

    @property
    def words(self) -> Words:
        if self.errors == "t":
            return Words("level-t", "Each year stands alone, and freak values count less", "level, t", "Level model, t")
        return Words("level", "Each year stands alone, and noisy indices count less", "level", "Level model")

    def with_ranges(self, fit: IndexFit, progress: Progress) -> Trend:
        """The combined index averages 1 over the years with data."""
        series, settings = fit.problem.series, self.applied(fit.problem.settings)
        logs, variances = scaled_logs(series), np.where(series.present, series.sampling_variance, np.nan)
        draws = _sample(logs, variances, settings, progress)
        sigma, chi, nu = np.split(draws.reshape(-1, draws.shape[2]), [len(logs), 2 * len(logs)], axis=1)
        log_index = nu - logsumexp(nu, axis=1, keepdims=True) + np.log(nu.shape[1])
        latent = bayesian.less_sampling_error(logs, variances, sigma, lambda draw: nu[draw] + chi[draw, :, None])
        names = [f"{quantity}: {name}" for quantity in ("Process SD", "χ") for name in series.names]
        names += [f"ν {year}" for year in series.years]
        return Trend(
            series,
            np.exp(np.median(log_index, axis=0)),
            log_index,
            logs - nu.mean(axis=0) - chi.mean(axis=0)[:, None],
            *bayesian.posterior_trust(series, sigma, variances),
            chains=Chains(
                draws, names, bayesian.changes_table(series, series.ratios_of(logs), series.ratios_of(latent))
            ),
        )

    def stand_in(self, problem: Indices, draws: int) -> Trend:
        series, priors, t_errors = problem.series, problem.settings.priors, self.errors == "t"
        logs, prior = scaled_logs(series), partial(log_prior, priors=priors)
        y, variances = np.nan_to_num(logs), np.where(series.present, series.sampling_variance, np.inf)
        process, credence = np.full(len(y), 0.1), np.ones(y.shape)
        counts = series.present.sum(axis=1)
        # An index's own offset is fitted to it, which hides one value's worth of its scatter.
        hidden = np.sqrt(counts / (counts - 1))[:, None]
        for _ in range(bayesian.ROUNDS):
            weights = credence / (process[:, None] + variances)
            (precision,), (matrix,), (target,) = normal_equations(y, weights[None], priors)
            chi = np.linalg.solve(matrix, target)
            nu = (weights * (y - chi)).sum(axis=0) / precision
            misses, spread = bayesian.from_the_others(logs - chi, weights, priors.level_sd**-2)
            found = bayesian.median_variances(
                misses * hidden, variances + spread, prior, priors.most_process_sd, t_errors
            )
            if t_errors:
                credence = (T_DEGREES + 1) / (T_DEGREES + ((y - chi - nu) ** 2 + 1 / precision) * weights / credence)
            process = np.sqrt(process * found)
        random = np.random.default_rng(problem.settings.seed)
        moved = np.linalg.solve(np.linalg.cholesky(matrix).T, random.standard_normal((len(y), draws)))
        drawn = nu + (np.sqrt(precision) * random.standard_normal((draws, len(nu))) - moved.T @ weights) / precision
        scaled = np.vstack([nu, drawn])
        scaled -= logsumexp(scaled, axis=1, keepdims=True) - np.log(len(nu))
        return plain_trend(series, scaled, weights.sum(axis=1) / counts)
