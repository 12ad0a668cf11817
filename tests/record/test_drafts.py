"""Automatic saves, and the work that belongs to a room."""

from dataclasses import replace

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.meeting import Chair, Wording, new_secret
from fishidx_core.record import Workspace, drafts, handout, load, report, room_work, save, store
from fishidx_core.record.offline import remembering
from fishidx_core.topics import TOPICS
from fishidx_core.topics.topic import directly
from fishidx_core.topics.weights import WeightStudy
from tests.meeting.made_up import POLL, RISING

RUN = remembering(directly)
MINE = replace(sample("saithe_catch_weights"), name="mine.csv", origin="user")
UPLOADED = Workspace().keeping(MINE).using("catch_weights", MINE).changed("display.report_topics", ("weights",))


def stored_tables(chair):
    with chair.database.transaction() as connection:
        return connection.execute("SELECT COUNT(*) FROM contents").fetchone()[0]


@pytest.fixture
def asked(chair, monkeypatch):
    """Work with a room, whose poll notes what it was refitted on."""

    def poll(study, agreed):
        if agreed.get("escape") == "no":
            raise InputError("Nothing is left to fit.")
        table, years = study.work.main_table("weights"), study.work.weights.recent_years
        return replace(POLL, note=f"{table.name}, {years} years, {dict(agreed)}")

    monkeypatch.setattr(WeightStudy, "poll", poll)
    return room_work.ask(chair, TOPICS["weights"].study(UPLOADED.changed("weights.recent_years", 4), RUN))


def test_a_stale_tab_never_overwrites_newer_work(chair):
    shared = drafts.keep(chair, Workspace())
    first = drafts.keep(chair, UPLOADED, shared)
    flipped = Workspace().changed("display.presenting", True)
    second = drafts.keep(chair, flipped, shared)
    assert shared.id == first.id != second.id
    assert drafts.recover(chair, first.id) == (UPLOADED, first)
    assert drafts.recover(chair, second.id) == (flipped, second)


def test_the_work_last_used_comes_first_and_no_tab_goes_stale_by_that(chair):
    first, second = drafts.keep(chair, UPLOADED), drafts.keep(chair, Workspace())
    assert drafts.keep(chair, UPLOADED, first) == first
    assert drafts.drafts_of(chair) == [first, second]
    drafts.touch(chair, second)
    assert drafts.drafts_of(chair) == [second, first]
    assert drafts.keep(chair, Workspace().changed("indices.seed", 5), second).id == second.id
    assert drafts.recover(chair, first.id)[0] == UPLOADED


def test_tables_are_stored_once_and_go_with_their_last_draft(chair, monkeypatch):
    samples = drafts.keep(chair, Workspace())
    before, first = stored_tables(chair), drafts.keep(chair, UPLOADED)
    monkeypatch.setattr(store, "pack", lambda table: pytest.fail("packed again"))
    first, second = drafts.keep(chair, UPLOADED.changed("indices.seed", 5), first), drafts.keep(chair, UPLOADED)
    counts = [stored_tables(chair)]
    for draft in (first, second, samples):
        drafts.discard(chair, draft.id)
        counts.append(stored_tables(chair))
    assert counts == [before + 1, before + 1, before, 0]


def test_drafts_belong_to_their_chair_and_samples_never_push_out_real_work(chair, monkeypatch):
    monkeypatch.setattr(drafts, "MOST_DRAFTS", 2)
    kept = [drafts.keep(chair, work) for work in (UPLOADED, Workspace(), Workspace(), Workspace())]
    assert drafts.drafts_of(chair) == [kept[3], kept[2], kept[0]]
    other = Chair(chair.database, new_secret())
    assert drafts.recover(other, kept[0].id) is None
    assert drafts.keep(other, Workspace(), kept[0]).id != kept[0].id
    drafts.discard(other, kept[0].id)
    assert drafts.recover(chair, kept[0].id)[0] == UPLOADED


@pytest.mark.parametrize("drafted", [True, False])
def test_a_room_brings_back_its_data_and_settings(chair, asked, drafted):
    (room,) = asked.rooms
    if drafted:
        drafts.keep(chair, asked.changed("indices.seed", 5).changed("weights.recent_years", 2), live=[room.code])
    resumed, draft = room_work.resume(chair, Workspace(), None, room)
    assert (resumed.main_table("weights"), resumed.weights.recent_years, resumed.rooms) == (MINE, 4, (room,))
    assert (resumed.indices.seed == 5) == drafted
    assert draft is None
    assert not room_work.shows_other_work(resumed, room)


def test_a_saved_file_holds_a_rooms_data_after_its_page_has_moved_on(chair, asked):
    moved_on = replace(asked, library=()).using("catch_weights", sample("simulated_catch_weights"))
    elsewhere, reopened = Chair(chair.database, new_secret()), load(save(moved_on))
    assert room_work.shows_other_work(reopened, reopened.rooms[0])
    assert room_work.resume(elsewhere, reopened, None, reopened.rooms[0])[0].main_table("weights") == MINE


def test_a_deleted_room_is_gone_from_the_drafts_too(chair, asked):
    code = asked.rooms[0].code
    draft = drafts.keep(chair, asked, live=[code])
    assert drafts.recover(chair, draft.id)[0] == asked
    chair.delete(code)
    assert drafts.recover(chair, draft.id)[0].rooms == ()


def test_the_reveal_refits_once_on_the_rooms_own_work_and_the_record_keeps_it(chair, asked):
    code = asked.rooms[0].code
    chair.reword(code, Wording({RISING.text: "Deyja <þeir> hraðar?"}))
    chair.count_hands(code, "rising", {"no": 3, "yes": 1})
    room_work.reveal(chair, code, RUN)
    room_work.reveal(chair, code, RUN)
    chair.decide(code, "together", "both have a point")
    room = chair.room(code)
    assert room.reveal.poll.note == "mine.csv, 4 years, {'rising': 'no'}"
    work = load(save(asked.with_room(room)))
    assert work.rooms == (room,)
    full, short = (write(work, RUN).split("</head>")[1] for write in (report, handout))
    for words in ("Deyja &lt;þeir&gt; hraðar?", "both have a point"):
        assert words in full
        assert words in short
    assert "the room says “No” and the data “Yes”" in full
    assert "The data say <bdi>“Yes”" in short
    assert "Weights on the models" in full
    assert f"First worded: {RISING.text}" in full
    assert "AICc" not in short.split("<figure")[0]


def test_a_refit_that_fails_still_reveals_and_says_so(chair, asked):
    code = asked.rooms[0].code
    chair.count_hands(code, "escape", {"no": 3})
    room_work.reveal(chair, code, RUN)
    assert "could not be refitted" in chair.room(code).reveal.poll.note


def test_the_handout_leaves_off_samples_beside_real_work():
    text = handout(UPLOADED.changed("display.report_topics", tuple(TOPICS)), RUN).split("</head>")[1]
    assert text.count("<section") == 1
    assert "imulated" not in text
