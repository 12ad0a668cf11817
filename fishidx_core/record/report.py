"""The report, which prints well, and the Python that repeats each of its fits from the saved file."""

import importlib
import pprint
import re
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import count

import numpy as np
import pandas as pd

from fishidx_core import __version__
from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data.stock import ROLES
from fishidx_core.display import comparison_html, tabular
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.contenders import Shortlist
from fishidx_core.display.glossary import explanations
from fishidx_core.display.markup import render
from fishidx_core.display.results import Block, Caution, Exhibit
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.meeting import reveal_html
from fishidx_core.meeting.room import Room
from fishidx_core.record.contents import covered, rooms_of
from fishidx_core.record.offline import chart, html_file, notice, remembering
from fishidx_core.record.room_work import REMARKS, standing
from fishidx_core.record.saved import FILE_NAME
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import TOPICS, Topic
from fishidx_core.topics.story import Line, Story
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.what_if import as_decided
from fishidx_core.topics.workspace import Workspace

_PRINT_IN_FULL = """\
# Print whole tables, and Greek letters on any system.
for limit in ("max_rows", "max_columns", "max_colwidth"):
    pd.set_option(f"display.{limit}", None)
pd.set_option("display.expand_frame_repr", False)
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(encoding="utf-8")
"""


def _assigned(name: str, value: object) -> str:
    return f"{name} = (\n{textwrap.indent(pprint.pformat(value, width=78, compact=name == 'stock'), '    ')}\n)"


def recipe(topic: Topic, work: Workspace, run: Runner = directly, among_others: bool = False) -> str:
    """Raises InputError where something that the topic needs is missing."""
    require(work.main_table(topic.name), "This page has no data.")
    opening = f"work = open_saved({FILE_NAME!r}{f', stock={work.stock.name!r}' * among_others})"
    package = f"fishidx_core.{topic.name}"
    data = ", ".join(f"work.tables[{name!r}]" if name in work.tables else "None" for name in topic.analysed_tables)
    data = data or ("stock" if topic.gathered else "work.stock")
    body = "\n".join(
        [
            _assigned("stock", topic.gathered(work, run)) if topic.gathered else opening,
            _assigned("settings", topic.settings_in_force(work) if topic.settings_in_force else work.get(topic.name)),
            f"result = analyse({data}, settings{topic.more_arguments(work)})",
            *topic.python(work),
        ]
    )
    used = [name for name in importlib.import_module(package).__all__ if re.search(rf"(?<![\w.]){name}\(", body)]
    imports = f"from {package} import {', '.join(used)}"
    imports += "\nfrom fishidx_core.record import open_saved" * (not topic.gathered)
    return f"import sys\n\nimport pandas as pd\n\n{imports}\n\n{_PRINT_IN_FULL}\n{body}\n"


WIDTH = 700
"""Of the page in report.css."""
MOST_COLUMNS = 11
_EARLIER = "(Decided on the earlier data.)"
_html = partial(render, "record/report.html")


