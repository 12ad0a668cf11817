"""Fitting a mixed model of log catch rates: its effects by least squares, and its noise from what they leave over.

A model is a list of rows: first the observations, then one for each prior, which says that something is near 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from fishidx_core.aliases import Array
from fishidx_core.statistics.distributions import DISTRIBUTIONS, Errors, Gamma, Lognormal
from fishidx_core.year_class.models.sparse_normal import NormalEquations, Unknowns

PASSES = 4
LEANING_DF = 5
"""Each age's variance leans towards its fleet's, and a prior's towards its first, as if by this many more values."""
LEAST_VARIANCE = 0.01
MOST_ITERATIONS = 100
ROUGHLY, SETTLED = 0.05, 1e-7
"""How little a step must gain in log-likelihood: while the variances still change, and at the end."""


@dataclass(frozen=True, eq=False)
class MixedModel:
    rows: pd.DataFrame
    """The observations: fleet (a number), age, log_value, censored (it lies below log_value) and a first variance."""
    unknowns: Unknowns
    prior_sd: Array
    design: csr_array
    """(row, effect)"""
    estimated: list[slice]
    """Each run of prior rows that shares an SD which is to be estimated."""


class Solution:
    """The effects and variances, as they stand. `solve` moves them to their best."""

    def __init__(self, model: MixedModel) -> None:
        self.model, self.effects, self.prior_sd = model, np.zeros(len(model.unknowns)), model.prior_sd
        self.order = model.unknowns.best_order(model.design)
        self.observed, self.variance = model.rows["log_value"].to_numpy(), model.rows["variance"].to_numpy()
        self.errors: Lognormal = DISTRIBUTIONS["lognormal"]
        self.censored = np.zeros(len(self.observed), bool)
        self.converged = False

    def misfits(self, effects: Array) -> tuple[Array, Array]:
        """The observations' residuals, and the priors' in SDs."""
        values, count = self.model.design @ effects, len(self.observed)
        return self.observed - values[:count], -values[count:] / self.prior_sd

    @property
    def nll(self) -> float:
        """Of the observations, given the effects."""
        return self._nll(self.misfits(self.effects)[0])

    def _nll(self, residuals: Array) -> float:
        return float(self.errors.nll(residuals, np.sqrt(self.variance), self.censored).sum())

    def objective(self, residuals: Array, priors: Array) -> float:
        return self._nll(residuals) + priors @ priors / 2

    def derivatives(self, residuals: Array) -> list[Array]:
        """The nll's slope and curve in each residual over its SD, and a curve that is safe to step by."""
        return [part[0] for part in self.errors.slopes(residuals[None], np.sqrt(self.variance), self.censored)]

    @cached_property
    def equations(self) -> NormalEquations:
        """For the covariance. They are large, and validation's fits never ask for them."""
        curve = self.derivatives(self.misfits(self.effects)[0])[1].clip(1e-9)
        return self._equations(np.where(self.censored, curve, self.errors.information))

    def _equations(self, curve: Array) -> NormalEquations:
        return NormalEquations(self.model.design, np.r_[curve / self.variance, self.prior_sd**-2.0], self.order)

    def settle(self, tolerance: float) -> NormalEquations:
        """Moves the effects to their best for these variances."""
        one_step = type(self.errors) is Lognormal and not self.censored.any()
        for _ in range(MOST_ITERATIONS):
            residuals, priors = self.misfits(self.effects)
            slope, _, safe = self.derivatives(residuals)
            equations = self._equations(safe.clip(1e-9))
            pull = self.model.design.T @ np.r_[slope / np.sqrt(self.variance), priors / self.prior_sd]
            step = equations.solve(pull)
            self.effects = self.effects + self.shortened(step, self.objective(residuals, priors))
            self.converged = bool(one_step or pull @ step < tolerance)
            if self.converged:
                break
        return equations

    def shortened(self, step: Array, before: float) -> Array:
        while self.objective(*self.misfits(self.effects + step)) > before + SETTLED:
            step = step / 2
        return step

    def next_variance(self, leverages: Array) -> Array:
        """v = (RSS + 5 v_f) / (df + 5) for each fleet and age, where v_f is RSS / df over the fleet."""
        residuals, scale = self.misfits(self.effects)[0], np.sqrt(self.variance)
        # In variances, each row's square has a mean of 1. A censored zero has the square that it is expected to have.
        squares = self.errors.scale_sums(residuals[None], scale, self.censored)[0, 0] + self.censored
        if isinstance(self.errors, Gamma):
            squares = squares / -self.errors.shift(scale)
        squares, df = squares * self.variance, 1 - leverages[: len(residuals)]
        fleet, age = (self.model.rows[name].to_numpy() for name in ("fleet", "age"))
        own = fleet * (age.max() + 1) + age
        of_fleet = np.bincount(fleet, squares)[fleet] / np.bincount(fleet, df)[fleet].clip(1e-9)
        variance = (np.bincount(own, squares)[own] + LEANING_DF * of_fleet) / (np.bincount(own, df)[own] + LEANING_DF)
        return variance.clip(LEAST_VARIANCE)

    def next_prior_sd(self, leverages: Array) -> Array:
        squares, df = (self.misfits(self.effects)[1] * self.prior_sd) ** 2, 1 - leverages[len(self.observed) :]
        sd = self.model.prior_sd.copy()
        for rows in self.model.estimated:
            sd[rows] = np.sqrt((squares[rows].sum() + LEANING_DF * sd[rows] ** 2) / (df[rows].sum() + LEANING_DF))
        return sd


def solve(model: MixedModel, errors: Errors, passes: int = PASSES) -> Solution:
    found, censored = Solution(model), model.rows["censored"].to_numpy()
    if errors != "lognormal" or censored.any():
        found.settle(ROUGHLY)  # Least squares is a safe start for the others.
        found.errors, found.censored = DISTRIBUTIONS[errors], censored
    for _ in range(passes):
        leverages = found.settle(ROUGHLY).leverages
        found.variance, found.prior_sd = found.next_variance(leverages), found.next_prior_sd(leverages)
    found.settle(SETTLED)
    return found
