"""Who may see and change which rooms."""

import pytest

from fishidx_core import InputError
from fishidx_core.data import sample
from fishidx_core.meeting import access, urls
from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import Workspace, drafts
from tests.meeting.made_up import OPTIONS, POLL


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


@pytest.fixture
def owner(chair):
    """Another browser, in which the key has been entered."""
    owner = Chair(chair.database, new_secret())
    assert access.unlock(chair.database, owner.secret, access.key_file(chair.database).read_text().strip())
    return owner


def test_asking_with_the_key_never_joins_anothers_room(chair, asking, owner):
    table = sample("simulated_cpue")
    assert (owner.waiting("year_class", table), owner.waiting_rooms()) == (None, [])
    own = owner.open_room("year_class", table, OPTIONS, POLL, once=True).code
    assert [one.waiting_rooms() for one in (owner, chair)] == [[own], [asking]]
    assert (owner.only_sees(), chair.only_sees()) == ({asking}, set())


def test_the_key_shows_rooms_and_drafts_but_changes_none(chair, asking, owner):
    older, newer = drafts.keep(chair, Workspace()), drafts.keep(chair, Workspace())
    before = chair.room(asking)
    for change in (
        lambda: owner.reveal(asking),
        lambda: owner.delete(asking),
        lambda: owner.set_accepting(asking, False),
        lambda: owner.show_votes(asking, True),
        lambda: owner.set_format(asking, "models"),
        lambda: owner.reword(asking, Wording({"a": "b"})),
        lambda: owner.count_hands(asking, "rising", {"no": 1}),
        lambda: owner.show_of_hands(asking, {}),
        lambda: drafts.discard(owner, older.id),
    ):
        with pytest.raises(InputError, match="another browser"):
            change()
    assert owner.room(asking) == before
    drafts.touch(owner, older)
    assert drafts.keep(owner, Workspace().changed("display.presenting", True), older).id != older.id
    assert drafts.drafts_of(chair) == [newer, older]
    assert drafts.recover(owner, older.id)[0] == Workspace()
    chair.reveal(asking)
    with pytest.raises(InputError, match="another browser"):
        owner.decide(asking, "data", "not mine to say")


def test_a_room_can_be_taken_over_on_a_laptop_with_the_key_and_never_on_a_server(chair, code, owner, monkeypatch):
    with pytest.raises(InputError, match="no room"):
        Chair(chair.database, new_secret()).take_over(code)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="hosted"):
        patch.setenv(urls.VARIABLE, "https://fish.example.org")
        owner.take_over(code)
    owner.take_over(code)
    owner.reveal(code)
    assert owner.room(code).revealed


@pytest.mark.parametrize("new_key", [None, "", "k" * 32], ids=["deleted", "emptied", "rewritten"])
def test_replacing_the_key_ends_its_links(chair, code, owner, new_key):
    path, through_owner = access.key_file(chair.database), Chair(chair.database, new_secret())
    old_key = path.read_text().strip()
    assert access.unlock(chair.database, through_owner.secret, owner.secret)
    assert owner.rooms() == through_owner.rooms() == chair.rooms()
    path.unlink()
    if new_key is not None:
        path.write_text(new_key)
    assert owner.rooms() == through_owner.rooms() == []
    assert not access.unlock(chair.database, owner.secret, old_key)


@pytest.mark.parametrize("ended_by", ["the first", "the second"])
def test_either_browser_can_end_a_link(chair, code, ended_by):
    second = Chair(chair.database, new_secret())
    access.unlock(chair.database, second.secret, chair.secret)
    second.show_votes(code, True)
    secret = chair.secret if ended_by == "the first" else second.secret
    assert access.is_linked(chair.database, secret)
    access.unlink(chair.database, secret)
    assert (second.rooms(), access.is_linked(chair.database, secret)) == ([], False)
    assert chair.room(code).votes_shown
