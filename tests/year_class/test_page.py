"""The year-class page's controls, without a browser."""

from fishidx_core.data import from_frame
from fishidx_core.topics.workspace import Workspace
from tests.pages.app import open_page, open_tab, text_of, unfold_more
from tests.year_class.stocks import fished, surveys, work_on


def labelled(controls, start):
    return next(control for control in controls if control.label.startswith(start))


def test_switches_choose_the_candidates_and_a_rating_is_kept():
    work = Workspace().using("surveys", from_frame("cpue", surveys(1, errors=(0.2,))))
    app = unfold_more(open_page("year_class", work.changed("year_class.validate_years", 0)), "year_class")
    labelled(app.radio, "Candidates").set_value("Choose by switches")
    assert len(unfold_more(app, "year_class").session_state["workspace"].year_class.candidates) == 60
    labelled(app.pills, "Z over the years").set_value(["constant"])
    open_tab(app, "year_class", "Checks", "Candidates")
    assert {one.degree for one in app.session_state["workspace"].year_class.candidates} == {0}
    labelled(app.selectbox, "Credibility of P1").set_value("High")
    assert "credibility: P1" in text_of(open_tab(app, "year_class", "Answer"))


def test_the_curves_tab_draws_either_of_the_papers_models_and_leaves_the_answer_alone():
    work = work_on(surveys(1), validate_years=0)
    app = open_tab(open_page("year_class", work), "year_class", "Year-class curves")
    assert "Only the surveys count" in text_of(app)
    labelled(app.pills, "View").set_value("Cotter's model (4)")
    app = open_tab(app, "year_class", "Year-class curves")
    assert "deaths are steady but differ by survey" in text_of(app)
    assert app.session_state["workspace"].year_class == work.year_class


def test_one_click_uses_the_catch_and_no_control_shows_what_is_not_in_force():
    stock = fished(years=8)
    work = work_on(stock.cpue().frame, validate_years=0).using("catch", from_frame("ages", stock.catch().frame))
    app = open_page("year_class", work)
    labelled(app.toggle, "Use the catch, M = 0.2").set_value(True)
    assert "Fishing in 2024 was F =" in text_of(unfold_more(app, "year_class"))
    assert app.session_state["workspace"].year_class.natural_mortality is None
    labelled(app.number_input, "Or M from the greatest age").set_value(18)
    assert "Natural mortality M is 0.3," in text_of(unfold_more(app, "year_class"))
    assert labelled(app.number_input, "Natural mortality").value == 0.3
    assert labelled(app.number_input, "Allowance").value == 0.2
    assert labelled(app.number_input, "Yearly step in Z").value is None
    labelled(app.selectbox, "Fully caught fish").set_value("Age 3 and over")
    assert "fully caught from age 3 in" in text_of(app.run())
