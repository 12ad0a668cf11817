from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Design, Settings
from fishidx_core.catch_curve.models.cases import case_key
from fishidx_core.catch_curve.present import views
from fishidx_core.catch_curve.years import Pinned
from fishidx_core.data import from_frame
from testbed import simulated


def test_pinned_designs_are_ranked_only_with_the_same_groups(analysis):
    def pinned(name, **changes):
        return Pinned(name, replace(analysis.settings, design=replace(analysis.settings.design, **changes)))

    table = catch_curve.compare_designs(
        analysis.table, (pinned("a"), pinned("b", anomalies=(8,)), pinned("c", youngest_age=3))
    )
    assert table["akaike_weight"][:2].sum() == pytest.approx(1)
    assert np.isnan(table["delta"][2])


def test_every_year_uses_its_pinned_design(analysis):
    other = catch_curve.analyse(analysis.table, Settings(2000, design=Design(youngest_age=4)))
    table = catch_curve.mortality_by_year(analysis, "Case 1, Dirichlet", (catch_curve.pin(other, "mine"),)).set_index(
        "year"
    )
    assert table.loc[2000, "Z"] == other.fits["Case 1, Dirichlet"].z
    assert table.loc[2016, "Z"] == analysis.fits["Case 1, Dirichlet"].z


def test_the_ratio_of_two_years_is_given_under_every_model():
    random = np.random.default_rng(4)
    frames = [simulated.ages(random, z, 5000, 40, year=year).frame for z, year in ((0.25, 2000), (0.5, 2010))]
    analysis = catch_curve.analyse(from_frame("ages", pd.concat(frames)))
    changes = catch_curve.compare_years_by_model(analysis, (2000, None), draws=640)
    assert list(changes) == [case_key(case, errors) for case in (1, 2) for errors in ("dirichlet", "logistic-normal")]
    assert [np.median(change.ratios) for change in changes.values()] == pytest.approx([2] * 4, rel=0.15)
    assert len(views.two_years_by_model(changes)[0].content.data) == 4
