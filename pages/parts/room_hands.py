"""A show of hands: question by question, or for every whole model at once. Each count is stored when it is entered."""

import html
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from fishidx_core.display.results import LEVELS
from fishidx_core.meeting.phone_pages import drawing_image
from fishidx_core.meeting.room import Room, Tally
from fishidx_core.meeting.rows import MOST_PARTICIPANTS
from pages.ui import controls, show, state

HOW = "Count only people who are not using a phone. Each count is saved when you leave its box."


def draw(room: Room) -> None:
    if room.format == "questions":
        _by_question(room)
    else:
        _by_model(room)


def _by_question(room: Room) -> None:
    counts, which = room.counts, f"hands question {room.code}"
    names = [f"Question {number}" for number in range(1, len(counts) + 1)]
    position = names.index(controls.view_choice(which, names))
    count = counts[position]
    question = count.question.key
    st.html(
        f'<div class="put"><img src="{drawing_image(count.question.drawing)}" alt="">'
        f'<p dir="auto">{html.escape(count.text)}</p></div>'
    )
    with st.container(key="hands"):
        for column, (answer, text) in zip(st.columns(len(count.answers)), count.answers.items(), strict=True):
            with column:
                _box(
                    show.literal(text),
                    room.raised.get(question, {}).get(answer, 0),
                    _count_answer,
                    room.code,
                    question,
                    answer,
                )
    with st.container(horizontal=True, vertical_alignment="center"):
        if position + 1 < len(names):
            st.button("Next question", on_click=lambda: st.session_state.update({which: names[position + 1]}))
        done = sum(one.question.key in room.raised for one in counts)
        st.caption(f"Hands are counted for {done} of {len(counts)} questions. {HOW}")


def _by_model(room: Room) -> None:
    st.caption(f"{room.turnout} {HOW}")
    for option in room.options:
        words, *columns = st.columns([3, 1, 1, 1], vertical_alignment="center")
        with words:
            show.paragraph(option.sentence)
        for column, level in zip(columns, LEVELS, strict=True):
            with column:
                so_far = getattr(room.hands.get(option.key, Tally()), level)
                _box(f"{show.literal(option.key)}: {level}", so_far, _count_rating, room.code, option.key, level)


def _box(label: str, so_far: int, count: Callable[..., None], *place: str) -> None:
    def store(hands: int) -> None:
        state.attempt(lambda: count(*place, hands))

    controls.number(label, store, "", 0, MOST_PARTICIPANTS, so_far, key=f"hands {place}")


def _count_answer(code: str, question: str, answer: str, hands: int) -> None:
    raised = state.chair().room(code).raised.get(question, {}) | {answer: hands}
    state.chair().count_hands(code, question, {key: count for key, count in raised.items() if count})


def _count_rating(code: str, option: str, level: str, hands: int) -> None:
    tally = state.chair().room(code).hands.get(option, Tally())
    state.chair().show_of_hands(code, {option: replace(tally, **{level: hands})})
