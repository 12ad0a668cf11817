"""What the reader makes of some files, with everything that it had to guess."""

from dataclasses import dataclass, replace
from typing import Any

from fishidx_core.data.input_file import InputFile
from fishidx_core.data.options import Doubt, ReadOptions
from fishidx_core.data.table import Kind, Table
from fishidx_core.errors import InputError

ROWS_SHOWN = 5


@dataclass(frozen=True)
class Layout:
    """One file's first rows, and the role of each column."""

    file: str
    title: str
    cells: dict[str, list[str]]
    roles: dict[str, str]
    doubted: frozenset[str]
    one_fish_a_row: bool


@dataclass(frozen=True)
class Proposal:
    kind: Kind
    inputs: tuple[InputFile, ...]
    asked: ReadOptions
    layouts: tuple[Layout, ...]
    doubts: tuple[Doubt, ...]
    outcome: Table | InputError
    """What would be read if every guess were right."""

    @property
    def options(self) -> ReadOptions:
        """Those that were asked for, with every guess confirmed."""
        options = self.asked
        for doubt in self.doubts:
            guess: dict[str, Any] = doubt.guess | {"columns": (*options.columns, *doubt.guess.get("columns", ()))}
            options = replace(options, **guess)
        return replace(options, columns=tuple(dict(options.columns).items()))

    @property
    def doubts_columns(self) -> bool:
        return any(doubt.option == "columns" for doubt in self.doubts)

    def followed_by(self, confirmed: "Proposal") -> "Proposal":
        """With what came of confirming its guesses, and any further doubts."""
        doubted = frozenset(label for layout in self.layouts + confirmed.layouts for label in layout.doubted)
        layouts = tuple(replace(layout, doubted=doubted & set(layout.roles)) for layout in confirmed.layouts)
        return replace(self, layouts=layouts, doubts=self.doubts + confirmed.doubts, outcome=confirmed.outcome)

    def settled(self) -> Table:
        """The table, if nothing is in doubt."""
        if self.doubts:
            question = Question(self)
            unset = vars(ReadOptions())
            guesses = [f"{name}={value!r}" for name, value in vars(self.options).items() if value != unset[name]]
            question.add_note(f"To confirm the reader's guesses, pass options=ReadOptions({', '.join(guesses)}).")
            raise question
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


class Question(InputError):
    """`proposal` has every doubt at once. `option` is the field of `ReadOptions` that settles the first."""

    def __init__(self, proposal: Proposal) -> None:
        super().__init__(" ".join(dict.fromkeys(doubt.message for doubt in proposal.doubts)))
        self.proposal, self.option = proposal, proposal.doubts[0].option
