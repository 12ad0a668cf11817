"""Older work opens as its stocks, and rooms stay with theirs. The fixtures were saved by 0.2.0, on made-up data."""

import html
import re
from dataclasses import replace

import pytest

from fishidx_core import InputError
from fishidx_core.cli import main
from fishidx_core.data import sample
from fishidx_core.data.stock import Stock
from fishidx_core.meeting.chair import Chair
from fishidx_core.record import Workspace, drafts, handout, load, open_saved, report, room_work, save, saved
from fishidx_core.record.kinship import are_related, are_strangers, end_alike
from fishidx_core.record.offline import remembering
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import TOPICS
from fishidx_core.topics.topic import directly
from fishidx_core.topics.what_if import choosing, decision
from tests.record.conftest import FIXTURES
from tests.record.test_migration import restored

RUN = remembering(directly)
THREE = FIXTURES / "version3_three_stocks.fishidx.json"


def stocks(name):
    found = saved.reopened((FIXTURES / f"version3_{name}.fishidx.json").read_bytes())
    return [found.work, *found.others]


def roles(work):
    return {file.name: file.role for file in work.stock.files}


def reasons(work):
    return [room.decision.why for room in work.rooms]


def words(write, work):
    return html.unescape(write(work, RUN).split("</head>")[1])


def scaled(table, column, by):
    return replace(table, frame=table.frame.assign(**{column: table.frame[column] * by}))


@pytest.fixture(scope="module")
def whole():
    (work,) = stocks("one_stock")
    return work


def test_one_stocks_slots_become_roles_and_its_facts_move_to_its_files(whole):
    assert roles(whole) == {
        "cn.dat": "catch",
        "cw.dat": "catch_weights",
        "mo.dat": "maturity",
        "nm.dat": "natural_mortality",
        "old cw.dat": None,
        "survey.dat": "surveys",
        "sw.dat": "stock_weights",
    }
    assert [whole.stock.source_of(role) for role in ("indices", "age_samples")] == ["surveys", "catch"]
    assert (whole.tables["catch_weights"].unit, whole.weights.unit) == ("kg", "")
    assert (whole.stock.files[0].plus_group, whole.year_class.catch_plus_group) == (True, False)
    assert (whole.indices.kappa, whole.what_if_choice.why) == (1.5, "We can bear it.")
    assert [room_work.standing(whole, room) for room in whole.rooms] == ["as asked"] * 2
    assert load(save(whole, RUN)) == whole


def test_unrelated_pages_open_as_stocks_with_their_own_settings_rooms_and_decisions():
    cod, herring, example = works = stocks("three_stocks")
    assert [work.stock.name for work in works] == ["Bay cod", "cw.dat", "Simulated stock"]
    assert (roles(cod), roles(herring)) == (
        {"survey.dat": "surveys", "sw.dat": "stock_weights"},
        {"cw.dat": "catch_weights"},
    )
    assert list(map(reasons, works)) == [["The cod surveys agree."], ["The herring are thin."], ["Only a rehearsal."]]
    assert [(work.year_class.validate_years == 4, work.weights.recent_years == 5) for work in works] == [
        (True, False),
        (False, True),
        (False, False),
    ]
    assert [work.what_if_choice and work.what_if_choice.why for work in works] == [None, None, "A rehearsed choice."]
    assert [{file.table.origin for file in work.stock.files} for work in works] == [{"user"}, {"user"}, {"simulated"}]
    assert example.rooms_on("catch_curve")


def test_a_room_on_another_file_of_the_same_name_keeps_its_own_stock():
    second, example, first = stocks("one_after_another")
    assert (reasons(first), reasons(second)) == (["The first stock's."], ["The second stock's."])
    assert [set(work.tables["cpue"].frame["fleet"]) for work in (first, second)] == [
        {"Spring1", "Autumn1"},
        {"Spring2", "Autumn2"},
    ]
    assert first.stock.name != second.stock.name
    assert (example.weights.recent_years, example.rooms) == (6, ())


def test_a_correction_or_a_unit_is_no_sign_of_another_stock(whole):
    surveys, weights = whole.tables["cpue"], whole.tables["catch_weights"]
    corrected = scaled(surveys, "cpue", 1 + (surveys.frame["year"] == 2010))
    assert are_related([surveys], [corrected])
    assert not are_strangers([surveys, weights], [corrected, scaled(weights, "weight", 1000)])
    assert are_strangers([surveys], [scaled(surveys, "cpue", 1.1)])
    assert are_strangers([weights], [scaled(weights, "weight", 4)])
    assert are_strangers([replace(surveys, name="cod_survey.csv")], [replace(weights, name="haddock_weights.csv")])
    shorter = [replace(weights, frame=weights.frame.query(rows)) for rows in ("year < 2018", "year < 2017", "age < 6")]
    assert [end_alike(whole.tables["catch"], table) for table in shorter] == [True, False, False]


