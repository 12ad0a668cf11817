"""Who may see and change which rooms."""

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.meeting import Chair, new_secret
from fishidx_core.meeting.store import access
from tests.meeting.made_up import OPTIONS


def test_only_the_chair_controls_a_room(chair, code):
    other = Chair(chair.database, new_secret())
    for action in (other.room, other.reveal, other.delete, lambda code: other.set_accepting(code, False)):
        with pytest.raises(InputError, match="no room"):
            action(code)
    assert other.rooms() == []
    assert chair.secret.encode() not in chair.database.path.read_bytes()


def test_another_secret_adds_its_rooms_and_orphans_none(chair, code):
    other, stranger = Chair(chair.database, new_secret()), Chair(chair.database, new_secret())
    own = other.open_room("weights", sample("simulated_catch_weights"), OPTIONS).code
    assert not access.unlock(chair.database, other.secret, new_secret())
    assert access.unlock(chair.database, other.secret, chair.secret)
    assert [room.code for room in other.rooms()] == [own, code]
    assert [room.code for room in chair.rooms()] == [code]
    assert stranger.rooms() == []


def test_the_key_in_the_data_folder_gives_everything_back_even_after_it_was_lost(chair, code):
    access.key_file(chair.database).write_bytes(b"\xffspoilt")
    cleared = Chair(chair.database, new_secret())
    assert access.locked(chair.database, cleared.secret) == (1, 0)
    assert access.unlock(chair.database, cleared.secret, access.key_file(chair.database).read_text().strip())
    assert cleared.rooms() == chair.rooms() != []
    assert access.locked(chair.database, cleared.secret) == (0, 0)
