"""The report: one HTML file that needs no network and prints well."""

from contextlib import suppress
from html import escape
from itertools import count

import numpy as np
import pandas as pd

from fishidx_core import __version__
from fishidx_core.aliases import Progress, no_progress
from fishidx_core.analysis import Compared
from fishidx_core.display import comparison_html, tabular
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.glossary import explanations
from fishidx_core.display.results import Block, Caution
from fishidx_core.errors import InputError
from fishidx_core.meeting import Room, reveal_html
from fishidx_core.record.offline import chart, html_file, notice, paragraph, remembering
from fishidx_core.record.recipe import recipe
from fishidx_core.record.room_work import REMARKS, standing
from fishidx_core.record.saved import FILE_NAME
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import CATCH_CURVE, SLOTS, TOPICS, YEAR_CLASS, Topic
from fishidx_core.topics.death_rates import compare_death_rates
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.what_if import as_decided
from fishidx_core.topics.workspace import Workspace

WIDTH = 700
MOST_COLUMNS = 11
_STYLE = f"""
html {{ color: #1c1c1c; background: white; }}
body {{ font: 15px/1.45 system-ui, sans-serif; max-width: {WIDTH}px; margin: 2rem auto; }}
h2 {{ border-bottom: 2px solid #0067a5; margin-top: 2.5rem; }}
h2, h3 {{ break-after: avoid; }}
h3 {{ font-size: 1rem; margin-bottom: .3rem; }}
p, li {{ overflow-wrap: anywhere; }}
.answer {{ font-size: 1.2rem; font-weight: 600; }}
.caution {{ border-left: 5px solid #d55e00; padding-left: .7rem; }}
.small {{ font-size: .85rem; color: #505050; }}
table {{ border-collapse: collapse; font-size: .8rem; width: 100%; }}
table:has(th:nth-child(9)) {{ font-size: .7rem; }}
th, td {{ border-bottom: 1px solid #ccc; padding: .2em .35em; text-align: left; }}
.figure {{ text-align: right; font-variant-numeric: tabular-nums; }}
td {{ unicode-bidi: plaintext; }}
.reveal {{ font-size: .8rem; }}
tr, .chart {{ break-inside: avoid; }}
pre {{ background: #f4f4f4; padding: .7rem; font-size: .72rem; white-space: pre-wrap; overflow-wrap: anywhere; }}
@page {{ margin: 14mm 12mm; }}
@media print {{ body {{ margin: 0 auto; }} section {{ break-before: page; }} }}
"""


