"""Databases as each version of the schema wrote them."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from fishidx_core import InputError
from fishidx_core.meeting import database
from fishidx_core.meeting.access import fingerprint, is_linked, new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Participant
from fishidx_core.meeting.room import Tally
from fishidx_core.record import Workspace, drafts, open_saved, room_work
from tests.record.conftest import FIXTURES, VERSION_1, VERSION_2

SECRET = "x" * 32


@pytest.fixture
def old(tmp_path):
    """The fixture, with the saved file as a draft under two secrets, as "Use that secret" could leave it."""
    with closing(sqlite3.connect(path := tmp_path / "old.sqlite")) as connection:
        connection.executescript((FIXTURES / "version1.sql").read_text(encoding="utf-8"))
        for secret in ("y" * 32, SECRET):
            row = fingerprint(secret), "abc", "2026-12-20 02:40", "sample data", VERSION_1.read_bytes()
            connection.execute("INSERT INTO drafts VALUES (?, ?, ?, ?, ?)", row)
        connection.commit()
    return Chair(Database(path), SECRET)


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump()), connection.execute("PRAGMA user_version").fetchone()


def test_its_rooms_and_drafts_open_whole_and_carry_on(old, work):
    assert old.rooms() == list(work.rooms)
    recovered, draft = drafts.recover(old, "abc")
    assert recovered == work
    assert len(drafts.drafts_of(Chair(old.database, "y" * 32))) == 1
    changed = work.changed("display.presenting", True)
    assert drafts.keep(old, changed, draft).id == "abc"
    assert drafts.recover(old, "abc")[0] == changed


def test_a_room_that_was_still_open_takes_ratings(old):
    with closing(sqlite3.connect(old.database.path)) as connection, connection:
        connection.execute("UPDATE rooms SET accepting = 1, revealed = 0, chosen = NULL")
    Participant(old.database, new_secret()).rate("BBPU-KSYJ", {"C9": ("low", "")})
    room_work.reveal(old, "BBPU-KSYJ")
    assert old.room("BBPU-KSYJ").tally("C9") == Tally(4, 1, 1)


def test_its_room_comes_back_with_the_draft_that_held_it(old, work):
    assert room_work.resume(old, Workspace(), None, old.rooms()[0])[0] == work


def test_a_migration_that_fails_at_any_step_leaves_it_whole(old, work, monkeypatch):
    before, (*earlier, last) = contents(old.database.path), database.STEPS
    for done in range(len(last) + 1):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="can't be used"):
            patch.setattr(database, "STEPS", (*earlier, (*last[:done], "SELECT * FROM nowhere")))
            old.rooms()
        assert contents(old.database.path) == before
    assert old.rooms() == list(work.rooms)


def test_a_migration_whose_process_dies_leaves_it_whole(old, work):
    """A tiny cache makes SQLite write to the file before the end, as a large database would."""
    dying = """
import os, pathlib, sqlite3, sys
from fishidx_core.meeting.database import Database
def connect(*arguments, real=sqlite3.connect, **options):
    connection = real(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(lambda statement: statement == "COMMIT" and os._exit(9))
    return connection
sqlite3.connect = connect
Database(pathlib.Path(sys.argv[1])).transaction().__enter__()
"""
    path = old.database.path
    before, on_disk = contents(path), path.read_bytes()
    assert subprocess.run([sys.executable, "-c", dying, path], cwd=FIXTURES.parents[1]).returncode == 9
    assert path.read_bytes() != on_disk
    assert contents(path) == before
    assert old.rooms() == list(work.rooms)


def restored(folder, version, then=""):
    with closing(sqlite3.connect(path := folder / "restored.sqlite")) as connection:
        connection.executescript((FIXTURES / f"version{version}.sql").read_text(encoding="utf-8") + then)
    return Database(path)


def test_a_link_made_by_a_key_that_version_2_did_not_note_ends(tmp_path):
    owner = Chair(restored(tmp_path, 2, f"INSERT INTO links VALUES ('{fingerprint('z' * 32)}', '*');"), "z" * 32)
    assert (owner.rooms(), is_linked(owner.database, owner.secret)) == ([], False)


def test_a_version_2_database_opens_whole(tmp_path):
    linked, work = Chair(restored(tmp_path, 2), "y" * 32), open_saved(VERSION_2)
    (draft,) = drafts.drafts_of(linked)
    assert drafts.recover(linked, draft.id)[0] == work
    drafts.discard(linked, draft.id)
    assert room_work.resume(linked, Workspace(), None, linked.rooms()[0])[0].stock == work.stock


def test_a_version_3_database_opens_whole(tmp_path):
    chair, work = Chair(restored(tmp_path, 3), "y" * 32), open_saved(FIXTURES / "version3.fishidx.json")
    (draft,) = drafts.drafts_of(chair)
    assert drafts.recover(chair, draft.id)[0] == work
    assert {room.topic: room for room in chair.rooms()} == {room.topic: room for room in work.rooms}
    assert [room.topic for room in work.rooms] == ["year_class", "what_if"]


def test_a_room_that_version_2_left_waiting_is_refitted_under_its_votes(tmp_path):
    waiting = "UPDATE rooms SET accepting = 1, revealed = 0, refit = 'null', chosen = NULL;"
    chair, shown_then = Chair(restored(tmp_path, 2, waiting), "y" * 32), open_saved(VERSION_2).rooms[-1].reveal.figures
    (code,) = chair.waiting_rooms()
    room_work.reveal(chair, code)
    figures = chair.room(code).reveal.figures
    assert list(figures) == ["room", "data"]
    assert figures["room"][0] == pytest.approx(shown_then["room"][0]) != figures["data"][0]
