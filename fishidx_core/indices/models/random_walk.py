"""The random walk of rema and JARA: the log stock x takes a step each year, and each index measures it with error.

    x_t = x_t−1 + δ + N(0, σ²)        log U_it = x_t + g_i + N(0, log(1 + CV²_it) + τ²_i)

The six walks have no τ, a shared one or one for each index, each with and without the drift δ.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.indices.models.base import EACH_YEAR_ALONE, Model, Variant
from fishidx_core.indices.models.forecast import Fold, Forecast, last_values
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.models.walk_search import Walk, WalkFit, best_walk, fit_walks, walks_for
from fishidx_core.indices.models.walk_trend import walk_centre, walk_trend
from fishidx_core.indices.prepare.series import Series
from fishidx_core.indices.settings import T_DEGREES, Errors, Settings
from fishidx_core.statistics.selection import NORMAL_95

T_REACH = float(stdtrit(T_DEGREES, 0.975)) / NORMAL_95
NOISE = {
    "none": ("stated noise", "no", "Each index is as precise as it says."),
    "shared": ("extra noise", "shared", "All the indices are noisier than they say, by the same amount."),
    "each": ("unequal noise", "own", "Some indices are much noisier than others."),
}
MEASURED = Variant(
    "measured",
    "The index as measured",
    "",
    "The index as measured",
    "Every value is taken as it is.",
    Settings("random-walk"),
)


def walk_variant(walk: Walk, errors: Errors | None = "lognormal") -> Variant:
    (noise, extra, claim), t = NOISE[walk.extra_variance], errors == "t"
    name = f"{'Steady trend' if walk.drift else 'Gradual change'}; {noise}"
    return Variant(
        f"walk-{walk.extra_variance}{'-drift' * walk.drift}{'-t' * t}",
        f"{'Trend' if walk.drift else 'Gradual'}; {noise}; outliers" if t else name,
        f"walk{', t' * t}",
        f"Random walk ({extra} extra variance{', drift' * walk.drift}{', t' * t})",
        f"The stock changes gradually{', and keeps heading one way' * walk.drift}. {claim}",
        Settings("random-walk", errors=errors, smoothed_change=True, **walk._asdict()),
        (
            (EACH_YEAR_ALONE[0], "if it does"),
            ("whether the stock keeps heading one way", "if it does" if walk.drift else "if it doesn't"),
            ("whether some indices are noisier", "if some are" if walk.extra_variance == "each" else "if none is"),
            ("whether odd values count in full", "if they don't" if t else "if they do"),
        ),
    )


def headline_trend(trend: Trend, settings: Settings) -> Trend:
    """With one index there is nothing to combine, and smoothing would report less change than was measured.

    The walk then only says how noisy the values are. Any other trend is its own headline's.
    """
    series, fit = trend.series, trend.walk
    if not fit or len(series.names) > 1 or settings.smoothed_change:
        return trend
    random, shape = np.random.default_rng(settings.seed), (settings.draws // 2, len(series.years))
    errors = random.standard_t(T_DEGREES, shape) if settings.errors == "t" else random.standard_normal(shape)
    draws = series.logs[0] + np.vstack([errors, -errors]) * np.sqrt(fit.noise[fit.grid.present])
    unsmoothed = Trend(series, np.exp(series.logs[0]), draws, trend.residuals, trend.trust)
    return unsmoothed.allowing(settings.allowance, settings.seed, settings.exponent_sd)


def _forecast(fit: WalkFit, fold: Fold) -> Forecast:
    solution, rows = fit.solution, fold.rows_in(fit.series)
    # By year class, an index that joins late can reach a class older than any that the walk has.
    known = fold.years >= fit.grid.years[0]
    level, offset = (fold.years - fit.grid.years[0]) * known, len(fit.grid.years) + rows
    covariance = solution.covariance()
    variance = covariance[level, level] + covariance[offset, offset] + 2 * covariance[level, offset]
    noise = fold.whole.sampling_variance[fold.cells] + fit.extra_variances[rows]
    logs = solution.levels[level] + (solution.offsets + fit.grid.means)[rows]
    return np.where(known, logs, np.nan), np.sqrt(variance + noise * (1 if fit.credence is None else T_REACH**2))


def _walks(variants: Sequence[Variant]) -> dict[Walk, Variant]:
    return {walks_for(variant.choices)[0]: variant for variant in variants if variant != MEASURED}


class RandomWalk(Model):
    key, title = "random-walk", "Random walk"
    errors = ("lognormal", "t")
    uses = ("default_cv", "extra_variance", "drift")
    why_no_aicc = "nothing is fitted"

    def variant(self, settings: Settings, trend: Trend | None = None) -> Variant:
        return walk_variant(trend.walk.walk, settings.errors) if trend and trend.walk else MEASURED

    def fit(self, series: Series, settings: Settings, progress: Progress = no_progress) -> Trend:
        return walk_trend(best_walk(series, settings), settings)

    def quick_fit(self, series: Series, settings: Settings, ranges: bool = False) -> Trend:
        return self.fit(series, settings) if ranges else walk_centre(best_walk(series, settings))

    def variants(self, series: Series, settings: Settings) -> list[Variant]:
        """Year classes don't follow one another as a stock's years do, so for them a walk must be asked for."""
        chosen, single = settings.method == self.key, len(series.names) == 1
        walks = [walk for walk in walks_for(Settings()) if not (single and walk.extra_variance == "each")]
        heavy = [walk_variant(walk, "t") for walk in walks if chosen and settings.errors == "t"]
        return [*heavy, *[MEASURED] * single, *map(walk_variant, walks)] if chosen or series.axis == "year" else []

    def fit_each(self, series: Series, variants: Sequence[Variant], settings: Settings) -> dict[Variant, Trend | str]:
        walks = _walks(variants)
        found: dict[Variant, Trend | str] = dict.fromkeys(variants, "too few values")
        fits = fit_walks(series, list(walks), variants[0].choices.errors == "t")
        if fits and MEASURED in variants:
            found[MEASURED] = headline_trend(walk_centre(min(fits.values(), key=lambda fit: fit.merit)), settings)
        return found | {walks[walk]: walk_trend(fit, settings) for walk, fit in fits.items()}

    def forecast_each(self, fold: Fold, variants: Sequence[Variant], settings: Settings) -> dict[Variant, Forecast]:
        walks, ahead = _walks(variants), max(0, int(fold.years.max() - fold.earlier.years[-1]))
        fits = fit_walks(fold.earlier, list(walks), variants[0].choices.errors == "t", ahead)
        measured = {MEASURED: last_values(fold)} if MEASURED in variants else {}
        return measured | {walks[walk]: _forecast(fit, fold) for walk, fit in fits.items()}

    def leader(self, trends: dict[Variant, Trend]) -> Variant:
        merits = {one: own.walk.merit for one, own in trends.items() if own.walk and one.choices.errors != "t"}
        return MEASURED if MEASURED in trends else min(merits, key=merits.__getitem__)

    def trend_lines(self, series: Series, settings: Settings) -> dict[str, Settings]:
        return super().trend_lines(series, settings) if self.variants(series, settings) else {}
