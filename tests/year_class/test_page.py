"""The year-class page's controls, without a browser."""

from fishidx_core.data import from_frame
from fishidx_core.topics.workspace import Workspace
from tests.pages.app import open_page, open_tab, text_of, unfold_more
from tests.year_class.stocks import surveys


def labelled(controls, start):
    return next(control for control in controls if control.label.startswith(start))


def test_switches_choose_the_candidates_and_a_rating_is_kept():
    work = Workspace().using("cpue", from_frame("cpue", surveys(1, errors=(0.2,))))
    app = unfold_more(open_page("year_class", work.changed("year_class.validate_years", 0)), "year_class")
    labelled(app.radio, "Candidates").set_value("Choose by switches")
    assert len(unfold_more(app, "year_class").session_state["workspace"].year_class.candidates) == 60
    labelled(app.pills, "Z over the years").set_value(["constant"])
    open_tab(app, "year_class", "Checks", "Candidates")
    assert {one.degree for one in app.session_state["workspace"].year_class.candidates} == {0}
    labelled(app.selectbox, "Credibility of P1").set_value("High")
    assert "credibility: P1" in text_of(open_tab(app, "year_class", "Answer"))
