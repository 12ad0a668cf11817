"""A room belongs to the data and settings on which it was opened: it is refitted on them, and brings them back."""

from contextlib import suppress
from dataclasses import replace

from fishidx_core.errors import InputError
from fishidx_core.meeting import Chair, Room, Wording
from fishidx_core.meeting.chair import MOST_OPTIONS
from fishidx_core.meeting.weighing import storable
from fishidx_core.record import drafts, store
from fishidx_core.record.drafts import Draft
from fishidx_core.topics import TOPICS, Study
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.workspace import Workspace


def ask(chair: Chair, study: Study) -> Workspace:
    """The study's work with its room. However often this is called, the same data have one room until its reveal."""
    topic, work = study.topic.name, study.work
    table, options = work.main_table(topic), study.options()
    ratable = 2 <= len(options) <= MOST_OPTIONS
    try:
        poll = storable(study.poll())
    except InputError:
        if not options:
            raise
        poll = None
    room = chair.open_room(topic, table, options if ratable or not poll else (), poll, work.wording, once=True)
    seen = replace(work, rooms=(), library=(), wording=Wording(), room_work={})
    entry = store.Entry(chair.database, seen)
    with chair.database.transaction(write=True) as connection:
        first = connection.execute(
            "INSERT OR IGNORE INTO room_work VALUES (?, ?)", (room.code, entry.document)
        ).rowcount
        if first:
            entry.keep_tables(connection, "room", room.code)
    return work.with_room(room, seen if first else _seen(chair, room))


def _seen(chair: Chair, room: Room) -> Workspace | None:
    """None for a room that version 1 stored."""
    found = store.fetch(chair.database, "SELECT * FROM room_work WHERE code = :code", {"code": room.code})
    return found[0] if found else None


def reveal(chair: Chair, code: str, run: Runner = directly) -> None:
    """Closes the room first, so that the refit rests on the very votes that are shown."""
    chair.set_accepting(code, False)
    room, refit = chair.room(code), None
    if room.poll and room.agreed and not room.revealed and (seen := _seen(chair, room)):
        try:
            topic = TOPICS[room.topic]
            refit = storable(topic.study(topic.study(seen, run).assuming(room.agreed), run).poll())
            refit = replace(refit, questions=room.poll.questions, answer=room.poll.answer)
        except InputError as error:
            refit = replace(room.poll, note=f"The models could not be refitted as the room would have them. {error}")
    chair.reveal(code, refit)


def shows_other_work(work: Workspace, room: Room) -> bool:
    """Whether the room's page now has other data or settings than the room was asked about."""
    if seen := work.room_work.get(room.code):
        return work.with_topic_of(seen, room.topic) != work.with_topic_of(work, room.topic)
    return room not in work.rooms_on(room.topic)


def resume(chair: Chair, work: Workspace, draft: Draft | None, room: Room) -> tuple[Workspace, Draft | None]:
    """The work to carry on with, and its draft. That is None when the work is new, so that no draft is lost to it."""
    seen = work.room_work.get(room.code) or (_seen(chair, room) if chair.rooms([room.code]) else None)
    belongs = draft and not shows_other_work(work.with_room(room, seen), room)
    if not belongs and all(own.code != room.code for own in work.rooms):
        work, draft = _last_work_with(chair, room) or (seen or work, None)
    work = work.with_room(room, seen)
    if not shows_other_work(work, room):
        return work, draft
    if seen:
        return work.with_topic_of(seen, room.topic), None
    slot = TOPICS[room.topic].main_slot
    table = next((table for table in work.choices_for(slot) if table.checksum == room.data_checksum), None)
    return (work.using(slot, table), None) if table else (work, draft)


def _last_work_with(chair: Chair, room: Room) -> tuple[Workspace, Draft] | None:
    """The newest draft that holds the room beside its data. It also has what was done on the other pages."""
    slot = TOPICS[room.topic].main_slot
    for draft in drafts.drafts_of(chair, room.code):
        with suppress(InputError):
            found = drafts.recover(chair, draft.id)
            if found and any(table.checksum == room.data_checksum for table in found[0].choices_for(slot)):
                return found
    return None
