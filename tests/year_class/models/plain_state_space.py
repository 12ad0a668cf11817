"""The state-space model written straight from its formula, with dense matrices."""

from collections import defaultdict

import numpy as np
import pandas as pd

FULL_AGES = {"A": 3, "B": 4}
SDS = {"step": 0.05, "R": 1.0, "luck": 0.12, "L": 0.2, "D0": 0.1, "D": 0.04}
FIRST, LAST = 2001, 2008


def small_stock():
    """Surveys, of which B starts late, misses a year and has a gap."""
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
    return pd.DataFrame(both, columns=columns).drop(index=45)


def random_terms(fleet, year, age):
    """R, ε, D and L, by name."""
    born, start = year - age, 2003 if fleet == "B" else FIRST
    luck = [("luck", born, older) for older in range(max(1, FIRST - born), age)]
    drift = [("D", fleet, age, when) for when in range(start + 1, year + 1)]
    return [("R", born), *luck, ("D0", fleet, age), *drift, ("L", fleet, year)]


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