def _page_wide_parts(table: pd.DataFrame) -> list[pd.DataFrame]:
    """A table too wide for paper is cut into several, each starting with its first column."""
    rest = np.arange(1, table.shape[1])
    return [table.iloc[:, [0, *part]] for part in np.array_split(rest, 1 + max(0, len(rest) - 1) // (MOST_COLUMNS - 1))]


class _Writer:
    def __init__(self, among_others: bool) -> None:
        self.among_others = among_others
        self.explained: set[str] = set()
        self.charts = count(1)

    def terms(self, text: str) -> str:
        return " ".join(f"{term}: {words}" for term, words in explanations(text, self.explained).items())

    def blocks(self, blocks: Iterable[Block], simulated: bool) -> str:
        return "".join(self.block(block, simulated) for block in blocks)

    def block(self, block: Block, simulated: bool) -> str:
        if not isinstance(block, Exhibit):
            return _html("remark", block.text, "caution") if isinstance(block, Caution) else _html("remark", block)
        if isinstance(block.content, pd.DataFrame):
            tables = [tabular.to_html(part) for part in _page_wide_parts(block.content)]
            return _html("exhibit", block, simulated, self.terms(block.words), tables)
        drawn = chart(block.content, f"chart{next(self.charts)}", simulated, WIDTH)
        return _html("exhibit", block, simulated, self.terms(block.words), chart=drawn)

    def comparison(self, shortlist: Shortlist, comparison: Comparison, simulated: bool) -> str:
        shown = comparison_html.rows(shortlist), comparison_html.table(comparison), comparison_html.MARKS
        return _html("models", shortlist, comparison, *shown, self.terms("AICc delta Akaike skill"), simulated)

    def room(self, room: Room, remark: str) -> str:
        picture = reveal_html.picture(reveal, room.wording) if (reveal := room.reveal) else ""
        return _html("room", remark, picture, room.simulated) + self.blocks(room.blocks(), room.simulated)

    def opening(self, story: Story, line: Line) -> str:
        work, topic = story.work, line.topic
        picture = line.picture if line is story.lead else None
        drawn = self.block(picture.exhibit, work.stock.is_simulated) if picture else ""
        outcomes = [
            f"{room.outcome} {_EARLIER * (standing(work, room, story.run) == 'other data')}".strip()
            for room in rooms_of(topic, work)
            if room.decision
        ]
        agreement = story.agreement(topic).sentence
        return _html("line", line, _answer(line, work), agreement, drawn, [topic.decision(work), *outcomes])

    def section(self, line: Line, work: Workspace, run: Runner) -> str:
        topic, simulated, answer = line.topic, work.stock.is_simulated, _answer(line, work)
        blocks: list[Block] = []
        comparison, sections = "", []
        if study := line.study:
            findings, views = study.findings(), study.views()
            sections = [views[name] for name in topic.report_views(study)]
            blocks += [findings.aside, *findings.warnings, study.picture_of_shortlist().exhibit, *findings.notes]
            if study.shortlist:
                comparison = self.comparison(study.shortlist, study.comparison(), simulated)
                sections.insert(0, lambda: list(study.analysis.details()))
        terms, parts = self.terms(answer), [self.blocks(blocks, simulated), comparison]
        parts += [self.room(room, REMARKS[standing(work, room, run)]) for room in rooms_of(topic, work)]
        for section in sections:
            try:
                parts.append(self.blocks(section(), simulated))
            except InputError as error:
                parts.append(_html("remark", str(error), "caution"))
        return _html(
            "section",
            topic,
            answer,
            topic.decision(work),
            terms,
            [*parts, _provenance(topic, work, run, self.among_others)],
        )


def _answer(line: Line, work: Workspace) -> str:
    return "With simulated data: " * work.stock.is_simulated + "There is no result. " * (not line.study) + line.sentence


def _provenance(topic: Topic, work: Workspace, run: Runner, among_others: bool) -> str:
    tables = [
        (ROLES[role][1], table, [note for note in table.notes if not note.endswith(tuple(table.cautions))])
        for role, table in work.tables_of(topic.name).items()
    ]
    python = ""
    with suppress(InputError):  # The section has said what is missing.
        python = recipe(topic, work, run, among_others)
    return _html("provenance", tables, topic.credit, python, FILE_NAME)


def report(
    work: Workspace,
    run: Runner = directly,
    progress: Progress = no_progress,
    look_anyway: bool = False,
    among_others: bool = False,
) -> str:
    """The same work always gives the same text. While its room waits, that is only a notice.

    `among_others` is for a stock whose saved file holds several, so that the report's Python names it.
    """
    if not look_anyway and (held := withheld(work)):
        return notice("fishidx report", held)
    work, run = as_decided(work), remembering(run)
    writer, story, sections = _Writer(among_others), Story(work, run, covered(work, run)), []
    lines = [*filter(None, [story.lead]), *map(story.line, story.others)]
    opening = [writer.opening(story, line) for line in lines]
    for step, topic in enumerate(story.topics):
        sections.append(writer.section(story.line(topic), work, run))
        progress((step + 1) / len(story.topics))
    titles = [TOPICS[name].title for name in work.display.report_topics]
    left_out = listed(title for title in titles if title not in [topic.title for topic in story.topics])
    body = _html("report", work.stock.name, __version__, left_out, opening, sections)
    return html_file(
        f"{work.stock.name}: fishidx report",
        ["record/report.css", "display/comparison.css", "meeting/reveal.css"],
        body,
    )
