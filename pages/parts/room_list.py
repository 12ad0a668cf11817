"""Earlier rooms, to resume or delete."""

import streamlit as st

from fishidx_core.meeting import Room
from fishidx_core.record import room_work
from fishidx_core.topics import TOPICS
from pages.ui import show, state


def room_list() -> None:
    rooms = {room.code: room for room in (*state.work().rooms, *state.chair().rooms())}
    if rooms:
        show.paragraph("Your rooms", "exhibit", "h2")
    for room in sorted(rooms.values(), key=lambda room: room.opened, reverse=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            # An open room's turnout would go stale here, beside the live one.
            stage = room.turnout if room.revealed else "Not yet revealed."
            show.paragraph(f"{room.code}, {room.opened}: {TOPICS[room.topic].title}, on {room.stock}. {stage}")
            st.button("Resume", key=f"resume {room.code}", on_click=state.attempting(resume, room))
            with st.popover("Delete", key=f"confirm {room.code}"):
                st.write("Its votes and decision will be gone for good, except from files that you have saved.")
                st.button("Delete this room", key=f"delete {room.code}", on_click=state.attempting(_delete, room.code))


def resume(room: Room) -> None:
    work, draft = room_work.resume(state.chair(), state.work(), state.draft(), room)
    if draft and draft == state.draft():
        state.update(work)
    else:
        state.reopen(work, draft)
    if room not in work.rooms_on(room.topic):
        st.session_state["problem"] = f"This room's data were not kept. Upload {room.data_name} again on its page."


def _delete(code: str) -> None:
    if state.chair().rooms([code]):
        state.chair().delete(code)
    state.update(state.work().with_rooms(room for room in state.work().rooms if room.code != code))
