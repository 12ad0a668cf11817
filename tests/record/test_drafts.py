"""Automatic saves, and the work that belongs to a room."""

import html
from dataclasses import replace

import pytest

from fishidx_core.data import sample
from fishidx_core.errors import require
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.reveal import ALL
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import Workspace, drafts, handout, load, report, room_work, save, store
from fishidx_core.record.offline import remembering
from fishidx_core.topics import PAGES, TOPICS
from fishidx_core.topics.topic import directly
from fishidx_core.weights.analysis import Analysis
from tests.meeting.made_up import POLL, RISING

RUN = remembering(directly)
MINE = replace(sample("saithe_catch_weights"), name="mine.csv", origin="user")
UPLOADED = Workspace().using("catch_weights", MINE).changed("display.report_topics", ("weights",))


def stored_tables(chair):
    with chair.database.transaction() as connection:
        return connection.execute("SELECT COUNT(*) FROM contents").fetchone()[0]


@pytest.fixture
def asked(chair, monkeypatch):
    """Work with a room. Its made-up figure is a tenth of a setting, which each assumption moves."""

    def poll(analysis):
        figure = analysis.settings.recent_years / 10
        return replace(POLL, answer=(figure, figure - 0.1, figure + 0.1))

    def assuming(analysis, answers):
        require(analysis.catch == MINE, "These are not the room's data.")
        years = analysis.settings.recent_years - ("avoid" in answers) + 3 * ("escape" in answers)
        require(years < 7, "Nothing is left to fit.")
        return replace(analysis.settings, recent_years=years)

    monkeypatch.setattr(Analysis, "poll", poll)
    monkeypatch.setattr(Analysis, "assuming", assuming)
    monkeypatch.setattr(Analysis, "assumptions", lambda analysis: [])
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
def test_a_room_resumes_its_work_as_left_and_brings_back_its_settings_only_when_asked(chair, asked, drafted):
    (room,) = asked.rooms
    if drafted:
        drafts.keep(chair, asked.changed("indices.seed", 5).changed("weights.recent_years", 2), live=[room.code])
    resumed, draft = room_work.resume(chair, Workspace(), None, room)
    assert (resumed.main_table("weights"), resumed.rooms) == (MINE, (room,))
    assert (resumed.weights.recent_years, bool(draft)) == (2 if drafted else 4, drafted)
    back = room_work.brought_back(chair, resumed, room)
    assert (back.weights.recent_years, back.indices.seed == 5) == (4, drafted)
    assert not room_work.shows_other_work(back, room)


def test_a_saved_file_holds_a_rooms_data_after_its_page_has_moved_on(chair, asked):
    moved_on = asked.using("catch_weights", replace(sample("simulated_catch_weights"), name=MINE.name, origin="user"))
    elsewhere, reopened = Chair(chair.database, new_secret()), load(save(moved_on))
    assert room_work.shows_other_work(reopened, reopened.rooms[0])
    assert room_work.brought_back(elsewhere, reopened, reopened.rooms[0]).main_table("weights") == MINE


def test_a_deleted_room_is_gone_from_the_drafts_too(chair, asked):
    code = asked.rooms[0].code
    draft = drafts.keep(chair, asked, live=[code])
    assert drafts.recover(chair, draft.id)[0] == asked
    chair.delete(code)
    assert drafts.recover(chair, draft.id)[0].rooms == ()


def revealed(chair, work, **answers):
    code = work.rooms[-1].code
    for question, answer in answers.items():
        chair.count_hands(code, question, {answer: 3, "?": 1})
    room_work.reveal(chair, code, RUN)
    return chair.room(code)


def test_the_reveal_refits_each_changed_assumption_alone_and_all_at_once(chair, asked):
    room = revealed(chair, asked, rising="no", avoid="yes", escape="no")
    assert {key: refit.figure and refit.figure[0] for key, refit in room.refits.items()} == {
        "avoid": 0.3,
        "escape": None,
        ALL: 0.6,
    }
    assert room.refits["escape"].note == "Nothing is left to fit."
    assert room.refits[ALL].assumption == "no <small> fish escape and big fish keep away"
    chair.reveal(room.code)
    assert chair.room(room.code) == room


def test_answers_that_the_figure_already_assumes_need_no_refit(chair, asked):
    room = revealed(chair, asked, rising="no", avoid="no", escape="yes")
    assert (room.refits, list(room.reveal.figures), room_work.can_assume(asked, room)) == ({}, ["data"], False)


def test_a_room_whose_work_no_longer_fits_is_still_revealed_and_says_so(chair, asked, monkeypatch):
    monkeypatch.setattr(Analysis, "poll", lambda analysis: require(False, "Too few years."))
    assert revealed(chair, asked, avoid="yes").reveal.notes == ["Too few years."]


def test_the_record_keeps_the_reveal_and_says_when_the_page_has_taken_up_the_rooms_assumptions(chair, asked):
    chair.reword(asked.rooms[0].code, Wording({RISING.text: "Deyja <þeir> hraðar?"}))
    code = revealed(chair, asked, rising="no", avoid="yes").code
    chair.decide(code, "room", "they know their fish")
    room = chair.room(code)
    moved_on = asked.with_room(room).changed("weights.recent_years", 2)
    assert room_work.standing(moved_on, room, RUN) == "other settings"
    work = load(save(room_work.as_the_room_has_it(moved_on, room, RUN)))
    assert (work.rooms, work.weights.recent_years) == ((room,), 3)
    full, short = (html.unescape(write(work, RUN).split("</head>")[1]) for write in (report, handout))
    for words in (
        "Deyja <þeir> hraðar?",
        "The room says big fish keep away, which takes the death rate from 33 to 26 in 100.",
        "Chosen: The room's answer, “Big fish keep away” (26 in 100). Why: they know their fish",
        "uses the room's assumptions",
    ):
        assert words in full
        assert words in short
    assert "The data say <bdi>“Yes”" in short
    assert f"First worded: {RISING.text}" in full
    assert "other settings" not in full + short
    assert "AICc" not in short.split("<figure")[0]


def test_the_handout_leaves_off_pages_that_the_stock_cannot_serve():
    text = handout(UPLOADED.changed("display.report_topics", tuple(page.name for page in PAGES)), RUN).split("</head>")[
        1
    ]
    assert text.count("<section") == 1
    assert "imulated" not in text
