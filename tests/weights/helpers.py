"""Weights whose causes are known, and small changes to tables."""

import numpy as np

from fishidx_core import weights
from fishidx_core.data import from_frame
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.workspace import Workspace
from testbed import simulated
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"
USUAL = np.array([900.0, 1400, 2000, 2700, 3400, 4100, 4800])
"""At ages 3 to 9."""


def grown(seed, kept=0.0, own_sd=0.05, year_sd=0.0, repeat=0.0, years=25):
    """True weights by year and age, with the year to forecast.

    Fish keep a share of last year's lead in log weight, and gain a shock of their own and the year's. The year's has
    the autocorrelation `repeat`.
    """
    random = np.random.default_rng(seed)
    logs, good_year = random.normal(0, own_sd, (years + 1, len(USUAL))), random.normal(0, year_sd)
    for year in range(1, years + 1):
        good_year = repeat * good_year + np.sqrt(1 - repeat**2) * random.normal(0, year_sd)
        logs[year] += good_year + kept * np.r_[0, logs[year - 1, :-1]]
    return USUAL * np.exp(logs)


def analysed(true, survey=None, **settings):
    """All but the last year of the true weights are the catch's."""
    survey = None if survey is None else simulated.weight_table(survey)
    return weights.analyse(simulated.weight_table(true[:-1]), survey, weights.Settings(**settings))


def study_of(true, survey=None):
    work = Workspace().using("catch_weights", simulated.weight_table(true[:-1]))
    return WEIGHTS.study(work if survey is None else work.using("survey_weights", simulated.weight_table(survey)))


def noisy(years=12):
    return np.array([1.0, 2, 3, 4]) * np.random.default_rng(0).lognormal(0, 0.05, (years, 4))


def changed(table, where, factor):
    frame = table.frame
    return from_frame("weights", frame.assign(weight=frame["weight"] * np.where(frame.eval(where), factor, 1)))


def until(table, year):
    return from_frame("weights", table.frame[table.frame["year"] <= year])


def limits(answer):
    return answer.estimate, answer.lower, answer.upper
