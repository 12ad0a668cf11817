"""The handout: one printed page in plain words, for everyone who was in the room."""

from functools import partial

from fishidx_core.display.markup import render
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError
from fishidx_core.meeting.room import Room
from fishidx_core.record.contents import covered, rooms_of, was_discussed
from fishidx_core.record.offline import chart, html_file, notice, remembering
from fishidx_core.record.room_work import REMARKS, standing
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import Topic
from fishidx_core.topics.topic import Runner, directly, stand_ins
from fishidx_core.topics.what_if import as_decided
from fishidx_core.topics.workspace import Workspace

ROOM_FOR_DECISIONS = 1000
"""Characters, shared among the pages shown."""
_html = partial(render, "record/handout.html")


def _topics(work: Workspace, run: Runner) -> list[Topic]:
    """After a rehearsal, only the pages that it used."""
    topics = covered(work, run)
    return [topic for topic in topics if was_discussed(topic, work) and work.stock.is_example] or topics


def _room(room: Room, remark: str, longest: int) -> str:
    reveal = room.reveal
    effect = " ".join([*([reveal.sentence, *reveal.notes] if reveal else []), remark]).strip()
    believed = listed(option.key for option in room.options if room.tally(option.key).middle == "high")
    return _html("room", room, effect, believed, longest)


def _section(topic: Topic, work: Workspace, run: Runner, among: int) -> str:
    simulated, alone = work.stock.is_simulated, among == 1
    try:
        study = topic.study(work, run)
        findings, picture = study.findings(), study.picture()
        # A page that leads to a decision takes its limits with it.
        words = _html("answer", findings, simulated, f"{findings.aside} {picture.caption}" if topic.gathered else "")
        drawn = chart(picture.content, topic.name, simulated, *((700, 360) if alone else (480, 330)), type_size=15)
        figure = _html("figure", picture.title, drawn)
    except InputError as error:
        words, figure = _html("no_answer", error), ""
    rooms = rooms_of(topic, work)
    room = next(reversed([one for one in rooms if one.decision] or rooms), None)
    if room:
        words += _room(room, REMARKS[standing(work, room, run)], ROOM_FOR_DECISIONS // among)
    if decision := topic.decision(work):
        words += _html("decided", decision, ROOM_FOR_DECISIONS // 2)
    table = work.main_table(topic.name)
    sources = [f"Data: {table.credit}."] if table and table.credit else []
    sources += stand_ins(work.stock, () if topic.gathered else topic.roles[:1])
    return _html("section", topic.question, " ".join(sources), words, figure, alone)


def handout(work: Workspace, run: Runner = directly, look_anyway: bool = False) -> str:
    """The same work always gives the same text. While its room waits, that is only a notice."""
    if not look_anyway and (held := withheld(work)):
        return notice("fishidx handout", held)
    work, run = as_decided(work), remembering(run)
    topics = _topics(work, run)
    day = max((room.opened[:10] for topic in topics for room in rooms_of(topic, work)), default="")
    sections = [_section(topic, work, run, len(topics)) for topic in topics]
    return html_file(
        f"{work.stock.name}: fishidx handout", ["record/handout.css"], _html("handout", work.stock.name, day, sections)
    )
