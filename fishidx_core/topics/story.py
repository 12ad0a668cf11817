"""One stock's story: the best answer that it allows, and then each other method's, with whether that agrees.

Home, the report's opening and the handout are views of this. Its sentences, pictures and warnings are the pages' own.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from fishidx_core.display.results import Picture
from fishidx_core.errors import InputError
from fishidx_core.topics import (
    CATCH_CURVE,
    INDICES,
    LENGTHS,
    PAGES,
    WEIGHTS,
    WHAT_IF,
    WHOLE_STOCK,
    YEAR_CLASS,
    agreement,
    on_show,
)
from fishidx_core.topics.agreement import Agreement
from fishidx_core.topics.topic import Runner, Study, Topic, Unserved, directly
from fishidx_core.topics.workspace import Workspace

BEST_FIRST: tuple[Topic, ...] = (WHOLE_STOCK, INDICES, YEAR_CLASS, CATCH_CURVE, LENGTHS, WEIGHTS, WHAT_IF)


@dataclass(frozen=True, eq=False)
class Line:
    topic: Topic
    sentence: str
    """Its page's answer; or else what the page needs, or asks."""
    study: Study | None = None
    """None if there is no answer."""
    aside: str = ""
    warnings: tuple[str, ...] = ()
    is_question: bool = False
    """Whether the page has its data, and waits for the user."""

    @property
    def picture(self) -> Picture | None:
        return self.study.picture() if self.study else None


class Story:
    """A line is worked out only when it is wanted, so the lead can be shown before the rest."""

    def __init__(self, work: Workspace, run: Runner = directly, topics: Iterable[Topic] | None = None) -> None:
        self.work, self.run = work, run
        self.topics = tuple([on_show(page, work) for page in PAGES] if topics is None else topics)
        self._lines: dict[Topic, Line] = {}

    @cached_property
    def lead(self) -> Line | None:
        lines = (self.line(topic) for topic in BEST_FIRST if topic in self.topics)
        return next((line for line in lines if line.study), None)

    @property
    def others(self) -> list[Topic]:
        return [topic for topic in self.topics if not self.lead or topic is not self.lead.topic]

    def line(self, topic: Topic) -> Line:
        if topic not in self._lines:
            self._lines[topic] = self._worked_out(topic)
        return self._lines[topic]

    def _worked_out(self, topic: Topic) -> Line:
        try:
            study = topic.study(self.work, self.run)
            findings = study.findings()
        except InputError as error:
            return Line(topic, str(error), is_question=not isinstance(error, Unserved))
        doubts = [text for table in self.work.tables_of(topic.name).values() for text in table.cautions]
        warnings = dict.fromkeys([*doubts, *(caution.text for caution in findings.warnings)])
        return Line(topic, findings.answer, study, findings.aside, tuple(warnings))

    def agreement(self, topic: Topic) -> Agreement:
        """With the whole stock's fit. Without one, the two death rates can still check each other."""
        if topic in (WHOLE_STOCK, WEIGHTS) or not (own := self.line(topic).study):
            return Agreement()
        stock = self.line(WHOLE_STOCK).study
        if topic in (CATCH_CURVE, LENGTHS):
            other = stock or self.line(YEAR_CLASS).study
            return agreement.of_catch_curve(own.analysis.headline, other.analysis) if other else Agreement()
        if not stock:
            return Agreement()
        if topic is INDICES:
            return agreement.of_indices(own.analysis, stock.analysis)
        if topic is YEAR_CLASS:
            return agreement.of_year_classes(own.analysis, stock.analysis)
        return agreement.of_what_if(own.analysis, stock.analysis)
