"""Each page's headline as it was when the work was saved, to set beside today's."""

from contextlib import suppress
from dataclasses import dataclass

from fishidx_core.display.text import number
from fishidx_core.errors import InputError
from fishidx_core.topics import PAGES, TOPICS, on_show
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.workspace import Workspace

WORKED_OUT_AFRESH = "This work was saved by an earlier fishidx. Its answers are now worked out by today's methods."


@dataclass(frozen=True)
class Shown:
    figure: str
    sentence: str


def headlines(work: Workspace, run: Runner = directly) -> dict[str, Shown]:
    """By topic, for those that have an answer."""
    found: dict[str, Shown] = {}
    for topic in (on_show(page, work) for page in PAGES):
        with suppress(InputError):
            headline = topic.study(work, run).analysis.headline
            found[topic.name] = Shown(number(headline.estimate), headline.sentence)
    return found


def changes(saved: dict[str, Shown], work: Workspace, run: Runner = directly) -> list[str]:
    """A sentence for each page whose figure is no longer what was saved."""
    now = {name: shown.figure for name, shown in headlines(work, run).items()} if saved else {}
    return [
        f"{TOPICS[name].menu_label}: saved as {shown.figure}, now {now.get(name, 'without an answer')}. "
        f"It read: “{shown.sentence}”"
        for name, shown in saved.items()
        if name in TOPICS and shown.figure != now.get(name)
    ]
