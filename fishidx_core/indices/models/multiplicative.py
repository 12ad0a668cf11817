"""The weighted multiplicative model of Evans and Nakashima (2002): log u = log s + log c + error."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.indices.models.base import IndexFit, IndexModel, Words
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.models.two_way import error_variances, least_absolute, least_power, least_squares, leverages
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import Indices

RESAMPLES = 400
NO_SCATTER = 1e-12
FEWEST_YEAR_CLASSES = 10
LEAST_SHARE = 0.1
"""Of the fitted sizes' variance that is taken to be real, so that a noisy series isn't flattened altogether."""
MOST_CORRELATION = 0.9


@dataclass(frozen=True, eq=False)
class MultiplicativeFit:
    series: Series
    kappa: float
    log_sizes: Array
    log_calibrations: Array
    raw_variability: Array
    variability: Array
    """After the one-third floor; the same for all indices when unweighted."""

    @property
    def residuals(self) -> Array:
        return self.series.logs - self.log_sizes - self.log_calibrations[:, None]

    @property
    def weights(self) -> Array:
        """Of each value, as inverse variances up to a constant."""
        return self.series.present / self.variability[:, None] ** (2 / self.kappa)

    @property
    def objective(self) -> float:
        return float(np.nansum(np.abs(self.residuals) ** self.kappa / self.variability[:, None]))

    @property
    def parameters(self) -> int:
        return sum(self.series.logs.shape) - 1 + len(np.unique(self.variability))

    @property
    def nll(self) -> float:
        """With errors whose density falls as exp(−|r|^κ / (c·v)), and c at its best value."""
        counts, kappa = self.series.present.sum(axis=1), self.kappa
        n = int(counts.sum())
        widths = (max(kappa * self.objective / n, NO_SCATTER) * self.variability) ** (1 / kappa)
        return float(counts @ np.log(2 * widths / kappa) + n * (gammaln(1 / kappa) + 1 / kappa))


def _power(settings: Settings) -> float:
    """Unweighted is the paper's first step, plain least squares, whatever κ is."""
    return settings.kappa if settings.weighted else 2.0


def _variabilities(residuals: Array, present: Array, settings: Settings) -> tuple[Array, Array]:
    """Before and after the floor, for residuals shaped (data set, index, year) and zero where absent."""
    raw = (np.abs(residuals) ** _power(settings)).sum(axis=2) / (present.sum(axis=1) - 1)
    if not settings.weighted:
        return raw, np.ones_like(raw)
    floor = np.sort(raw, axis=1)[:, [math.ceil(raw.shape[1] / 3) - 1]] if settings.floor else 0
    floored = np.maximum(raw, floor)
    # An index that meets the others in one year only fits exactly, which is no evidence of precision.
    return raw, np.where(floored > NO_SCATTER, floored, np.maximum(raw.max(axis=1, keepdims=True), NO_SCATTER))


def _first_pass(logs: Array, present: Array, settings: Settings) -> tuple[Array, Array]:
    sizes, calibrations = least_squares(logs, present[None] * 1.0)
    return _variabilities((logs - sizes[:, None] - calibrations[..., None]) * present, present, settings)


def fit_multiplicative(series: Series, settings: Settings) -> MultiplicativeFit:
    logs, present = np.nan_to_num(series.logs)[None], series.linked().present
    kappa = _power(settings)
    raw, variability = _first_pass(np.nan_to_num(series.as_measured.logs)[None], present, settings)
    weights = present / variability[..., None]
    sizes, calibrations = least_absolute(logs, weights) if kappa == 1 else least_power(logs, weights, kappa)
    return MultiplicativeFit(series, kappa, sizes[0], calibrations[0], raw[0], variability[0])


def _shared_luck(series: Series, errors: Array, informative: Array) -> Array:
    """For each index, the correlation between the errors of its survey's ages in one calendar year."""
    errors = np.where(informative, errors, 0)
    sizes = np.sqrt((errors**2).sum(axis=1) / np.maximum(informative.sum(axis=1), 1))
    standard = errors / np.maximum(sizes, 1e-9)[:, None]
    years, correlation = series.survey_years - series.survey_years.min(), np.zeros(len(errors))
    for survey in set(series.surveys):
        own = np.array(series.surveys) == survey
        sums, squares, counts = (
            np.bincount(years[own].ravel(), values.ravel())
            for values in (standard[own], standard[own] ** 2, informative[own])
        )
        correlation[own] = (sums**2 - squares).sum() / max((counts * (counts - 1)).sum(), 1)
    return correlation.clip(0, 1)


