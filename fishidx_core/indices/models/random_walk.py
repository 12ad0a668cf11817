"""The random walk of rema and JARA: the log stock x takes a step each year, and each index measures it with error.

    x_t = x_t−1 + δ + N(0, σ²)        log U_it = x_t + g_i + N(0, log(1 + CV²_it) + τ²_i)

The six walks have no τ, a shared one or one for each index, each with and without the drift δ.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import chdtri, softmax, stdtrit

from fishidx_core.aliases import Array, Progress
from fishidx_core.indices.models.base import IndexFit, IndexModel, Words
from fishidx_core.indices.models.trend import Trend, process_columns
from fishidx_core.indices.models.walk_search import SMALLEST_SD, YEARS_AHEAD, Walk, WalkFit, WalkSearch, walks_for
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import T_DEGREES, Errors, ExtraVariance, Settings
from fishidx_core.indices.validation import Forecast, Indices, places
from fishidx_core.statistics.selection import CLOSE_CALL, NORMAL_95

T_REACH = float(stdtrit(T_DEGREES, 0.975)) / NORMAL_95
NOISE = {
    "none": ("indices are as precise as stated", "no"),
    "shared": ("indices are noisier than stated", "shared"),
    "each": ("some indices are noisier than others", "own"),
}
NUDGE = 1e-3
STEP_SDS = np.geomspace(0.004, 3, 30)


def centring(fit: WalkFit) -> Array:
    """The matrix that sets the levels' scale: one index keeps its units, and several average zero."""
    surveyed = fit.grid.years <= fit.series.years[-1]
    return np.eye(len(surveyed)) - (len(fit.series.names) > 1) * surveyed / surveyed.sum()


def covariance_given_variances(fit: WalkFit) -> Array:
    length = len(fit.grid.years)
    return fit.solution.covariance()[:length, :length]


def _by_curvature(fit: WalkFit) -> Array | None:
    """Adds J H⁻¹ Jᵀ, over the log SDs that are not zero. None where the likelihood has no clean peak."""
    free = np.flatnonzero(fit.variances > SMALLEST_SD**2)
    slopes, moves = [], []
    for position in free:
        nudges = np.exp(2 * NUDGE * (np.arange(len(fit.variances)) == position))
        up, down = (replace(fit, variances=fit.variances * nudges**way) for way in (1, -1))
        slopes.append((up.slopes() * up.variances - down.slopes() * down.variances)[free] / NUDGE)
        moves.append((up.solution.levels - down.solution.levels) / (2 * NUDGE))
    hessian, jacobian = (np.array(slopes) + np.transpose(slopes)) / 2, np.array(moves)
    if np.linalg.eigvalsh(hessian)[0] <= 0:
        return None
    return covariance_given_variances(fit) + jacobian.T @ np.linalg.solve(hessian, jacobian)


def _by_averaging(fit: WalkFit) -> Array:
    """The mean squared error over all sizes of step, each weighed by its likelihood under a flat prior."""
    others = [replace(fit, variances=np.r_[sd**2, fit.variances[1:]]) for sd in STEP_SDS]
    shares = softmax([np.log(sd) - other.solution.nll for sd, other in zip(STEP_SDS, others, strict=True)])
    total = np.zeros((len(fit.grid.years),) * 2)
    for share, other in zip(shares, others, strict=True):
        if share > 1e-6:
            shift = other.solution.levels - fit.solution.levels
            total += share * (covariance_given_variances(other) + np.outer(shift, shift))
    return total


def _extra_sd_limits(fit: WalkFit) -> Array:
    """Rough 95% limits, from a chi-squared on the values that the levels leave free. NaN where none is fitted."""
    present, solution = fit.grid.present, fit.solution
    freedom = (present - solution.weights * solution.level_variances).sum(axis=1) - 1
    freedom = np.maximum(freedom.sum() if fit.walk.extra_variance == "shared" else freedom, 1) * np.ones(len(present))
    sampling = np.nanmedian(fit.series.sampling_variance, axis=1)
    totals = (sampling + fit.extra_variances) * freedom / chdtri(freedom, [[0.025], [0.975]])
    return np.sqrt(np.maximum(totals - sampling, 0)) * (np.nan if fit.walk.extra_variance == "none" else 1)


