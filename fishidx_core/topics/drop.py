"""Sending a stock's files, dropped together, to the slots that they suit."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from fishidx_core.data import Table
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import read_contents
from fishidx_core.data.sorting import PossibleUse, uses_of
from fishidx_core.data.table import SCHEMAS
from fishidx_core.errors import InputError
from fishidx_core.topics import SLOTS, TOPIC_OF_SLOT, TOPICS
from fishidx_core.topics.workspace import Workspace

LEFT_OUT = "left out"
_CLAIMS = {"possible": 0, "likely": 1, "sure": 2}
_CHOSEN = 4


@dataclass(frozen=True, eq=False)
class Dropped:
    name: str
    content: bytes
    options: ReadOptions
    uses: Mapping[str, PossibleUse]
    """By slot, the surest first. Empty if the file was refused."""
    refusal: str = ""
    chosen: str = ""
    """The slot that the user gave it, or LEFT_OUT."""

    def claim(self, slot: str) -> float:
        """The strongest claim to a slot wins it, and 0 is none. A file's first use counts for one more."""
        if slot == self.chosen:
            return _CHOSEN
        if slot not in self.uses or self._is_ruled_out(slot):
            return 0
        claim = _CLAIMS[self.uses[slot].sureness]
        if slot == "ages" and self.claim("catch"):
            return claim + 0.5  # Samples that are as sure come first, and are never added to the whole catch.
        return claim and claim + (slot == next(iter(self.uses)))

    def _is_ruled_out(self, slot: str) -> bool:
        """A choice that goes against the evidence discredits all of it, and one among like slots settles those."""
        if self.chosen not in self.uses:
            return self.chosen == LEFT_OUT
        return self.uses[self.chosen].sureness == "possible" or SLOTS[self.chosen].kind == SLOTS[slot].kind

    @property
    def why_unwanted(self) -> str:
        """For a file that is known to hold something else, such as discards."""
        return next((use.why for use in self.uses.values() if use.sureness == "possible" and use.why), "")

    @property
    def is_unclear(self) -> bool:
        return bool(self.uses) and not (self.chosen or self.why_unwanted or any(map(self.claim, self.uses)))


def dropped(name: str, content: bytes, options: ReadOptions = ReadOptions(), chosen: str = "") -> Dropped:
    try:
        uses = uses_of(name, content, options)
    except InputError as error:
        return Dropped(name, content, options, {}, str(error))
    if uses[0].use not in SLOTS:
        uses = [replace(one, sureness="possible", why="it seems to hold something that no page uses") for one in uses]
    found: dict[str, PossibleUse] = {one.use: one for one in uses if one.use in SLOTS}
    if "stock_weights" in found:  # The index page can weigh a survey's ages by the same table.
        found["index_weights"] = found["stock_weights"]
    return Dropped(name, content, options, found, chosen=chosen if chosen in found else "")


@dataclass(frozen=True)
class Placed:
    table: Table
    files: tuple[Dropped, ...] = field(compare=False)


