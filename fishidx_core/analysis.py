"""What every method's result gives to the page, the room, the report, the command and a notebook."""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Generic, Self

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.aliases import Estimate, Progress, no_progress
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.hindsight import EarlierAnswer, Retrospective
from fishidx_core.display.plotting import SIMULATED_MARK
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Exhibit, Findings, Headline, Option, Picture
from fishidx_core.errors import InputError
from fishidx_core.statistics.comparison import Standing, Validation, model_rows, ranking, standing, validate
from fishidx_core.statistics.problem import Model, OwnFit, Problem

WIDTH = 100
MOST_YEARS_REMOVED = 5


class Summary(str):
    """Text that a prompt shows as it would print."""

    def __repr__(self) -> str:
        return str(self)


class Result(ABC):
    """A frozen dataclass, with eq=False and repr=False. All that is slow is worked out when it is first wanted."""

    settings: Any
    summary_columns: ClassVar[tuple[str, ...]]
    """The few of the comparison's columns that `summary` prints."""

    @property
    @abstractmethod
    def headline(self) -> Headline: ...

    @property
    @abstractmethod
    def findings(self) -> Findings: ...

    @property
    @abstractmethod
    def comparison(self) -> pd.DataFrame: ...

    @abstractmethod
    def picture(self, truth: pd.DataFrame | None = None) -> Picture:
        """The main picture. `truth` is the simulated stock's."""

    @abstractmethod
    def poll(self) -> Poll:
        """The questions for a room, and the figure that their answers may move."""

    def assuming(self, answers: Mapping[str, str]) -> Any:
        """The settings under the assumptions that these answers name, by question."""
        return self.settings

    def options(self) -> list[Option]:
        """The whole models that a room can rate."""
        return []

    @property
    def misgiving(self) -> str:
        """What past forecasts say against the answer. It is apart from the findings, since it needs refits."""
        return ""

    @property
    def tested_findings(self) -> Findings:
        return replace(self.findings, aside=f"{self.misgiving} {self.findings.aside}".strip())

    def __repr__(self) -> str:
        name = f"{type(self).__module__.split('.')[1]}.{type(self).__name__}"
        return f"<{name}>\n{textwrap.fill(self.findings.answer, WIDTH)}\nSee .summary(), .plot() and .comparison."

    def summary(self) -> Summary:
        """The answer, its warnings and notes, and the models compared."""
        found = self.tested_findings
        lines = [found.answer, found.aside, *(f"Warning: {one.text}" for one in found.warnings)]
        lines += [f"Note: {note}" for note in found.notes]
        words = "\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") for line in lines if line)
        table = self.comparison[list(self.summary_columns)].to_string(index=False, na_rep="–", float_format="%.3f")
        return Summary(f"{words}\n\n{table}")

    def plot(self) -> go.Figure:
        simulated = any(getattr(field, "origin", None) == "simulated" for field in vars(self).values())
        return self.picture().content.update_layout(title=SIMULATED_MARK if simulated else {})