def _logs(fit: WalkFit) -> Array:
    return centring(fit) @ (fit.solution.levels + fit.grid.means[0])


def walk_centre(fit: WalkFit) -> Trend:
    """In the years with values, and with no range."""
    series, seen = fit.series, fit.series.years - fit.series.years[0]
    residuals, counts = np.where(series.present, fit.solution.residuals[:, seen], np.nan), series.present.sum(axis=1)
    weights = fit.solution.weights.sum(axis=1) / counts
    return Trend(series, np.exp(_logs(fit)[seen]), np.empty((0, len(seen))), residuals, weights, walk=fit)


def _about(fit: WalkFit) -> dict[str, Array]:
    present, offsets, (lower, upper) = fit.grid.present, fit.solution.offsets + fit.grid.means, _extra_sd_limits(fit)
    variability = (fit.solution.residuals**2 * present).sum(axis=1) / (present.sum(axis=1) - 1)
    more = dict(variability=variability, relative_catchability=np.exp(offsets - offsets[0]))
    return process_columns(fit.series, lower, np.sqrt(fit.extra_variances), upper) | more


def walk_trend(fit: WalkFit, settings: Settings) -> Trend:
    series, centre, notes = fit.series, centring(fit), []
    covariance = None if fit.is_still else _by_curvature(fit)
    if covariance is None:
        covariance = _by_averaging(fit)
        why = "The best fit has no random steps" if fit.is_still else "The likelihood has no clean peak"
        notes.append(f"{why}, so the range averages over all the sizes of step that the data allow.")
    covariance = centre @ covariance @ centre.T
    logs = _logs(fit)
    path = pd.DataFrame({"year": fit.grid.years, "log": logs, "se": np.sqrt(np.maximum(np.diag(covariance), 0))})
    seen = series.years - series.years[0]
    # The symmetric root, since eigenvectors' signs may differ between computers and the draws shouldn't.
    sizes, directions = np.linalg.eigh(covariance[np.ix_(seen, seen)])
    root = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    half = np.random.default_rng(settings.seed).standard_normal((settings.draws // 2, len(seen))) @ root
    draws = logs[seen] + np.vstack([half, -half])
    return replace(walk_centre(fit), log_draws=draws, about=_about(fit), notes=tuple(notes), path=path)


def _walk_of(fit: IndexFit) -> WalkFit:
    assert fit.centre.walk
    return fit.centre.walk


@dataclass(frozen=True)
class RandomWalk(IndexModel):
    extra_variance: ExtraVariance
    drift: bool
    errors: Errors | None = "lognormal"
    method, method_name, takes = "random-walk", "Random walk", ("lognormal", "t")
    uses = ("default_cv", "extra_variance", "drift")

    @property
    def words(self) -> Words:
        (noise, extra), t, drift = NOISE[self.extra_variance], self.errors == "t", self.drift
        course = "keeps heading one way" if drift else "changes gradually"
        return Words(
            f"walk-{self.extra_variance}{'-drift' * drift}{'-t' * t}",
            f"The stock {course}, {'freak values occur, ' * t}and {noise}",
            f"random walk{', t' * t}",
            f"Random walk ({extra} extra variance{', drift' * drift}{', t' * t})",
        )

    @classmethod
    def selected(cls, problem: Indices, settings: Settings) -> IndexModel:
        """By AICc. A straight line can never show a turn, so it must win by more than a close call."""
        walks = [RandomWalk(*walk, settings.errors) for walk in walks_for(settings)]
        fits = {one: problem.fit(one) for one in [one for one in walks if not problem.why_unfitted(one)] or walks}
        best = min(fits, key=lambda one: fits[one].aicc + CLOSE_CALL * _walk_of(fits[one]).is_still)
        return best if len(problem.series.names) > 1 or settings.smoothed_change else Measured(best)

    @classmethod
    def rivals(cls, problem: Indices, settings: Settings) -> list[IndexModel]:
        """For year classes, a walk must be asked for."""
        chosen, single = settings.method == cls.method, len(problem.series.names) == 1
        walks = [walk for walk in walks_for(Settings()) if not (single and walk.extra_variance == "each")]
        kinds = cls.takes if chosen and settings.errors == "t" else cls.takes[:1]
        return [cls(*walk, kind) for kind in kinds for walk in walks if chosen or problem.series.axis == "year"]

    @classmethod
    def lines(cls, series: Series, settings: Settings) -> dict[str, Settings]:
        return super().lines(series, settings) if settings.method == cls.method or series.axis == "year" else {}

    def applied(self, settings: Settings) -> Settings:
        return replace(super().applied(settings), smoothed_change=True)

    def fit(self, problem: Indices) -> IndexFit:
        series = problem.series
        ahead = max(YEARS_AHEAD, (problem.ends_before or 0) - series.ages.min() - series.years[-1])
        search = problem.once(WalkSearch, lambda: WalkSearch(series, ahead))
        found = search.fit(Walk(self.extra_variance, self.drift), self.errors == "t")
        parameters, values = found.walk.parameters(len(series.names)), int(series.present.sum()) - 1
        apart = "random walks" * (series.axis != "year" and len(series.names) > 1)
        return IndexFit(self, problem, walk_centre(found), found.nll, parameters, values, apart)

    def with_ranges(self, fit: IndexFit, progress: Progress) -> Trend:
        return walk_trend(_walk_of(fit), fit.problem.settings)

    def forecast(self, fit: IndexFit, cases: pd.DataFrame) -> Forecast:
        walk, (rows, years) = _walk_of(fit), places(fit.problem.series, cases)
        level, offset, covariance = years - walk.grid.years[0], len(walk.grid.years) + rows, walk.solution.covariance()
        variance = covariance[level, level] + covariance[offset, offset] + 2 * covariance[level, offset]
        noise = np.log1p(cases["cv"].to_numpy() ** 2) + walk.extra_variances[rows]
        logs = walk.solution.levels[level] + (walk.solution.offsets + walk.grid.means)[rows]
        return logs, np.sqrt(variance + noise * (T_REACH**2 if self.errors == "t" else 1))


@dataclass(frozen=True)
class Measured(IndexModel):
    """With one index there is nothing to combine, and smoothing would report less change than was measured."""

    walk: RandomWalk
    """It only says how noisy the values are."""
    method, method_name, takes, uses = RandomWalk.method, RandomWalk.method_name, RandomWalk.takes, RandomWalk.uses
    words = Words("measured", "Every value is taken as it was measured", "", "The index as measured")

    @classmethod
    def selected(cls, problem: Indices, settings: Settings) -> IndexModel:
        return RandomWalk.selected(problem, settings)

    @property
    def drawn(self) -> IndexModel:
        return self.walk

    def applied(self, settings: Settings) -> Settings:
        return replace(self.walk.applied(settings), smoothed_change=False)

    def fit(self, problem: Indices) -> IndexFit:
        centre = replace(problem.fit(self.walk).centre, estimate=np.exp(problem.series.logs[0]))
        return IndexFit(self, problem, centre, why_no_aicc="nothing is fitted")

    def with_ranges(self, fit: IndexFit, progress: Progress) -> Trend:
        walk, settings = _walk_of(fit), fit.problem.settings
        random, shape = np.random.default_rng(settings.seed), (settings.draws // 2, len(walk.series.years))
        errors = random.standard_t(T_DEGREES, shape) if self.walk.errors == "t" else random.standard_normal(shape)
        draws = walk.series.logs[0] + np.vstack([errors, -errors]) * np.sqrt(walk.noise[walk.grid.present])
        return replace(fit.centre, log_draws=draws)

    def forecast(self, fit: IndexFit, cases: pd.DataFrame) -> Forecast:
        return fit.problem.last_values(cases)
