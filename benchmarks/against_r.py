"""Times fishidx beside R and JAGS on the same work, once their answers are seen to agree.

Run `python -m benchmarks.against_r`. It needs Rscript with the rjags and Matrix packages. Both sides use one core.
"""

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import need_reference_data, show, timed
from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.data import read_file
from fishidx_core.indices.models.growth_rate import yearly_changes
from fishidx_core.indices.models.level import scaled_logs
from fishidx_core.statistics import convergence
from fishidx_core.year_class.models import state_space
from fishidx_core.year_class.prepare import full_ages, observe
from testbed import reference

JAGS_CHAINS = 4


def run_r(script, **inputs):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(Path(__file__).with_name("baselines"), Path(name) / "work"))
        for stem, frame in inputs.items():
            frame.to_csv(folder / f"{stem}.csv", index=False)
        subprocess.run(["Rscript", script], cwd=folder, check=True)
        return float((folder / "seconds.txt").read_text()), pd.read_csv(folder / "result.csv")


def agree(ours, theirs, within, what):
    gap = np.abs(np.asarray(ours, float) - np.asarray(theirs, float))
    if not (gap <= np.asarray(within)).all():
        sys.exit(f"The answers differ, so timing them would mean nothing: {what} is off by up to {gap.max():g}.")


def row(work, ours, theirs, unit, target):
    ratio = theirs / ours if unit == "seconds" else ours / theirs
    verdict = "met" if ratio >= target else "SHORT"
    return {
        "work": work,
        "unit": unit,
        "fishidx": ours,
        "baseline": theirs,
        "ratio": ratio,
        "target": target,
        "": verdict,
    }


def posterior_row(work, sample, names, baseline, target):
    """`sample` gives our draws for a seed, and `names` are their JAGS names. Our rate is the median of five seeds."""
    their_seconds, their_draws = baseline
    theirs = convergence.diagnose(their_draws[names].to_numpy().reshape(JAGS_CHAINS, -1, len(names)), names)
    runs = []
    for seed in range(1, 6):
        seconds, draws = timed(partial(sample, seed), 1)
        ours = convergence.diagnose(draws, names)
        noise = 4.5 * np.sqrt(1 / ours["effective_draws"] + 1 / theirs["effective_draws"])
        agree(ours["mean"], theirs["mean"], noise * theirs["sd"], f"a posterior mean of the {work}")
        runs.append((ours["effective_draws"].min(), seconds))
    effective, seconds = np.transpose(runs)
    print(f"{work}: {np.median(effective):.0f} effective draws in {np.median(seconds):.2f} s", flush=True)
    rates = np.median(effective / seconds), theirs["effective_draws"].min() / their_seconds
    return row(work, *rates, "effective draws/s", target)


def catch_curve_rows():
    table = reference.quillback()
    analysis = catch_curve.analyse(table, reference.QUILLBACK_2004)
    seconds, _ = timed(lambda: catch_curve.analyse(table, reference.QUILLBACK_2004).cases)
    data = analysis.data
    inputs = {
        "groups": pd.DataFrame({"first_age": data.first_ages, "observed": data.observed}),
        "design": pd.DataFrame({"anomaly": data.anomalies}).assign(
            youngest_age=data.youngest_age, full_selection_age=data.full_selection_age, fish=data.fish
        ),
    }
    their_seconds, theirs = run_r("catch_curve_fits.R", **inputs)
    agree(analysis.comparison["nll"], theirs["nll"], 0.002, "a catch curve's nll")
    agree(analysis.comparison["Z"], theirs["Z"], 0.001, "a catch curve's Z")
    yield row("twelve catch-curve fits", seconds, their_seconds, "seconds", 20)
    seconds, _ = timed(lambda: catch_curve.analyse(table, reference.QUILLBACK_2004).comparison)
    print(f"twelve catch-curve fits with profile intervals: {seconds:.2f} s")

    def sample(seed):
        return catch_curve.posterior(analysis.fits["Case 4, Dirichlet"], seed=seed).draws

    names = ["Z", "beta", "alpha", "tau", "rho[1]", "rho[2]", "n"]
    baseline = run_r("catch_curve_posterior.R", **inputs)
    yield posterior_row("Case 4 Dirichlet posterior", sample, names, baseline, 50)


def index_rows():
    table, cvs = reference.swordfish()

    def numbered(name, count):
        return [f"{name}[{number + 1}]" for number in range(count)]

    def sample(method, seed):
        return indices.analyse(table, cvs, indices.Settings(method, seed=seed).as_published()).trend.chains.draws

    series = indices.analyse(table, cvs).series
    changes, variances = yearly_changes(series)
    at = index, step = np.nonzero(np.isfinite(changes))
    frame = pd.DataFrame({"index": index + 1, "step": step + 1, "change": changes[at], "variance": variances[at]})
    names = numbered("sigma", len(changes)) + numbered("lambda", changes.shape[1])
    baseline = run_r("growth_rate.R", changes=frame)
    yield posterior_row("growth-rate posterior", partial(sample, "growth-rate"), names, baseline, 10)

    at = index, year = np.nonzero(series.present)
    frame = pd.DataFrame({"index": index + 1, "year": year + 1, "y": scaled_logs(series)[at]})
    baseline = run_r("level.R", values=frame.assign(variance=series.sampling_variance[at]))
    names = (
        numbered("sigma", len(series.names)) + numbered("chi", len(series.names)) + numbered("nu", len(series.years))
    )
    yield posterior_row("level posterior", partial(sample, "level"), names, baseline, 10)


def year_class_rows():
    table = reference.plaice()

    def select():
        analysis = year_class.analyse(table, reference.PLAICE_TO_2003)
        return analysis, analysis.comparison

    seconds, (analysis, _) = timed(select)
    their_seconds, theirs = run_r("year_class.R", rows=analysis.data.rows)
    agree(analysis.by_fleet["AICc"], theirs["AICc"], 0.01, "a year-class AICc")
    agree(analysis.by_fleet["MSPE"], theirs["MSPE"], 0.001 * theirs["MSPE"], "a year-class MSPE")
    yield row("48 year-class candidates, validated", seconds, their_seconds, "seconds", 5)


def state_space_rows():
    """Without zeros, which the R program can't censor."""
    folder = reference.DATA / "stocks" / "NSplaice"
    surveys = observe(read_file("cpue", folder / "survey.dat")).rows
    rows = surveys[["fleet", "year", "age", "x", "cpue"]].assign(full_age=surveys["fleet"].map(full_ages(surveys, {})))
    seconds, ours = timed(lambda: state_space.fit(surveys).mortality.table())
    their_seconds, theirs = run_r("state_space.R", rows=rows)
    agree(ours, theirs[["Z", "se"]], 0.001, "a Z of the state-space fit, or its SE,")
    yield row("state-space fit", seconds, their_seconds, "seconds", 10)


def main():
    need_reference_data()
    if not shutil.which("Rscript"):
        sys.exit("Rscript is not installed. On Debian: apt-get install r-base-core r-cran-rjags r-cran-matrix")
    rows = [*catch_curve_rows(), *index_rows(), *year_class_rows(), *state_space_rows()]
    catch, survey = reference.haddock()
    seconds, _ = timed(lambda: weights.analyse(catch, survey).comparison)
    print(f"weight rules on haddock, validated: {seconds:.2f} s\n")
    show(rows)


if __name__ == "__main__":
    main()
