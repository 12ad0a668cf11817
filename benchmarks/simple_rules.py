"""The baselines that the calibration and the scorecard set beside each default answer."""

import numpy as np


def slope_from_peak(amounts):
    """Z by regression of log amount on age, from the commonest age. `amounts` is by age, without any plus group."""
    limb = amounts.loc[amounts.idxmax() :].loc[lambda values: values > 0]
    return -np.polyfit(limb.index, np.log(limb), 1)[0] if len(limb) > 2 else np.nan


def cohorts(surveys):
    return surveys[~surveys["plus_group"]].assign(born=lambda rows: rows["year"] - rows["age"])


def log_ratios(rows):
    """One fleet's log(cpue / the cohort's cpue a year later), by first year and first age."""
    logs = np.log(cohorts(rows).query("cpue > 0").pivot(index="year", columns="age", values="cpue"))
    logs = logs.reindex(range(logs.index[0], logs.index[-1] + 1))
    return logs - logs.shift(-1).shift(-1, axis=1)


def mean_log_ratio(rows, years):
    """Z from one fleet's log ratios past its commonest age."""
    commonest = cohorts(rows).groupby("age")["cpue"].mean().idxmax()
    return log_ratios(rows).loc[years[0] : years[1], commonest + 1 :].stack().mean()


def mean_index(frame, by="year", groups=("index",), value="value"):
    """The geometric mean of indices, each over its own geometric mean."""
    frame = frame[frame[value] > 0]
    logs = np.log(frame[value])
    return np.exp((logs - logs.groupby([frame[name] for name in groups]).transform("mean")).groupby(frame[by]).mean())


def mean_by_year_class(surveys):
    return mean_index(cohorts(surveys), "born", ["fleet", "age"], "cpue")


def change(series, recent, before):
    """The geometric mean of some years over that of others; NaN if any is missing."""
    logs = np.log(series)
    return np.exp(logs.reindex(recent).mean(skipna=False) - logs.reindex(before).mean(skipna=False))


def three_year_mean(rows, year):
    """Of the weights before that year, by age."""
    return rows[rows["year"].between(year - 3, year - 1)].groupby("age")["weight"].mean()
