"""The What if page's controls."""

from fishidx_core.record import Workspace
from fishidx_core.what_if import FishingOption
from testbed.fishery import Fishery
from testbed.workspaces import workspace_of
from tests.pages.app import checked, every_tab, has_answer, open_page, text_of, unfold_more


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def test_the_levers_move_the_sentence_and_every_view_draws():
    app = open_page("what_if", Workspace().using("lengths", None).changed("display.show_truth", True))
    labelled(app.slider, "Fishing effort").set_value(25)
    checked(labelled(app.slider, "Catch fish younger or older").set_value(-1.0).run())
    assert app.session_state["workspace"].what_if.option == FishingOption(1.25, -1)
    assert "With a quarter more fishing and fish caught a year younger, the catch in" in text_of(app)
    assert "Against carrying on, spawners end" in text_of(app)
    assert "no reason to fish harder" in text_of(app)
    assert "Simulated truth: F is 0.28" in text_of(app)
    assert [name for name, tab in every_tab(app, "what_if") if tab.info or tab.error] == []


def test_with_growth_the_second_lever_is_a_size_and_its_own_notch_is_no_change():
    app = open_page("what_if", Workspace().changed("display.show_truth", True))
    checked(labelled(app.slider, "Minimum size (cm), now about 48").set_value(56.0).run())
    assert app.session_state["workspace"].what_if.option == FishingOption(0.8, size=56, unit="cm")
    assert "and a minimum size of 56 cm" in text_of(app)
    assert [name for name, tab in every_tab(app, "what_if") if tab.info or tab.error] == []
    checked(labelled(app.slider, "Minimum size (cm), now about 48").set_value(48.0).run())
    assert app.session_state["workspace"].what_if.option == FishingOption(0.8)


def test_a_quota_and_an_effort_take_each_others_place_and_the_reference_point_is_the_stock_pages():
    app = unfold_more(open_page("what_if"), "what_if")
    checked(labelled(app.number_input, "Or next year's catch (tonnes)").set_value(500.0).run())
    assert "With a quota of 500 tonnes" in text_of(app)
    checked(labelled(app.slider, "Fishing effort").set_value(-10).run())
    assert app.session_state["workspace"].what_if.option == FishingOption(0.9)
    assert labelled(app.number_input, "Or next year's catch (tonnes)").value is None
    checked(labelled(app.number_input, "Reference point for F").set_value(0.2).run())
    assert app.session_state["workspace"].whole_stock.reference_f == 0.2


def test_an_override_can_be_emptied_again_and_an_agreed_point_takes_the_place_of_f40():
    app = unfold_more(open_page("what_if"), "what_if")
    checked(labelled(app.number_input, "Fishing now (F)").set_value(0.7).run())
    checked(labelled(app.number_input, "Agreed reference point (F)").set_value(0.9).run())
    checked(labelled(app.text_input, "It is a mean over ages").set_value("6-9").run())
    assert "F = 0.70, as typed" in text_of(app)
    assert "at ages 6–9) " in text_of(app)
    assert "below the agreed reference point (0.90)" in text_of(app)
    checked(labelled(app.number_input, "Fishing now (F)").set_value(None).run())
    assert "as typed" not in text_of(app)


def test_what_is_missing_is_asked_for_in_place():
    app = open_page("what_if", workspace_of(Fishery(2, z=0.6), without=("maturity", "surveys", "catch")))
    assert [field.label for field in app.main.number_input] == ["Age at which half are mature"]
    checked(app.main.number_input[0].set_value(3.0).run())
    assert has_answer(app)
    assert "half at age 3, as typed" in text_of(app)
