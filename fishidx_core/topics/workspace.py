"""Everything that the user has loaded, set and decided, as one frozen value."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import reduce
from typing import Any

from fishidx_core.catch_curve import Settings as CatchCurveSettings
from fishidx_core.catch_curve.models.posterior import DRAWS
from fishidx_core.catch_curve.years import Pinned
from fishidx_core.data import Table, sample
from fishidx_core.indices import Settings as IndexSettings
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.wording import Wording
from fishidx_core.topics.inputs import DEATH_RATE_SLOTS, INPUTS, SLOTS, TopicName
from fishidx_core.weights import Settings as WeightSettings
from fishidx_core.weights.stock import Counted
from fishidx_core.what_if.settings import Overrides, RecordedChoice
from fishidx_core.what_if.settings import Settings as WhatIfSettings
from fishidx_core.year_class import Settings as YearClassSettings
from fishidx_core.year_class.settings import Credibility

MOST_KEPT_TABLES = 24


@dataclass(frozen=True)
class Display:
    """Choices of what to show, which need no new fit. None means the default for the data."""

    presenting: bool = False
    show_truth: bool = False
    statistics_hidden: bool = False
    ternary_breaks: tuple[int, int] | None = None
    classic_ages: tuple[int, int] | None = None
    other_sample: tuple[int | None, str | None] | None = None
    posterior_draws: int = DRAWS
    biomass_from_age: int | None = None
    counted_in: Counted = ""
    report_topics: tuple[TopicName, ...] = ("indices", "catch_curve", "weights", "year_class", "what_if")


def _fresh(topic: TopicName) -> Any:
    """A page may start with other settings than its package's own defaults."""
    return INPUTS[topic].fresh[topic]


@dataclass(frozen=True)
class Choices:
    """The fields' names and types are the saved file's format: see docs/stored-formats.md before changing one."""

    __pydantic_config__ = {"extra": "forbid", "allow_inf_nan": False}  # noqa: RUF012

    indices: IndexSettings = _fresh("indices")
    catch_curve: CatchCurveSettings = _fresh("catch_curve")
    weights: WeightSettings = _fresh("weights")
    year_class: YearClassSettings = _fresh("year_class")
    pinned: tuple[Pinned, ...] = ()
    credibility: dict[str, Credibility] = field(default_factory=dict)
    rooms: tuple[Room, ...] = ()
    display: Display = Display()
    _: KW_ONLY
    what_if: WhatIfSettings = _fresh("what_if")
    what_if_overrides: Overrides = Overrides()
    what_if_choice: RecordedChoice | None = None


def _topic_of(slot: str) -> str:
    return next(topic for topic, inputs in INPUTS.items() if slot in inputs.slots)


def _first_samples() -> dict[str, Table]:
    return {slot: sample(name) for inputs in INPUTS.values() for slot, name in inputs.samples[0].items()}


