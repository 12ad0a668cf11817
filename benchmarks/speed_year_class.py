"""The validated shortlist under each kind of errors. Run `python -m benchmarks.speed_year_class`.

The baseline is one plain statsmodels fit (least squares, or a gamma GLM) for each fixed curve and validation year.
It has no fleet weights, censoring or state-space model, so it does less than fishidx does.
"""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm

from benchmarks.common import DATA, need_reference_data, show, timed
from fishidx_core import year_class
from fishidx_core.data import read_file
from fishidx_core.year_class.models import state_space
from fishidx_core.year_class.models.curve_fit import CurveFit
from fishidx_core.year_class.prepare import observe

FILES = {"plaice": "plaice_cpue.csv", "pollock": "stocks/Pollock/survey.dat", "haddock": "stocks/GBhaddock/survey.dat"}
KINDS = [("lognormal", "omit"), ("t", "omit"), ("gamma", "omit"), ("lognormal", "censor"), ("t", "censor")]


def shortlist(table, settings):
    analysis = year_class.analyse(table, settings)
    return analysis, analysis.compared


def plainly(analysis):
    warnings.filterwarnings("ignore", "The design matrix is rank-deficient")  # Before a fleet begins.
    rows = analysis.data.rows
    for fit in (fit for fit in analysis.fits.values() if isinstance(fit, CurveFit)):
        terms = fit.basis.at(fit.data.fleet_index, rows["age"], rows["x"], rows["year"])
        columns = np.einsum("nt,ntq->nq", terms, fit.solver.to_terms[fit.data.fleet_index])
        owner = rows["fleet"] if fit.candidate.year_classes == "fleet" else ""
        columns = np.hstack([columns, pd.get_dummies(owner + rows["year_class"].astype(str), dtype=float)])
        for year in [*analysis.problem.predicted_years, np.inf]:
            used = rows["year"] < year
            known = columns[used][:, columns[used].any(axis=0)]
            start = sm.OLS(rows["log_cpue"][used], known).fit().params
            if analysis.settings.errors == "gamma":
                sm.GLM(rows["cpue"][used], known, sm.families.Gamma(sm.families.links.Log())).fit(start)


def state_space_times():
    """On NSplaice. Each is from the table, so the validation includes its fit."""
    folder = DATA / "stocks" / "NSplaice"
    surveys = read_file("cpue", folder / "survey.dat")
    data = observe(surveys).rows

    def validated():
        return year_class.predictions(year_class.analyse(surveys).lead)

    jobs = [
        ("a fit", lambda: state_space.fit(data).mortality, 0.2),
        ("the page's answer", lambda: year_class.analyse(surveys).headline, np.nan),
        ("ten-year validation", validated, 2),
    ]
    show({"state-space": work, "seconds": timed(job, 3)[0], "target": target} for work, job, target in jobs)


def main():
    need_reference_data()
    rows = []
    for name, file in FILES.items():
        table = read_file("cpue", DATA / file)
        for errors, zeros in KINDS if (table.frame["cpue"] == 0).any() else KINDS[:3]:
            seconds, (analysis, _) = timed(
                partial(shortlist, table, year_class.Settings(errors=errors, zeros=zeros)), 3
            )
            plain, _ = timed(partial(plainly, analysis), 1)
            row = dict(data=name, values=analysis.data.count, errors=errors, zeros=zeros, seconds=seconds)
            rows.append(row | {"statsmodels": plain, "ratio": seconds / plain})
    show(rows)
    state_space_times()


if __name__ == "__main__":
    main()
