"""Everything that the user has loaded, set and decided, as one frozen value."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, reduce
from hashlib import sha256
from typing import Any, get_args

from fishidx_core.catch_curve import Settings as CatchCurveSettings
from fishidx_core.catch_curve.models.posterior import DRAWS
from fishidx_core.catch_curve.years import Pinned
from fishidx_core.data import Table, with_plus_group
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.data.samples import example
from fishidx_core.data.stock import FALLBACKS, Role, Stock
from fishidx_core.errors import InputError
from fishidx_core.indices import Settings as IndexSettings
from fishidx_core.lengths import Settings as LengthSettings
from fishidx_core.lengths.prepare import growth_in_force
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.wording import Wording
from fishidx_core.topics.inputs import INPUTS, PageName, TopicName
from fishidx_core.weights import Settings as WeightSettings
from fishidx_core.weights.stock import Counted
from fishidx_core.what_if.settings import Overrides, RecordedChoice
from fishidx_core.what_if.settings import Settings as WhatIfSettings
from fishidx_core.whole_stock import Settings as StockSettings
from fishidx_core.year_class import Settings as YearClassSettings
from fishidx_core.year_class.catch import assuming_alike
from fishidx_core.year_class.settings import Credibility

_KNOWN_AS: dict[Role, str] = {"surveys": "cpue", "age_samples": "ages"}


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
    report_topics: tuple[PageName, ...] = get_args(PageName)
    on_first_screen: tuple[tuple[TopicName, str], ...] = ()
    """For each page, the key of the model that was last chosen there."""


@dataclass(frozen=True)
class Choices:
    """The fields' names and types are the saved file's format: see docs/stored-formats.md before changing one."""

    __pydantic_config__ = {"extra": "forbid", "allow_inf_nan": False}  # noqa: RUF012

    indices: IndexSettings = IndexSettings()
    catch_curve: CatchCurveSettings = CatchCurveSettings()
    weights: WeightSettings = WeightSettings()
    year_class: YearClassSettings = YearClassSettings()
    pinned: tuple[Pinned, ...] = ()
    credibility: dict[str, Credibility] = field(default_factory=dict)
    rooms: tuple[Room, ...] = ()
    display: Display = Display()
    _: KW_ONLY
    what_if: WhatIfSettings = WhatIfSettings()
    whole_stock: StockSettings = StockSettings()
    what_if_overrides: Overrides = Overrides()
    what_if_choice: RecordedChoice | None = None
    lengths: LengthSettings = LengthSettings()
    by_length: bool = False
    """Whether the catch curve is of the lengths, though there are ages too."""


@dataclass(frozen=True)
class Workspace(Choices):
    """The work on one stock. Its rooms and decisions are that stock's."""

    stock: Stock = field(default_factory=example)
    wording: Wording = field(default_factory=Wording)
    """The chair's words, with which the next room starts."""
    room_work: dict[str, "Workspace"] = field(default_factory=dict)
    """By code, the data and settings on which each room was opened."""

    def get(self, path: str) -> Any:
        """A setting by its dotted path, such as "catch_curve.design.youngest_age"."""
        return reduce(getattr, path.split("."), self)

    def changed(self, path: str, value: object) -> "Workspace":
        """What is assumed on the Stock page or the year classes' is assumed on the other too."""

        def within(owner: Any, names: list[str]) -> Any:
            return replace(owner, **{names[0]: within(getattr(owner, names[0]), names[1:]) if names[1:] else value})

        work = within(self, path.split("."))
        whole, classes = assuming_alike(work.whole_stock, work.year_class, self.whole_stock, self.year_class)
        return replace(work, whole_stock=whole, year_class=classes)

    @cached_property
    def tables(self) -> dict[str, Table]:
        """What the methods are given, fallbacks and all. They know two roles by their kind of table."""
        return {_KNOWN_AS.get(role, role): table for role, table in self.stock.in_use.items()}

    @property
    def shows_lengths(self) -> bool:
        return "lengths" in self.tables and (self.by_length or "ages" not in self.tables)

    @cached_property
    def growth(self) -> Growth | None:
        """As typed, or else from the aged fish. With no lengths, that typed for an estimate of M will do."""
        table, life = self.tables.get("lengths"), self.catch_curve.life
        try:
            return growth_in_force(table, self.lengths)
        except InputError:
            linf, k = life.greatest_length, life.growth_rate
            return Growth(linf, k) if linf and k and not table else None

    def tables_of(self, topic: str) -> dict[Role, Table]:
        return {role: self.stock.in_use[role] for role in INPUTS[topic].roles if role in self.stock.in_use}

    def main_table(self, topic: str) -> Table | None:
        """None if the stock can't serve that page."""
        inputs, tables = INPUTS[topic], self.tables_of(topic)
        return tables.get(inputs.roles[0]) if inputs.has_main_role else next(iter(tables.values()), None)

    def starting(self, stock: Stock) -> "Workspace":
        """Clean work on another stock. Only how the chair presents and words things carries over."""
        return Workspace(stock=stock, wording=self.wording, display=Display(presenting=self.display.presenting))

    def with_stock(self, stock: Stock) -> "Workspace":
        """The same stock with other files. A page whose main table is now another file's starts afresh."""
        work = changed = replace(self, stock=stock)
        for topic, inputs in INPUTS.items():
            before, now = self.main_table(topic), changed.main_table(topic)
            if inputs.has_main_role and before and (not now or now.name != before.name):
                for path in (*inputs.settings, *inputs.view_settings):
                    work = work.changed(path, _UNTOUCHED.get(path))
        before, now = self.tables.get("lengths"), work.tables.get("lengths")
        if not (before and now) or now.unit in ("", before.unit):  # Growth is the stock's, whatever the sample.
            own = self.lengths
            work = work.changed("lengths", replace(work.lengths, linf=own.linf, k=own.k, t0=own.t0))
        return work

    def using(self, role: Role, table: Table | None) -> "Workspace":
        """With no question asked. The user's own table never joins an example: it begins a stock."""
        if table and table.origin == "user" and self.stock.is_example:
            return self.starting(Stock(table.name).with_table(role, table))
        return self.with_stock(self.stock.with_table(role, table))

    def with_topic_of(self, other: "Workspace", topic: str) -> "Workspace":
        """One page's data and settings from `other`. The choices of single views stay as they are."""
        work = self
        drawn_on = {
            "what_if": ("whole_stock", "weights", "year_class", "catch_curve", "lengths"),
            "year_class": ("whole_stock",),
        }
        for source in (*drawn_on.get(topic, ()), topic):
            for path in INPUTS[source].settings:
                work = work.changed(path, other.get(path))
        if self.tables_of(topic) == other.tables_of(topic):
            return work
        # The catch says which age is the others' plus group.
        roles = {"catch", *(one for role in INPUTS[topic].roles for one in (role, *FALLBACKS.get(role, ())))}
        theirs = [file for file in other.stock.files if file.role in roles]
        kept = [
            replace(file, role=None, why="set aside for a room's data") if file.role in roles else file
            for file in self.stock.files
            if not any(
                (file.name, file.table) == (one.name, one.table) and file.role in (None, one.role) for one in theirs
            )
        ]
        return replace(work, stock=self.stock.with_files([*kept, *theirs]))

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
        return [room for room in self.rooms if room.topic == topic and self.is_held_on(room)]

    def is_held_on(self, room: Room) -> bool:
        return self.still_has(room.topic, room.data_checksum)

    def checksum_of(self, topic: str) -> str:
        """Of all the page's tables."""
        return sha256("".join(table.checksum for table in self.tables_of(topic).values()).encode()).hexdigest()

    def still_has(self, topic: str, checksum: str) -> bool:
        """Whether it is that of all the page's tables, or of its main one, whose plus group may be marked since."""
        if not (main := self.main_table(topic)):
            return False
        return checksum in (main.checksum, self.checksum_of(topic)) or checksum == with_plus_group(main, False).checksum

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


_UNTOUCHED = Workspace(stock=Stock())
