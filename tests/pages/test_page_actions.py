"""The pages' buttons and forms, without a browser."""

import numpy as np

from fishidx_core.data import from_frame, sample
from fishidx_core.record import Workspace
from tests import simulated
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
    tab = {"tabs catch_curve": "Pinned designs"}
    app = rerun(open_page("catch_curve"), **tab)
    labelled(app.text_input, "Name for").set_value("<i>First</i>")
    press(app, "Pin it", **tab)
    labelled(app.number_input, "Youngest age").set_value(3)
    assert "fish aged 3 and over" in text_of(rerun(app, **tab))
    assert "&lt;i&gt;First&lt;/i&gt;" in text_of(app)
    assert "fish aged 1 and over" in text_of(press(app, "Use \\<", **tab))


def test_a_built_rule_joins_the_table_and_is_shown():
    app = open_page("weights")
    labelled(app.checkbox, "Age effects").check()
    assert "(Lognormal: cWlast + age)" in text_of(press(app, "Add this rule"))


def test_one_click_mends_mismatched_units():
    survey = sample("simulated_survey_weights").frame
    in_kilograms = from_frame("weights", survey.assign(weight=survey["weight"] / 1000), "survey.csv")
    app = open_page("weights", Workspace().using("survey_weights", in_kilograms))
    assert not has_answer(app)
    assert has_answer(press(app, "The catch weights are in grams"))


def test_one_click_keeps_a_group_of_overlapping_indices():
    values = np.random.default_rng(1).lognormal(0, 0.2, (4, 12))
    values[:2, 6:], values[2:, :6] = np.nan, np.nan
    app = open_page("indices", Workspace().using("indices", simulated.index_frame(values)))
    assert not has_answer(app)
    assert "In 2009–2011 the stock" in text_of(press(app, "Combine only I2"))


def test_credibility_and_its_reason_reach_the_table_and_the_verdict():
    app = open_page("year_class")
    labelled(app.selectbox, "Credibility of C9").set_value("High").run()
    labelled(app.text_input, "Reason for C9").set_value("the gears differ").run()
    assert "high: the gears differ" in text_of(checked(app))
    assert "credibility favours C9" in text_of(app)


def test_switches_choose_among_all_48():
    app = open_page("year_class")
    labelled(app.radio, "Candidates").set_value("Choose by switches").run()
    assert len(app.session_state["workspace"].year_class.candidates) == 48
    labelled(app.pills, "Z over the years").set_value(["constant"]).run()
    assert {one.degree for one in checked(app).session_state["workspace"].year_class.candidates} == {0}
