"""The handout: one printed page in plain words, for everyone who was in the room."""

from contextlib import suppress
from html import escape
from pathlib import Path

from fishidx_core.display.text import listed
from fishidx_core.errors import InputError
from fishidx_core.meeting import Room
from fishidx_core.meeting.counts import Count
from fishidx_core.record.offline import chart, html_file, notice, paragraph, remembering
from fishidx_core.record.room_work import REMARKS, standing
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import TOPICS, Topic
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.what_if import as_decided
from fishidx_core.topics.workspace import Workspace

ROOM_FOR_DECISIONS = 1000
"""Characters, shared among the pages shown."""
_STYLE = Path(__file__).with_name("handout.css").read_text(encoding="utf-8")
_SCRIPT = Path(__file__).with_name("handout.js").read_text(encoding="utf-8")


def _topics(work: Workspace, run: Runner) -> list[Topic]:
    """Once a page has been used, those still on a sample are left off: fishers would take them for their stock."""
    chosen = [topic for name, topic in TOPICS.items() if name in work.display.report_topics]
    return [topic for topic in chosen if _is_used(topic, work, run)] or chosen


def _is_used(topic: Topic, work: Workspace, run: Runner) -> bool:
    """A page that draws on the others has the user's data at once, but may never have been given what it lacks."""
    if work.rooms_on(topic.name) or topic.decision(work):
        return True
    with suppress(InputError):
        return work.main_table(topic.name).origin == "user" and bool(not topic.gathered or topic.gathered(work, run))
    return False


def _shortened(outcome: str, longest: int) -> str:
    return f"{outcome[:longest]}… (The report has the rest.)" if len(outcome) > longest else outcome


def _labelled(label: str, text: str) -> str:
    return f"<p><b>{label}</b> {escape(text)}</p>"


def _votes(count: Count, revealed: bool) -> str:
    """The most popular answer, or those that tie. The report has every count."""
    most, total = max(count.votes.values()), count.total
    leaders = [f"<bdi>{escape(text)}</bdi>" for key, text in count.answers.items() if count.votes[key] == most]
    tally = f"{' or '.join(leaders)} ({most}{' each' * (len(leaders) > 1)} of {total})" if total else "No one answered"
    against = ""
    if revealed and count.disputed and count.likeliest:
        against = f" The data say <bdi>“{escape(count.answers[count.likeliest])}”</bdi>."
    return f"<li><bdi>{escape(count.text)}</bdi> <b>{tally}.</b>{against}</li>"


def _room(room: Room, remark: str, longest: int) -> str:
    parts = [_labelled("What the room said.", room.turnout)]
    if room.asked:
        parts.append(f"<ul>{''.join(_votes(count, room.revealed) for count in room.counts)}</ul>")
    reveal = room.reveal
    parts.append(paragraph(" ".join([*([reveal.sentence, *reveal.notes] if reveal else []), remark]).strip()))
    if room.personal:
        return "".join(parts)
    if room.rated:
        best = [option.key for option in room.options if room.tally(option.key).middle == "high"]
        parts.append(paragraph(f"It found {listed(best) or 'none of the models'} highly believable."))
    outcome = _shortened(room.outcome, longest)
    chosen = [option.sentence for option in room.options if room.decision and option.key == room.decision.option]
    return "".join([*parts, _labelled("What was decided.", outcome), *map(paragraph, chosen)])


def _section(topic: Topic, work: Workspace, run: Runner, among: int) -> str:
    simulated, figure, alone = work.is_simulated(topic.name), "", among == 1
    try:
        study = topic.study(work, run)
        findings, picture = study.findings(), study.picture()
        words = paragraph("With simulated data: " * simulated + findings.answer, "answer")
        more = f" The report has {len(findings.warnings) - 1} more to watch out for." * (len(findings.warnings) > 1)
        words += "".join(paragraph(caution.text + more, "caution") for caution in findings.warnings[:1])
        if topic.gathered:  # It leads to a decision, so its limits go with it.
            words += paragraph(f"{findings.aside} {picture.caption}")
        drawn = chart(picture.content, topic.name, simulated, *((700, 360) if alone else (480, 330)), type_size=15)
        figure = f"<figure><figcaption>{escape(picture.title)}</figcaption><div>{drawn}</div></figure>"
    except InputError as error:
        words = paragraph(f"There is no result. {error}", "answer")
    rooms = work.rooms_on(topic.name)
    room = next(reversed([one for one in rooms if one.decision] or rooms), None)
    if room:
        words += _room(room, REMARKS[standing(work, room, run)], ROOM_FOR_DECISIONS // among)
    if decision := topic.decision(work):
        words += _labelled("What was decided.", _shortened(decision, ROOM_FOR_DECISIONS // 2))
    table = work.main_table(topic.name)
    source = (room.stock if room else work.wording.stock(table.name)) + f". Data: {table.credit}" * bool(table.credit)
    return (
        f'<section class="{"alone" * alone}"><div class="words"><h2>{topic.question} <small><bdi>{escape(source)}</bdi>'
        f"</small></h2>{words}</div>{figure}</section>"
    )


def handout(work: Workspace, run: Runner = directly, look_anyway: bool = False) -> str:
    """The same work always gives the same text. While its room waits, that is only a notice."""
    if not look_anyway and (held := withheld(work)):
        return notice("fishidx handout", held)
    work, run = as_decided(work), remembering(run)
    topics = _topics(work, run)
    day = max((room.opened[:10] for topic in topics for room in work.rooms_on(topic.name)), default="")
    title = f"What we found at the meeting of {day}" if day else "What we found"
    sections = "".join(_section(topic, work, run, len(topics)) for topic in topics)
    footer = (
        "“Probably” marks a range meant to hold the truth 19 times in 20. These are quick estimates from fishidx, "
        "not a stock assessment. The full report has the details."
    )
    body = f"<main><h1>{escape(title)}</h1>{sections}<footer>{footer}</footer></main><script>{_SCRIPT}</script>"
    return html_file("fishidx handout", _STYLE, body)
