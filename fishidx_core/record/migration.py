"""Opening work of formats 1 to 3. Each page had slots of its own for tables, so one work may hold several stocks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter

from fishidx_core.data import Table, with_plus_group
from fishidx_core.data.samples import EXAMPLES, example
from fishidx_core.data.stock import FALLBACKS, ROLES, Role, Stock, StockFile
from fishidx_core.display.text import listed
from fishidx_core.errors import require
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.wording import Wording, stock_place
from fishidx_core.record.kinship import are_related, are_strangers, cells, end_alike
from fishidx_core.record.older_choices import migrated
from fishidx_core.topics.inputs import INPUTS
from fishidx_core.topics.table_facts import UNIT_SETTINGS, in_unit, moved_to_files, saying_plus_group
from fishidx_core.topics.what_if_stock import weights_role
from fishidx_core.topics.workspace import Choices, Workspace

Slots = dict[str, Table]
PAGES: dict[str, dict[str, Role]] = {
    "year_class": {
        "cpue": "surveys",
        "catch": "catch",
        "stock_weights": "stock_weights",
        "natural_mortality": "natural_mortality",
    },
    "catch_curve": {"ages": "age_samples"},
    "indices": {"indices": "indices", "cvs": "cvs", "index_weights": "stock_weights"},
    "weights": {"catch_weights": "catch_weights", "survey_weights": "survey_weights", "numbers": "numbers"},
    "what_if": {"maturity": "maturity", "what_if_weights": "catch_weights"},
}
"""Each page's slots, the main one first, and their roles. Of two slots with one role, the earlier gets it."""
ROLE_OF = {slot: role for slots in PAGES.values() for slot, role in slots.items()}
_WHAT_IF_FOLLOWED = ("cpue", "ages", "maturity", "what_if_weights")
_WHAT_IF_TOOK = (*_WHAT_IF_FOLLOWED, "catch", "natural_mortality", "catch_weights", "stock_weights")
_EXAMPLE_OF = dict(zip(("simulated", "published"), EXAMPLES, strict=True))
_CLEAN = Workspace(stock=Stock())


@dataclass(eq=False)
class _Share:
    """One stock's part of the older work."""

    origin: str
    choices: Workspace
    """Of all pages, whether they showed this stock or not."""
    name: str = ""
    slots: Slots = field(default_factory=dict)
    pages: list[str] = field(default_factory=list)
    spare: list[Table] = field(default_factory=list)
    is_past: bool = False
    """Whether it is known only from a room."""

    @property
    def tables(self) -> list[Table]:
        return [*self.slots.values(), *self.spare]

    def workspace(self) -> Workspace:
        work, pages = replace(self.choices, rooms=(), what_if_choice=None), self.pages
        for page in INPUTS.keys() - pages:
            for path in (*INPUTS[page].settings, *INPUTS[page].view_settings, *["pinned"] * (page == "catch_curve")):
                work = work.changed(path, _CLEAN.get(path))
        files = _files(self.slots) + _unused(self.spare, self.slots.values())
        if self.origin == "simulated":
            # It gets back the pages that showed other data, and the two tables that What if took without a slot.
            lacking = {role for page in PAGES.keys() - pages for role in PAGES[page].values()}
            lacking |= {"maturity", "natural_mortality"}
            files += [file for file in example().files if file.role in lacking - {own.role for own in files}]
        file_names = dict.fromkeys(table.name for table in self.slots.values() or self.spare)
        name = self.name or _EXAMPLE_OF.get(self.origin) or listed(file_names, 3)
        work = _with_facts_moved(replace(work, stock=Stock(name).with_files(files)))
        return replace(work, stock=_with_fallbacks(work.stock))


