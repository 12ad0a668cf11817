"""The chair's view of one room."""

import html
from dataclasses import replace

import streamlit as st

from fishidx_core.display.results import LEVELS, Exhibit
from fishidx_core.meeting import Room, Tally
from fishidx_core.meeting.phone_server import ensure_running
from fishidx_core.meeting.pictures import qr_image
from fishidx_core.meeting.rooms import LONGEST_DECISION, MOST_PARTICIPANTS
from pages.ui import show, state

REFRESH_SECONDS = 1.5


def invitation(room: Room) -> None:
    server = ensure_running(st.get_option("server.port"))
    addresses = server.addresses
    address = (
        st.selectbox("The laptop's address on the hall's network", addresses) if len(addresses) > 1 else addresses[0]
    )
    link = f"{address}/r/{room.code}"
    st.html(
        f'<a href="{link}" target="_blank"><img src="{qr_image(link)}" alt="QR code that opens this room" '
        f'style="width: 100%; max-width: 20rem"></a><p>Scan it, '
        f"or open <b>{html.escape(address.removeprefix('http://'))}</b> "
        f'and type</p><p class="code">{room.code}</p>'
    )
    if not server.shared:
        st.info(
            "Only this computer can open that address. For phones, "
            "restart with `fishidx --share`; the room will be kept."
        )


def _ratings(room: Room) -> None:
    show.paragraph(room.turnout, "finding")
    hidden = "" if room.revealed else "AICc and validation stay hidden until you reveal them."
    show.exhibit(Exhibit("The room's ratings", room.table, hidden))


@st.fragment(run_every=REFRESH_SECONDS)
def _live_ratings() -> None:
    state.refresh_rooms()
    # A fragment reruns alone, so it starts its own count of titles and terms.
    st.session_state["titles"].pop("The room's ratings", None)
    st.session_state["explained"].clear()
    _ratings(state.work().rooms[-1])


def ratings(room: Room) -> None:
    if room.accepting and state.is_live(room.code):
        _live_ratings()
    else:
        _ratings(room)


def actions(room: Room) -> None:
    chair = state.chair()
    with st.container(horizontal=True):
        st.button(
            "Reveal the statistics",
            type="primary",
            on_click=state.attempting(_reveal, room),
            help="This also ends the rating.",
        )
        label = "Close the rating" if room.accepting else "Reopen the rating"
        st.button(label, on_click=state.attempting(chair.set_accepting, room.code, not room.accepting))
    with st.expander("Enter a show of hands"), st.form(f"hands {room.code}", border=False):
        st.caption("Count only people who are not using a phone. Saving again replaces these counts.")
        for option in room.options:
            for column, level in zip(st.columns(3), LEVELS, strict=True):
                so_far = getattr(room.hands.get(option.key, Tally()), level)
                column.number_input(
                    f"{show.literal(option.key)}: {level}",
                    0,
                    MOST_PARTICIPANTS,
                    so_far,
                    key=f"{room.code} {option.key} {level}",
                )
        st.form_submit_button("Save the show of hands", on_click=state.attempting(_count_hands, room))


def _reveal(room: Room) -> None:
    state.chair().reveal(room.code)
    state.change("display.statistics_hidden", False)


def _count_hands(room: Room) -> None:
    counts = {
        option.key: Tally(*(st.session_state[f"{room.code} {option.key} {level}"] for level in LEVELS))
        for option in room.options
    }
    state.chair().show_of_hands(room.code, counts)


def decision(room: Room) -> None:
    keys, made = [option.key for option in room.options], room.decision

    def record() -> None:
        state.chair().decide(room.code, st.session_state[f"chosen {room.code}"], st.session_state[f"why {room.code}"])

    with st.form(f"decision {room.code}"):
        st.selectbox("Chosen model", keys, keys.index(made.option) if made else None, key=f"chosen {room.code}")
        st.text_area("Why it was chosen", made.why if made else "", max_chars=LONGEST_DECISION, key=f"why {room.code}")
        st.form_submit_button("Record the decision", type="primary", on_click=state.attempting(record))


def delete(code: str) -> None:
    if state.chair().rooms([code]):
        state.chair().delete(code)
    work = state.work()
    state.update(replace(work, rooms=tuple(room for room in work.rooms if room.code != code)))
