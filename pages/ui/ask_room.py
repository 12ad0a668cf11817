"""Putting a page to the room, and what the page shows while its statistics are hidden."""

import html
from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from fishidx_core import InputError
from fishidx_core.meeting.phone_pages import drawing_image
from fishidx_core.meeting.room import Room
from fishidx_core.record import room_work
from fishidx_core.topics import Study, Topic
from pages.ui import show, state, withholding
from pages.ui.compute import run


def button(topic: Topic) -> None:
    """At the foot of the sidebar."""
    if st.button("Ask the room", icon=":material/groups:", width="stretch"):
        _go_to_room(lambda: state.update(room_work.ask(state.chair(), topic.study(state.work(), run))))


def _go_to_room(join: Callable[[], None], code: str = "") -> None:
    if state.attempt(join):
        state.show_room(code or state.work().rooms[-1].code)
        st.switch_page("pages/meeting.py")
    st.rerun()


def in_place_of_answers(topic: Topic) -> None:
    """Why they are hidden, and what a room on this page's question sees."""
    codes, work = withholding.withheld().rooms, state.work()
    rooms: list[Room] = []
    with suppress(InputError):  # The notice says that the database can't be opened.
        rooms = [*state.chair().rooms(codes), *(room for room in work.rooms if room.code in codes)]
    rooms.sort(key=lambda room: (not room_work.is_about(work, room), room.topic != topic.name))

    def join(room: Room) -> None:
        if room_work.is_about(work, room):
            state.update(room_work.join(state.chair(), work, room))
        else:
            state.reopen(*room_work.resume(state.chair(), work, state.draft(), room))

    def way_to_room() -> None:
        if rooms and st.button("Go to the room", type="primary"):
            _go_to_room(lambda: join(rooms[0]), rooms[0].code)

    withholding.notice(way_to_room)
    if rooms and rooms[0].topic == topic.name and room_work.is_about(work, rooms[0]):
        preview(rooms[0])


def preview(room: Room, counted: bool = False) -> None:
    """What the phones show. `counted` adds how many have answered each question."""
    if room.format == "models":
        show.cards(room.options)
        return
    cards = (
        f'<div><img src="{drawing_image(count.question.drawing)}" alt=""><p dir="auto">{html.escape(count.text)}</p>'
        + f"<b>{count.total} answered</b>" * counted
        + "</div>"
        for count in room.counts
    )
    st.html(f'<div class="question-cards">{"".join(cards)}</div>')


def outcomes(study: Study) -> list[str]:
    rooms = study.work.rooms_on(study.topic.name)
    assumed = any(room.refits and room_work.standing(study.work, room, run) == "assumed" for room in rooms)
    decided = [f"At the meeting. {room.outcome}" for room in rooms if room.decision]
    return decided + [room_work.REMARKS["assumed"]] * assumed
