"""Earlier rooms, to resume or delete."""

import streamlit as st

from fishidx_core.meeting import urls
from fishidx_core.meeting.room import Room
from fishidx_core.record import room_work
from fishidx_core.topics import TOPICS
from pages.ui import controls, show, state
from pages.ui.compute import run


def room_list() -> None:
    rooms = {room.code: room for room in state.chair().rooms()}
    rooms |= {room.code: room for room in reversed(state.work().rooms) if room.code not in rooms}
    work = state.work()
    # A tab with no work yet is about no stock, and is where a chair looks for a room.
    own = [
        room
        for room in rooms.values()
        if room_work.is_about(work, room) or (not state.draft() and work.stock.is_example)
    ]
    if own:
        show.paragraph("Your rooms", "exhibit", "h2")
        _rows(own)
    if rest := [room for room in rooms.values() if room not in own]:
        controls.fold("Rooms of other stocks", lambda: _rows(rest))


def _rows(rooms: list[Room]) -> None:
    others = state.chair().only_sees()
    for room in sorted(rooms, key=lambda room: room.opened, reverse=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            # An open room's turnout would go stale here, beside the live one.
            stage = room.turnout if room.revealed else "Not yet revealed."
            show.paragraph(f"{room.code}, {room.opened}: {TOPICS[room.topic].title}, on {room.stock}. {stage}")
            if room.code in others:
                _of_another_browser(room)
                continue
            st.button("Resume", key=f"resume {room.code}", on_click=state.attempting(resume, room))
            with st.popover("Delete", key=f"confirm {room.code}"):
                st.write("Its votes and decision will be gone for good, except from files that you have saved.")
                st.button("Delete this room", key=f"delete {room.code}", on_click=state.attempting(_delete, room.code))


def _of_another_browser(room: Room) -> None:
    st.button("Look", key=f"look {room.code}", on_click=state.attempting(resume, room), help="Another browser's room.")
    if not urls.public_url():
        st.button(
            "Take over",
            key=f"take {room.code}",
            on_click=state.attempting(_take_over, room),
            help="This browser then runs the room, in place of the one that opened it.",
        )


def _take_over(room: Room) -> None:
    state.chair().take_over(room.code)
    resume(room)


def resume(room: Room) -> None:
    """It only looks: no data or setting changes."""
    work, draft = room_work.resume(state.chair(), state.work(), state.draft(), room)
    if work is not state.work():
        state.reopen(work, draft)
    state.show_room(room.code)


def bring_back(room: Room) -> None:
    work = room_work.brought_back(state.chair(), state.work(), room)
    set_aside_other_work(room)
    state.update(work)


def set_aside_other_work(room: Room) -> None:
    """Before the room's own data and settings replace those on its page."""
    if room_work.standing(state.work(), room, run) in room_work.MOVED_ON:
        state.keep_a_copy()


def _delete(code: str) -> None:
    if state.chair().rooms([code]):
        state.chair().delete(code)
    state.update(state.work().with_rooms(room for room in state.work().rooms if room.code != code))
