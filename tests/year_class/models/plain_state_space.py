"""The state-space models written straight from their formulas, with dense matrices and a general optimiser."""

from collections import defaultdict

import numpy as np
import pandas as pd

FULL_AGES = {"A": 3, "B": 4}
SDS = {"step": 0.05, "R": 1.0, "luck": 0.12, "L": 0.2, "D0": 0.1, "D": 0.04}
FIRST, LAST, M = 2001, 2008, 0.2


def small_stock():
    """Surveys, of which B starts late, misses a year and has a gap; and a catch that starts at age 2."""
    random = np.random.default_rng(4)
    sizes = defaultdict(lambda: random.normal(0, 0.6))

    def rows(fleet, years, ages, timing, sd):
        for year in years:
            for age in ages:
                log = 4 + sizes[year - age] - (0.4 + 0.03 * (year - FIRST)) * age - 1.3 * max(2 - age, 0)
                yield fleet, year, age, age + timing, np.exp(log + random.normal(0, sd * (1 + age / 4)))

    years, columns = range(FIRST, LAST + 1), ["fleet", "year", "age", "x", "cpue"]
    both = [
        *rows("A", years, range(1, 6), 0.2, 0.15),
        *rows("B", (2003, 2004, 2006, 2007, 2008), range(2, 6), 0.8, 0.3),
    ]
    catch = pd.DataFrame(rows("catch", years, range(2, 6), 0, 0.1), columns=columns)
    catch = catch.assign(count=catch["cpue"] * np.where(catch["age"] == 2, 5, 20), plus_group=False)
    return pd.DataFrame(both, columns=columns).drop(index=45), catch[["year", "age", "count", "plus_group"]]


def random_terms(fleet, year, age):
    """R, ε, D and L, by name."""
    born, start = year - age, 2003 if fleet == "B" else FIRST
    luck = [("luck", born, older) for older in range(max(1, FIRST - born), age)]
    drift = [("D", fleet, age, when) for when in range(start + 1, year + 1)]
    return [("R", born), *luck, ("D0", fleet, age), *drift, *[("L", fleet, year)] * (fleet != "catch")]


def z_terms(year):
    return [("Z",), *(("step", when) for when in range(FIRST + 1, year + 1))]


def survey_terms(fleet, year, age):
    terms = defaultdict(float, dict.fromkeys(random_terms(fleet, year, age), 1.0))
    terms["q", fleet, min(age, FULL_AGES[fleet])] = 1.0
    for younger in range(min(FULL_AGES.values()), age):
        for term in z_terms(year - age + younger):
            terms[term] -= 1
    return terms


class Plain:
    """The model for the surveys alone."""

    def __init__(self, rows, sds=SDS):
        self.rows, self.sds = rows, sds
        terms = [survey_terms(*row) for row in rows[["fleet", "year", "age"]].itertuples(index=False)]
        self.names = list(dict.fromkeys(name for row in terms for name in row))
        self.design = np.array([self.vector(row) for row in terms])

    def vector(self, terms):
        return np.array([terms.get(name, 0.0) for name in self.names])

    @property
    def z(self):
        return np.array([self.vector(dict.fromkeys(z_terms(year), 1.0)) for year in range(FIRST, LAST)])

    @property
    def sizes(self):
        return np.array([self.vector({("R", born): 1.0}) for born in range(FIRST - 5, LAST)])

    @property
    def precision(self):
        return np.array([self.sds.get(name[0], np.inf) ** -2.0 for name in self.names])

    def solve(self, variance):
        """The effects, their covariance, and the rows' leverages."""
        weighted = self.design.T / variance
        covariance = np.linalg.inv(weighted @ self.design + np.diag(self.precision))
        effects = covariance @ weighted @ np.log(self.rows["cpue"].to_numpy())
        return effects, covariance, np.diag(self.design @ covariance @ weighted)


def with_catch(effects, fleet, year, age, timing):
    """The expected log cpue or log catch. `effects` is by name; the catch is fully selected from age 4."""

    def fishing(year, age):
        return (age >= 2) * np.exp(
            effects["log F", min(max(year, FIRST), LAST)] + (effects["s", age] if age in (2, 3) else 0)
        )

    log = effects["mean",] + sum(effects[name] for name in random_terms(fleet, year, age))
    log -= sum(M + fishing(year - age + younger, younger) for younger in range(1, age))
    z = M + fishing(year, age)
    if fleet == "catch":
        return log + np.log(fishing(year, age) * (1 - np.exp(-z)) / z)
    return log + effects["q", fleet, min(age, FULL_AGES[fleet])] - timing * z
