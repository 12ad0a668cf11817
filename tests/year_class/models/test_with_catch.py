"""The state-space model with the catch: against its formula written plainly, R's answers, and awkward catches."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from fishidx_core import InputError
from fishidx_core.data import read_file
from fishidx_core.year_class.models import mixed_model, with_catch
from fishidx_core.year_class.models.assumptions import Assumptions, Steps
from testbed import reference
from tests.year_class.models import plain_state_space as plain
from tests.year_class.models.plain_state_space import FIRST, FULL_AGES, LAST, SDS, M

ROWS, CATCH = plain.small_stock()
GIVEN = Assumptions(Steps(year_class=1.0), full_ages=FULL_AGES, noise=(0.07, 0.02))


def test_the_estimates_are_those_of_the_formula_written_plainly():
    both = pd.concat([ROWS, CATCH.assign(fleet="catch", x=CATCH["age"], cpue=CATCH["count"])])
    cells = list(zip(both["fleet"], both["year"], both["age"], both["x"] - both["age"], strict=True))
    used = defaultdict(float)
    for cell in cells:
        plain.with_catch(used, *cell)
    names, sd = list(used), np.sqrt(np.where(both["fleet"] == "catch", 0.02, 0.07))
    log_f = [names.index(("log F", year)) for year in range(FIRST, LAST + 1)]
    weights = 1 / np.array([SDS.get(name[0], np.inf) for name in names])

    def misfits(columns):
        """Of many sets of effects at once."""
        fitted = np.array([plain.with_catch(dict(zip(names, columns, strict=True)), *cell) for cell in cells])
        noise = (fitted - np.log(both[["cpue"]].to_numpy())) / sd[:, None]
        walk, level = np.diff(columns[log_f], axis=0) / 0.2, columns[log_f].mean(axis=0) - np.log(M)
        return np.vstack([noise, columns * weights[:, None], walk, level])

    def slopes(effects):
        return misfits(effects[:, None] + 1e-20j * np.eye(len(names))).imag / 1e-20

    best = least_squares(lambda at: misfits(at[:, None])[:, 0], np.zeros(len(names)), slopes, method="lm", ftol=1e-13)
    effects, covariance = defaultdict(float, zip(names, best.x, strict=True)), np.linalg.inv(best.jac.T @ best.jac)
    f, of_log_f = np.exp(best.x[log_f]), covariance[np.ix_(log_f, log_f)]

    fit = with_catch.fit(ROWS, CATCH, M, GIVEN)
    assert fit.log_fishing.values == pytest.approx(np.log(f), abs=1e-4)
    assert fit.log_fishing.covariance == pytest.approx(of_log_f, abs=1e-5)
    assert fit.mortality.values == pytest.approx(M + f[:-1], abs=1e-4)
    assert fit.mortality.covariance == pytest.approx((of_log_f * np.outer(f, f))[:-1, :-1], abs=1e-5)
    assert list(fit.selectivity) == pytest.approx([0, np.exp(effects["s", 2]), np.exp(effects["s", 3]), 1, 1], abs=1e-4)
    assert fit.year_class_effects.values == pytest.approx([effects["R", born] for born in range(1996, LAST)], abs=1e-4)
    assert fit.parameters == pytest.approx((best.jac @ covariance * best.jac)[: len(both)].sum() + 3, abs=1e-3)
    for year in (2004, LAST + 1):
        wanted = [plain.with_catch(effects, "B", year, age, 0.8) for age in range(2, 6)]
        assert fit.predict("B", year, range(2, 6)) == pytest.approx(wanted, abs=1e-4)


def test_the_catchs_unit_its_plus_group_and_its_other_years_change_nothing_and_are_mentioned():
    extra = pd.DataFrame({"year": [1990, 2004, 2005], "age": [3, 1, 6], "count": [7, 0, 5], "plus_group": [0, 0, 1]})
    awkward = pd.concat([CATCH.assign(count=1e6 * CATCH["count"]), extra.astype({"plus_group": bool})])
    plainly, fit = (with_catch.fit(ROWS, catch, M, GIVEN) for catch in (CATCH, awkward))
    assert fit.mortality.values == pytest.approx(plainly.mortality.values, abs=1e-4)
    assert plainly.notes == ()
    assert [words in note for words, note in zip(["1990 is not", "plus group", "1 zero"], fit.notes, strict=True)] == [
        True
    ] * 3


def test_an_assumed_loss_of_old_fish_lowers_their_selectivity_and_z():
    plainly, told = (with_catch.fit(ROWS, CATCH, M, replace(GIVEN, old_fish_escape=loss)) for loss in (0, 0.1))
    assert list(told.selectivity[[4, 5]]) == pytest.approx([1, np.exp(-0.1)])
    assert told.mortality.mean(told.years)[0] < plainly.mortality.mean(told.years)[0] - 0.02


def test_a_missing_year_or_age_of_catch_gets_an_answer_that_is_less_sure():
    whole, gap = (with_catch.fit(ROWS, catch, M, GIVEN) for catch in (CATCH, CATCH.query("year != 2005")))
    assert "no catch for 2005" in gap.notes[0]
    assert gap.log_fishing.mean((2005, 2005))[1] > whole.log_fishing.mean((2005, 2005))[1]
    younger = pd.concat([CATCH.query("age == 2").assign(age=1), CATCH.query("age > 2")])
    selectivity = with_catch.fit(ROWS, younger, M, GIVEN).selectivity
    assert selectivity[1] == selectivity[2] < 1


@pytest.mark.parametrize(
    ("catch", "m", "words"),
    [
        (CATCH.assign(year=CATCH["year"] - 6), M, "catch covers 1995–2002 and the surveys 2001–2008"),
        (CATCH.assign(age=CATCH["age"] + 10), M, "an age in common"),
        (CATCH.assign(plus_group=CATCH["age"] == 3).query("age < 4"), M, "two ages besides its plus group"),
        (CATCH.drop(columns="year"), M, "needs a year"),
        (CATCH, 0, "must be above 0"),
        (CATCH, 20, "at most 5"),
    ],
)
def test_a_catch_that_cannot_be_used_is_refused_with_the_reason(catch, m, words):
    with pytest.raises(InputError, match=words):
        with_catch.fit(ROWS, catch, m, GIVEN)


def test_a_fit_that_does_not_converge_gives_no_figure(monkeypatch):
    monkeypatch.setattr(mixed_model, "MOST_ITERATIONS", 2)
    with pytest.raises(InputError, match="did not converge"):
        with_catch.fit(ROWS, CATCH, M, GIVEN)


def test_fishing_is_not_measured_where_m_explains_all_of_the_fading():
    assert [with_catch.fit(ROWS, CATCH, m, GIVEN).fishing_measured((2003, 2007)) for m in (M, 0.7)] == [True, False]


@reference.needed
def test_north_sea_cod_gives_the_reference_answers():
    folder = reference.DATA / "stocks/NScod"
    rows, catch = (
        read_file("cpue", folder / "survey.dat").frame.query("age < 6"),
        read_file("ages", folder / "cn.dat").frame,
    )
    given = replace(GIVEN, full_ages={"IBTS_Q1_gam": 4, "IBTS_Q3_gam": 3}, noise=(0.2, 0.05))
    fit = with_catch.fit(
        rows.assign(x=rows["age"] + rows["timing"]), catch.assign(plus_group=catch["age"] == 6), 0.35, given
    )
    fishing = fit.log_fishing.table().assign(estimate=lambda table: np.exp(table["estimate"])).reset_index()
    assert fishing.to_numpy() == pytest.approx(reference.expected("state_space_with_catch").to_numpy(), abs=1e-4)
    wanted = reference.expected("state_space_selectivity").set_index("age")["selectivity"]
    assert fit.selectivity[wanted.index].to_numpy() == pytest.approx(wanted.to_numpy(), abs=1e-4)
