"""The QR code and room code, and the starting and stopping of sharing."""

import html

import streamlit as st

from fishidx_core.meeting import phone_server, urls
from fishidx_core.meeting.phone_pages import qr_image
from fishidx_core.meeting.room import Room
from pages.ui import show, state


def draw(room: Room) -> None:
    if urls.public_url():
        _code(room, urls.public_url() + urls.PHONE_PATH)
        return
    server = phone_server.ensure_running(st.get_option("server.port"))
    addresses, place = server.addresses, st.container()
    address = st.selectbox("The laptop's address in the hall", addresses) if len(addresses) > 1 else addresses[0]
    with place:
        _code(room, address)
    if not server.shared:
        show.paragraph("Phones can't open that until you share it.", "small")
        _offer_sharing()


def while_shared() -> None:
    """Whatever the room's stage, and with no room at all, sharing can be seen and stopped."""
    if (server := phone_server.running()) and server.shared:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop sharing", on_click=state.attempting(_move, phone_server.LOOPBACK))
            show.paragraph(f"The phones' page is shared at {' and '.join(server.addresses)}", "small")


def _code(room: Room, address: str) -> None:
    link = f"{address}/r/{room.code}"
    st.html(
        f'<div class="invitation"><a href="{html.escape(link)}" target="_blank">'
        f'<img src="{qr_image(link)}" alt="QR code that opens this room"></a>'
        f'<p dir="auto">{html.escape(room.wording.phrase("scan"))}</p>'
        f'<p class="address">{html.escape(address.removeprefix("http://"))}</p><p class="code">{room.code}</p></div>'
    )


def _offer_sharing() -> None:
    with st.popover("Share with phones", type="primary"):
        show.bullets(phone_server.EXPOSURE)
        found = phone_server.network_addresses()
        if not found:
            show.warning("This computer is on no network. Join the hall's network or a phone's hotspot.")
        networks = {phone_server.EVERY_NETWORK: "All of this computer's networks"} | {host: host for host in found}
        host = st.selectbox("Share on", list(networks), format_func=networks.__getitem__)
        st.button("Start sharing", type="primary", on_click=state.attempting(_move, host))


def _move(host: str) -> None:
    phone_server.move(st.get_option("server.port"), host)
