"""The pages' buttons and forms, without a browser."""

import numpy as np

from fishidx_core.record import Workspace
from testbed import simulated
from tests.pages.app import has_answer, labelled, open_page, press, rerun, text_of


def test_a_design_is_pinned_named_and_brought_back():
    tab = {"tabs catch_curve": "Checks", "check catch_curve": "Pinned designs", "fold more catch_curve": True}
    app = rerun(open_page("catch_curve"), **tab)
    labelled(app.text_input, "Name for").set_value("<i>First</i>")
    press(app, "Pin it", **tab)
    labelled(app.number_input, "Youngest age").set_value(3)
    assert rerun(app, **tab).session_state["workspace"].catch_curve.design.youngest_age == 3
    assert "&lt;i&gt;First&lt;/i&gt;" in text_of(app)
    work = press(app, "Use \\<", **tab).session_state["workspace"]
    assert work.catch_curve == work.pinned[0].settings
    assert work.catch_curve.design.youngest_age != 3


def test_one_click_keeps_a_group_of_overlapping_indices():
    values = np.random.default_rng(1).lognormal(0, 0.2, (4, 12))
    values[:2, 6:], values[2:, :6] = np.nan, np.nan
    app = open_page(
        "indices", Workspace().using("indices", simulated.index_frame(values)).changed("indices.method", "level")
    )
    assert not has_answer(app)
    assert "In 2009–2011" in text_of(press(app, "Combine only I2"))
