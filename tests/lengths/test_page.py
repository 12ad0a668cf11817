from fishidx_core.record import Workspace
from tests.pages.app import every_tab, has_answer, labelled, open_page, parts_of, press, text_of

BY_LENGTH = Workspace().changed("by_length", True)


def test_every_view_draws():
    app = open_page("catch_curve", BY_LENGTH)
    assert "from the lengths of 2022–2024" in text_of(app)
    assert [name for name, tab in every_tab(app, "lengths") if tab.info or tab.error] == []


def test_a_rising_limb_is_refused_with_a_way_back_and_the_growth_is_still_drawn():
    app = open_page("catch_curve", BY_LENGTH.changed("lengths.first_length", 28).changed("lengths.last_length", 55))
    assert not has_answer(app) and "The numbers rise" in text_of(app)
    assert "How the fish grow" in [part["figure"]["title"] for part in parts_of(app) if "figure" in part]
    assert labelled(app.number_input, "Last class").value == 55
    assert has_answer(press(app, "Use the usual classes"))
