"""A room belongs to the data and settings on which it was opened: it is refitted on them, and brings them back."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

from fishidx_core.data import with_plus_group
from fishidx_core.data.samples import example
from fishidx_core.data.stock import Stock
from fishidx_core.display.poll import Poll, Row
from fishidx_core.display.text import capitalised, listed
from fishidx_core.errors import InputError
from fishidx_core.meeting.chair import MOST_OPTIONS, Chair
from fishidx_core.meeting.reveal import ALL, Refit
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.rows import finite, storable
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import drafts, store
from fishidx_core.record.drafts import Draft
from fishidx_core.topics import TOPICS, Study, Topic
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.workspace import Workspace

Standing = Literal["as asked", "assumed", "another row", "other settings", "other data"]
MOVED_ON: tuple[Standing, ...] = ("other settings", "other data")
REMARKS: dict[Standing, str] = {
    "as asked": "",
    "assumed": "The answer above uses the room's assumptions.",
    "another row": "The answer above is another of the candidates that were put to the room.",
    "other settings": "This room was held on other settings than those above.",
    "other data": "This room was held on the earlier data, which have changed since.",
}
"""For a record of the room that is printed under its page's answer."""


def ask(chair: Chair, study: Study) -> Workspace:
    """The study's work with its room. However often this is called, the same data have one room until its reveal."""
    topic, work = study.topic.name, study.work
    study = _without_rows_assumption(study)
    table, options = work.main_table(topic), study.analysis.options()
    if table is None:
        raise InputError("This page has no data to put to a room.")
    ratable = 2 <= len(options) <= MOST_OPTIONS
    try:
        poll = storable(replace(study.poll(), rows=_rows(study)))
    except InputError:
        if not options:
            raise
        poll = None
    own = chair.rooms([room.code for room in work.rooms_on(topic)])
    waiting = chair.waiting_rooms()
    room = next((room for room in own if room.code in waiting), None) or chair.open_room(
        topic,
        replace(table, name=work.stock.name),
        options if ratable or not poll else (),
        poll,
        work.wording,
        once=True,
    )
    seen = replace(study.work, rooms=(), wording=Wording(), room_work={})
    return (
        work.with_room(room, seen) if store.keep_room_work(chair.database, room.code, seen) else join(chair, work, room)
    )


def _without_rows_assumption(study: Study) -> Study:
    """A room starts from A, whichever assumption is on show, so that its answers lead to the other rows."""
    rows = study.shortlist.contenders if study.shortlist else ()
    if any(one.shown and one.question for one in rows):
        return study.topic.study(study.applying(rows[0].analysis.settings), study.run)
    return study


def _rows(study: Study) -> tuple[Row, ...]:
    rows = []
    for one in study.shortlist.contenders if study.shortlist else ():
        with suppress(InputError):
            rows.append(Row(one.letter, one.name, finite(one.answer)))
    return tuple(rows)


def join(chair: Chair, work: Workspace, room: Room) -> Workspace:
    """The work with this room, which may have been opened in another tab. The pages stay as they are."""
    seen = work.room_work.get(room.code) or (_seen(chair, room) if chair.rooms([room.code]) else None)
    return work.with_room(room, seen)


def is_about(work: Workspace, room: Room) -> bool:
    """Whether it is this stock's room, though another tab may have opened it."""
    return any(own.code == room.code for own in work.rooms) or (room.stock == work.stock.name and work.is_held_on(room))


def _seen(chair: Chair, room: Room) -> Workspace | None:
    """None for a room that version 1 stored."""
    query = "SELECT * FROM room_work WHERE code = :code"
    found = store.fetch(chair.database, query, {"code": room.code}, lambda row: [room])
    return next(work.with_rooms(()) for work in found[0] if work.rooms) if found else None


def reveal(chair: Chair, code: str, run: Runner = directly) -> None:
    """Closes the room first, so that the refits rest on the very votes that are shown."""
    chair.set_accepting(code, False)
    room, refits = chair.room(code), {}
    if room.poll and room.agreed and not room.personal and not room.revealed and (seen := _seen(chair, room)):
        topic, poll = TOPICS[room.topic], room.poll
        with suppress(InputError):  # Each refit then says what is wrong.
            poll = topic.study(
                seen, run
            ).analysis.poll()  # The stored one may be from a release that named no assumptions.
        refits = _refits(topic, seen, poll, room.agreed, run)
    chair.reveal(code, refits=refits)


def _refits(topic: Topic, seen: Workspace, poll: Poll, agreed: dict[str, str], run: Runner) -> dict[str, Refit]:
    """Under each assumption that the room changes, and under all of them."""
    doubts = {
        question.key: answer.assumption
        for question in poll.questions
        for answer in question.answers
        if answer.assumption and agreed.get(question.key) == answer.key != question.assumed
    }

    def refit(*questions: str) -> Refit:
        assumption = listed(doubts[key] for key in questions)
        try:
            assumed = topic.study(seen, run).assuming({key: agreed[key] for key in questions})
            then = topic.study(assumed, run).analysis.poll()
            notes = [then.note] * (then.note != poll.note)
            notes += [f"The room's figure is: {then.quantity}."] * (then.quantity != poll.quantity)
            return Refit(assumption, finite(then.answer), " ".join(notes).strip())
        except InputError as error:
            return Refit(assumption, None, str(error))

    refits = {key: refit(key) for key in doubts}
    if doubts:
        refits[ALL] = refit(*doubts)
    return refits


