"""The database file itself."""

import os
import sqlite3
from contextlib import closing

import pytest

from fishidx_core import InputError
from fishidx_core.meeting.access import key_file, new_secret
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Participant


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


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
@pytest.mark.parametrize("left", [(), ("meetings.sqlite", "meetings.sqlite-shm", "owner_key.txt")])
def test_only_their_owner_can_read_the_files_in_a_folder_open_to_all(tmp_path, left):
    (folder := tmp_path / "open").mkdir()
    folder.chmod(0o755)
    for name in left:
        (folder / name).touch()
        (folder / name).chmod(0o644)
    database = Database(folder / "meetings.sqlite")
    key_file(database)
    with database.transaction(write=True) as connection:
        connection.execute("INSERT INTO links VALUES ('a', 'b')")
        modes = {path.name: path.stat().st_mode & 0o777 for path in folder.iterdir()}
    assert modes == dict.fromkeys([*left, "meetings.sqlite", "meetings.sqlite-journal", "owner_key.txt"], 0o600)
