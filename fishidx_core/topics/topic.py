"""What a topic declares, and what it answers. The page and the report both go through here, so they can't disagree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Literal, Protocol, TypeVar, TypeVarTuple

import pandas as pd

from fishidx_core.data import Kind, simulated_truth
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts, Retrospective
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Option, Picture

if TYPE_CHECKING:
    from fishidx_core.topics.workspace import Workspace

TopicName = Literal["indices", "catch_curve", "weights", "year_class"]
View = Callable[[], list[Block]]
Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


class Runner(Protocol):
    """Calls a function with arguments. The dashboard passes one that caches and shows progress."""

    def __call__(self, function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result: ...


def directly(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    return function(*arguments)


@dataclass(frozen=True)
class Slot:
    """A place for one table."""

    kind: Kind
    label: str
    unit_setting: str = ""
    """The path of a setting that names this table's unit, and so goes stale with it."""


class Study(ABC):
    """A topic's results for one workspace. Making one runs the main fit, and may raise InputError."""

    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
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
    def comparison(self) -> Comparison: ...

    @abstractmethod
    def showing(self, key: str) -> Workspace:
        """The workspace after a click on that row of the comparison."""

    @abstractmethod
    def forecasts(self) -> Forecasts: ...

    @abstractmethod
    def retrospective(self) -> Retrospective: ...

    @abstractmethod
    def poll(self, agreed: Mapping[str, str]) -> Poll:
        """The questions for a room. `agreed` has, by question, each answer that most of the room gave.

        It is empty until the reveal. The questions and the data's own answer never depend on it; the stances may.
        """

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

    @abstractmethod
    def options(self) -> list[Option]:
        """The whole models that a room can rate."""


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
    slots: Mapping[str, Slot]
    """The first is the main one; the others are optional."""
    inputs: tuple[str, ...]
    """The slots whose tables the package's `analyse` takes, before the settings."""
    samples: tuple[Mapping[str, str], ...]
    """Sample files that belong together, by slot. A new workspace holds the first set."""
    fresh: Mapping[str, object]
    """By path, the settings that new main data starts with."""
    study_type: type[OwnStudy]
    view_settings: tuple[str, ...] = ()
    """The paths in `fresh` that leave the answer as it is, so that a room needn't bring them back."""
    as_in_version_1: Callable[[Workspace], Workspace] = lambda work: work
    """Given work from a version 1 file, sets what keeps its numbers where a default has since changed."""

    @property
    def main_slot(self) -> str:
        return next(iter(self.slots))

    def study(self, work: Workspace, run: Runner = directly) -> OwnStudy:
        return self.study_type(self, work, run)