def bootstrap(fit: MultiplicativeFit, settings: Settings, progress: Progress = no_progress) -> Array:
    """Log sizes refitted, weights and all, to data remade from each index's own residuals with random signs.

    Residuals are smaller than the errors behind them, the more so the fewer indices share a year,
    so each is first scaled up by its leverage. Where a survey's ages err together, that share of
    their variance is drawn once for each of its years.
    """
    present, weights = fit.series.present, fit.weights
    sizes, calibrations = least_squares(np.nan_to_num(fit.series.logs)[None], weights[None])
    freedom = np.where(present, 1 - leverages(weights), 0)
    informative = freedom > 1e-6
    errors = (fit.series.logs - sizes - calibrations.T) / np.sqrt(np.maximum(freedom, 1e-6))
    if not informative.any() or np.abs(errors[informative]).max() ** 2 < NO_SCATTER:
        return np.empty((0, len(fit.log_sizes)))
    pools = [errors[row, keep] if keep.sum() >= 3 else errors[informative] for row, keep in enumerate(informative)]
    random = np.random.default_rng(settings.seed)
    batches = np.array_split(np.arange(RESAMPLES), min(RESAMPLES, 1 + RESAMPLES * present.size // 300_000))
    luck = _shared_luck(fit.series, errors, informative) if settings.ages_err_together else np.zeros(len(pools))
    lucky_sd = np.sqrt(luck * [np.mean(pool**2) for pool in pools])
    survey = np.unique(fit.series.surveys, return_inverse=True)[1][:, None]
    year = fit.series.survey_years - fit.series.survey_years.min()
    draws = []
    for batch in batches:
        shape = len(batch), present.shape[1]
        logs = present * np.stack([random.choice(pool, shape) * random.choice([-1, 1], shape) for pool in pools], 1)
        if luck.any():
            shared = random.standard_normal((len(batch), survey.max() + 1, year.max() + 1))[:, survey, year]
            logs = logs * np.sqrt(1 - luck)[:, None] + shared * lucky_sd[:, None] * present
        _, variability = _first_pass(logs, present, settings)
        draws.append(least_power(logs, present / variability[..., None], fit.kappa, rough=True)[0])
        progress(len(draws) / len(batches))
    # The fit moves with the true sizes, so fitting the errors alone gives its error.
    return fit.log_sizes + np.vstack(draws)


def shrunk(years: Array, sizes: Array, unsure: Array, draws: Array, seed: int) -> tuple[Array, Array]:
    """The log sizes and their draws, with the least-seen year classes pulled towards their neighbours and the average.

    The true log sizes are taken to be a first-order autoregression, which is fitted by moments.
    """
    if len(years) < FEWEST_YEAR_CLASSES or not np.isfinite(unsure).all() or sizes.var() < 1e-12:
        return sizes, draws
    variance = max(sizes.var(ddof=1) - unsure.mean(), LEAST_SHARE * sizes.var(ddof=1))
    correlation = np.clip((sizes[1:] * sizes[:-1]).mean() / variance, 0, MOST_CORRELATION)
    prior = variance * correlation ** np.abs(years[:, None] - years)
    gain = np.linalg.solve(prior + np.diag(unsure), prior).T
    pulled = gain @ sizes - (gain @ sizes).mean()
    # Pulling removes some of the fit's errors, but also some of the truth.
    truths = np.random.default_rng([seed, 2]).standard_normal(draws.shape) @ np.linalg.cholesky(prior).T
    misses = (draws - sizes - truths) @ gain.T + truths
    return pulled, pulled + misses - misses.mean(axis=1, keepdims=True)


def _trend(fit: MultiplicativeFit, settings: Settings, draws: Array) -> Trend:
    series, sizes, floored = fit.series, fit.log_sizes, dict(after_floor=fit.variability) if settings.weighted else {}
    if settings.shrunk and series.axis != "year":
        sizes, draws = shrunk(series.years, sizes, error_variances(fit.residuals, fit.weights)[1], draws, settings.seed)
    residuals, about = series.logs - sizes - fit.log_calibrations[:, None], dict(variability=fit.raw_variability)
    return Trend(series, np.exp(sizes), draws, residuals, 1 / fit.variability, about | floored)


@dataclass(frozen=True)
class Multiplicative(IndexModel):
    kappa: float = 2.0
    weighted: bool = True
    method, method_name = "multiplicative", "Multiplicative model"
    uses = ("kappa", "floor", "shrunk", "ages_err_together")

    @property
    def words(self) -> Words:
        if not self.weighted:
            return Words("unweighted", "All indices count alike", "unweighted", "Multiplicative, unweighted")
        names, kappa = {2.0: "Steady indices count more", 1.0: "Odd values count less"}, f"{self.kappa:g}"
        name = names.get(self.kappa, "Odd values count a little less")
        return Words(f"weighted-{kappa}", name, f"κ={kappa}", f"Multiplicative, weighted (κ = {kappa})")

    @classmethod
    def selected(cls, problem: Indices, settings: Settings) -> IndexModel:
        return cls(_power(settings), settings.weighted)

    @classmethod
    def rivals(cls, problem: Indices, settings: Settings) -> list[IndexModel]:
        return [cls(2.0), cls(1.0), cls(weighted=False)] if len(problem.series.names) > 1 else []

    @classmethod
    def lines(cls, series: Series, settings: Settings) -> dict[str, Settings]:
        others = {f"Multiplicative, κ = {kappa}": cls(kappa) for kappa in (2, 1) if kappa != settings.kappa}
        lines = {cls.method_name: cls(settings.kappa), **others, "Multiplicative, unweighted": cls(weighted=False)}
        return {name: model.applied(settings) for name, model in lines.items()}

    def fit(self, problem: Indices) -> IndexFit:
        series, settings = problem.series, self.applied(problem.settings)
        found, apart = fit_multiplicative(series, settings), "multiplicative models" * (series.axis == "year")
        centre = _trend(found, settings, np.empty((0, len(series.years))))
        return IndexFit(self, problem, centre, found.nll, found.parameters, int(series.present.sum()), apart)

    def with_ranges(self, fit: IndexFit, progress: Progress) -> Trend:
        settings = self.applied(fit.problem.settings)
        found = fit_multiplicative(fit.problem.series, settings)
        return _trend(found, settings, bootstrap(found, settings, progress))