def test_python_names_the_other_stocks_and_opens_any():
    with pytest.warns(UserWarning, match="“cw.dat” and “Simulated stock”"):
        assert open_saved(THREE).stock.name == "Bay cod"
    assert reasons(open_saved(THREE, stock="cw.dat")) == ["The herring are thin."]
    with pytest.raises(InputError, match="holds “Bay cod”"):
        open_saved(THREE, stock="haddock")


def test_the_command_names_the_other_stocks_and_its_reports_python_opens_the_right_one(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / saved.FILE_NAME).write_bytes(THREE.read_bytes())
    assert main(["report", saved.FILE_NAME, "--stock", "cw.dat", "-o", "out.html"]) == 0
    assert "“Bay cod” and “Simulated stock”" in capsys.readouterr().err
    text = (tmp_path / "out.html").read_text("utf-8").split("</head>")[1]
    assert "The herring are thin." in text
    assert not re.search("rehears|cod surveys|no result", text)
    (python,) = re.findall(r'<pre class="python">(.*?)</pre>', text, re.DOTALL)
    exec(html.unescape(python).split("print(result")[0].replace("pd.set_option", "print"), names := {})
    assert names["result"].catch.name == "cw.dat"


def test_a_draft_of_several_stocks_becomes_one_for_each_and_pushes_none_out(tmp_path, monkeypatch):
    monkeypatch.setattr(drafts, "MOST_DRAFTS", 1)
    chair = Chair(restored(tmp_path, "3_three_stocks"), "y" * 32)
    (older,) = drafts.drafts_of(chair)
    assert "more than one stock" in drafts.recover(chair, older.id)[1].remark
    assert drafts.recover(chair, older.id)[1].remark == ""
    kept = {draft.label: drafts.recover(chair, draft.id)[0] for draft in drafts.drafts_of(chair)}
    labels = "Bay cod", "cw.dat", "Simulated stock, sample data"
    assert kept == dict(zip(labels, stocks("three_stocks"), strict=True))


@pytest.mark.parametrize("drafted", [True, False])
def test_an_older_room_resumes_under_its_own_stock(tmp_path, drafted):
    chair = Chair(restored(tmp_path, "3_three_stocks", "DELETE FROM drafts;" * (not drafted)), "y" * 32)
    for room in chair.rooms():
        work, _ = room_work.resume(chair, Workspace(), None, room)
        assert work.rooms_on(room.topic) == list(work.rooms) == [room]


@pytest.mark.parametrize("write", [report, handout])
def test_rooms_and_decisions_outlive_a_correction_and_say_so(whole, write):
    work = whole.changed("display.report_topics", ("indices", "what_if"))
    before = words(write, work)
    assert f"<h1><bdi>{work.stock.name}" in before
    assert "survey.dat (survey catch rates at age) stands in" in before
    assert "earlier data" not in before
    for table in (scaled(work.tables["cpue"], "cpue", 2), None):
        after = words(write, work.using("surveys", table))
        assert "The surveys agree." in after
        assert "This room was held on the earlier data" in after
        assert re.search("We can bear it. Expected at the time, from the earlier data", after)


def test_a_change_to_any_of_its_tables_marks_what_ifs_decision(whole):
    work = choosing(TOPICS["what_if"].study(whole, RUN), whole.what_if.option, "So be it.")
    assert "earlier data" not in decision(work)
    assert "earlier data" in decision(work.using("maturity", scaled(work.tables["maturity"], "maturity", 0.9)))


def test_bringing_a_rooms_data_back_loses_no_file(whole):
    later = replace(scaled(whole.tables["cpue"], "cpue", 2), name="new survey.dat")
    work = whole.using("surveys", later).using(
        "natural_mortality", replace(whole.tables["natural_mortality"], name="new nm.dat")
    )
    back = room_work.brought_back(None, work, work.rooms[0])
    assert roles(back) == roles(work) | {"survey.dat": "surveys", "new survey.dat": None}


def test_a_rehearsal_stays_with_the_example_and_two_stocks_never_share_a_room(chair):
    rehearsal = room_work.ask(chair, TOPICS["weights"].study(Workspace(), RUN))
    mine = replace(sample("simulated_catch_weights"), origin="user", name="mine.csv")
    cod = rehearsal.using("catch_weights", mine).changed("stock.name", "Cod")
    assert (cod.rooms, bool(withheld(cod, chair))) == ((), False)
    works = [cod, cod.starting(Stock("Ling").with_table("catch_weights", mine))]
    rooms = [room_work.ask(chair, TOPICS["weights"].study(work, RUN)).rooms for work in works]
    assert [[room.stock for room in own] for own in rooms] == [["Cod"], ["Ling"]]
    assert [room_work.is_about(cod, room) for room in chair.rooms()] == [False, True, False]
