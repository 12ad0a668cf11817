"""Earlier rooms, and the chair's secret that unlocks them."""

import streamlit as st

from fishidx_core.errors import require
from fishidx_core.meeting import Chair, Database
from fishidx_core.meeting.throttle import Throttle
from fishidx_core.record.drafts import drafts_of
from fishidx_core.topics import TOPICS
from pages.parts import room_panel
from pages.ui import show, state

_throttle = Throttle()


def room_list() -> None:
    rooms = {room.code: room for room in (*state.work().rooms, *state.chair().rooms())}
    if rooms:
        show.paragraph("Your rooms", "exhibit", "h2")
    for room in sorted(rooms.values(), key=lambda room: room.opened, reverse=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.paragraph(
                f"{room.code}, {room.opened}: {TOPICS[room.topic].title}, on {room.data_name}. {room.turnout}"
            )
            st.button(
                "Resume",
                key=f"resume {room.code}",
                on_click=lambda room=room: state.update(state.work().with_room(room)),
            )
            with st.popover("Delete", key=f"confirm {room.code}"):
                st.write("Its ratings and decision will be gone for good, except from files that you have saved.")
                st.button(
                    "Delete this room",
                    key=f"delete {room.code}",
                    on_click=state.attempting(room_panel.delete, room.code),
                )


def chairs_secret() -> None:
    st.caption(
        "This browser holds the chair's secret. Enter it in another browser on "
        "this computer. Keep it off the projector."
    )
    st.text_input("This browser's secret", state.chair().secret, type="password")
    with st.form("secret form", clear_on_submit=True, border=False):
        st.text_input("Secret from the other browser", type="password", key="typed secret")
        st.form_submit_button("Use that secret", on_click=state.attempting(_adopt_secret))


def _adopt_secret() -> None:
    guesser = "this computer"  # The dashboard listens nowhere else.
    require(not _throttle.wait(guesser), f"Too many wrong secrets. Try again in {_throttle.wait(guesser)} seconds.")
    other = Chair(Database(), st.session_state["typed secret"].strip())
    known = bool(other.rooms() or drafts_of(other))
    if not known:
        _throttle.miss(guesser)
    require(known, "Nothing on this computer belongs to that secret.")
    st.session_state.update(secret=other.secret, saved=None)
