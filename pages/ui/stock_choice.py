"""Which stock the work is about, and its name."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from fishidx_core import InputError
from fishidx_core.data.samples import EXAMPLES, SIMULATED, example
from fishidx_core.data.stock import Stock
from fishidx_core.record import drafts
from pages.ui import controls, state

UNNAMED = "Unnamed stock"
MOST_EARLIER = 5
LONGEST_NAME = 60


def name() -> str:
    return state.work().stock.name or UNNAMED


def begin(stock: Stock) -> None:
    state.reopen(state.work().starting(stock))


def open_example(title: str = SIMULATED) -> None:
    begin(example(title))


def chooser(current: str, **options: Any) -> None:
    """`current` is what it shows at rest."""
    actions: dict[str, Callable[[], None]] = {"new": partial(begin, Stock())}
    labels = {"": current, "new": "New stock"}
    for draft in _earlier():
        actions[draft.id] = state.attempting(state.recover, draft.id)
        labels[draft.id] = f"{draft.label} ({draft.changed})"
    for title in EXAMPLES:
        if not (state.work().stock.is_example and title == name()):
            actions[title], labels[title] = partial(open_example, title), f"Example: {title}"
    help = "Start a new stock, or open an earlier one or an example. The work that you leave is kept."
    controls.choice("Stock", lambda key: actions[key]() if key else None, help, labels, "", **options)


def _earlier() -> list[drafts.Draft]:
    with suppress(InputError):  # Saving says that the database can't be opened.
        own = [
            draft
            for draft in drafts.drafts_of(state.chair())
            if draft.label and not draft.label.endswith(drafts.SAMPLES)
        ]
        return [draft for draft in own if draft.id != state.address().get("work")][:MOST_EARLIER]
    return []


def name_box(**options: Any) -> None:
    """An example keeps its name, which says that it is one."""
    stock = state.work().stock

    def rename(new: str) -> None:
        if new.strip():
            state.change("stock", replace(state.work().stock, name=new.strip()[:LONGEST_NAME]))

    options |= dict(placeholder="Name the stock", disabled=stock.is_example, icon=":material/edit:")
    controls.text("The stock's name", rename, "It heads every page, the report and the handout.", stock.name, **options)
