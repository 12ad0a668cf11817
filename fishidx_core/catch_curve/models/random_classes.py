"""Random year classes (Millar 2015). From the first fully caught age,

    count at age a ~ Poisson(exp(b − Z a + u_a)),   u_a ~ N(0, σ²)

with each year class's effect u integrated out.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import toeplitz
from scipy.optimize import minimize
from scipy.special import softmax, stdtr, stdtrit

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import Range
from fishidx_core.catch_curve.models.base import FORECAST_DRAWS, AgeFit, AgeModel, Forecast, Prepared
from fishidx_core.catch_curve.sample import FEWEST_AGES, AgeSample, Ending
from fishidx_core.errors import InputError, require

USUAL_SD = 0.5
USUAL_SD_WEIGHT = 1
"""A few ages can lie on a line by luck, so the year classes' SD is drawn to a usual one, as if by one more age."""
RUNS = 0.37
"""The correlation between one year class's log size and the next's: the median of 19 assessed stocks."""
MOST_FISH = 1e6
"""Past this many, counting error is nothing beside the year classes', and more would only cost precision."""
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_LOG_WEIGHTS = np.log(_WEIGHTS / math.sqrt(2 * math.pi)) + _NODES**2 / 2


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    sample: AgeSample
    first_age: int
    counts: Array
    """From the first age, with any zeros that were appended."""
    level: float
    """The log of a middling year class's count at the first age."""
    slope: float
    """The fall in log count for each year of age. Unlike `z`, it can be negative."""
    slope_se: float
    """As if each age strayed from the line on its own."""
    sd: float
    nll: float
    """With the penalty on the SD and without constants, for comparing fits to the same counts."""
    pulls: Array
    """How far the slope moves with each age's log count."""

    def __repr__(self) -> str:
        return f"<Random year classes from age {self.first_age}: Z = {self.z:.3g}, SD = {self.sd:.2g}>"

    @property
    def description(self) -> str:
        return f"The faster the bars fall from age {self.first_age}, the more fish die. Pale bars are left out."

    @property
    def falls(self) -> bool:
        return self.slope > self.sample.not_deaths

    @property
    def ages_with_fish(self) -> int:
        return int(np.count_nonzero(self.counts))

    def _quantile(self, below: float, se: float) -> float:
        """Of a t distribution about the slope, cut off at zero, since Z can't be negative."""
        df = self.ages_with_fish + USUAL_SD_WEIGHT - 2
        se *= math.sqrt((df + 2) / df)
        deaths = self.slope - self.sample.not_deaths
        positive = max(float(stdtr(df, deaths / se)), 1e-100)
        return max(deaths - se * float(stdtrit(df, positive * (1 - below))), 1e-6)

    @property
    def z(self) -> float:
        return self._quantile(0.5, self.slope_se)

    @cached_property
    def z_interval(self) -> Range:
        se = math.sqrt(self.slope_se**2 + self.shared_variance)
        return self._quantile(0.025, se), self._quantile(0.975, se)

    @property
    def shared_variance(self) -> float:
        """What year classes add to the slope's variance by moving neighbouring ages together.

        They come in runs. And pooled ages share most of their year classes, which then tilt the line as much as ever
        but no longer scatter about it; so their SD is taken from each year's own sample.
        """
        sample, sds = self.sample, []
        for one in sample.parts:
            with suppress(InputError):
                sds.append(random_classes(replace(one, ending=sample.ending), self.first_age).sd)
        born = np.subtract.outer(sample.years or (0,), np.arange(len(self.pulls)))
        by_class = np.bincount((born - born.min()).ravel(), np.tile(self.pulls, len(born))) / len(born)
        together = by_class @ toeplitz(RUNS ** np.arange(len(by_class))) @ by_class
        in_the_scatter = 0 if sample.is_pooled else self.pulls @ self.pulls
        return float(np.mean(np.square(sds or [self.sd])) * max(together - in_the_scatter, 0))

    def middling(self, ages: Array) -> Array:
        """The count at each age in a year class that is neither strong nor weak."""
        return np.exp(self.level - self.slope * (ages - self.first_age))

    @property
    def expected_older(self) -> float:
        """Past the file's last age."""
        at_next_age = self.middling(np.array([self.sample.last_age + 1]))[0] * math.exp(self.sd**2 / 2)
        return float(at_next_age / -math.expm1(-self.slope)) if self.slope > 0 else math.inf

    def shares(self, last_age: int) -> Array:
        return self.middling(np.arange(self.first_age, last_age + 1)) / self.counts.sum()


