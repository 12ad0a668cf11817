"""The index page's own controls, without a browser."""

import numpy as np

from fishidx_core.topics.workspace import Workspace
from testbed.simulated import index_frame
from tests.indices.helpers import surveys_at_age
from tests.pages.app import checked, has_answer, open_page, text_of, unfold_more


def labelled(widgets, start):
    return next(widget for widget in widgets if widget.label.startswith(start))


def test_ages_years_and_the_way_back_from_an_error():
    table = surveys_at_age(np.random.default_rng(1).normal(0, 0.3, (2, 5, 5)))
    app = unfold_more(open_page("indices", Workspace().using("indices", table)), "indices")
    checked(labelled(app.radio, "Question").set_value(labelled(app.radio, "Question").options[0]).run())
    assert "number of fish" in text_of(app)
    checked(labelled(app.radio, "Question").set_value(labelled(app.radio, "Question").options[1]).run())
    assert (labelled(app.pills, "Indices in use").options, labelled(app.slider, "Ages").value) == (["S0", "S1"], (1, 3))
    checked(labelled(app.slider, "Ages").set_value((2, 5)).run())
    assert "Only ages 2–5 are used" in text_of(app)
    checked(labelled(app.slider, "Later year classes").set_value((1998, 2002)).run())
    assert app.session_state["workspace"].indices.compared == ((1997, 1997), (1998, 2002))
    checked(labelled(app.selectbox, "Errors").set_value("Heavy tails (κ = 1)").run())
    assert app.session_state["workspace"].indices.kappa == 1
    assert not has_answer(checked(labelled(app.pills, "Indices in use").set_value([]).run()))
    assert has_answer(checked(labelled(app.button, "Start this page's settings").click().run()))


def test_no_control_shows_a_value_that_is_not_in_force():
    values = np.random.default_rng(1).lognormal(0, 0.2, (3, 5))
    values[2, 1:] = np.nan
    app = unfold_more(open_page("indices", Workspace().using("indices", index_frame(values, cv=0.1))), "indices")
    assert labelled(app.pills, "Indices in use").options == ["I0", "I1"]
    assert labelled(app.number_input, "Compare the last").value == 2
    assert not any(box.label.startswith(("CV where", "By how much")) for box in app.number_input)
    checked(labelled(app.slider, "Earlier years").set_value((2000, 2002)).run())
    assert labelled(app.number_input, "Compare the last").value is None
    checked(labelled(app.multiselect, "Getting better").set_value(["I1"]).run())
    assert labelled(app.number_input, "By how much").value == 0.02
    assert "The catchability of I1 is assumed to rise" in text_of(app)


def test_an_index_that_a_row_sets_aside_is_shown_off_and_never_becomes_the_users_choice():
    table = index_frame(np.random.default_rng(1).lognormal(0, 0.2, (4, 8)), cv=0.1)
    app = open_page("indices", Workspace().using("indices", table).changed("indices.distrusted", ("I0",)))
    assert labelled(app.pills, "Indices in use").value == ["I1", "I2", "I3"]
    for kept, distrusted in ((["I1", "I2"], ("I0",)), (["I0", "I1", "I2"], ())):
        checked(labelled(app.pills, "Indices in use").set_value(kept).run())
        settings = app.session_state["workspace"].indices
        assert (settings.left_out, settings.distrusted) == (("I3",), distrusted)