@dataclass(frozen=True)
class Workspace(Choices):
    tables: dict[str, Table] = field(default_factory=_first_samples)
    """By slot."""
    library: tuple[Table, ...] = ()
    """The user's own tables, in use or not, so that a file is uploaded once."""
    wording: Wording = field(default_factory=Wording)
    """The chair's words, with which the next room starts."""
    room_work: dict[str, "Workspace"] = field(default_factory=dict)
    """By code, the data and settings on which each room was opened."""

    def get(self, path: str) -> Any:
        """A setting by its dotted path, such as "catch_curve.design.youngest_age"."""
        return reduce(getattr, path.split("."), self)

    def changed(self, path: str, value: object) -> "Workspace":
        def within(owner: Any, names: list[str]) -> Any:
            return replace(owner, **{names[0]: within(getattr(owner, names[0]), names[1:]) if names[1:] else value})

        return within(self, path.split("."))

    def tables_of(self, topic: str) -> dict[str, Table]:
        """A page that follows others takes the user's tables if it can, and then none of the samples."""
        inputs = INPUTS[topic]
        tables = {slot: self.tables[slot] for slot in inputs.used_slots if slot in self.tables}
        if not inputs.follows:
            return tables
        is_users = any(tables[slot].origin == "user" for slot in inputs.follows if slot in tables)
        return {slot: table for slot, table in tables.items() if table.origin == ("user" if is_users else "simulated")}

    def main_table(self, topic: str) -> Table:
        return next(iter(self.tables_of(topic).values()))

    def is_simulated(self, topic: str) -> bool:
        return any(table.origin == "simulated" for table in self.tables_of(topic).values())

    def choices_for(self, slot: str) -> list[Table]:
        inputs = INPUTS[_topic_of(slot)]
        samples = [sample(names[slot]) for names in inputs.samples if slot == inputs.main_slot]
        in_use = [self.tables[slot]] if slot in self.tables else []
        return list(
            dict.fromkeys([*samples, *(table for table in self.library if table.kind == SLOTS[slot].kind), *in_use])
        )

    def keeping(self, *tables: Table) -> "Workspace":
        others = [table for table in self.library if table not in tables]
        return replace(self, library=(*others, *tables)[-MOST_KEPT_TABLES:])

    def with_table(self, slot: str, table: Table | None) -> "Workspace":
        """Swap one table and keep every setting, as after correcting a cell."""
        others = {name: own for name, own in self.tables.items() if name != slot}
        return replace(self, tables=others | {slot: table} if table else others)

    def using(self, slot: str, table: Table | None) -> "Workspace":
        """New main data starts its page afresh, and never keeps the company of another stock's samples.

        So it does a page that followed the data which it replaces. Back on the samples, that page sheds its own files.
        """
        work = self._using(slot, table)
        for topic, inputs in INPUTS.items():
            if slot in inputs.follows and self.main_table(topic) not in work.tables_of(topic).values():
                on_samples = all(work.tables[main].origin != "user" for main in DEATH_RATE_SLOTS)
                for own in inputs.slots if on_samples and slot not in inputs.slots else ():
                    work = work.with_table(own, None)
                work = work._afresh(topic)
        return work

    def _afresh(self, topic: str) -> "Workspace":
        return reduce(lambda work, setting: work.changed(*setting), INPUTS[topic].fresh.items(), self)

    def _using(self, slot: str, table: Table | None) -> "Workspace":
        inputs = INPUTS[_topic_of(slot)]
        if slot != inputs.main_slot or table is None:
            stale_unit = SLOTS[slot].unit_setting
            return (self.changed(stale_unit, "") if stale_unit else self).with_table(slot, table)
        companions = next((names for names in inputs.samples if sample(names[slot]) == table), {})
        work = self
        for name, own in self.tables_of(_topic_of(slot)).items():
            work = work.with_table(name, None if companions or own.origin != "user" else own)
        for name, file in companions.items():
            work = work.with_table(name, sample(file))
        return work._afresh(_topic_of(slot)).with_table(slot, table)

    def with_topic_of(self, other: "Workspace", topic: str) -> "Workspace":
        """One page's data and settings from `other`. The choices of single views stay as they are."""
        about = INPUTS[topic]
        if about.follows and self.main_table(topic) == other.main_table(topic):
            return self
        work = replace(self, tables={slot: own for slot, own in self.tables.items() if slot not in about.slots})
        for source in dict.fromkeys(map(_topic_of, about.used_slots)):
            work = work if source == topic else work.with_topic_of(other, source)
        for path in (path for path in about.fresh if path not in about.view_settings):
            work = work.changed(path, other.get(path))
        return replace(work, tables=work.tables | other.tables_of(topic))

    def with_room(self, room: Room, seen: "Workspace | None" = None) -> "Workspace":
        """The last room is the one that the meeting page shows. `seen` is the work on which it was opened."""
        rooms = (*(other for other in self.rooms if other.code != room.code), room)
        return replace(self, rooms=rooms, room_work=self.room_work | ({room.code: seen} if seen else {}))

    def with_rooms(self, rooms: Iterable[Room]) -> "Workspace":
        """These rooms and no others."""
        kept = {room.code: room for room in rooms}
        seen = {code: work for code, work in self.room_work.items() if code in kept}
        return replace(self, rooms=tuple(kept.values()), room_work=seen)

    def rooms_on(self, topic: str) -> list[Room]:
        """The rooms held on this page's present data."""
        main = self.main_table(topic)
        return [room for room in self.rooms if room.topic == topic and room.data_checksum == main.checksum]

    @property
    def all_credibility(self) -> dict[str, Credibility]:
        """The user's own, and the room's for candidates that the user has not rated."""
        from_rooms = {
            option.key: Credibility(level, "the room's rating")
            for room in self.rooms_on("year_class")
            for option in room.options
            if (level := room.tally(option.key).middle)
        }
        return from_rooms | self.credibility
