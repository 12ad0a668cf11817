"""The pages' buttons and forms, without a browser."""

import numpy as np

from fishidx_core.data import from_frame, sample
from fishidx_core.record import Workspace
from testbed import simulated
from tests.pages.app import checked, has_answer, open_page, text_of


def labelled(controls, start):
    return next(control for control in controls if control.label.startswith(start))


def press(app, label, **opened):
    """AppTest forgets which tab or fold is open on every run."""
    labelled(app.button, label).click()
    return rerun(app, **opened)


def rerun(app, **opened):
    for key, value in opened.items():
        app.session_state[key] = value
    return checked(app.run())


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


def test_a_built_rule_joins_the_table_and_is_shown():
    more = {"fold more weights": True}
    app = rerun(open_page("weights"), **more)
    labelled(app.checkbox, "Age effects").check()
    assert "From past size and age" in text_of(press(app, "Add this rule", **more))
    assert app.session_state["workspace"].display.weight_rule == app.session_state["workspace"].weights.rules[-1].key


def test_one_click_mends_mismatched_units():
    survey = sample("simulated_survey_weights").frame
    in_kilograms = from_frame("weights", survey.assign(weight=survey["weight"] / 1000), "survey.csv")
    app = open_page("weights", Workspace().using("survey_weights", in_kilograms))
    assert not has_answer(app)
    assert has_answer(press(app, "The catch weights are in grams"))


def test_one_click_keeps_a_group_of_overlapping_indices():
    values = np.random.default_rng(1).lognormal(0, 0.2, (4, 12))
    values[:2, 6:], values[2:, :6] = np.nan, np.nan
    app = open_page(
        "indices", Workspace().using("indices", simulated.index_frame(values)).changed("indices.method", "level")
    )
    assert not has_answer(app)
    assert "In 2009–2011" in text_of(press(app, "Combine only I2"))
