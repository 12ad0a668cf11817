"""One simulated fishery, with known truth, that no model in fishidx matches exactly.

    stock = Fishery(seed=3, domed=False, f_change=1)  # What is not fixed is drawn: see Scenario.
    found = year_class.analyse(stock.cpue()).headline
    found.estimate / stock.true_z(found.years)

A seed gives the same tables whichever are asked for first, and fixing one part of a scenario leaves the rest as drawn.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.data import from_frame
from fishidx_core.data.stock import Stock, StockFile

LAST_YEAR = 2024
STREAMS = ("scenario", "gear", "recruits", "fishing", "growth", "ages", "cpue", "indices", "weights", "catch", "future")


@dataclass(frozen=True)
class Scenario:
    z: float
    """Total mortality of fully selected fish, midway through the years."""
    f_change: float
    """Fishing mortality in the last year over that in the first; 1 is steady."""
    domed: bool
    """Whether the gear that takes the samples misses old fish. The fishing itself is always logistic."""
    recruitment_sd: float
    year_sd: float
    """Good and bad survey years, which move all of a survey's ages together."""
    cv: float
    """The middle survey's error at each age, or in its index. The others' are a quarter smaller and larger."""
    fish: int
    """Aged in each year's sample."""
    plus_group: bool
    """Whether the oldest age in the tables holds all older fish, and is marked so."""
    years: int
    surveys: int
    course: str = "trend"
    """How fishing makes its `f_change`: by an even "trend"; to a "peak" midway and back; or in one "step", six years
    before the data end."""
    unrecorded: float = 0.0
    """The share of the catch that goes unrecorded in the last third of the years."""

    @classmethod
    def drawn(cls, random):
        return cls(
            z=_log_uniform(random, 0.12, 0.9),
            f_change=float(random.choice([1, 1, 0.4, 2.5])),
            domed=bool(random.random() < 0.3),
            recruitment_sd=random.uniform(0.3, 0.8),
            year_sd=random.uniform(0.05, 0.3),
            cv=random.uniform(0.1, 0.5),
            fish=round(_log_uniform(random, 100, 1500)),
            plus_group=bool(random.random() < 0.5),
            years=int(random.integers(18, 31)),
            surveys=int(random.integers(2, 4)),
        )


def _log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _persistent(random, sd, size, correlation):
    """A stationary first-order autoregression."""
    values = random.normal(0, sd, size)
    for step in range(1, size):
        values[step] = correlation * values[step - 1] + np.sqrt(1 - correlation**2) * values[step]
    return values


