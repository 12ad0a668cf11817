"""While a room waits, nothing gives an answer away."""

from dataclasses import replace

import pytest

from fishidx_core.cli import main
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.record import Workspace, handout, report, room_work, save
from fishidx_core.topics import TOPICS
from testbed.browser import PAGES
from tests.pages.app import checked, open_page, parts_of, text_of

QUICK = Workspace().changed("display.report_topics", ("weights",))


def is_hidden(app):
    text = text_of(checked(app.run()))
    drawn = app.tabs or any("figure" in part for part in parts_of(app)) or "probably" in text
    assert ("statistics are hidden" in text) != bool(drawn)
    return not drawn


def ask_in_another_tab(app, topic="weights"):
    chair = Chair(Database(), app.session_state["secret"])
    work = room_work.ask(chair, TOPICS[topic].study(QUICK))
    return chair, work.rooms[-1].code, work


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()


def test_a_room_on_one_page_hides_every_page_and_its_settings_until_the_reveal():
    app = open_page("weights")
    chair, code, _ = ask_in_another_tab(app)
    for route in PAGES.values():
        assert is_hidden(app.switch_page(f"pages/{route}.py")), route
        assert not (app.sidebar.number_input or app.sidebar.slider or app.sidebar.pills or app.sidebar.toggle)
    chair.reveal(code)
    assert not is_hidden(app.switch_page("pages/weight_at_age.py"))


def test_correcting_a_cell_does_not_unhide():
    app = open_page("weights")
    ask_in_another_tab(app)
    table = QUICK.tables["catch_weights"]
    app.session_state["workspace"] = QUICK.using("catch_weights", replace(table, frame=table.frame[1:]))
    assert is_hidden(app)


def test_a_database_that_cannot_be_opened_hides_until_the_chair_looks():
    app = open_page("weights")
    Database().path.write_bytes(b"not a database" * 100)
    assert is_hidden(app)
    press(app, "Look anyway")
    assert not is_hidden(app)


def test_a_reveal_leaves_other_rooms_and_the_switch_in_force():
    app = open_page("weights")
    (chair, first, work), (_, second, _) = ask_in_another_tab(app), ask_in_another_tab(app, "indices")
    app.session_state["workspace"] = work.changed("display.statistics_hidden", True)
    press(app.switch_page("pages/meeting.py").run(), "Reveal the statistics")
    assert chair.room(first).revealed
    assert is_hidden(app.switch_page("pages/weight_at_age.py"))
    chair.reveal(second)
    assert is_hidden(app)
    press(app, "Show the statistics")
    assert not is_hidden(app)


def test_looking_covers_only_the_rooms_that_were_waiting_and_can_be_undone():
    app = open_page("weights")
    ask_in_another_tab(app)
    press(app.run(), "Look anyway")
    assert not is_hidden(app)
    press(app, "Hide again")
    assert is_hidden(app)
    press(app, "Look anyway")
    ask_in_another_tab(app, "indices")
    assert is_hidden(app)


@pytest.mark.parametrize("write", [report, handout])
def test_the_report_and_handout_wait_too(write, tmp_path, capsys):
    _, code, work = ask_in_another_tab(open_page("meeting"))
    answer = TOPICS["weights"].study(work).findings().answer[:40]
    assert answer not in write(work) and code in write(work)
    assert answer not in write(QUICK.changed("display.statistics_hidden", True))
    (path := tmp_path / "work.json").write_bytes(save(work))
    command = ["report", str(path), *["--handout"] * (write is handout)]
    main(command)
    written = capsys.readouterr()
    assert answer not in written.out and "--look-anyway" in written.err
    main([*command, "--look-anyway"])
    assert answer in capsys.readouterr().out
