"""Small simulated surveys for the year-class tests, apart from the realistic fishery."""

import numpy as np
import pandas as pd

from fishidx_core import year_class
from fishidx_core.data import from_frame
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class import Candidate, Settings
from testbed.fishery import Fishery
from testbed.reference import ROOT

CASES = ROOT / "tests" / "cases"

STEADY, TREND, BEND = (Candidate(selectivity="plateau", degree=degree) for degree in range(3))


def surveys(seed, z=0.5, errors=(0.2, 0.35), years=14, ages=8, caught=(0.1, 0.6), extra_loss=0.0, spread=0.5):
    """Fleets F0, F1… catch only a share of the youngest ages. `z` may be a path, and the last fleet may lose more."""
    random = np.random.default_rng(seed)
    yearly = np.interp(np.arange(years), np.linspace(0, years - 2, np.size(z)), np.atleast_1d(z))
    logs = np.tile(-yearly[0] * np.arange(ages), (years, 1)) + random.normal(0, spread, (years, ages))
    for year in range(1, years):
        logs[year, 1:] = logs[year - 1, :-1] - yearly[year - 1]
    logs[:, : len(caught)] += np.log(caught)
    fleet, year, age = np.indices((len(errors), years, ages)).reshape(3, -1)
    noise = random.normal(0, np.array(errors)[fleet]) - extra_loss * age * (fleet == len(errors) - 1)
    names = [f"F{number}" for number in fleet]
    return pd.DataFrame(dict(fleet=names, year=2000 + year, age=1 + age, cpue=100 * np.exp(logs[year, age] + noise)))


def with_zeros(frame, share=0.2):
    """Catches are whole fish, so about this share of them are of none."""
    one_fish = 2 * frame.groupby("fleet")["cpue"].transform("quantile", share)
    return frame.assign(cpue=(frame["cpue"] / one_fish).round() * one_fish)


def fit_of(frame, candidate=STEADY, validate_years=0, **settings):
    settings = Settings((candidate,), validate_years=validate_years, lead="average", **settings)
    return year_class.analyse(from_frame("cpue", frame), settings).fits[candidate.key]


def led(frame, **settings):
    """An analysis with little but the plateau's mean over all years."""
    return year_class.analyse(
        from_frame("cpue", frame), Settings((STEADY,), validate_years=0, lead="plateau", **settings)
    )


def now(frame, catch=None, **settings):
    """The default headline."""
    catch = None if catch is None else from_frame("ages", catch)
    return year_class.analyse(from_frame("cpue", frame), Settings(**settings), catch=catch)


def fished(seed=1, **changes):
    """A small, well-sampled simulated fishery."""
    usual = dict(
        z=0.7, f_change=1, domed=False, plus_group=False, cv=0.15, year_sd=0.05, years=15, surveys=2, fish=1500
    )
    return Fishery(seed, **usual | changes)


def warned(analysis, words):
    return next((caution for caution in analysis.findings.warnings if words in caution.text), None)


def work_on(frame, **settings):
    return Workspace().using("surveys", from_frame("cpue", frame)).changed("year_class", Settings(**settings))


def plateau_columns(rows, full_ages, knots):
    """The plateau model written out in full. The first columns' coefficients are Z at the knots."""
    start = min(full_ages.values())
    lived = [
        [-np.interp(np.arange(year - age + start, year), knots, one).sum() for one in np.eye(len(knots))]
        for year, age in zip(rows["year"], rows["age"], strict=True)
    ]
    gear = rows["fleet"] + np.minimum(rows["age"], rows["fleet"].map(full_ages)).astype(str)
    return np.hstack([lived, pd.get_dummies(rows["year"] - rows["age"]), pd.get_dummies(gear, drop_first=True)]).astype(
        float
    )