@dataclass(frozen=True, eq=False)
class Drop:
    files: tuple[Dropped, ...]
    before: Mapping[str, Table]
    """The workspace's tables when the files came, by slot."""
    earlier_kept: bool = False
    """Whether the user has said that the earlier files are of the same stock."""

    def caught_up(self, work: Workspace) -> "Drop":
        """Tables that were chosen since, on other pages, count as having been there before."""
        since = {slot: work.tables.get(slot) for slot in SLOTS if work.tables.get(slot) != self._table_for(slot)}
        before = {slot: table for slot, table in {**self.before, **since}.items() if table}
        return self if before == self.before else replace(self, before=before)

    def claimants(self, slot: str) -> list[Dropped]:
        strongest = max((file.claim(slot) for file in self.files), default=0)
        return [file for file in self.files if file.claim(slot) == strongest > 0]

    @cached_property
    def _read(self) -> dict[str, Placed]:
        tables = {slot: _together(slot, self.claimants(slot)) for slot in SLOTS}
        return {slot: Placed(table, tuple(self.claimants(slot))) for slot, table in tables.items() if table}

    @cached_property
    def placed(self) -> dict[str, Placed]:
        """By slot."""
        return {slot: placed for slot, placed in self._read.items() if self._is_wanted(slot)}

    def _main_table(self, main: str) -> Table:
        return self._read[main].table if main in self._read else self.before[main]

    def _main_of(self, slot: str) -> str:
        """Of several that it could go with, the first that holds the user's data."""
        own = (main for main in SLOTS[slot].goes_with if self._main_table(main).origin == "user")
        return next(own, TOPIC_OF_SLOT[slot].main_slot)

    def _is_wanted(self, slot: str) -> bool:
        """An optional table never joins a sample, nor does a table by age join one without ages."""
        main = self._main_of(slot)
        table = self._main_table(main)
        needs_ages = "age" in SCHEMAS[SLOTS[slot].kind].required
        return slot == main or (table.origin == "user" and ("age" in table.frame or not needs_ages))

    def slots_of(self, file: Dropped) -> list[str]:
        return [slot for slot, placed in self.placed.items() if file in placed.files]

    def waits_for(self, file: Dropped) -> list[str]:
        """The main slots for want of which a file that was understood is not in use."""
        own = [slot for slot, placed in self._read.items() if file in placed.files]
        return [] if self.slots_of(file) else [TOPIC_OF_SLOT[slot].main_slot for slot in own]

    def question(self, file: Dropped) -> tuple[str, Question] | None:
        """What must be answered before the file can be read for a slot that it has won.

        A file that is in use asks only about what it is meant for: the user's choice, or else its first use.
        """
        outcomes = {slot: use.outcome for slot, use in file.uses.items() if file in self.claimants(slot)}
        if self.slots_of(file) and not isinstance(outcomes.get(file.chosen or next(iter(file.uses))), Question):
            return None
        asking = [(slot, outcome) for slot, outcome in outcomes.items() if isinstance(outcome, Question)]
        return max(asking, key=lambda pair: file.claim(pair[0]), default=None)

    @property
    def ties(self) -> list[str]:
        """The slots with equal claims from files that can't be joined, and that have no question of their own."""
        rivals = {slot: self.claimants(slot) for slot in SLOTS if slot not in self._read and self._is_wanted(slot)}
        return [slot for slot, files in rivals.items() if files[1:] and not any(map(self.question, files))]

    def with_file(self, old: Dropped, new: Dropped) -> "Drop":
        return replace(self, files=tuple(new if file is old else file for file in self.files))

    def choosing(self, file: Dropped, slot: str) -> "Drop":
        """A slot that can't hold both goes to the later choice."""
        chosen = replace(file, chosen=slot)
        drop = self.with_file(file, chosen)
        if slot in drop.ties:
            for rival in (rival for rival in drop.claimants(slot) if rival is not chosen):
                drop = drop.with_file(rival, replace(rival, chosen=LEFT_OUT))
        return drop

    def then(self, files: Iterable[Dropped], work: Workspace) -> "Drop":
        """The next drop. Files that were waiting for their main table come along."""
        new = {(file.name, file.content): file for file in files}
        names = {name for name, _ in new}
        waiting = [file for file in self.files if self.waits_for(file) and file.name not in names]
        return Drop((*waiting, *new.values()), work.tables)

    def applied(self, work: Workspace, earlier: Mapping[str, Placed]) -> Workspace:
        """`earlier` is what this drop had placed until now. Pages that it makes no difference to are left alone."""
        spare = [use.outcome for file in self.files for slot, use in file.uses.items() if file.claim(slot)]
        in_use = [placed.table for placed in self.placed.values()]
        work = work.keeping(*dict.fromkeys(table for table in (*spare, *in_use) if isinstance(table, Table)))
        for topic in TOPICS.values():
            mains = map(self._main_of, topic.slots)
            if any(self.placed.get(slot) != earlier.get(slot) for slot in (*topic.slots, *mains)):
                for slot in topic.slots:
                    if (table := self._table_for(slot)) != work.tables.get(slot):
                        work = work.using(slot, table)
        return work

    def _table_for(self, slot: str) -> Table | None:
        if slot in self.placed:
            return self.placed[slot].table
        main = self._main_of(slot)
        # What went with the last main table may be another stock's.
        has_new_main = main in self.placed and self.placed[main].table != self.before[main]
        return None if has_new_main else self.before.get(slot)

    def left_from_before(self) -> list[str]:
        """The topics that still show the user's earlier data, when this drop has replaced some of it."""
        mains = {name: topic.main_slot for name, topic in TOPICS.items() if topic.main_slot in topic.slots}
        own = {name: slot for name, slot in mains.items() if self.before[slot].origin == "user"}
        replaced = any(self._table_for(slot) != self.before[slot] for slot in own.values())
        return [name for name, slot in own.items() if slot not in self.placed and replaced and not self.earlier_kept]


def _together(slot: str, files: list[Dropped]) -> Table | None:
    """Several files make one table only where it names its fleets, and they are alike."""
    kind, outcomes = SLOTS[slot].kind, [file.uses[slot].outcome for file in files]
    tables = [outcome for outcome in outcomes if isinstance(outcome, Table)]
    if not tables or len(tables) < len(files):
        return None
    if len(files) == 1:
        return tables[0]
    if len({(table.unit, "age" in table.frame) for table in tables}) > 1 or not SCHEMAS[kind].name:
        return None
    # The answers about one file serve for all, if they change nothing in the others.
    for options in dict.fromkeys(file.options for file in files):
        others = [file for file in files if file.options != options]
        with suppress(InputError):  # If they overlap, the user is asked which to use.
            if all(read_contents(kind, [(f.name, f.content)], options) == f.uses[slot].outcome for f in others):
                return read_contents(kind, [(file.name, file.content) for file in files], options)
    return None
