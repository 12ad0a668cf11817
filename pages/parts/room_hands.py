"""A show of hands: question by question, or for every whole model at once."""

import html

import streamlit as st

from fishidx_core.display.results import LEVELS
from fishidx_core.meeting import Room, Tally
from fishidx_core.meeting.phones.drawings import drawing_image
from fishidx_core.meeting.store.rows import MOST_PARTICIPANTS
from pages.ui import controls, show, state

HOW = "Count only people who are not using a phone. Saving again replaces these counts."


def draw(room: Room) -> None:
    if room.format == "questions":
        _by_question(room)
    else:
        _by_model(room)


def _by_question(room: Room) -> None:
    counts, which = room.counts, f"hands question {room.code}"
    names = [f"Question {number}" for number in range(1, len(counts) + 1)]
    position = names.index(controls.view_choice(which, names))
    count, last = counts[position], position == len(counts) - 1
    question, so_far = count.question.key, room.raised.get(count.question.key, {})
    fields = {key: f"hands {room.code} {position} {key} {so_far.get(key, 0)}" for key in count.answers}

    def save() -> None:
        state.chair().count_hands(room.code, question, {key: st.session_state[name] for key, name in fields.items()})
        st.session_state[which] = names[position + (not last)]

    st.html(
        f'<div class="put"><img src="{drawing_image(count.question.drawing)}" alt="">'
        f'<p dir="auto">{html.escape(count.text)}</p></div>'
    )
    with st.container(key="hands"), st.form(f"hands {room.code} {position}", border=False):
        for column, (key, text) in zip(st.columns(len(fields)), count.answers.items(), strict=True):
            column.number_input(show.literal(text), 0, MOST_PARTICIPANTS, so_far.get(key, 0), key=fields[key])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Save" if last else "Save and go on", on_click=state.attempting(save))
            done = sum(one.question.key in room.raised for one in counts)
            st.caption(f"Hands are saved for {done} of {len(counts)} questions. {HOW}")


def _by_model(room: Room) -> None:
    def save() -> None:
        tallies = {
            option.key: Tally(*(st.session_state[f"{room.code} {option.key} {level}"] for level in LEVELS))
            for option in room.options
        }
        state.chair().show_of_hands(room.code, tallies)

    with st.form(f"hands {room.code}", border=False):
        st.caption(f"{room.turnout} {HOW}")
        for option in room.options:
            words, *columns = st.columns([3, 1, 1, 1], vertical_alignment="center")
            with words:
                show.paragraph(option.sentence)
            for column, level in zip(columns, LEVELS, strict=True):
                so_far = getattr(room.hands.get(option.key, Tally()), level)
                label, key = f"{show.literal(option.key)}: {level}", f"{room.code} {option.key} {level}"
                column.number_input(label, 0, MOST_PARTICIPANTS, so_far, key=key)
        st.form_submit_button("Save the show of hands", on_click=state.attempting(save))
