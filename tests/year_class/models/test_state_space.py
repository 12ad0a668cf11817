"""The state-space model of the surveys alone: against its formula written plainly, R's answers, and known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishidx_core import InputError
from fishidx_core.data import read_file
from fishidx_core.declared import check_declared
from fishidx_core.year_class.models import state_space
from fishidx_core.year_class.models.assumptions import Assumptions, Steps
from testbed import reference
from tests.year_class.models.plain_state_space import FULL_AGES, LAST, SDS, Plain, small_stock, survey_terms

ROWS = small_stock()
GIVEN = Assumptions(Steps(mortality=0.05, year_class=1.0), full_ages=FULL_AGES, noise=0.07)


def close(expected, within=1e-7):
    return pytest.approx(np.asarray(expected), abs=within, nan_ok=True)


@pytest.mark.parametrize("sds", [SDS, {"step": 0.11, "R": 0.5, "luck": 0.03, "L": 0.4, "D0": 0.25, "D": 0.07}])
def test_the_estimates_are_those_of_the_formula_written_plainly(sds):
    steps = Steps(sds["step"], 0.2, sds["R"], sds["luck"], sds["L"], sds["D0"], sds["D"])
    fit, plain = state_space.fit(ROWS, replace(GIVEN, steps=steps)), Plain(ROWS, sds)
    effects, covariance, leverages = plain.solve(0.07)
    assert fit.mortality.values == close(plain.z @ effects)
    assert fit.mortality.covariance == close(plain.z @ covariance @ plain.z.T)
    lately, before = plain.z[2:].mean(axis=0), plain.z[:2].mean(axis=0)
    assert fit.mortality.mean((2003, 2007)) == close([lately @ effects, np.sqrt(lately @ covariance @ lately)])
    rise, weights = lately - before, np.r_[[-0.5] * 2, [0.2] * 5]
    assert fit.mortality.combined(weights, range(2001, 2008)) == close(
        [rise @ effects, np.sqrt(rise @ covariance @ rise)]
    )

    assert fit.year_class_effects.values == close(plain.sizes @ effects)
    sizes = plain.sizes - plain.sizes.mean(axis=0)
    walks = np.tri(len(sizes), k=-1) - np.tri(len(sizes), k=-1).mean(axis=0)
    assert fit.log_sizes.values == close(sizes @ effects)
    assert fit.log_sizes.covariance == close(sizes @ covariance @ sizes.T + 0.1**2 * walks @ walks.T)

    assert fit.parameters == pytest.approx(leverages.sum() + 2)
    assert fit.solution.nll == pytest.approx(
        -stats.norm.logpdf(np.log(ROWS["cpue"]), plain.design @ effects, 0.07**0.5).sum()
    )
    cells = [(fleet, year, age) for fleet in "AB" for year in (2005, LAST, LAST + 1, LAST + 2) for age in (3, 4, 5)]
    # A term that no row has stays at 0, as a step into the future does.
    assert fit.predict(*zip(*cells, strict=True)) == close([plain.vector(survey_terms(*at)) @ effects for at in cells])


def test_four_passes_settle_the_noise_the_spread_of_year_classes_and_the_steps_of_z():
    plain, variance, fleet = Plain(ROWS), np.full(len(ROWS), 0.2), ROWS["fleet"]
    plain.sds = first = SDS | {"step": 0.08}
    for _ in range(4):
        effects, covariance, leverages = plain.solve(variance)
        parts = pd.DataFrame({"rss": (np.log(ROWS["cpue"]) - plain.design @ effects) ** 2, "df": 1 - leverages})
        own, whole = (parts.groupby(keys).transform("sum") for keys in ([fleet, ROWS["age"]], fleet))
        variance = ((own["rss"] + 5 * whole["rss"] / whole["df"]) / (own["df"] + 5)).clip(0.01).to_numpy()
        for term in ("R", "step"):
            own = np.array([name[0] == term for name in plain.names])
            df = (1 - np.diag(covariance)[own] / plain.sds[term] ** 2).sum()
            plain.sds = plain.sds | {term: np.sqrt(((effects[own] ** 2).sum() + 5 * first[term] ** 2) / (df + 5))}
    fit = state_space.fit(ROWS, Assumptions(full_ages=FULL_AGES))
    assert fit.solution.variance == close(variance)
    assert fit.year_class_effects.values == close(plain.sizes @ plain.solve(variance)[0])
    assert fit.noise["df"].sum() == pytest.approx((1 - plain.solve(variance)[2]).sum())


@pytest.mark.parametrize(("errors", "zeros"), [("t", False), ("gamma", False), ("lognormal", True), ("t", True)])
def test_other_errors_and_censored_zeros_maximise_their_own_likelihood(errors, zeros):
    rows = ROWS.assign(cpue=ROWS["cpue"] * np.where(np.arange(len(ROWS)) == 12, 9, 1))
    censored = (rows["cpue"] < 2.5).to_numpy() & zeros
    assert censored.sum() > 3 or not zeros
    limit = rows["cpue"].mask(censored).groupby(rows["fleet"]).transform("min") / 2
    plain, logs, scale = Plain(rows), np.log(rows["cpue"].mask(censored, limit).to_numpy()), 0.07**0.5
    law = {
        "t": stats.t(4, 0, scale),
        "lognormal": stats.norm(0, scale),
        "gamma": stats.loggamma(1 / 0.07, np.log(0.07)),
    }[errors]

    def nlls(residuals):
        return -np.where(censored, law.logcdf(residuals), law.logpdf(residuals))

    start, covariance, _ = plain.solve(0.07)
    root = np.linalg.cholesky(covariance)

    def objective(move):
        effects = start + root @ move
        residuals = logs - plain.design @ effects
        slope = plain.precision * effects - plain.design.T @ (nlls(residuals + 1e-6) - nlls(residuals - 1e-6)) / 2e-6
        return nlls(residuals).sum() + plain.precision @ effects**2 / 2, root.T @ slope

    effects = start + root @ optimize.minimize(objective, 0 * start, jac=True, method="L-BFGS-B", tol=1e-12).x
    fit = state_space.fit(rows.assign(cpue=rows["cpue"].mask(censored, 0)), replace(GIVEN, errors=errors))
    residuals = logs - plain.design @ effects
    assert fit.mortality.values == close(plain.z @ effects, 1e-4)
    assert fit.solution.nll == pytest.approx(nlls(residuals).sum(), abs=0.01)
    assert fit.predict(rows["fleet"], rows["year"], rows["age"]) == close(plain.design @ effects + law.mean(), 1e-3)
    curve = (nlls(residuals + 1e-3) - 2 * nlls(residuals) + nlls(residuals - 1e-3)) / 1e-6
    information = np.where(censored, curve.clip(1e-9), (5 / 7 if errors == "t" else 1) / 0.07)
    assert fit.mortality.covariance == close(plain.z @ plain.solve(1 / information)[1] @ plain.z.T, 2e-5)


@pytest.mark.parametrize("errors", ["lognormal", "t", "gamma"])
def test_the_noise_is_recovered_under_each_kind_of_error(errors):
    """Lognormal values are censored, a fifth of them."""
    random, (year, age) = np.random.default_rng(2), np.indices((150, 8)).reshape(2, -1)
    noise = {
        "lognormal": random.normal(0, 1, 1200),
        "t": random.standard_t(4, 1200),
        "gamma": np.log(random.gamma(1, 1, 1200)),
    }
    cpue = np.exp(random.normal(0, 0.5, 157)[year - age + 7] - 0.5 * age + noise[errors])
    if errors == "lognormal":
        limit = np.quantile(cpue, 0.2)
        cpue = np.where(cpue < limit, 0, np.maximum(cpue, 2 * limit))
    rows = pd.DataFrame({"fleet": "A", "year": year, "age": age, "x": age, "cpue": cpue})
    still = Steps(0.001, cohort=0.001, survey_year=0.001, drift=0.001)
    fit = state_space.fit(rows, Assumptions(still, errors, {"A": 0}))
    assert fit.noise["variance"].mean() == pytest.approx(1, abs=0.1)
    assert fit.mortality.values.mean() == pytest.approx(0.5, abs=0.04)


def test_a_split_fleets_change_in_catchability_is_found():
    later = (ROWS["fleet"] == "A") & (ROWS["year"] > 2004)
    split, given = ROWS.assign(fleet=ROWS["fleet"].mask(later, "A2")), replace(GIVEN, full_ages=FULL_AGES | {"A2": 3})
    (same, se), (tripled, _) = (
        state_space.fit(split.assign(cpue=split["cpue"] * times**later), given).catchability_change("A", "A2")
        for times in (1, 3)
    )
    assert abs(same) < 2 * se < 0.8
    assert tripled - same == pytest.approx(np.log(3))


def test_an_assumed_loss_of_old_fish_and_an_assumed_creep_undo_real_ones():
    past_full = (ROWS["age"] - ROWS["fleet"].map(FULL_AGES)).clip(lower=0)
    creep = 1.05 ** ((ROWS["year"] - 2001) * (ROWS["fleet"] == "B"))
    warped = ROWS.assign(cpue=ROWS["cpue"] * np.exp(-0.15 * past_full) * creep)
    told = state_space.fit(warped, replace(GIVEN, old_fish_escape=0.15, creep={"B": 0.05}))
    plainly = state_space.fit(ROWS, GIVEN)
    assert told.mortality.values == close(plainly.mortality.values)
    assert told.predict("B", LAST + 1, 5) == close(plainly.predict("B", LAST + 1, 5) - 0.15 + 8 * np.log(1.05))


def test_an_index_of_young_fish_with_a_few_older_strays_does_not_set_z():
    young = ROWS.query("fleet == 'A' and (age < 3 or year % 3 == 0)")
    young = young.assign(fleet="Young", cpue=young["cpue"] * np.exp(-4.0 * young["age"]))
    alone, beside = (state_space.fit(rows) for rows in (ROWS, pd.concat([ROWS, young])))
    assert beside.cohorts.full_ages == alone.cohorts.full_ages
    assert beside.mortality.mean(beside.years)[0] == pytest.approx(alone.mortality.mean(alone.years)[0], abs=0.05)


def test_what_was_never_seen_is_not_predicted():
    fit = state_space.fit(ROWS, GIVEN)
    unseen = [("A", LAST + 1, 1), ("B", LAST, 1), ("A", LAST, 6), ("C", LAST, 3), ("A", 2000, 3)]
    assert np.isnan(fit.predict(*zip(*unseen, strict=True))).all()


def test_one_fleet_with_three_years_around_a_missing_one_gets_an_answer():
    fit = state_space.fit(ROWS[(ROWS["fleet"] == "A") & ROWS["year"].isin([2001, 2002, 2004])], GIVEN)
    z, se = fit.mortality.mean(fit.years)
    assert fit.years == (2001, 2003)
    assert abs(z - 0.5) < 2 * se < 0.6


def test_too_few_years_and_a_step_of_nothing_are_refused_with_the_reason():
    with pytest.raises(InputError, match="needs 3 years of surveys, not 2 years"):
        state_space.fit(ROWS[ROWS["year"] < 2003], GIVEN)
    with pytest.raises(InputError, match="yearly drift” must be from"):
        check_declared(Steps(drift=0))
    with pytest.raises(InputError, match="yearly luck” must be from"):
        check_declared(Steps(cohort=None))


@reference.needed
def test_north_sea_cod_gives_the_reference_answers():
    rows = read_file("cpue", reference.DATA / "stocks/NScod/survey.dat").frame.query("age < 6")
    given = replace(GIVEN, full_ages={"IBTS_Q1_gam": 4, "IBTS_Q3_gam": 3}, noise=0.2)
    fit = state_space.fit(rows.assign(x=rows["age"] + rows["timing"]), given)
    for estimates, name in ((fit.mortality, "surveys"), (fit.year_class_effects, "year_classes")):
        assert estimates.table().reset_index().to_numpy() == close(reference.expected(f"state_space_{name}"), 1e-4)
