"""The equations and their solution: against an independent fit, numerical derivatives and known truth."""

import numpy as np
import pytest

from fishidx_core import whole_stock
from fishidx_core.data import from_frame, read_stock
from fishidx_core.whole_stock import Settings
from fishidx_core.whole_stock.models import MODELS
from fishidx_core.whole_stock.models.equations import Assumptions, Equations
from fishidx_core.whole_stock.models.fit import StockFit
from fishidx_core.whole_stock.prepare import prepared
from testbed import reference
from tests.statistics.test_chain import dense
from tests.whole_stock.stocks import FISHERY, LAST, STOCK, edited, scaled
from tests.year_class.stocks import fished

QUANTITIES = "spawners", "fishing", "deaths", "recruits", "catch"


@reference.needed
def test_north_sea_cod_is_as_in_the_independent_fit():
    data = prepared(read_stock(reference.DATA / "stocks" / "NScod"), Settings(f_ages=(2, 4)))
    fit, expected = (
        StockFit(Equations(data, Assumptions()), "lognormal", passes=0),
        reference.expected("whole_stock_nscod"),
    )
    assert expected["quantity"].nunique() == 3
    for name, rows in expected.groupby("quantity"):
        ours = fit.logs({"F": "fishing"}.get(name, name)).loc[rows["year"]]
        np.testing.assert_allclose(ours, rows[["log_estimate", "se"]], atol=1e-3, err_msg=name)


def awkward(plus_group):
    """With indices of both kinds, a closure, and deaths before spawning."""
    fishery = fished(years=7, plus_group=plus_group)
    indices = fishery.indices().frame.assign(index=lambda own: own["index"].str.replace("Survey", "Index"))
    stock = fishery.whole().with_table("indices", from_frame("indices", indices))
    for role in ("f_before_spawning", "m_before_spawning"):
        stock = edited(stock.with_table(role, stock.tables["maturity"]), role, lambda own: own.assign(maturity=0.3))
    stock = scaled(stock, "catch", "count", f"year != {LAST - 2}")
    return prepared(stock, Settings(zero_years="closed", catch_rates=("Index 1",)))


@pytest.mark.parametrize(("plus_group", "model"), [(True, MODELS[-1]), (False, MODELS[-2])])
def test_every_slope_is_the_numerical_one(plus_group, model):
    data = awkward(plus_group)
    equations = Equations(data, model.assumptions)
    assert data.plus_group == plus_group
    assert data.is_open.sum() == len(data.years) - 1
    observed = [rows for _, rows in equations.observations(data.rows)]
    assert sum(len(rows.columns) for rows in observed) == len(data.rows)
    at = equations.start()
    at = at + np.random.default_rng(0).normal(0, 0.3, len(at))
    for rows in (*observed, *(rows for rows, _ in equations.priors()), *map(equations.quantity, QUANTITIES)):
        values, slopes = rows.at(at)
        numerical = np.array([rows.at(at + step)[0] - rows.at(at - step)[0] for step in 1e-5 * np.eye(len(at))]).T
        is_open = values > -500
        np.testing.assert_allclose(dense(rows, slopes, len(at))[is_open], numerical[is_open] / 2e-5, atol=1e-6)


def test_indices_and_spawners_are_their_formulas():
    data = awkward(True)
    equations = Equations(data, Assumptions())
    at = equations.start()
    at = at + np.random.default_rng(0).normal(0, 0.3, len(at))
    weight, f = np.exp(at[equations.log_n]) * data.stock_weights, equations.fishing(at)
    shapes = {"Index 1": np.exp(equations.log_fishing(at) - at[equations.f]), "Index 2": data.maturity}
    for name, shape in shapes.items():
        rows = data.rows[data.rows["series"] == name]
        year = rows["year"].to_numpy() - data.years[0]
        expected = np.log((weight * shape).sum(axis=1))[year] + at[equations.q[year, equations.places_of(rows)]]
        np.testing.assert_allclose(equations.observations(rows)[2][1].at(at)[0], expected)
    spawners = (weight * data.maturity * np.exp(-0.3 * (f + data.natural_mortality))).sum(axis=1)
    np.testing.assert_allclose(equations.quantity("spawners").at(at)[0], np.log(spawners))


@pytest.mark.parametrize(("f_change", "plus_group"), [(1, True), (0.4, False), (2.5, True)])
def test_the_simulated_truth_is_found(f_change, plus_group):
    misses = []
    for seed in range(5):
        fishery = fished(seed, f_change=f_change, plus_group=plus_group, years=20)
        fit = whole_stock.analyse(fishery.whole()).fit
        truth = fishery.spawners[LAST], fishery.true_f(LAST, fit.data.f_ages), fishery.recruitment[LAST - 4]
        ours = [
            fit.logs(name)["log"][year]
            for name, year in (("spawners", LAST), ("fishing", LAST), ("recruits", LAST - 3))
        ]
        misses.append(ours - np.log(truth))
    assert np.abs(np.mean(misses, axis=0)).max() < 0.1
    assert np.abs(misses).max() < 0.35


def test_a_forecast_never_sees_its_year():
    spoilt = scaled(
        scaled(STOCK, "catch", "count", f"1 + 2 * (year == {LAST})"), "surveys", "cpue", f"1 + 2 * (year == {LAST})"
    )
    problems = [whole_stock.analyse(stock, Settings(validate_years=1)).problem for stock in (STOCK, spoilt)]
    np.testing.assert_allclose(problems[1].cases["observed"], 3 * problems[0].cases["observed"])
    forecasts = [problem.past_forecasts(MODELS[0]) for problem in problems]
    assert np.isfinite(forecasts).all()
    np.testing.assert_allclose(*forecasts, rtol=2e-3)  # Each search starts from its own longer fit.


def test_the_range_adds_the_allowance_and_the_lean_to_the_fits_own_error():
    result = whole_stock.analyse(STOCK)
    now, leans = result.fit.logs("spawners"), []
    for year in range(LAST - 5, LAST):
        shorter = edited(edited(STOCK, "catch", f"year <= {year}"), "surveys", f"year <= {year}")
        leans.append(whole_stock.analyse(shorter).fit.logs("spawners")["log"][year] - now["log"][year])
    assert result.rho("spawners") == pytest.approx(np.mean(leans), abs=2e-3)
    reach = 1.96 * np.sqrt(now["se"][LAST] ** 2 + 0.35**2 + result.rho("spawners") ** 2)
    assert np.log(result.now("spawners")) == pytest.approx(now["log"][LAST] + np.array([0, -reach, reach]), abs=1e-4)
    assert result.chance_above("spawners", result.now("spawners")[1]) == pytest.approx(0.975)
    rise = now["log"].loc[LAST - 2 : LAST].mean() - now["log"].loc[LAST - 5 : LAST - 3].mean()
    assert np.log(result.headline.estimate) == pytest.approx(rise)
    assert rise == pytest.approx(np.log(FISHERY.spawners.loc[LAST - 5 : LAST]) @ np.repeat([-1, 1], 3) / 3, abs=0.1)