def stocks_of(document: Any, version: int, tables: Sequence[Table], live: Sequence[Room] = ()) -> list[Workspace]:
    """The user's fullest stock comes first. `live` are the work's rooms that the database holds."""
    discussed = {room["topic"] for room in document["choices"]["rooms"]} | {room.topic for room in live}

    def shares_in(part: Any, wording: Wording) -> list[_Share]:
        choices = TypeAdapter(Choices).validate_python(migrated(part["choices"], version, "indices" in discussed))
        slots = {slot: tables[position] for slot, position in part["slots"].items()}
        require(all(one.kind == ROLES[ROLE_OF[slot]][0] for slot, one in slots.items()), "a table is of the wrong kind")
        return _shares(slots, replace(_CLEAN, **vars(choices)), wording)

    wording = TypeAdapter(Wording).validate_python(document.get("wording", {}))
    shares, library = shares_in(document, wording), [tables[position] for position in document["library"]]
    choices, held = shares[0].choices, []
    for room in {room.code: room for room in (*choices.rooms, *live)}.values():
        then = None
        if part := document.get("room_work", {}).get(room.code):
            then = next(share for share in shares_in(part, room.wording) if room.topic in share.pages)
        owner = _owner(shares, then or _held_on(room.topic, room.data_checksum, tables, choices), room)
        owner.name = owner.name or room.wording.texts.get(stock_place(room.data_name), "")
        held.append((owner, room, then))
    choice, chooser = choices.what_if_choice, None
    if choice:
        chooser = _chooser(shares, _held_on("what_if", choice.data_checksum, tables, choices), choice.stock)
    for table in library:
        _keeper(shares, table, choices).spare.append(table)

    texts = {place: text for place, text in wording.texts.items() if not place.startswith(stock_place(""))}
    works: list[Workspace] = []
    namesakes: Counter[str] = Counter()
    for share in sorted(shares, key=lambda one: (one.is_past or not one.pages, one.origin != "user", -len(one.slots))):
        work = replace(share.workspace(), wording=replace(wording, texts=texts))
        for owner, room, then in held:
            if owner is share:
                work = work.with_room(room, _seen(then, share, work, room.topic) if then else None)
        work = replace(work, what_if_choice=choice) if share is chooser else work
        if not works or not _is_untouched(share, work):
            namesakes[name := work.stock.name] += 1
            works.append(work.changed("stock.name", name + f" ({namesakes[name]})" * (namesakes[name] > 1)))
    return works


def _main_slot(page: str, slots: Slots) -> str:
    if page != "what_if":
        return next(iter(PAGES[page]))
    return next((slot for slot in _WHAT_IF_FOLLOWED if slot in slots and slots[slot].origin == "user"), "cpue")


def _shares(slots: Slots, choices: Workspace, wording: Wording) -> list[_Share]:
    """The user's pages are taken for one stock unless their tables, or the chair's names for them, say otherwise."""
    shares: list[_Share] = []
    for page in PAGES:
        main = slots[main_slot := _main_slot(page, slots)]
        own = {slot: slots[slot] for slot in PAGES[page] if slot in slots and slots[slot].origin == main.origin}
        name = wording.texts.get(stock_place(main.name), "")
        fitting = [share for share in shares if main_slot in share.slots] or [
            share
            for share in shares
            if share.origin == main.origin and (main.origin != "user" or not _are_apart(share, name, own))
        ]
        if fitting[1:]:
            related = [share for share in fitting if are_related(share.tables, own.values())]
            fitting = related or [share for share in fitting if any(end_alike(main, one) for one in share.tables)]
        share = fitting[0] if fitting else _added(shares, _Share(main.origin, choices))
        share.name, share.slots, share.pages = share.name or name, share.slots | own, [*share.pages, page]
    for slot in [slot for slot in slots if not any(slot in share.slots for share in shares)]:
        what_if = next(share for share in shares if "what_if" in share.pages)
        if slot == "natural_mortality" and what_if.origin == slots[slot].origin:
            what_if.slots[slot] = slots[slot]
        else:  # It was beside another stock's main table.
            _keeper(shares, slots[slot], choices).spare.append(slots[slot])
    return shares


def _are_apart(share: _Share, name: str, slots: Slots) -> bool:
    catch, weights = share.slots.get("catch"), slots.get("catch_weights")
    return (
        bool(name and share.name and name != share.name)
        or are_strangers(share.tables, slots.values())
        or bool(catch and weights and not end_alike(catch, weights))
    )


def _added(shares: list[_Share], share: _Share) -> _Share:
    shares.append(share)
    return share


def _keeper(shares: list[_Share], table: Table, choices: Workspace) -> _Share:
    """The stock in whose list an unused table goes."""
    fitting = [share for share in shares if share.origin == table.origin]
    related = (share for share in fitting if table in share.tables or are_related(share.tables, [table]))
    return next(related, None) or next(iter(fitting), None) or _added(shares, _Share(table.origin, choices))


def _held_on(page: str, checksum: str, tables: Iterable[Table], choices: Workspace) -> _Share:
    """For a room or decision whose work was not stored: just its main table, if that is still there."""
    slots = _WHAT_IF_FOLLOWED if page == "what_if" else list(PAGES[page])[:1]
    for table in tables:
        for slot in slots:
            if table.checksum == checksum and table.kind == ROLES[ROLE_OF[slot]][0]:
                return _Share(table.origin, choices, slots={slot: table})
    return _Share("", choices)