@dataclass(frozen=True, eq=False, repr=False)
class LineFit(Line, AgeFit):
    """The line through a problem's own sample, which can forecast the next."""

    problem: Prepared
    seed: int
    why_no_aicc = "fits older fish only"

    def forecast(self, gap: int, random: np.random.Generator) -> Forecast:
        """Each year class is as strong as in the last sample. Ages before the line keep their usual share."""
        data, last, sample, first = self.problem.data, self.problem.last, self.sample, self.first_age
        slope = self.slope if sample.ending == "stops" else max(self.z + sample.not_deaths, 1e-6)
        # Far enough for the last group to have all but a thousandth of its fish.
        end = data.last_age if sample.ending == "stops" else sample.last_age + gap + min(int(7 / slope), 200)
        usual = self.level - slope * (np.arange(end + 1) - first)
        young = sample.amounts[:first] * self.counts.sum() / sample.amounts[first:].sum()
        usual[:first] = np.log(np.maximum(young, 1e-9)) - self.sd**2 / 2
        # One sample can't tell a young year class's strength from how well it is caught; several can.
        known = np.arange(data.youngest_age if sample.is_pooled else first, min(sample.last_age, last.last_age))
        known = known[known + gap <= end]
        sd = random_classes(last, first).sd if sample.is_pooled else self.sd
        centre, variance = usual.copy(), np.full(len(usual), sd**2)
        if last.amounts[known].any():
            counts = last.amounts[known] * min(last.fish_from(known[0]), MOST_FISH) / last.amounts[known[0] :].sum()
            scale = counts.sum() / np.exp(usual[known] + sd**2 / 2).sum()
            _, effects, squares, _ = integrated(counts, usual[known] + np.log(scale), sd)
            centre[known + gap] += effects
            variance[known + gap] = np.maximum(squares - effects**2, 0)
        centre, variance = centre[data.youngest_age :], variance[data.youngest_age :]
        drawn = random.normal(centre, np.sqrt(variance), (FORECAST_DRAWS, len(centre)))
        logs = np.vstack([centre + variance / 2, drawn])
        totals = np.add.reduceat(softmax(logs, axis=1), data.first_ages - data.youngest_age, axis=1)
        shares = totals / totals.sum(axis=1, keepdims=True)
        fish = int(np.clip(last.fish_from(data.youngest_age), 1, MOST_FISH))
        return shares[0], random.multinomial(fish, shares[1:]) / fish