class Fishery:
    """Arrays are shaped (year, age), from age 1, and run one year past the data so that forecasts have a truth."""

    def __init__(self, seed=0, **fixed):
        self.seed = seed
        self.scenario = replace(Scenario.drawn(self._random("scenario")), **fixed)
        z, gear = self.scenario.z, self._random("gear")
        self.years = np.arange(LAST_YEAR - self.scenario.years + 1, LAST_YEAR + 2)
        self.m = z * gear.uniform(0.3, 0.6)
        # Long-lived fish come into the fishery later, and are aged further.
        self.half_selected = 1 + gear.uniform(0.4, 1.0) / z
        self.steepness = np.log(19) / (self.half_selected * gear.uniform(0.3, 0.6))
        self.oldest_sampled = round(self.half_selected + gear.uniform(3.5, 6) / z)
        self.oldest_surveyed = int(np.clip(round(self.half_selected + gear.uniform(2.5, 4) / z), 6, 22))
        self.ages = np.arange(1, round(self.half_selected + 14 / z) + 1)
        self._dome = gear.uniform(0.15, 0.5) * z if self.scenario.domed else 0.0

    def _random(self, stream, *more):
        return np.random.default_rng([self.seed, STREAMS.index(stream), *more])

    def _rising(self, half_selected):
        return 1 / (1 + np.exp(-self.steepness * (self.ages - half_selected)))

    def _selectivity(self, half_selected):
        return self._rising(half_selected) * np.exp(-self._dome * np.maximum(self.ages - 2 * self.half_selected, 0))

    @cached_property
    def full_z(self):
        """Z of fully selected fish, by year. Even steady fishing varies by a tenth from year to year."""
        even = np.linspace(-0.5, 0.5, len(self.years))
        courses = {"trend": even, "peak": 0.5 - 2 * np.abs(even), "step": (self.years > LAST_YEAR - 6) - 0.5}
        trend = self.scenario.f_change ** courses[self.scenario.course]
        wobble = np.exp(_persistent(self._random("fishing"), 0.1, len(self.years), 0.5))
        return pd.Series(self.m + (self.scenario.z - self.m) * trend * wobble, self.years)

    @cached_property
    def selectivity(self):
        """Of the fishing, by age."""
        return pd.Series(self._rising(self.half_selected), self.ages)

    @cached_property
    def maturity(self):
        """The share that is mature, by age. Fish mature a little after they are first caught."""
        return pd.Series(self._rising(1.15 * self.half_selected), self.ages)

    @cached_property
    def z(self):
        return self.m + np.outer(self.full_z - self.m, self.selectivity)

    @cached_property
    def numbers(self):
        """On 1 January."""
        older = len(self.ages) - 1
        logs = _persistent(self._random("recruits"), self.scenario.recruitment_sd, older + len(self.years), 0.3)
        numbers = np.zeros(self.z.shape)
        numbers[0] = np.exp(logs[older::-1] - np.r_[0, np.cumsum(self.z[0, :-1])])
        numbers[:, 0] = np.exp(logs[older:])
        for row in range(1, len(self.years)):
            numbers[row, 1:] = (numbers[row - 1] * np.exp(-self.z[row - 1]))[:-1]
        return 1e5 * numbers

    @cached_property
    def weights(self):
        """In grams. Each cohort has its own greatest length; good years speed growth, and fatten every age."""
        random, (years, ages) = self._random("growth"), self.z.shape
        rate = np.clip(1.5 * self.m, 0.08, 0.45)
        greatest = 90 * np.exp(_persistent(random, random.uniform(0.01, 0.04), years + ages - 1, 0.5))
        growth = rate * np.exp(_persistent(random, random.uniform(0.08, 0.25), years, 0.6))
        condition = np.exp(_persistent(random, random.uniform(0.01, 0.04), years, 0.3))
        greatest = greatest[np.subtract.outer(np.arange(years), np.arange(ages)) + ages - 1]
        length = greatest * (1 - np.exp(-rate * (self.ages + 1)))
        for row in range(1, years):
            length[row, 1:] = greatest[row, 1:] - (greatest[row, 1:] - length[row - 1, :-1]) * np.exp(-growth[row])
        return 0.01 * length**3 * condition[:, None]

    def _up_to(self, oldest, values):
        kept = values[:, :oldest].copy()
        if self.scenario.plus_group:
            kept[:, -1] += values[:, oldest:].sum(axis=1)
        return kept

    def _long(self, name, values):
        year, age = np.indices(values.shape).reshape(2, -1)
        plus = self.scenario.plus_group & (age == age.max())
        return pd.DataFrame({"year": self.years[year], "age": age + 1, name: values.ravel(), "plus_group": plus})

    def age_samples(self, years=1):
        """A sample in each of the last few years. Fish are caught in schools, so the counts are overdispersed."""
        random = self._random("ages")
        caught = self.numbers * np.exp(-self.z / 2) * self._selectivity(self.half_selected)
        caught = caught * random.lognormal(0, 0.15, caught.shape)
        counts = random.multinomial(self.scenario.fish, caught / caught.sum(axis=1, keepdims=True))
        oldest = self.oldest_sampled if self.scenario.plus_group else np.flatnonzero(counts.any(axis=0))[-1] + 1
        frame = self._long("count", self._up_to(oldest, counts))
        return from_frame("ages", frame[frame["year"].between(LAST_YEAR - years + 1, LAST_YEAR)], "simulated")

    def _caught(self, numbers, z):
        return numbers * (1 - self.m / z) * -np.expm1(-z)

    def catch(self):
        """The recorded catch in numbers at age. Each year's total errs by 5%, and its scarce ages by most."""
        random, caught = self._random("catch"), self._up_to(self.oldest_surveyed, self._caught(self.numbers, self.z))
        aged = np.maximum(5 * self.scenario.fish * caught / caught.sum(axis=1, keepdims=True), 4)
        error = random.normal(0, np.hypot(0.1, aged**-0.5)) + random.normal(0, 0.05, (len(caught), 1))
        late = self.years > LAST_YEAR - self.scenario.years // 3
        recorded = caught * np.exp(error) * (1 - self.scenario.unrecorded * late)[:, None]
        return from_frame("ages", self._long("count", recorded[:-1]), "simulated")

    def future(self, effort=1.0, delay=0.0, years=20):
        """The true catch and 1 January's spawners, by weight, from year 1: the year after the data.

        F is `effort` times that of the last five years, on fish `delay` years older. Weights stay as they are. Every
        call has the same recruits, so two calls' ratio is what the change really brings.
        """
        f = effort * (self.true_z((LAST_YEAR - 4, LAST_YEAR)) - self.m)
        z, numbers, rows = self.m + f * self._rising(self.half_selected + delay), self.numbers[-1], []
        for recruits in 1e5 * np.exp(_persistent(self._random("future"), self.scenario.recruitment_sd, years, 0.3)):
            rows.append(np.array([self._caught(numbers, z), numbers * self.maturity]) @ self.weights[-1])
            numbers = np.r_[recruits, (numbers * np.exp(-z))[:-1]]
        return pd.DataFrame(rows, pd.RangeIndex(1, years + 1, name="year"), ["catch", "spawners"])

    def _surveys(self, stream):
        """Each one's name, first row, time of year, CV, fish present and generator. The first runs throughout."""
        for number in range(self.scenario.surveys):
            gear = self._random("gear", number + 1)
            start = int(gear.integers(0, len(self.years) // 2)) if number else 0
            timing, selectivity = gear.uniform(0.1, 0.9), self._selectivity(self.half_selected * gear.uniform(0.6, 1))
            present = self.numbers * np.exp(-self.z * timing) * selectivity
            cv = self.scenario.cv * (1, 0.75, 1.25)[number % 3]
            yield f"Survey {number + 1}", start, round(timing, 2), cv, present, self._random(stream, number + 1)

    @cached_property
    def _catch_rates(self):
        parts = []
        for name, start, timing, cv, present, random in self._surveys("cpue"):
            expected = self._up_to(self.oldest_surveyed, present)
            expected *= _log_uniform(random, 150, 5000) / expected.sum(axis=1).mean()
            luck = random.normal(0, self.scenario.year_sd, (len(expected), 1)) + random.normal(0, cv, expected.shape)
            # Whole fish are caught, so scarce ages give zeros.
            frame = self._long("cpue", random.poisson(expected * np.exp(luck)) / _log_uniform(random, 5, 200))
            parts.append(frame[frame["year"] >= self.years[start]].assign(fleet=name, timing=timing))
        return pd.concat(parts, ignore_index=True)

    def cpue(self):
        return from_frame("cpue", self._catch_rates.query("year <= @LAST_YEAR"), "simulated")

    def next_cpue(self):
        """What the surveys find in the year after the data, by fleet and age."""
        return self._catch_rates.query("year > @LAST_YEAR").set_index(["fleet", "age"])["cpue"]

    def indices_at_age(self):
        frame = self._catch_rates.query("year <= @LAST_YEAR").drop(columns="timing")
        return from_frame("indices", frame.rename(columns={"fleet": "index", "cpue": "value"}), "simulated")

    def indices(self):
        """Biomass indices, with a few years missed. Their stated CVs leave out the good and bad years."""
        parts = []
        for name, start, _, cv, present, random in self._surveys("indices"):
            error = random.normal(0, np.hypot(cv, self.scenario.year_sd), len(self.years))
            value = (present * self.weights).sum(axis=1) * np.exp(error) * _log_uniform(random, 1e-7, 1e-5)
            made = (random.random(len(self.years)) > 0.05) | (self.years == LAST_YEAR) | (start == 0)
            frame = pd.DataFrame({"index": name, "year": self.years, "value": value, "cv": round(cv, 3)})
            parts.append(frame[made & (self.years >= self.years[start]) & (self.years <= LAST_YEAR)])
        return from_frame("indices", pd.concat(parts), "simulated")

    @cached_property
    def _mean_weights(self):
        """In the catch and the survey. Nets keep the larger young fish, and scarce ages are poorly weighed."""
        random, oldest = self._random("weights"), min(self.oldest_surveyed, 14)
        means = self.weights[:, :oldest]
        if self.scenario.plus_group:
            means = self._up_to(oldest, self.numbers * self.weights) / self._up_to(oldest, self.numbers)
        caught = self._up_to(oldest, self.numbers * self._rising(self.half_selected))
        weighed = np.maximum(self.scenario.fish * caught / caught.sum(axis=1, keepdims=True), 2)
        error = np.hypot(0.02, 0.25 / np.sqrt(weighed))
        kept = 1.3 - 0.3 * self._rising(self.half_selected)[:oldest]
        return means * kept * random.lognormal(0, error), 0.88 * means * random.lognormal(0, 1.3 * error)

    def catch_weights(self):
        return from_frame("weights", self._long("weight", self._mean_weights[0][:-1]), "simulated")

    def survey_weights(self):
        """These reach the forecast year."""
        return from_frame("weights", self._long("weight", self._mean_weights[1]), "simulated")

    def whole(self, m=None, index_only=False):
        """Its tables as one stock. `m` is the M that its user believes."""
        by_age = pd.DataFrame({"age": self.ages, "maturity": self.maturity, "natural_mortality": m or self.m})
        oldest = self.oldest_surveyed
        weights = self._up_to(oldest, self.numbers * self.weights) / self._up_to(oldest, self.numbers) / 1000
        tables = {
            "catch": self.catch(),
            "stock_weights": from_frame("weights", self._long("weight", weights[:-1]), "simulated"),
            **({"indices": self.indices()} if index_only else {"surveys": self.cpue()}),
            **{kind: from_frame(kind, by_age, "simulated") for kind in ("maturity", "natural_mortality")},
        }
        plus = {"catch": self.scenario.plus_group}
        return Stock("Simulated").with_files(
            [StockFile(role, role, own, "", plus.get(role)) for role, own in tables.items()]
        )

    @cached_property
    def spawners(self):
        """By year, on 1 January: those of the ages in its tables, with weights in kg."""
        mass = self._up_to(self.oldest_surveyed, self.numbers * self.weights * self.maturity.to_numpy())
        return pd.Series(mass.sum(axis=1) / 1000, self.years)

    def true_f(self, year, ages):
        return float((self.full_z[year] - self.m) * self.selectivity.loc[ages[0] : ages[1]].mean())

    def next_weights(self):
        """The catch weights of the year after the data, by age."""
        coming = self._mean_weights[0][-1]
        return pd.Series(coming, self.ages[: len(coming)])

    def true_z(self, years):
        """The mean over a headline's first and last years. Before the data, Z was that of their first year."""
        return float(self.full_z[np.clip(np.arange(years[0], years[1] + 1), *self.years[[0, -1]])].mean())

    @cached_property
    def biomass(self):
        """By year: the mid-year weight of the fish that a survey with logistic selectivity could catch."""
        present = self.numbers * np.exp(-self.z / 2) * self._rising(0.8 * self.half_selected)
        return pd.Series((present * self.weights).sum(axis=1), self.years)

    @cached_property
    def recruitment(self):
        """Numbers at age 1, by year class (the year less the age)."""
        earlier = self.numbers[0] * np.exp(np.r_[0, np.cumsum(self.z[0, :-1])])
        return pd.Series(np.r_[earlier[:0:-1], self.numbers[:, 0]], range(self.years[0] - len(earlier), self.years[-1]))


def true_change(series, recent, before):
    """The geometric mean of `biomass` or `recruitment` in some years, over that in others."""
    return float(np.exp(np.log(series[list(recent)]).mean() - np.log(series[list(before)]).mean()))
