"""What if: from the death rate to the decision."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core import what_if
from fishidx_core.data import sample, simulated_truth
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Caution, Exhibit, Findings, Picture
from fishidx_core.errors import require
from fishidx_core.meeting import Room
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.what_if_stock import gathered
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption
from fishidx_core.what_if.prepare import by_age
from fishidx_core.what_if.present import comparison, poll, views
from fishidx_core.what_if.present.headline import sentence
from fishidx_core.what_if.present.wording import name, signed
from fishidx_core.what_if.settings import RecordedChoice

BEARABLE = "Bearable for"
LONGEST_REASON = 1000


def true_stock() -> what_if.Stock:
    """The simulated one, as it is fished in the last five years of its data."""
    truth, last = simulated_truth(), sample("simulated_cpue").frame["year"].max()
    m = float(sample("simulated_natural_mortality").frame["natural_mortality"].max())
    f = truth[truth["year"].between(last - 5, last - 1)].groupby("age")["Z"].mean() - m
    weight = by_age.recent_mean(truth[truth["year"] <= last], "weight")
    maturity = by_age.at_ages(by_age.recent_mean(sample("simulated_maturity").frame, "maturity"), f.index)
    return what_if.Stock(tuple(f.index), tuple(weight), tuple(f / f.max()), tuple(maturity), f.max(), m)


class WhatIfStudy(Study):
    """Only the other pages' fits go through `run`: a lever's many quick results would crowd them out."""

    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.inputs = gathered(work, run)
        self.analysis = what_if.analyse(self.inputs.stock, work.what_if)
        self._findings = self.analysis.findings

    def findings(self) -> Findings:
        found, inputs = self._findings, self.inputs
        return replace(
            found,
            warnings=(*found.warnings, *map(Caution, inputs.warnings)),
            notes=(*filter(None, [self.assumed]), *found.notes, *inputs.notes),
        )

    @property
    def assumed(self) -> str:
        assumptions = self.inputs.assumptions
        return f"It is assumed that {', and that '.join(assumptions)}." if assumptions else ""

    @cached_property
    def _true_analysis(self) -> what_if.Analysis:
        return what_if.analyse(true_stock(), replace(self.work.what_if, pinned=(), years=self.analysis.years))

    def picture(self) -> Picture:
        return views.picture(self.analysis, None if self.truth is None else self._true_analysis.outcome.path)

    def true_answer(self, truth: pd.DataFrame) -> str:
        true = self._true_analysis
        return (
            f"Simulated truth: F is {true.stock.fishing_mortality:.2f} and F40 is {true.reference_points.f40:.2f}. "
            f"In the end the catch changes by {signed(true.outcome.final_catch[0])}, "
            f"and the spawners by {signed(true.outcome.final_spawners[0])}."
        )

    def poll(self) -> Poll:
        return poll.poll(self.analysis)

    @cached_property
    def room(self) -> Room | None:
        """The last that said what it could bear."""
        rooms = reversed(self.work.rooms_on("what_if"))
        return next((room for room in rooms if room.revealed and any(count.total for count in room.counts)), None)

    def support(self, option: FishingOption) -> str:
        """How many in the room could bear it."""
        return self.room.support(poll.answers_met(self.analysis.outcomes[option])).text if self.room else ""

    def choosing(self, option: FishingOption, why: str) -> Workspace:
        """The levers move to it too, so that the page shows what was chosen."""
        require(why.strip(), "Say why this option was chosen. Nothing was recorded.")
        expected = sentence(self.analysis.outcomes[option])
        expected += f" It was bearable for {self.support(option)} in the room." * bool(self.room)
        table = self.work.main_table("what_if")
        stock = self.work.wording.stock(table.name)
        choice = RecordedChoice(option, why.strip()[:LONGEST_REASON], stock, table.checksum, expected)
        return self.work.changed("what_if.option", option).changed("what_if_choice", choice)

    @property
    def choice_is_current(self) -> bool:
        choice = self.work.what_if_choice
        return bool(choice and choice.expected.startswith(sentence(self.analysis.outcome_of(choice.option))))

    def _options(self) -> list[Block]:
        table = comparison.table_in_words(self.analysis)
        caption = comparison.CAPTION
        if self.room:
            table[BEARABLE] = [self.support(option) for option in self.analysis.outcomes]
            caption += f" {self.room.support_note}"
        return [Exhibit("The options", table, caption), *views.side_by_side(self.analysis)]

    def _sources(self) -> list[Block]:
        sources = pd.DataFrame(self.inputs.sources.items(), columns=["input", "source"])
        return [Exhibit("Where the inputs come from", sources, self.assumed), *views.inputs(self.analysis)]

    def views(self) -> dict[str, View]:
        return {
            "Compare": self._options,
            "Per recruit": lambda: views.per_recruit(self.analysis),
            "Inputs": self._sources,
            "Year by year": lambda: views.year_by_year(self.analysis),
        }

    def report_views(self) -> list[str]:
        return list(self.views())

    @staticmethod
    def python(work: Workspace) -> list[str]:
        return ["print(result.headline.sentence)", "print(result.outcome.path)", "print(result.per_recruit())"]


def as_decided(work: Workspace) -> Workspace:
    """With the levers back on the option recorded for these data, wherever they have been moved since."""
    choice = work.what_if_choice
    if choice and choice.data_checksum == work.main_table("what_if").checksum:
        return work.changed("what_if.option", choice.option)
    return work


def decision(work: Workspace) -> str:
    """In its own words, which need no fit."""
    choice = work.what_if_choice
    if not choice:
        return ""
    why = choice.why if choice.why.endswith((".", "!", "?")) else f"{choice.why}."
    same_data = choice.data_checksum == work.main_table("what_if").checksum
    basis = choice.stock if same_data else f"other data ({choice.stock})"
    return f"Chosen: {name(choice.option)}. Why: {why} Expected at the time, from {basis}: {choice.expected}"


WHAT_IF = Topic(
    name="what_if",
    title="What if",
    menu_label="What if",
    script="pages/what_if.py",
    question="What would come of fishing less, or of letting the young fish go?",
    needs="Maturity and natural mortality, beside the weights and a death rate from the other pages.",
    credit="Thompson and Bell (1934), Report of the International Fisheries Commission 8.",
    analysed_slots=(),
    study_type=WhatIfStudy,
    gathered=lambda work, run: gathered(work, run).stock,
    decision=decision,
)
