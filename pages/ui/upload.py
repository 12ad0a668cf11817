"""The one way in for the user's files. They wait here, and change nothing, until their questions are answered."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Table, limits
from fishidx_core.data.drop import SAMPLES, UNNAMED, Ask, Drop
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Proposal
from fishidx_core.data.reader import propose
from fishidx_core.data.sorting import Sorted
from fishidx_core.data.stock import ROLES, Role, Stock, StockFile
from fishidx_core.display.text import counted, listed
from pages.ui import question as form
from pages.ui import show, state

Files = list[tuple[str, bytes]]
UNCHANGED = "Your earlier data and settings are unchanged."


@dataclass
class Arrival:
    files: Files
    role: Role | None
    drop: Drop | None = None
    """None until the files have been opened."""
    asking: form.Asking | None = None
    """The reader's question, while it is being answered."""
    is_review: bool = False
    """The user asked to see the columns, whatever the reader made of them."""
    refusals: tuple[str, ...] = ()
    """All that is left to show, once the rest has gone in."""


def _held() -> dict:
    """Under one key, which is cleared when other work is opened."""
    return st.session_state.setdefault("uploads", {})


def receive(files: Files, role: Role | None = None) -> None:
    _held()["arrival"] = Arrival(files, role)


def _cancel() -> None:
    _held().pop("arrival", None)


def uploader(label: str, role: Role | None, place: str = "", folder: bool = False, labelled: bool = False) -> None:
    """`place` tells apart two for one role."""
    # A new key empties the uploader, so that it never names a file which was refused.
    key = f"upload_{role or 'stock'}{place}_{st.session_state.get('received', 0)}"

    def uploaded() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state[key]]:
            receive(files, role)
            st.session_state["received"] = st.session_state.get("received", 0) + 1

    st.file_uploader(
        label,
        accept_multiple_files="directory" if folder else True,
        key=key,
        on_change=uploaded,
        max_upload_size=limits.FILE_BYTES >> 20,
        label_visibility="visible" if labelled else "collapsed",
    )


def attend() -> None:
    """In the body of the page, not in a callback, so that a large file gets a spinner."""
    with st.container(key="uploads"):
        if news := _held().pop("news", ""):
            st.toast(show.literal(news), icon=":material/check:")
        arrival = _held().get("arrival")
        if arrival and arrival.refusals:
            _refused(arrival)
        elif arrival and arrival.is_review:
            _read(arrival, partial(_take_reading, arrival))
        elif arrival:
            _next_step(arrival)


def _own_stock() -> Stock | None:
    stock = state.work().stock
    return None if stock.is_example else stock


def _next_step(arrival: Arrival) -> None:
    with st.spinner("Reading the files…"):
        try:
            drop = arrival.drop = arrival.drop or Drop.of(arrival.files, arrival.role)
        except InputError as error:
            arrival.refusals = (f"{error} {UNCHANGED}",)
            st.rerun()
        if not (ask := drop.ask(_own_stock())):
            _take_in(arrival, drop)
            st.rerun()
    if ask.reading:
        arrival.asking = arrival.asking or form.Asking(ask.reading[3].proposal)
        _read(arrival, lambda accepted: _answer(arrival, drop, ask, accepted.options))
        return
    with st.container(horizontal=True, vertical_alignment="center", key="drop_question"):
        show.paragraph(ask.text)
        for key, label in ask.answers.items():
            st.button(
                show.literal(label), key=f"answer {ask.text} {key}", on_click=_answer, args=(arrival, drop, ask, key)
            )
        _cancel_button()


def _cancel_button() -> None:
    st.button("Cancel", key="cancel upload", help="Takes in none of these files.", type="tertiary", on_click=_cancel)


def _answer(arrival: Arrival, drop: Drop, ask: Ask, answer: str | ReadOptions) -> None:
    if ask.reading:
        _held().setdefault("options", {}).update({name: answer for name, _ in ask.reading[1]})
    arrival.drop, arrival.asking = drop.answered(ask, answer), None


