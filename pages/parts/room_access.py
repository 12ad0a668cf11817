"""Getting back rooms and work that this browser can't see."""

from contextlib import suppress

import streamlit as st

from fishidx_core.display.text import counted, listed
from fishidx_core.errors import InputError, require
from fishidx_core.meeting import access, urls
from fishidx_core.meeting.phone_app import Throttle
from pages.ui import controls, show, state

TITLE = "Get back missing work"
_throttle = Throttle()


def locked() -> str:
    """A sentence on what is out of sight. A hosted dashboard says nothing of other people's work."""
    rooms = drafts = 0
    if not urls.public_url():
        with suppress(InputError):  # The lists beside this say what is wrong with the database.
            rooms, drafts = access.locked(state.chair().database, state.chair().secret)
    things = [counted(rooms, "room")] * bool(rooms) + [counted(drafts, "piece of work", "pieces of work")] * bool(
        drafts
    )
    return f"This computer holds {listed(things)} that this browser can't see yet." if things else ""


def section() -> None:
    if sentence := locked():
        show.paragraph(sentence, "finding")
    controls.fold(TITLE, form)


def form() -> None:
    show.paragraph(
        "A browser sees only its own work. It forgets which that is when its cookies are cleared, "
        "and counts as another browser at another address."
    )
    if urls.public_url():
        show.paragraph(
            "Enter the other browser's secret. If it is lost, whoever runs this server can still get your work back, "
            "with the key in its data folder."
        )
    else:
        with show.reasons():
            key = access.key_file(state.chair().database)
            show.paragraph("To get everything back, start fishidx again, or paste in the key from this file:")
            st.code(str(key), language=None, wrap_lines=True)
    with st.form("secret form", clear_on_submit=True, border=False):
        st.text_input("The key, or another browser's secret", type="password", key="typed secret")
        st.form_submit_button("Use that secret", on_click=state.attempting(_unlock))
    st.text_input(
        "This browser's secret",
        state.chair().secret,
        type="password",
        help="Enter it in another browser to carry on this one's work there. Keep it off the projector.",
    )
    chair = state.chair()
    with show.reasons():
        if access.is_linked(chair.database, chair.secret):
            st.button(
                "End this browser's links",
                help="It then sees only its own work, and no browser that entered its secret sees that any more.",
                on_click=state.attempting(access.unlink, chair.database, chair.secret),
            )


def _unlock() -> None:
    guesser = str(st.context.ip_address) if urls.public_url() else "this computer"
    require(not _throttle.wait(guesser), f"Too many wrong secrets. Try again in {_throttle.wait(guesser)} seconds.")
    chair = state.chair()
    known = access.unlock(chair.database, chair.secret, st.session_state["typed secret"].strip())
    if not known:
        _throttle.miss(guesser)
    require(known, "Nothing on this computer belongs to that secret.")
    st.toast("This browser now sees that work as well as its own.")
