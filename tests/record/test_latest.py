"""What a download holds when the store has moved on, or can't be used."""

from fishidx_core.data import sample
from fishidx_core.record import Workspace, drafts
from fishidx_core.record.drafts import latest
from tests.meeting.made_up import OPTIONS

WORK = Workspace().changed("display.show_truth", True)


def test_a_change_that_could_not_be_stored_is_still_in_it(chair):
    draft = drafts.keep(chair, Workspace())
    assert latest(chair, WORK, draft, ()) == WORK
    drafts.discard(chair, draft.id)
    assert latest(chair, WORK, draft, ()) == WORK
    chair.database.path.write_bytes(b"not a database" * 100)
    assert latest(chair, WORK, draft, ()) == WORK


def test_a_deleted_room_is_left_out_and_a_files_record_is_kept(chair):
    room = chair.open_room("year_class", sample("simulated_cpue"), OPTIONS)
    chair.delete(room.code)
    assert latest(chair, WORK.with_room(room), None, [room.code]).rooms == ()
    assert latest(chair, WORK.with_room(room), None, ()).rooms == (room,)