def _take_in(arrival: Arrival, drop: Drop) -> None:
    work, own = state.work(), _own_stock()
    stock, begins = drop.added_to(own), drop.begins_stock(own)
    new = [file for file in stock.files if begins or file not in work.stock.files]
    if not begins:
        state.update(work.with_stock(replace(stock, name=stock.name or UNNAMED * bool(stock.tables))))
    elif drop.is_usable:
        options = _held().get("options", {})
        state.reopen(work.starting(stock))
        _held()["options"] = options
    if arrival.role in SAMPLES and len(samples := {file.role for file in new} & SAMPLES) == 1:
        state.change("by_length", "lengths" in samples)  # The page shows what it was just given.
    _cancel()
    if drop.is_usable:
        taken = {file.name for file in new if file.role}
        _held().setdefault("contents", {}).update(file for file in arrival.files if file[0] in taken)
        _held()["news"] = _news([file.table for file in new if file.role and file.table])
    refusals = drop.refusals if drop.is_usable else [*(drop.refusals or ["There are no tables in that."]), UNCHANGED]
    if refusals:
        _held()["arrival"] = replace(arrival, refusals=tuple(refusals))


def _news(tables: list[Table]) -> str:
    if len(tables) == 1:
        return f"Read {tables[0].extent()} from {tables[0].name}."
    return f"Read {counted(len(tables), 'table')}." if tables else "The stock has these files already."


def _refused(arrival: Arrival) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="refusals"):
        show.error(" ".join(arrival.refusals))
        st.button("Close", key="cancel upload", on_click=_cancel)
        if arrival.role and arrival.drop and not arrival.drop.is_usable and len(arrival.files) == 1:
            st.button("Read it another way", key="read again", on_click=review, args=(*arrival.files[0], arrival.role))


def _read(arrival: Arrival, accept: Callable[[Proposal], None]) -> None:
    assert arrival.asking
    with st.container(border=True):
        _heading(arrival.asking.proposal)
        if accepted := form.draw("upload", arrival.asking, _cancel_button):
            accept(accepted)
            st.rerun()


def _heading(proposal: Proposal) -> None:
    problems = [doubt.message for doubt in proposal.doubts if doubt.option == "columns"]
    if problems and isinstance(proposal.outcome, InputError):
        show.error(f"{problems[0]} {UNCHANGED}")
        return
    show.paragraph(f"Is this how to read {listed((file.name for file in proposal.inputs), 3)}?", "exhibit", "h2")
    if problems:
        problem = problems[0].split("”: ", 1)[-1]
        show.paragraph(problem[:1].upper() + problem[1:], "small")


def content_of(file: StockFile) -> bytes | None:
    """Only until the tab is reloaded, since the stock keeps tables and not files."""
    return _held().get("contents", {}).get(file.name)


def review(name: str, content: bytes, role: Role) -> None:
    """With the questions that its options have settled, so that they can be answered otherwise."""
    kind, inputs = ROLES[role][0], [InputFile(name, content)]
    options = _held().get("options", {}).get(name, ReadOptions())
    doubts = propose(kind, inputs, ReadOptions(sheet=options.sheet, encoding=options.encoding)).doubts
    asking = form.Asking(propose(kind, inputs, options), {one.option: one for one in doubts if one.option != "columns"})
    _held()["arrival"] = Arrival([(name, content)], role, asking=asking, is_review=True)


def _take_reading(arrival: Arrival, accepted: Proposal) -> None:
    """A file that the stock has from these very bytes is only read anew, which needs no question."""
    work, ((name, content),), role = state.work(), arrival.files, arrival.role
    table = accepted.outcome
    assert role and isinstance(table, Table)
    _held().setdefault("options", {})[name] = accepted.options
    old = next((one for one in work.stock.files if (one.name, one.role) == (name, role)), None)
    if old and old.table and content_of(old) == content:
        new = replace(old, table=replace(table, unit=table.unit or old.table.unit))
        state.update(work.with_stock(work.stock.with_files([new if one is old else one for one in work.stock.files])))
        _cancel()
    else:
        read = Sorted(accepted.inputs[0]).read_as(role, propose(accepted.kind, accepted.inputs, accepted.options))
        _held()["arrival"] = Arrival(arrival.files, role, Drop((read,), role=role))
