"""Fitting one curve, or saying why it can't be fitted."""

from dataclasses import replace

import numpy as np

from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.year_class.models.base import Model, Problem
from fishidx_core.year_class.models.curves.basis import LEVEL, TERMS, Basis, Switches
from fishidx_core.year_class.models.curves.fit import CurveFit
from fishidx_core.year_class.models.curves.likelihood import design_of, maximise
from fishidx_core.year_class.models.curves.regression import System, solve
from fishidx_core.year_class.models.curves.windows import windows_of

ROUGHLY = 1e-2
"""How far the weights must settle in a least-squares fit that is only a starting point."""


def fit_curve(candidate: Model, family: type[Basis], problem: Problem) -> CurveFit:
    assert isinstance(candidate, Switches)
    data, weighted, errors = problem.data, problem.weighted, problem.assumptions.errors
    if family not in problem.shared:
        windows = windows_of(family, problem.targets, problem.taylor_order)
        least_squares = errors == "lognormal" and data.zeros.empty
        problem.shared[family] = windows, None if least_squares else design_of(data, windows)
    windows, design = problem.shared[family]
    system = System(windows, candidate)
    start = solve(system, weighted) if design is None else solve(system, weighted, ROUGHLY)
    fit = CurveFit(candidate, data, windows, problem.targets, start, weighted, errors, problem.sized_young)
    require(fit.basis.measuring.any(), "No fleet has two fully caught ages to measure Z between.")
    if not start.identified[-1]:
        raise InputError(_why_confounded(fit))
    require(len(data.rows) > fit.rank, f"Its {fit.rank} coefficients need more than these {len(data.rows)} values.")
    exhausted = [fleet for fleet, df in zip(data.fleets, start.df[-1], strict=True) if df < 0.5]
    require(
        not (weighted and exhausted),
        f"Its curves would pass through every value of {listed(exhausted)}, leaving nothing to measure scatter by.",
    )
    return fit if design is None else replace(fit, solution=maximise(design, system, start, errors, weighted))


def _why_confounded(fit: CurveFit) -> str:
    columns = np.flatnonzero(fit.solution.confounded).tolist()
    tangled = [fit.solution.coefficients[column] for column in columns]
    ages = fit.data.rows.groupby("fleet")["age"].nunique()[fit.data.fleets].to_numpy()
    owners = sorted(
        {owner for term, owner in tangled if owner is not None and LEVEL < term < TERMS and ages[owner] < 3}
    )
    if owners:
        fleets = listed(fit.data.fleets[owner] for owner in owners)
        how_many = "one age" if ages[owners].max() == 1 else "one or two ages"
        return f"With only {how_many}, {fleets} can't have a slope or selectivity of its own."
    if all(term == 0 for term, _ in tangled):
        fleets = listed(fit.data.fleets[owner] for _, owner in tangled if owner is not None)
        return f"No year class links {fleets} to the other fleets, so they can't share year classes."
    names = listed((fit.coefficient_name(column) for column in columns), 4)
    return f"The data have too few ages or years to tell {names} apart from the year-class sizes."
