"""Simulated data with known truth, written apart from the models that must recover it."""

import numpy as np
import pandas as pd

from fishidx_core.data import from_frame


def ages(random, z, fish=2000, oldest=200, selectivity=None, recruitment_sd=0.0, spread=None, year=2020):
    """Ages from 1. `spread` is a Dirichlet effective sample size, on top of the sampling of fish."""
    age = np.arange(1, oldest + 1)
    amounts = np.exp(-z * age) * random.lognormal(0, recruitment_sd, oldest)
    amounts = amounts * selectivity(age) if selectivity else amounts
    shares = amounts / amounts.sum()
    counts = random.multinomial(fish, random.dirichlet(spread * shares + 1e-9) if spread else shares)
    return from_frame("ages", pd.DataFrame({"year": year, "age": age, "count": counts}), "simulated")


def surveys(random, z=0.6, errors=(0.1, 0.25, 0.5), years=20, ages=8, year_sd=0.0, doubled_from=None):
    """Fleets F0, F1… with mid-year timing, and the true log size of each year class."""
    born = np.arange(2000 - ages, 2000 + years)
    sizes = pd.Series(random.normal(0, 0.6, len(born)), born)
    grid = pd.MultiIndex.from_product([range(len(errors)), range(2000, 2000 + years), range(1, ages + 1)])
    fleet, year, age = (grid.get_level_values(level).to_numpy() for level in range(3))
    logs = 5 + fleet % 4 + sizes[year - age].to_numpy() - z * (age + 0.5) + random.normal(0, np.array(errors)[fleet])
    logs += random.normal(0, year_sd, (len(errors), years))[fleet, year - 2000]
    if doubled_from:
        logs += np.log(2) * ((fleet == 0) & (year >= doubled_from))
    frame = pd.DataFrame({"fleet": [f"F{number}" for number in fleet], "year": year, "age": age, "cpue": np.exp(logs)})
    return from_frame("cpue", frame, "simulated"), sizes[sorted(set(year - age))]


def index_frame(values, first_year=2000, cv=None):
    """From an array shaped (index, year) with NaN for gaps; the indices are I0, I1…"""
    index, step = np.nonzero(np.isfinite(values))
    frame = pd.DataFrame({"index": [f"I{number}" for number in index], "year": first_year + step})
    frame["value"] = np.asarray(values)[index, step]
    return from_frame("indices", frame if cv is None else frame.assign(cv=cv), "simulated")


def indices(random, errors=(0.12, 0.15, 0.2, 0.25, 0.7), years=25, cv=0.1, creep=0.0):
    """Indices of a random walk, and its true log level. The first index's catchability grows by `creep` a year."""
    truth = np.cumsum(random.normal(0, 0.15, years))
    logs = (
        truth + random.normal(0, np.array(errors)[:, None], (len(errors), years)) + np.arange(len(errors))[:, None] % 5
    )
    logs[0] += creep * np.arange(years)
    return index_frame(np.exp(logs), cv=cv), truth


def weights(random, years=25, error=0.05, year_sd=0.0, normal=False):
    """Catch and survey weights at ages 3–9 that follow Model 8 (or Model 5), and the next year's catch weights."""
    usual = np.array([900.0, 1400, 2000, 2700, 3400, 4100, 4800])
    survey = 0.9 * usual * random.lognormal(0, 0.1, (years + 1, 7))
    catch = usual * random.lognormal(0, 0.08, (years + 1, 7))
    drift = np.cumsum(random.normal(0, year_sd, years + 1)) if normal else random.normal(0, year_sd, years + 1)
    for year in range(1, years + 1):
        before, seen, noise = catch[year - 1, :-1], survey[year, 1:], random.normal(0, error, 6) + drift[year]
        if normal:
            catch[year, 1:] = 400 + 0.6 * before + 0.45 * seen + 2000 * noise
        else:
            catch[year, 1:] = np.exp(1.0 + 0.5 * np.log(before) + 0.395 * np.log(seen) + noise)
    return weight_table(catch[:-1]), weight_table(survey), catch[-1]


def weight_table(values, first_year=2000, first_age=3):
    year, age = np.indices(values.shape)
    frame = pd.DataFrame({"year": first_year + year.ravel(), "age": first_age + age.ravel(), "weight": values.ravel()})
    return from_frame("weights", frame, "simulated")
