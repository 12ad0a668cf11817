"""What a topic declares, and what it answers. The page and the report both go through here, so they can't disagree."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar, TypeVarTuple

import pandas as pd

from fishidx_core.data import simulated_truth
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Option, Picture
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.inputs import INPUTS, Slot, TopicName
from fishidx_core.topics.workspace import Workspace

View = Callable[[], list[Block]]
Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Runner(Protocol):
    """Calls a function with arguments. The dashboard passes one that caches and shows progress."""

    def __call__(self, function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result: ...


def directly(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    return function(*arguments)


class Study(ABC):
    """A topic's results for one workspace. Making one runs the main fit, and may raise InputError."""

    def __init__(self, topic: "Topic[Study]", work: Workspace, run: Runner) -> None:
        self.topic, self.work, self.run = topic, work, run

    @property
    def truth(self) -> pd.DataFrame | None:
        shown = self.work.display.show_truth and self.work.main_table(self.topic.name).origin == "simulated"
        return simulated_truth() if shown else None

    def true_answer(self, truth: pd.DataFrame) -> str:
        """For a topic whose main picture has no place for the truth."""
        return ""

    @abstractmethod
    def findings(self) -> Findings: ...

    @abstractmethod
    def picture(self) -> Picture:
        """The main picture. It has half of the first screen: about 480 by 370 pixels."""

    @abstractmethod
    def poll(self) -> Poll:
        """The questions for a room, and the page's own figure."""

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        """The workspace with the assumptions that these answers name, by question. Other answers change nothing."""
        return self.work

    @abstractmethod
    def views(self) -> dict[str, View]:
        """The details by name, each computed only when called. "All years" has a tab; the rest are checks."""

    @abstractmethod
    def report_views(self) -> list[str]:
        """The names of the views that go into the report."""

    @staticmethod
    @abstractmethod
    def python(work: Workspace) -> list[str]:
        """The lines that print the report's main tables, given `result`."""

    def options(self) -> list[Option]:
        """The whole models that a room can rate."""
        return []


class ModelStudy(Study):
    """One that compares models of the same data."""

    @abstractmethod
    def comparison(self) -> Comparison: ...

    @abstractmethod
    def showing(self, key: str) -> Workspace:
        """The workspace after a click on that row of the comparison."""

    @abstractmethod
    def forecasts(self) -> Forecasts: ...

    @abstractmethod
    def retrospective(self) -> Retrospective: ...


OwnStudy = TypeVar("OwnStudy", bound=Study, covariant=True)


@dataclass(frozen=True, eq=False)
class Topic(Generic[OwnStudy]):
    name: TopicName
    """Also its package, and the workspace's field for its settings."""
    title: str
    menu_label: str
    script: str
    question: str
    needs: str
    credit: str
    analysed_slots: tuple[str, ...]
    """The slots whose tables the package's `analyse` takes, before the settings."""
    study_type: type[OwnStudy]
    as_in_version_1: Callable[[Workspace], Workspace] = lambda work: work
    as_in_version_2: Callable[[Workspace], Workspace] = lambda work: work
    """Given work saved in that format or an earlier one, each keeps its numbers where a default has since changed."""
    named_slots: tuple[str, ...] = ()
    """The slots whose tables `analyse` takes by name."""
    settings_in_force: Callable[[Workspace], object] | None = None
    """What `analyse` is given, for a page that fills in some of its settings from elsewhere."""
    gathered: Callable[[Workspace, Runner], object] | None = None
    """What `analyse` takes in place of tables, for a page that draws on the others."""
    decision: Callable[[Workspace], str] = lambda work: ""
    """One that was recorded on the page itself, and not in a room."""

    @property
    def slots(self) -> Mapping[str, Slot]:
        return INPUTS[self.name].slots

    @property
    def main_slot(self) -> str:
        return INPUTS[self.name].main_slot

    def study(self, work: Workspace, run: Runner = directly) -> OwnStudy:
        return self.study_type(self, work, run)
