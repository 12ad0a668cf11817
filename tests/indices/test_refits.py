"""The answer under other models, without each index, and in earlier years."""

import numpy as np
import pytest

from fishidx_core import indices
from fishidx_core.data import from_frame
from fishidx_core.indices import Settings
from fishidx_core.indices.models.level import Level


def test_the_retrospective_is_the_headline_of_the_shorter_file(tables, studies):
    answers, frame = studies["year class"].retrospective().answers, tables["year class"].frame
    assert [answer.last_year for answer in answers] == [2007, 2006, 2005, 2004, 2003]
    then = indices.analyse(from_frame("indices", frame[frame["year"] <= 2006]))
    now = indices.analyse(tables["year class"], None, Settings(compared=then.change.periods))
    assert (answers[1].estimate, answers[1].hindsight) == pytest.approx((then.headline.estimate, now.headline.estimate))


def test_all_methods_has_both_kappas_and_does_not_refit_the_one_shown(tables, monkeypatch):
    analysis = indices.analyse(tables["year"], None, Settings("level", draws=160))
    monkeypatch.setattr(Level, "with_ranges", lambda *_: pytest.fail("The sampler ran again."))
    table, notes = indices.all_methods(analysis)
    assert (table.shape[1], notes) == (8, [])
    np.testing.assert_allclose(table["Level model"], analysis.trend.estimate)
    robust = indices.analyse(tables["year"], None, Settings("multiplicative", kappa=1)).trend.estimate
    assert np.log(table["Multiplicative, κ = 1"] / robust).std() < 1e-9


def test_leaving_one_out_is_switching_it_off(table):
    without = indices.leave_one_out(indices.analyse(table, None, Settings("multiplicative")))[0]["Without I4"]
    np.testing.assert_allclose(
        without, indices.analyse(table, None, Settings("multiplicative", ("I4",))).trend.estimate
    )