class Compared(Result, Generic[OwnFit]):
    """The result of a method that has several models of the same data. Its settings name one in `model`."""

    problem: Problem

    @property
    @abstractmethod
    def lead_model(self) -> Model[OwnFit]:
        """The one that gives the headline unless another is chosen. It can be fitted."""

    @property
    @abstractmethod
    def candidates(self) -> Sequence[Model[OwnFit]]:
        """Those to set beside it."""

    @abstractmethod
    def answer(self, fit: Any) -> Estimate:
        """The headline's figure and range by this fit, which may be to later data too. May raise InputError."""

    @property
    @abstractmethod
    def measure(self) -> Measure: ...

    def details(self) -> tuple[Exhibit, ...]:
        """The method's own columns."""
        return (Exhibit("Every model", self.comparison),)

    @abstractmethod
    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        """With a line for each contender, in its row's colour. This analysis is the one of them that is shown."""

    def assumptions(self) -> list[Question]:
        """Those of the room's questions that can be refitted. Every answer names its assumption."""
        return [question for question in self.poll().questions if question.assumed]

    @property
    def usual(self) -> Any:
        """The settings with no model named, and none of a room's assumptions made."""
        return replace(self.settings, model=None)

    @property
    def stand_bys(self) -> Sequence[Model[OwnFit]]:
        """The models that may fill a row which no assumption takes."""
        return self.models[1:]

    @property
    def why_it_leads(self) -> str:
        """One short sentence, for the first row."""
        return ""

    @property
    def by_simple_rule(self) -> float:
        """The headline's figure, if the simple rule gives one."""
        return math.nan

    @property
    def past_losses(self) -> pd.Series:
        """Of the model on show, in forward validation."""
        return self.problem.losses(self.problem.past_forecasts(self.shown_model))

    @cached_property
    def against_simple_rule(self) -> Standing:
        simple = next(iter(self.problem.past_simple_forecasts.values()), None)
        if simple is None:
            return "untested"
        return standing(pd.concat([self.past_losses, self.problem.losses(simple)], axis=1))

    @property
    def misgiving(self) -> str:
        """Said with the answer, where its model forecast clearly worse than the simple rule."""
        if self.against_simple_rule != "worse":
            return ""
        measure, figure = self.measure, self.by_simple_rule
        gives = f", which gives {measure.spoken(figure)}{' in 100' * measure.is_death_rate}" * math.isfinite(figure)
        return f"On this stock it forecast past years worse than a simple rule, {measure.simple_rule}{gives}."

    def ending_in(self, year: int) -> Self:
        """The same analysis as it stood then."""
        return replace(self, problem=self.problem.before(year + 1))  # type: ignore[type-var]

    def hindsight(self, earlier: Self) -> float:
        """What all the data say of the years that an earlier answer was about."""
        return earlier.answer(self.fit)[0]

    def showing(self, key: str) -> Any:
        """The settings after a click on that row. The lead is left unnamed, so that it follows the data."""
        return replace(self.settings, model=None if key == self.lead_model.key else key)

    @cached_property
    def shown_model(self) -> Model[OwnFit]:
        """The chosen one, if it can be fitted."""
        key = self.settings.model
        chosen = next((model for model in self.candidates if model.key == key), None) if key else None
        return chosen if chosen and not self.problem.why_unfitted(chosen) else self.lead_model

    @property
    def fit(self) -> OwnFit:
        """The one behind the headline."""
        return self.problem.fit(self.shown_model)

    @cached_property
    def models(self) -> tuple[Model[OwnFit], ...]:
        """The lead first."""
        return tuple(dict.fromkeys([self.lead_model, *self.candidates, self.shown_model]))

    @cached_property
    def fits(self) -> dict[str, OwnFit]:
        return {model.key: self.problem.fit(model) for model in self.models if model.key not in self.unavailable}

    @cached_property
    def unavailable(self) -> dict[str, str]:
        """By key, why a model can't be fitted."""
        return {model.key: why for model in self.models if (why := self.problem.why_unfitted(model))}

    @cached_property
    def ranking(self) -> pd.DataFrame:
        return self.problem.once(("ranking", self.models), lambda: ranking(self.problem, self.models))

    def validated(self, progress: Progress = no_progress) -> Validation:
        return self.problem.once(("validation", self.models), lambda: validate(self.problem, self.models, progress))

    @cached_property
    def compared(self) -> Comparison:
        validation = self.validated()
        rows = model_rows(self.models, self.ranking, validation, self.answer)
        return Comparison(rows, self.shown_model.key, self.measure, validation.losses)

    def retrospective(self, progress: Progress = no_progress) -> Retrospective:
        """The model on show, with the data ending in each of the few years before the last."""
        last_years, answers = list(self.problem.years)[-2::-1][:MOST_YEARS_REMOVED], []
        for step, year in enumerate(last_years, 1):
            with suppress(InputError):
                earlier = self.ending_in(year)
                then = earlier.answer(earlier.problem.fit(self.shown_model))
                answers.append(EarlierAnswer(year, *then, self.hindsight(earlier)))
            progress(step / len(last_years))
        return Retrospective(tuple(answers))