def _page_wide_parts(table: pd.DataFrame) -> list[pd.DataFrame]:
    """A table too wide for paper is cut into several, each starting with its first column."""
    rest = np.arange(1, table.shape[1])
    return [table.iloc[:, [0, *part]] for part in np.array_split(rest, 1 + max(0, len(rest) - 1) // (MOST_COLUMNS - 1))]


class _Writer:
    def __init__(self) -> None:
        self.explained: set[str] = set()
        self.charts = count(1)

    def terms(self, text: str) -> str:
        return paragraph(
            " ".join(f"{term}: {words}" for term, words in explanations(text, self.explained).items()), "small"
        )

    def block(self, block: Block, simulated: bool) -> str:
        if isinstance(block, Caution):
            return paragraph(block.text, "caution")
        if isinstance(block, str):
            return paragraph(block)
        if isinstance(block.content, pd.DataFrame):
            body = "<br>".join(map(tabular.to_html, _page_wide_parts(block.content)))
        else:
            body = f'<div class="chart">{chart(block.content, f"chart{next(self.charts)}", simulated, WIDTH)}</div>'
        title = block.title + (" (simulated)" if simulated else "")
        return f"<h3>{escape(title)}</h3>{body}{paragraph(block.caption, 'small')}{self.terms(block.words)}"

    def comparison(self, comparison: Comparison, simulated: bool) -> str:
        parts = [
            f"<h3>Which model?{' (simulated)' * simulated}</h3>",
            paragraph(comparison.verdict),
            comparison_html.picture(comparison),
            "<br>",
            comparison_html.table(comparison),
            paragraph(f"{comparison_html.MARKS} {comparison.caption}", "small"),
            self.terms("AICc delta Akaike skill"),
        ]
        return "".join(parts)

    def room(self, room: Room, remark: str) -> str:
        parts = [paragraph(remark, "caution")]
        if reveal := room.reveal:
            parts.append(f"<h3>The room and the data{' (simulated)' * room.simulated}</h3>")
            parts.append(reveal_html.picture(reveal, room.wording))
        return "".join([*parts, *(self.block(block, room.simulated) for block in room.blocks())])

    def topic(self, topic: Topic, work: Workspace, run: Runner) -> tuple[str, str]:
        """The answer, and the whole section."""
        simulated = work.is_simulated(topic.name)
        blocks: list[Block] = []
        comparison = ""
        try:
            study = topic.study(work, run)
            findings, views = study.findings(), study.views()
            answer, sections = findings.answer, [views[name] for name in topic.report_views(study)]
            blocks += [findings.aside, *findings.warnings, study.picture().exhibit, *findings.notes]
            if isinstance(study.analysis, Compared):
                comparison = self.comparison(study.comparison(), simulated)
                sections.insert(0, lambda: list(study.analysis.details()))
        except InputError as error:
            answer, sections = f"There is no result. {error}", []
        answer = f"With simulated data: {answer}" if simulated else answer
        parts = [
            f'<section id="{topic.name}"><h2>{topic.title}</h2>',
            paragraph(topic.question),
            paragraph(answer, "answer"),
            paragraph(topic.decision(work)),
        ]
        parts += [self.terms(answer), *(self.block(block, simulated) for block in blocks), comparison]
        parts += [
            self.room(room, REMARKS[standing(work, room, run)]) for room in work.rooms if room.topic == topic.name
        ]
        for section in sections:
            try:
                parts += [self.block(block, simulated) for block in section()]
            except InputError as error:
                parts.append(paragraph(str(error), "caution"))
        return answer, "".join([*parts, _provenance(topic, work, run), "</section>"])


def _provenance(topic: Topic, work: Workspace, run: Runner) -> str:
    parts = ["<h3>Data</h3>"]
    for slot, table in work.tables_of(topic.name).items():
        origin = {"simulated": "Simulated.", "published": f"From {table.credit}.", "user": ""}[table.origin]
        notes = [note for note in table.notes if not note.endswith(tuple(table.cautions))]
        about = f"{SLOTS[slot].label}: {table.name}, {len(table.frame)} values. {origin} {' '.join(notes)}"
        parts += [paragraph(about), *(paragraph(caution, "caution") for caution in table.cautions)]
        parts += [paragraph(f"SHA-256 of the table as read: {table.checksum}", "small")]
    parts.append(f"<h3>Method</h3>{paragraph(topic.credit)}")
    with suppress(InputError):  # The section has said what is missing.
        python = escape(recipe(topic, work, run))
        how = f"Run it beside the saved file, {FILE_NAME}. A setting of None is chosen from the data."
        parts += ["<h3>Settings, and the Python that repeats the fit</h3>", paragraph(how, "small")]
        parts.append(f'<pre class="python">{python}</pre>')
    return "".join(parts)


def report(work: Workspace, run: Runner = directly, progress: Progress = no_progress, look_anyway: bool = False) -> str:
    """The same work always gives the same text. While its room waits, that is only a notice."""
    if not look_anyway and (held := withheld(work)):
        return notice("fishidx report", held)
    work = as_decided(work)
    writer, topics = _Writer(), [topic for name, topic in TOPICS.items() if name in work.display.report_topics]
    overview, sections, run = [], [], remembering(run)
    for step, topic in enumerate(topics):
        answer, section = writer.topic(topic, work, run)
        decisions = [topic.decision(work), *(room.outcome for room in work.rooms_on(topic.name) if room.decision)]
        overview.append(
            f'<h3><a href="#{topic.name}">{topic.title}</a></h3>{"".join(map(paragraph, [answer, *decisions]))}'
        )
        sections.append(section)
        progress((step + 1) / len(topics))
    if {CATCH_CURVE, YEAR_CLASS} <= set(topics) and work.is_simulated("catch_curve") == work.is_simulated("year_class"):
        with suppress(InputError):  # Its section says why.
            mark = " (simulated)" * work.is_simulated("year_class")
            overview.append(f"<h3>The two death rates{mark}</h3>{paragraph(compare_death_rates(work, run).sentence)}")
    about = f"Made with fishidx {__version__}. “Probably” marks a 95% interval. Read each section's warnings."
    body = "".join(["<h1>fishidx report</h1>", paragraph(about, "small"), *overview, *sections])
    return html_file("fishidx report", _STYLE + comparison_html.STYLE + reveal_html.STYLE, body)
