"""How long the weight rules take to fit and validate. Run `python -m benchmarks.speed_weights`.

The plain baseline refits Model 8 alone with statsmodels, once for each year that is validated.
"""

import numpy as np
import statsmodels.formula.api as smf

from benchmarks.common import need_reference_data, show, timed
from fishidx_core import weights
from fishidx_core.data import read_file
from testbed import reference


def refit_plainly(analysis):
    series = analysis.series
    rows = series.long(catch=series.catch, last=series.cohort_last_year, survey=series.survey).dropna(axis=1, how="all")
    rows = rows[rows["age"].between(*analysis.problem.ages)].dropna()
    rows = rows.assign(**np.log(rows.drop(columns=["year", "age"])))
    formula = "catch ~ last" + " + survey" * ("survey" in rows)
    for year in analysis.validation_years:
        smf.ols(formula, rows[rows["year"] < year]).fit().predict(rows[rows["year"] == year])


def speed(name, catch, survey=None):
    analysis = weights.analyse(catch, survey)
    ours, _ = timed(lambda: weights.analyse(catch, survey).compared)
    plain, _ = timed(lambda: refit_plainly(analysis))
    return {"data": name, "rules": len(analysis.fits), "seconds": ours, "one plain rule": plain, "ratio": ours / plain}


def main():
    need_reference_data()
    longest = read_file("weights", reference.DATA / "stocks" / "GBhaddock" / "cw.dat")
    show([speed("Icelandic haddock", *reference.haddock()), speed("Georges Bank haddock", longest)])


if __name__ == "__main__":
    main()
