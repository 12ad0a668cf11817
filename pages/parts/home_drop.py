"""Home's one place for all of a stock's files, and its questions about those that are unclear."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st
from fishidx_core.topics.drop import LEFT_OUT, Drop, Dropped, dropped

from fishidx_core.data import limits, sample
from fishidx_core.data.proposal import Question
from fishidx_core.display.text import listed
from fishidx_core.topics import SLOTS, TOPIC_OF_SLOT, TOPICS
from fishidx_core.topics.inputs import INPUTS
from fishidx_core.topics.year_class import with_catch
from pages.ui import controls, show, state, upload

INVITATION = "Drop all of a stock's files here: CSV, text, spreadsheets or Lowestoft. Each goes to the pages it suits."


def _uploads() -> dict[str, Drop]:
    """Like the pages' uploads, a drop is forgotten when other work is opened."""
    return st.session_state.setdefault("uploads", {})


def _current() -> Drop:
    drop = _uploads().get("drop") or Drop((), state.work().tables)
    _uploads()["drop"] = drop = drop.caught_up(state.work())
    return drop


def _adopt(drop: Drop, is_new: bool = False) -> None:
    before = state.work()
    state.update(drop.applied(before, {} if is_new else _current().placed))
    for slot, placed in drop.placed.items():
        if state.work().tables.get(slot) == placed.table != before.tables.get(slot):
            files = [(file.name, file.content) for file in placed.files]
            upload.adopt(slot, placed.table, files, placed.files[0].options)
    if not (state.work().stock.is_simulated or state.work().rooms_on("year_class")):
        state.update(with_catch(state.work()))
    _uploads()["drop"] = drop


def may_mix_stocks() -> bool:
    return bool(_current().left_from_before())


def drop_zone() -> None:
    # A new key empties the uploader, so that it takes the next stock's files alone.
    key = f"upload_stock_{st.session_state.get('drops', 0)}"
    with st.container(horizontal=True, vertical_alignment="center", key="drop_zone"):
        with st.container(key="drop_target"):
            size = limits.FILE_BYTES >> 20
            files = st.file_uploader(INVITATION, accept_multiple_files=True, key=key, max_upload_size=size)
        if _current().files:
            _where_they_went(_current())
    with st.container(key="drop_questions"):
        if files:
            with st.spinner("Reading the files…"):
                read = [dropped(file.name, file.getvalue()) for file in files]
                _adopt(_current().then(read, state.work()), is_new=True)
            st.session_state["drops"] = st.session_state.get("drops", 0) + 1
            st.rerun()
        _next_question(_current())


def _slot_name(slot: str) -> str:
    page, label = TOPIC_OF_SLOT[slot].menu_label, SLOTS[slot].label
    return label if page == label else f"{label} ({page})"


def _fate(drop: Drop, file: Dropped) -> str:
    if slots := drop.slots_of(file):
        return f"Used as: {listed(map(_slot_name, slots))}."
    if wanted := drop.waits_for(file):
        return f"Not used until it has {' or '.join(SLOTS[slot].label.lower() for slot in wanted)} to go with."
    if drop.question(file) or file.is_unclear or any(file in drop.claimants(slot) for slot in drop.ties):
        return "Not used until the question about it is answered."
    if file.refusal or file.chosen == LEFT_OUT:
        return file.refusal or "Left out."
    if file.why_unwanted:
        return f"Not used: {file.why_unwanted}."
    return "Not used, as another file suits better. It is on offer in the sidebar of the pages that it suits."


def _choose(file: Dropped, slot: str) -> None:
    _adopt(_current().choosing(file, slot))


def _uses(file: Dropped) -> dict[str, str]:
    return {slot: _slot_name(slot) for slot in file.uses} | {LEFT_OUT: "Leave it out"}


def _where_they_went(drop: Drop) -> None:
    used = sum(bool(drop.slots_of(file)) for file in drop.files)
    with st.popover(f"Files used: {used} of {len(drop.files)}", key="drop_report"):
        for position, file in enumerate(drop.files):
            show.paragraph(file.name, "file-name")
            show.paragraph(_fate(drop, file), "small")
            if file.uses:
                controls.choice(
                    f"What {show.literal(file.name)} holds",
                    partial(_choose, file),
                    "",
                    {"": "Work it out"} | _uses(file),
                    file.chosen,
                    key=f"holds {st.session_state['drops']} {position}",
                    label_visibility="collapsed",
                )


def _next_question(drop: Drop) -> None:
    """One at a time, so that the answers stay in view. Those that hold up an answer come first."""
    for file in drop.files:
        if asked := drop.question(file):
            return _how_to_read(drop, file, *asked)
    for slot in drop.ties:
        rivals = [(file.name, partial(_choose, file, slot)) for file in drop.claimants(slot)]
        return _ask(f"Which file is for {_slot_name(slot)}?", rivals)
    if stale := drop.left_from_before():
        pages = listed(TOPICS[name].menu_label for name in stale)
        keep, aside = partial(_adopt, replace(drop, earlier_kept=True)), partial(_put_aside, stale)
        question = f"Your earlier files are still used for {pages}. Are they of the same stock?"
        return _ask(question, [("Yes, keep them", keep), ("No, put them aside", aside)])
    for file in drop.files:
        if file.is_unclear:
            uses = [(label, partial(_choose, file, slot)) for slot, label in _uses(file).items()]
            return _ask(f"What does {file.name} hold?", uses)
        if not file.chosen and (file.refusal or drop.waits_for(file)):
            problem = file.refusal or f"{file.name}: {_fate(drop, file)}"
            return _ask(problem, [("Leave it out", partial(_choose, file, LEFT_OUT))])
    return None


def _how_to_read(drop: Drop, file: Dropped, slot: str, question: Question) -> None:
    key = f"drop {st.session_state['drops']} {drop.files.index(file)}"
    with st.container(border=True):
        show.paragraph(f"{file.name} seems to be for {_slot_name(slot)}.", "file-name")
        if question.option == "columns":  # The form itself words the other questions.
            show.paragraph(str(question), "small")
        if options := upload.ask(key, SLOTS[slot].kind, [(file.name, file.content)], file.options, question):
            _adopt(drop.with_file(file, dropped(file.name, file.content, options, file.chosen or slot)))
            st.rerun()
        st.button("Leave it out", on_click=_choose, args=(file, LEFT_OUT))


def _ask(question: str, answers: Sequence[tuple[str, Callable[[], None]]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="drop_question"):
        show.paragraph(question)
        for position, (label, action) in enumerate(answers):
            st.button(show.literal(label), key=f"drop answer {question} {position}", on_click=action)


def _put_aside(topics: list[str]) -> None:
    """They stay on offer in the sidebars."""
    for topic in (TOPICS[name] for name in topics):
        state.update(state.work().using(topic.main_slot, sample(INPUTS[topic.name].samples[0][topic.main_slot])))
