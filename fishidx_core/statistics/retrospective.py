"""The retrospective: a method's answer as it stood in earlier years, beside what all the data say of those years."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.errors import InputError
from fishidx_core.renamed import keep_former_members
from fishidx_core.statistics.scores import mohns_rho

MOST_YEARS_REMOVED = 5


@dataclass(frozen=True)
class EarlierAnswer:
    last_year: int
    estimate: float
    lower: float
    upper: float
    hindsight: float
    """The same quantity, for the same years, from all the data."""


@dataclass(frozen=True)
class Retrospective:
    answers: tuple[EarlierAnswer, ...]
    """The latest first."""
    quantity: str
    caption: str = ""
    """What hindsight means for this headline."""

    @property
    def rho(self) -> float:
        usable = [answer for answer in self.answers if answer.hindsight > 0]
        return mohns_rho([answer.estimate for answer in usable], [answer.hindsight for answer in usable])


keep_former_members(Retrospective)


def retrospective(
    years: Iterable[int],
    refit: Callable[[int], tuple[float, float, float, float]],
    quantity: str,
    caption: str,
    progress: Progress = no_progress,
) -> Retrospective:
    """Ends the data in each of the few `years` before the last.

    `refit` takes such a year, and gives the estimate, its limits and the hindsight, or raises InputError.
    """
    last_years, answers = sorted({int(year) for year in years}, reverse=True)[1 : MOST_YEARS_REMOVED + 1], []
    for step, year in enumerate(last_years, 1):
        with suppress(InputError):
            answers.append(EarlierAnswer(year, *map(float, refit(year))))
        progress(step / len(last_years))
    return Retrospective(tuple(answers), quantity, caption)
