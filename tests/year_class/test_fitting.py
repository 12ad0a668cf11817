"""Which model leads, and what happens where the data can't support it."""

import numpy as np
import pytest

from fishidx_core import InputError, year_class
from fishidx_core.data import from_frame
from fishidx_core.year_class import Candidate, Settings, Steps
from fishidx_core.year_class.fitting import posed
from tests.year_class.stocks import STEADY, fished, now, surveys, warned, with_zeros

STOCK = fished(years=10)
CPUE, CATCH = STOCK.cpue().frame, STOCK.catch().frame
LAST = CPUE["year"].max()


def test_the_state_space_models_join_the_tables_and_the_one_with_the_catch_is_ranked_apart():
    settings = Settings(validate_years=1, natural_mortality=STOCK.m)
    result = year_class.analyse(STOCK.cpue(), settings, catch=STOCK.catch())
    table, alone = result.comparison, result.fits["S1"]
    assert result.lead is result.fits["S2"]
    assert {"S1", "S2", "C9", "P1"} <= set(table.dropna(subset=["AICc", "MSPE"]).index)
    assert np.isnan(table.at["S2", "akaike_weight"])
    assert table["akaike_weight"].sum() == pytest.approx(1)
    for fit, count in ((alone, len(CPUE)), (result.lead, len(CPUE) + len(CATCH))):
        assert fit.aicc == pytest.approx(2 * fit.nll + 2 * fit.parameters * count / (count - fit.parameters - 1))
    sizes = np.log(year_class.recruitment(result.lead).set_index("year_class")["estimate"])
    assert sizes.mean() == pytest.approx(0, abs=1e-9)
    assert (sizes - np.log(STOCK.recruitment)).std() < 0.2


def test_the_default_still_leads_beside_named_candidates():
    result = year_class.analyse(STOCK.cpue(), Settings((Candidate(),), validate_years=0))
    assert list(result.fits) == ["S1", "C1"]
    assert result.headline == now(CPUE).headline


def test_errors_zeros_and_steps_reach_the_default_model():
    frame = with_zeros(surveys(4, errors=(0.3, 0.3)), 0.3)
    miss = {zeros: abs(now(frame, zeros=zeros).headline.estimate - 0.5) for zeros in ("omit", "censor")}
    assert miss["censor"] < miss["omit"] / 2
    assert len({now(CPUE, errors=errors).lead.aicc for errors in ("lognormal", "t", "gamma")}) == 3
    assert now(CPUE, steps=Steps(mortality=0.001)).by_year()["Z"].std() < 0.001


@pytest.mark.parametrize(
    ("catch", "words"),
    [
        (CATCH.assign(year=CATCH["year"] - 30), "at least 3 years in common"),
        (CATCH.assign(age=CATCH["age"] + 30), "none at its ages"),
        (CATCH.assign(count=CATCH["count"] / CATCH.groupby("year")["count"].transform("sum")), "same total"),
        (CATCH.assign(count=500 * CATCH["count"] / CATCH.groupby("year")["count"].transform("sum")), "same total"),
        (CATCH[CATCH["year"] == LAST].drop(columns="year"), "needs a year"),
    ],
)
def test_a_catch_that_cannot_serve_is_said_so_and_the_surveys_lead(catch, words):
    result = now(CPUE, catch, natural_mortality=STOCK.m)
    assert result.lead is result.surveys_fit
    assert words in warned(result, "The catch is not used").text


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr("fishidx_core.year_class.models.mixed_model.MOST_ITERATIONS", 1)
    monkeypatch.setattr("fishidx_core.whole_stock.models.fit.MOST_STEPS", 1)
    result = now(CPUE, CATCH, natural_mortality=STOCK.m, errors="t")
    assert warned(result, "did not converge")
    assert warned(result, "did not settle")


@pytest.mark.parametrize("rows", [f"year != {LAST - 3}", f"year > {LAST - 5}", "fleet == fleet.iloc[0]"])
def test_a_missing_year_a_short_series_and_one_fleet_get_an_answer(rows):
    catch = CATCH.query(rows) if "year" in rows else CATCH
    result = now(CPUE.query(rows), catch, natural_mortality=STOCK.m)
    assert result.lead is result.catch_fit
    assert result.headline.lower < STOCK.true_z(result.headline.years) < result.headline.upper


def test_two_years_are_too_few_for_a_changing_z_and_the_plateau_leads():
    result = year_class.analyse(from_frame("cpue", CPUE[CPUE["year"] > LAST - 2]))
    assert (result.lead.candidate, result.headline.years) == (STEADY, (LAST - 1, LAST - 1))
    assert "needs 3 years" in result.unavailable["S1"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (dict(), "needs the natural mortality"),
        (dict(other_models=("S9",)), "There is no model"),
        (dict(steps=Steps(drift=0)), "yearly drift” must be"),
        (dict(creep=2), "improves each year” must be"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        now(CPUE, CATCH, **settings)


@pytest.mark.parametrize(
    ("fleets", "ages", "words"), [(16, 10, "16,000, and the limit is 15,000"), (1, 80, "8,000, and the limit is 7,500")]
)
def test_data_too_large_to_fit_are_refused_with_the_limit(fleets, ages, words):
    with pytest.raises(InputError, match=words):
        now(surveys(1, 0.1, (0.2,) * fleets, 100, ages))


def test_eighty_ages_in_fifty_years_of_three_fleets_are_within_the_limit():
    assert posed(from_frame("cpue", surveys(1, 0.1, (0.2,) * 3, 50, 80)), Settings(), None).data.count == 12_000