def _home(shares: list[_Share], then: _Share, page: str, data_name: str) -> _Share | None:
    """The stock that a meeting was about. For the user's data there must be evidence, or it is another stock."""
    main = then.slots.get(_main_slot(page, then.slots))
    for share in sorted(shares, key=lambda one: page not in one.pages):
        if main is None:
            if data_name in (share.name, *(table.name for table in share.slots.values())):
                return share
        elif share.origin == main.origin and (
            main.origin != "user" or main in share.tables or are_related(share.tables, [main])
        ):
            return share
    return None


def _owner(shares: list[_Share], then: _Share, room: Room) -> _Share:
    origin = then.origin or ("simulated" if room.simulated else "user")
    own = [share for share in shares if share.origin == origin or not (then.origin or room.simulated)]
    if found := _home(own, then, room.topic, room.data_name):
        return found
    # What the other pages held then is in this stock only if it isn't in another now.
    in_use = [table for share in shares for table in share.slots.values()]
    slots = {slot: one for slot, one in then.slots.items() if not are_related(in_use, [one])}
    pages = [page for page in then.pages if page == room.topic or _main_slot(page, slots) in slots]
    name = "" if slots else room.stock
    return _added(shares, _Share(origin, then.choices, name, slots, pages, is_past=True))


def _chooser(shares: list[_Share], then: _Share, name: str) -> _Share:
    """A decision on data that are gone has only their name. It was a rehearsal if that is the sample's."""
    origin = then.origin or next((one for one, example in _EXAMPLE_OF.items() if example == name), "user")
    return _home(shares, then, "what_if", name) or _added(
        shares, replace(then, origin=origin, name="" if then.slots else name)
    )


def _seen(then: _Share, now: _Share, work: Workspace, page: str) -> Workspace:
    """A room whose page has the same tables as then is on the present stock, whatever the other pages have gained."""
    seen, slots = then.workspace(), _WHAT_IF_TOOK if page == "what_if" else PAGES[page]
    is_same = all(then.slots.get(slot) == now.slots.get(slot) for slot in slots)
    return replace(seen, stock=work.stock) if is_same else seen


def _is_untouched(share: _Share, work: Workspace) -> bool:
    """An example that only filled the pages which the user had not come to."""
    samples = {file.table.checksum for name in EXAMPLES for file in example(name).files if file.table}
    return (
        share.origin != "user"
        and all(table.checksum in samples for table in share.tables)
        and not (work.rooms or work.what_if_choice or work.pinned)
        and all(work.get(path) == _CLEAN.get(path) for inputs in INPUTS.values() for path in inputs.settings)
    )


def _files(slots: Slots) -> list[StockFile]:
    names = {file.table: file.name for name in EXAMPLES for file in example(name).files}
    files: list[StockFile] = []
    for slot, role in ROLE_OF.items():
        if not (table := slots.get(slot)):
            continue
        if not (rival := next((file for file in files if file.role == role), None)):
            files.append(StockFile(names.get(table, table.name), role, table))
        elif all(file.table != table for file in files):
            files.append(StockFile(table.name, None, table, f"one page used it, but the others used {rival.name}"))
    # What if's weights are no second copy of the stock's.
    copied = slots.get("what_if_weights") == slots.get("stock_weights") and "catch_weights" not in slots
    return [file for file in files if not (copied and file.role == "catch_weights")]


def _with_facts_moved(work: Workspace) -> Workspace:
    """Units and plus groups were settings of a page."""
    for role, path in UNIT_SETTINGS.items():
        if unit := work.get(path):
            work = in_unit(work, role, unit)
    if not work.what_if_overrides.plus_group and weights_role(work) in work.tables:
        work = saying_plus_group(work, weights_role(work), False)
    return moved_to_files(work, _CLEAN)


def _unused(tables: Iterable[Table], in_use: Iterable[Table]) -> list[StockFile]:
    """Less other readings of a file that is in use."""
    readings = [(table.name, cells(table)) for table in in_use]
    return [
        StockFile(table.name, None, table, "uploaded earlier, and not in use")
        for table in dict.fromkeys(tables)
        if (table.name, cells(table)) not in readings
    ]


def _with_fallbacks(stock: Stock) -> Stock:
    """Without the tables that only stood in, so that a correction to their source reaches every page."""
    for file in [file for file in stock.files if file.role in FALLBACKS]:
        without = stock.with_files([other for other in stock.files if other is not file])
        if file.plus_group is False or not (file.role and file.table and (fallback := without.in_use.get(file.role))):
            continue
        own = stock.tables[file.role]
        is_open = file.plus_group is None and "plus_group" not in file.table.frame
        rows = [with_plus_group(table, False).text if is_open else table.text for table in (own, fallback)]
        if rows[0] == rows[1] and own.unit in ("", fallback.unit) and not (own.measured or own.by_year_class):
            stock = without
    return stock