def as_the_room_has_it(work: Workspace, room: Room, run: Runner = directly) -> Workspace:
    """The work with the room's page on the data and settings behind "if the room is right"."""
    study = TOPICS[room.topic].study(work.room_work[room.code], run)
    assumed = study.assuming({key: answer for key, answer in room.agreed.items() if key in room.refits})
    return work.with_topic_of(assumed, room.topic)


def as_chosen(work: Workspace, room: Room, key: str, run: Runner = directly) -> Workspace | None:
    """The work with the room's page on one of the reveal's figures. None for any other choice."""
    seen, reveal = work.room_work.get(room.code), room.reveal
    choice = next((one for one in reveal.choices if one.key == key), None) if reveal else None
    if not seen or not choice or room.format == "models":
        return None
    if key == "data":
        return work.with_topic_of(seen, room.topic)
    with suppress(InputError):
        if choice.letter:
            return _on_row(work, TOPICS[room.topic].study(seen, run), choice.name)
        if key == "room" and can_assume(work, room):
            return as_the_room_has_it(work, room, run)
    return None


def _on_row(work: Workspace, seen: Study, name: str) -> Workspace | None:
    """The work as a click on that row would leave the page. None if today's first screen has no such row."""
    for one in seen.shortlist.contenders if seen.shortlist else ():
        if one.name == name:
            return work.with_topic_of(seen.applying(one.analysis.settings), seen.topic.name)
    return None


def decide(chair: Chair, work: Workspace, code: str, key: str, why: str, run: Runner = directly) -> Workspace:
    """The work with the page on what was chosen, unless its data or settings have been changed since."""
    chair.decide(code, key, why)
    room = chair.room(code)
    chosen = None if standing(work, room, run) in MOVED_ON else as_chosen(work, room, key, run)
    return chosen or work


def can_assume(work: Workspace, room: Room) -> bool:
    """Whether the room changed an assumption, and that left something to fit."""
    return room.code in work.room_work and ALL in room.refits and room.refits[ALL].figure is not None


def standing(work: Workspace, room: Room, run: Runner = directly) -> Standing:
    """What the room's page shows now. What people could bear holds for any settings."""
    seen = work.room_work.get(room.code)
    if not work.is_held_on(room) or (seen and not _has_same_values(work, seen, room.topic)):
        return "other data"
    if room.personal or not shows_other_work(work, room):
        return "as asked"
    now = work.with_topic_of(work, room.topic)
    with suppress(InputError):
        if can_assume(work, room) and as_the_room_has_it(work, room, run) == now:
            return "assumed"
        if seen and room.poll and room.poll.rows:
            study = TOPICS[room.topic].study(seen, run)
            for row in room.poll.rows:
                if _on_row(work, study, row.name) == now:
                    said = room.refits[ALL].assumption if room.refits else ""
                    return "assumed" if row.name == capitalised(said) else "another row"
    return "other settings"


def _has_same_values(work: Workspace, seen: Workspace, topic: str) -> bool:
    """A plus group or a unit is more like a setting."""
    now, then = work.tables_of(topic), seen.tables_of(topic)
    return now == then or (
        now.keys() == then.keys()
        and all(with_plus_group(now[role], False).text == with_plus_group(then[role], False).text for role in now)
    )


def shows_other_work(work: Workspace, room: Room) -> bool:
    """Whether the room's page now has other data or settings than the room was asked about."""
    if seen := work.room_work.get(room.code):
        return work.with_topic_of(seen, room.topic) != work.with_topic_of(work, room.topic)
    return not work.is_held_on(room)


def resume(chair: Chair, work: Workspace, draft: Draft | None, room: Room) -> tuple[Workspace, Draft | None]:
    """The work that holds the room, just as it was left, and its draft. With no such work, a new one and None."""
    if any(own.code == room.code for own in work.rooms):
        return work, draft
    if found := _last_work_with(chair, room):
        return found
    bare = example() if room.simulated else Stock(room.stock)
    return join(chair, _seen(chair, room) or work.starting(bare), room), None


def brought_back(chair: Chair, work: Workspace, room: Room) -> Workspace:
    """The work with the room's page on the data and settings that the room was asked about."""
    if seen := join(chair, work, room).room_work.get(room.code):
        return work.with_topic_of(seen, room.topic)
    for file in work.stock.files:
        if file.table and file.table.checksum == room.data_checksum:
            return work.using(TOPICS[room.topic].roles[0], file.table)
    raise InputError(f"This room's data were not kept. Upload {room.data_name} again on its page.")


def _last_work_with(chair: Chair, room: Room) -> tuple[Workspace, Draft] | None:
    """The newest draft that holds the room. It also has what was done on the other pages."""
    for draft in drafts.drafts_of(chair, room.code):
        with suppress(InputError):
            if found := drafts.recover(chair, draft.id):
                if any(own.code == room.code for own in found[0].rooms):
                    return found
                if found[1].remark:  # It has just been parted, and another of its stocks has the room.
                    return _last_work_with(chair, room)
    return None


def with_rooms_carried_on(chair: Chair, work: Workspace) -> Workspace:
    """Each waiting room that the chair can't see in the database becomes a room of the chair's own."""
    rooms, room_work = [], dict(work.room_work)
    for room in work.rooms:
        if room.revealed or chair.rooms([room.code]):
            rooms.append(room)
            continue
        rooms.append(carried := chair.carry_on(room))
        if seen := room_work.pop(room.code, None):
            room_work[carried.code] = seen
            store.keep_room_work(chair.database, carried.code, seen)
    return replace(work, rooms=tuple(rooms), room_work=room_work)
