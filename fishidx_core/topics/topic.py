"""What a topic declares, and what it answers. The page and the report both go through here, so they can't disagree."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, Protocol, TypeVar, TypeVarTuple, cast

import pandas as pd

from fishidx_core import analysis
from fishidx_core.analysis import Compared
from fishidx_core.data.samples import simulated_truth
from fishidx_core.data.stock import ROLES, Role, Stock
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.contenders import Shortlist
from fishidx_core.display.hindsight import Retrospective
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Picture
from fishidx_core.errors import InputError
from fishidx_core.shortlist import shortlist
from fishidx_core.topics.inputs import INPUTS, TopicName
from fishidx_core.topics.table_facts import moved_to_files
from fishidx_core.topics.workspace import Workspace

Analysis = TypeVar("Analysis", bound=analysis.Result, covariant=True)
View = Callable[[], list[Block]]
Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Runner(Protocol):
    """Calls a function with arguments. The dashboard passes one that caches and shows progress."""

    def __call__(self, function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result: ...


def directly(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    return function(*arguments)


class Unserved(InputError):
    """The stock has no table for the page's main role."""


def stand_ins(stock: Stock, roles: Iterable[Role]) -> list[str]:
    """A sentence for each fallback."""
    return [
        f"{ROLES[role][1]}: the stock has none, so {stock.tables[source].name} ({ROLES[source][1].lower()}) stands in."
        for role in roles
        if (source := stock.source_of(role)) and source != role
    ]


class Study(Generic[Analysis]):
    """A topic's result for one workspace. Making one runs the main fit, and may raise InputError."""

    def __init__(self, topic: "Topic[Analysis]", work: Workspace, run: Runner) -> None:
        self.topic, self.work, self.run = topic, work, run
        if not work.main_table(topic.name):
            raise Unserved(f"This page needs {topic.needs[:1].lower()}{topic.needs[1:]}")
        self.analysis = topic.analysed(work, run)

    @property
    def truth(self) -> pd.DataFrame | None:
        shown = self.work.display.show_truth and self.work.stock.is_simulated
        return simulated_truth() if shown else None

    def findings(self) -> Findings:
        found, more = self.analysis.tested_findings, self.topic.findings(self)
        # A page that makes do names its own sources.
        borrowed = stand_ins(self.work.stock, self.topic.roles if INPUTS[self.topic.name].has_main_role else ())
        warnings, notes = (*found.warnings, *more.warnings), (*found.notes, *more.notes, *borrowed)
        return Findings(found.answer, warnings, notes, f"{found.aside} {more.aside}".strip())

    def picture(self) -> Picture:
        return self.analysis.picture(self.truth)

    @cached_property
    def shortlist(self) -> Shortlist | None:
        """None for a page that compares no models."""
        if not isinstance(self.analysis, Compared):
            return None
        wanted = dict(self.work.display.on_first_screen).get(self.topic.name)
        return shortlist(self.analysis, self._under, wanted)

    def _under(self, settings: object) -> Compared:
        return cast(Compared, self.topic.analysed(self.applying(settings), self.run))

    def picture_of_shortlist(self) -> Picture:
        if self.shortlist and isinstance(self.analysis, Compared):
            return self.analysis.picture(self.truth, self.shortlist.contenders)
        return self.picture()

    def poll(self) -> Poll:
        """Of the assumptions, a room is asked those that the first screen draws."""
        poll = self.analysis.poll()
        drawn = {one.question for one in self.shortlist.contenders} if self.shortlist else set()
        if not any(one.key in drawn for one in poll.questions):
            return poll
        return replace(poll, questions=tuple(one for one in poll.questions if not one.assumed or one.key in drawn))

    def views(self) -> dict[str, View]:
        return self.topic.views(self)

    def comparison(self: "Study[Compared]") -> Comparison:
        self.run(Compared.validated, self.analysis)  # The slow part, whose progress is shown.
        return self.analysis.compared

    def retrospective(self: "Study[Compared]") -> Retrospective:
        return self.run(Compared.retrospective, self.analysis)

    def showing(self: "Study[Compared]", key: str) -> Workspace:
        """The model also takes a row of the first screen, until another is chosen."""
        kept = dict(self.work.display.on_first_screen) | {self.topic.name: key}
        return self.applying(self.analysis.showing(key)).changed("display.on_first_screen", tuple(kept.items()))

    def applying(self, settings: object) -> Workspace:
        """The workspace with what differs in these settings. So nothing that the topic filled in is stored."""
        changes = {name: new for name, new in vars(settings).items() if new != getattr(self.analysis.settings, name)}
        changed = self.work.changed(self.topic.name, replace(self.work.get(self.topic.name), **changes))
        return moved_to_files(changed, self.work)

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        return self.applying(self.analysis.assuming(answers))


@dataclass(frozen=True, eq=False)
class Topic(Generic[Analysis]):
    name: TopicName
    """Also its package, and the workspace's field for its settings."""
    title: str
    menu_label: str
    script: str
    question: str
    needs: str
    credit: str
    analysed_tables: tuple[str, ...]
    """Those of `Workspace.tables` that the package's `analyse` takes, before the settings."""
    analysed: Callable[[Workspace, Runner], Analysis]
    views: Callable[[Study[Analysis]], dict[str, View]]
    """The details by name, each computed only when called. "All years" has a tab; the rest are checks."""
    report_views: Callable[[Study[Analysis]], list[str]]
    python: Callable[[Workspace], list[str]]
    """The lines that print the report's main tables, given `result`."""
    findings: Callable[[Study[Analysis]], Findings] = lambda study: Findings("")
    """Warnings and notes on what the topic took from elsewhere."""
    true_answer: Callable[[Study[Analysis], pd.DataFrame], str] = lambda study, truth: ""
    """For a topic whose main picture has no place for the simulated truth."""
    more_arguments: Callable[[Workspace], str] = lambda work: ""
    """The Python for those that `analyse` takes by name, each after a comma."""
    settings_in_force: Callable[[Workspace], object] | None = None
    """What `analyse` is given, for a page that fills in some of its settings from elsewhere."""
    gathered: Callable[[Workspace, Runner], object] | None = None
    """What `analyse` takes in place of tables, for a page that draws on the others."""
    decision: Callable[[Workspace], str] = lambda work: ""
    """One that was recorded on the page itself, and not in a room."""

    @property
    def roles(self) -> tuple[Role, ...]:
        return INPUTS[self.name].roles

    def study(self, work: Workspace, run: Runner = directly) -> Study[Analysis]:
        return Study(self, work, run)
