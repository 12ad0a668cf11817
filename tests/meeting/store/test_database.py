"""The database file itself."""

import sqlite3
from contextlib import closing

import pytest

from fishidx_core import InputError
from fishidx_core.meeting import Participant, new_secret


def test_deleting_a_room_erases_its_reasons(chair, code):
    Participant(chair.database, new_secret()).rate(code, {"A": ("low", "a private remark")})
    chair.delete(code)
    assert chair.rooms() == []
    assert b"a private remark" not in chair.database.path.read_bytes()


def test_a_newer_or_damaged_database_is_refused_untouched(chair, code):
    with closing(sqlite3.connect(chair.database.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer fishidx"):
        chair.rooms()
    chair.database.path.write_bytes(b"not a database at all" * 99)
    with pytest.raises(InputError, match="can't be used"):
        chair.rooms()
    assert chair.database.path.read_bytes().startswith(b"not a database")
