"""What the report and the handout cover."""

from fishidx_core.errors import InputError, Missing
from fishidx_core.meeting.room import Room
from fishidx_core.topics import PAGES, TOPICS, Topic, on_show
from fishidx_core.topics.topic import Runner
from fishidx_core.topics.workspace import Workspace


def rooms_of(topic: Topic, work: Workspace) -> list[Room]:
    """On the present data or the earlier."""
    return [room for room in work.rooms if room.topic == topic.name]


def was_discussed(topic: Topic, work: Workspace) -> bool:
    return bool(rooms_of(topic, work) or topic.decision(work))


def covered(work: Workspace, run: Runner) -> list[Topic]:
    """The chosen pages that the stock can serve. A meeting's record stays even if its data have gone."""
    return [
        topic
        for page in PAGES
        for topic in TOPICS.values()
        if topic.script == page.script and page.name in work.display.report_topics
        if was_discussed(topic, work) or (topic is on_show(page, work) and _is_served(topic, work, run))
    ]


def _is_served(topic: Topic, work: Workspace, run: Runner) -> bool:
    if not work.main_table(topic.name):
        return False
    try:
        return bool(not topic.gathered or topic.gathered(work, run))
    except InputError as error:
        return not isinstance(error, Missing)