def random_classes(sample: AgeSample, first: int) -> Line:
    require(
        first >= 0 and np.count_nonzero(sample.amounts[first:]) >= FEWEST_AGES,
        f"Random year classes need fish at three or more ages from age {first}.",
    )
    counts = sample.counts_from(first)
    counts = counts * min(1, MOST_FISH / counts.sum())
    if sample.ending == "complete":
        held = np.trim_zeros(counts, "b")
        counts = np.pad(held, (0, len(held)))
    years = np.arange(len(counts))
    # Centring and scaling leave the three parameters nearly independent, so the search is short.
    centre = float(np.average(years, weights=np.sqrt(counts)))
    scale = np.array([1, 1 / (centre + 1), 1])

    def objective(scaled: Array) -> tuple[float, Array]:
        middle, slope, log_sd = scaled * scale
        line, along_slope = _line(middle, slope, years - centre, sample.ending)
        sd = math.exp(log_sd)
        log_likelihoods, _, squares, means = integrated(counts, line, sd)
        pull, ratio = means - counts, (USUAL_SD / sd) ** 2
        along_sd = (1 - squares / sd**2).sum() + USUAL_SD_WEIGHT * (1 - ratio)
        nll = USUAL_SD_WEIGHT * (log_sd + ratio / 2) - log_likelihoods.sum()
        return nll, scale * [pull.sum(), pull @ along_slope, along_sd]

    rough = math.log1p(1 / max(np.average(years, weights=counts), 0.01))
    start = np.array([math.log(counts.sum() * -math.expm1(-rough)) - rough * centre, rough, math.log(USUAL_SD)])
    least = 1e-3 if sample.ending == "plus" else -10
    bounds = [(-100, 30), (least / scale[1], 10 / scale[1]), (-4, 1.5)]
    found = minimize(objective, start / scale, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12})
    middle, slope, log_sd = (found.x * scale).tolist()
    line, along_slope = _line(middle, slope, years - centre, sample.ending)
    sd = math.exp(log_sd)
    means = integrated(counts, line, sd)[3]
    weights = means / (1 + means * sd**2)
    centred = along_slope - np.average(along_slope, weights=weights)
    variance = 1 / max(weights @ centred**2, 1e-4)
    level, pulls = middle + slope * centre, variance * weights * centred
    return Line(sample, first, counts, level, slope, math.sqrt(variance), sd, found.fun, pulls)


def _line(middle: float, slope: float, years: Array, ending: Ending) -> tuple[Array, Array]:
    """The log of a middling year class's count at each age, and its derivative in the slope."""
    line, along_slope = middle - slope * years, -years
    if ending == "plus":
        line[-1] -= math.log(-math.expm1(-slope))
        along_slope[-1] -= 1 / math.expm1(slope)
    return np.clip(line, -200, 200), along_slope


def integrated(counts: Array, line: Array, sd: float) -> tuple[Array, Array, Array, Array]:
    """Adaptive Gauss–Hermite quadrature over each age's effect u.

    Gives the log-likelihood less that of a perfect Poisson fit, and the posterior means of u, u² and the count.
    """
    logs = np.log(np.maximum(counts, 1e-300))
    # Newton's method descends on the mode without overshooting from any start above it.
    ceiling = np.log(counts + (np.abs(line) + 1) / sd**2 + 1) - line
    mode = np.minimum(np.maximum(logs - line, 0), ceiling)
    for _ in range(50):
        mean = np.exp(line + mode)
        curvature = mean + sd**-2
        step = (counts - mean - mode / sd**2) / curvature
        mode = mode + step
        if np.abs(step).max() < 1e-7:
            break
    width = curvature**-0.5
    u = mode[:, None] + width[:, None] * _NODES
    means = np.exp(line[:, None] + u)
    terms = counts[:, None] * ((line - logs)[:, None] + u + 1) - means - u**2 / (2 * sd**2) + _LOG_WEIGHTS
    most = terms.max(axis=1)
    mass = np.exp(terms - most[:, None])
    total = mass.sum(axis=1)
    first, second, count = ((mass * value).sum(axis=1) / total for value in (u, u**2, means))
    return most + np.log(total * width / sd), first, second, count


class RandomClasses(AgeModel[LineFit]):
    key, name, code, errors = "random-year-classes", "Every year class differs", "Millar", "Poisson-lognormal"
    uses_design = False
    method = (
        "The answer is the slope of the numbers from age {first_age}, with year classes that vary at random. "
        "It is usually nearer the truth than the model that fits best."
    )

    def fit(self, problem: Prepared) -> LineFit:
        line = random_classes(problem.sample, problem.fully_caught_age)
        return LineFit(**vars(line), problem=problem, seed=problem.seed)


RANDOM_CLASSES = RandomClasses()
