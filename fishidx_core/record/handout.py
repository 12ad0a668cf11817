"""The handout: one printed page in plain words, for everyone who was in the room. What was decided comes first."""

from functools import partial

from fishidx_core.display.markup import render
from fishidx_core.display.text import listed
from fishidx_core.meeting.room import Room
from fishidx_core.record.contents import covered, rooms_of, was_discussed
from fishidx_core.record.offline import chart, html_file, notice, remembering
from fishidx_core.record.room_work import REMARKS, standing
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import Topic
from fishidx_core.topics.story import Line, Story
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


def _section(story: Story, line: Line) -> str:
    """Only the lead, and a page with a decision of its own, have their picture and the words that go with it."""
    work, topic, among = story.work, line.topic, len(story.topics)
    decision = topic.decision(work)
    picture = line.picture if line is story.lead or decision else None
    words = _html("answer", line, work.stock.is_simulated, story.agreement(topic).sentence, picture)
    rooms = rooms_of(topic, work)
    if room := next(reversed([one for one in rooms if one.decision] or rooms), None):
        words += _room(room, REMARKS[standing(work, room, story.run)], ROOM_FOR_DECISIONS // among)
    if decision:
        words = _html("decided", decision, ROOM_FOR_DECISIONS // 2) + words
    # The lead's picture is the page's width, unless the rooms' votes need the space.
    wide = line is story.lead and (among == 1 or not any(was_discussed(one, work) for one in story.topics))
    figure = ""
    if picture:
        size = (700, 360) if wide else (480, 330)
        figure = _html("figure", picture.title, chart(picture.content, topic.name, work.stock.is_simulated, *size, 14))
    table = work.main_table(topic.name)
    sources = [f"Data: {table.credit}."] if table and table.credit else []
    sources += stand_ins(work.stock, () if topic.gathered else topic.roles[:1])
    return _html("section", topic.question, " ".join(sources), words, figure, wide)


def _is_decided(topic: Topic, work: Workspace) -> bool:
    return bool(topic.decision(work)) or any(room.decision for room in rooms_of(topic, work))


def handout(work: Workspace, run: Runner = directly, look_anyway: bool = False) -> str:
    """The same work always gives the same text. While its room waits, that is only a notice."""
    if not look_anyway and (held := withheld(work)):
        return notice("fishidx handout", held)
    work, run = as_decided(work), remembering(run)
    topics = _topics(work, run)
    day = max((room.opened[:10] for topic in topics for room in rooms_of(topic, work)), default="")
    story = Story(work, run, topics)
    lines = sorted(map(story.line, topics), key=lambda one: (not _is_decided(one.topic, work), one is not story.lead))
    sections = [_section(story, line) for line in lines]
    return html_file(
        f"{work.stock.name}: fishidx handout", ["record/handout.css"], _html("handout", work.stock.name, day, sections)
    )
