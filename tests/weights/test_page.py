"""The page's own controls, without a browser."""

from fishidx_core.data import sample
from fishidx_core.topics.workspace import Workspace
from testbed import simulated
from tests.pages.app import checked, has_answer, labelled, open_page, press, rerun, text_of
from tests.weights.helpers import changed, grown


def test_a_built_rule_joins_the_table_and_is_shown():
    more = {"fold more weights": True}
    app = rerun(open_page("weights"), **more)
    labelled(app.checkbox, "Age effects").check()
    assert "Past size and age set the weight" in text_of(press(app, "Add this rule", **more))
    assert app.session_state["workspace"].weights.model == app.session_state["workspace"].weights.rules[-1].key


def test_one_click_mends_mismatched_units():
    in_kilograms = changed(sample("simulated_survey_weights"), "age > 0", 0.001)
    own = Workspace().using("catch_weights", changed(sample("simulated_catch_weights"), "age > 0", 1))
    app = open_page("weights", own.using("survey_weights", in_kilograms))
    assert not has_answer(app)
    assert has_answer(press(app, "The catch weights are in grams"))
    assert [table.unit for table in app.session_state["workspace"].stock.tables.values()] == ["g", "kg"]


def test_a_file_with_no_unit_is_asked_for_one_and_the_switches_are_out_of_the_fold():
    app = open_page("weights", Workspace().using("catch_weights", simulated.weight_table(grown(0) / 1000)))
    assert " kg" not in text_of(app)
    checked(labelled(app.selectbox, "Catch weights are").select("Kilograms").run())
    assert " kg, probably between" in text_of(app)
    switches = labelled(app.pills, "A forecast may rest on")
    assert switches.options == ["Past size", "Years repeat"]
    assert "If small fish catch up, in 2026" in text_of(checked(switches.set_value(["Years repeat"]).run()))
