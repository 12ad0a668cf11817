"""What if: from the death rate to the decision."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from fishidx_core import what_if
from fishidx_core.data import sample
from fishidx_core.data.samples import simulated_truth
from fishidx_core.display.results import Block, Caution, Exhibit, Findings, Picture
from fishidx_core.errors import InputError, Missing, require
from fishidx_core.lengths.present import views as length_views
from fishidx_core.meeting.room import Room
from fishidx_core.topics.topic import Runner, Study, Topic, View, directly
from fishidx_core.topics.what_if_stock import GatheredStock, gathered
from fishidx_core.topics.whole_stock import problem_of
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if import FishingOption
from fishidx_core.what_if.analysis import Analysis
from fishidx_core.what_if.prepare import by_age
from fishidx_core.what_if.present import poll, views
from fishidx_core.what_if.present.findings import findings, name, sentence, signed
from fishidx_core.what_if.settings import RecordedChoice

BEARABLE = "Bearable for"
LONGEST_REASON = 1000


def true_stock(year: int | None = None) -> what_if.Stock:
    """The simulated one, with that year's fish and fishing; or else with the fishing of its data's last five years."""
    truth, last = simulated_truth(), sample("simulated_cpue").frame["year"].max()
    m = float(sample("simulated_natural_mortality").frame["natural_mortality"].max())
    fished = truth[truth["year"].isin([year] if year else range(last - 5, last))].groupby("age").mean()
    f, weight = fished["Z"] - m, by_age.recent_mean(truth[truth["year"] <= last], "weight") / 1000
    maturity = by_age.at_ages(by_age.recent_mean(sample("simulated_maturity").frame, "maturity"), f.index)
    usual, no_error = np.exp(np.log(truth.query("age == 1")["number"]).mean()), ((0.0,) * (2 * len(f) + 2),)
    today = what_if.Today(year, tuple(fished["number"]), usual, no_error * len(no_error[0])) if year else None
    return what_if.Stock(tuple(f.index), tuple(weight), tuple(f / f.max()), tuple(maturity), f.max(), m, today=today)


@dataclass(frozen=True, eq=False, repr=False)
class Sourced(Analysis):
    """An analysis that knows where its stock came from."""

    inputs: GatheredStock

    @property
    def assumed(self) -> str:
        assumptions = self.inputs.assumptions
        return f"It is assumed that {', and that '.join(assumptions)}." if assumptions else ""

    @cached_property
    def findings(self) -> Findings:
        found = findings(self)
        warnings = *found.warnings, *map(Caution, self.inputs.warnings)
        return replace(
            found, warnings=warnings, notes=(*filter(None, [self.assumed]), *found.notes, *self.inputs.notes)
        )

    @cached_property
    def of_the_truth(self) -> Analysis:
        stock = true_stock(self.stock.today.year if self.stock.today else None)
        stock = replace(stock, f_ages=self.stock.f_ages, sizes=self.stock.sizes)
        return what_if.analyse(stock, replace(self.settings, pinned=(), years=self.years))

    def picture(self, truth: pd.DataFrame | None = None) -> Picture:
        return views.picture(self, None if truth is None else self.of_the_truth.outcome.path)


def in_force(work: Workspace, run: Runner = directly) -> what_if.Settings:
    """With the Stock page's reference point, which is a mean over that page's ages."""
    if agreed := work.whole_stock.reference_f:
        with suppress(InputError):
            return replace(work.what_if, reference_f=agreed, reference_ages=problem_of(work, run).data.f_ages)
    return work.what_if


def _analysed(work: Workspace, run: Runner) -> Sourced:
    """Only the other pages' fits go through `run`: a lever's many quick results would crowd them out."""
    inputs = gathered(work, run)
    work.what_if.check()
    if not inputs.stock.today and any(option.quota is not None for option in work.what_if.options):
        raise Missing("A quota needs today's fish, which come with the Stock page's F and selectivity.", "no_quota")
    analysis = Sourced(inputs.stock, in_force(work, run), inputs)
    analysis.findings  # noqa: B018  A stock that has no answer is refused now.
    return analysis


def _true_answer(study: Study[Sourced], truth: pd.DataFrame) -> str:
    true = study.analysis.of_the_truth
    return (
        f"Simulated truth: F is {true.stock.f_now:.2f} and F40 is {true.reference_points.f40:.2f}. "
        f"In the end the catch changes by {signed(true.outcome.final_catch[0])}, "
        f"and the spawners by {signed(true.outcome.final_spawners[0])}."
    )


def _room(work: Workspace) -> Room | None:
    """The last that said what it could bear."""
    rooms = reversed(work.rooms_on("what_if"))
    return next((room for room in rooms if room.revealed and any(count.total for count in room.counts)), None)


def support(study: Study[Sourced], option: FishingOption) -> str:
    """How many in the room could bear it; empty if no room has said."""
    room = _room(study.work)
    return room.support(poll.answers_met(study.analysis.outcome_of(option))).text if room else ""


def choosing(study: Study[Sourced], option: FishingOption, why: str) -> Workspace:
    """The levers move to it too, so that the page shows what was chosen."""
    require(why.strip(), "Say why this option was chosen. Nothing was recorded.")
    work, expected, bearable = study.work, sentence(study.analysis.outcome_of(option)), support(study, option)
    expected += f" It was bearable for {bearable} in the room." * bool(bearable)
    choice = RecordedChoice(
        option, why.strip()[:LONGEST_REASON], work.stock.name, work.checksum_of("what_if"), expected
    )
    return work.changed("what_if.option", option).changed("what_if_choice", choice)


def choice_is_current(study: Study[Sourced]) -> bool:
    choice = study.work.what_if_choice
    return bool(choice and choice.expected.startswith(sentence(study.analysis.outcome_of(choice.option))))


def _options(study: Study[Sourced]) -> list[Block]:
    table, caption = views.table_in_words(study.analysis), views.CAPTION
    if room := _room(study.work):
        table[BEARABLE] = [support(study, option) for option in study.analysis.outcomes]
        caption += f" {room.support_note}"
    return [
        *views.next_year(study.analysis),
        Exhibit("The options", table, caption),
        *views.side_by_side(study.analysis),
    ]


def _views(study: Study[Sourced]) -> dict[str, View]:
    analysis = study.analysis
    sources = pd.DataFrame(analysis.inputs.sources.items(), columns=["input", "source"])
    growth, measured = study.work.growth, study.work.tables.get("lengths")
    own = (
        {"Growth": partial(length_views.growth, growth, measured, study.work.lengths.source)}
        if growth and measured
        else {}
    )
    return {
        "Compare": lambda: _options(study),
        "Per recruit": lambda: views.per_recruit(analysis),
        "Inputs": lambda: [Exhibit("Where the inputs come from", sources, analysis.assumed), *views.inputs(analysis)],
        "Year by year": lambda: views.year_by_year(analysis),
        **own,
    }


def as_decided(work: Workspace) -> Workspace:
    """With the levers back on the option recorded for these data, wherever they have been moved since."""
    choice = work.what_if_choice
    if choice and work.still_has("what_if", choice.data_checksum):
        return work.changed("what_if.option", choice.option)
    return work


def decision(work: Workspace) -> str:
    """In its own words, which need no fit."""
    choice = work.what_if_choice
    if not choice:
        return ""
    why = choice.why if choice.why.endswith((".", "!", "?")) else f"{choice.why}."
    same_data = work.still_has("what_if", choice.data_checksum)
    basis = choice.stock if same_data else f"the earlier data of {choice.stock}"
    return f"Chosen: {name(choice.option)}. Why: {why} Expected at the time, from {basis}: {choice.expected}"


WHAT_IF = Topic(
    name="what_if",
    title="What if",
    menu_label="What if",
    script="pages/what_if.py",
    question="What would come of fishing less, or of letting the young fish go?",
    needs="Maturity and natural mortality, beside the weights and a death rate from the other pages.",
    credit="Thompson and Bell (1934), Report of the International Fisheries Commission 8.",
    analysed_tables=(),
    analysed=_analysed,
    views=_views,
    report_views=lambda study: list(study.views()),
    python=lambda work: [
        "print(result.headline.sentence)",
        "print(result.outcome.path)",
        "print(result.per_recruit())",
    ],
    settings_in_force=in_force,
    true_answer=_true_answer,
    gathered=lambda work, run: gathered(work, run).stock,
    decision=decision,
)
