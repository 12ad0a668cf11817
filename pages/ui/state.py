"""This browser tab's workspace: the one place that holds data and settings, and its automatic saving."""

from collections.abc import Callable

import streamlit as st

from fishidx_core import InputError
from fishidx_core.meeting import gate, urls
from fishidx_core.meeting.access import is_secret, new_secret
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.room import Room
from fishidx_core.record import Workspace, drafts
from fishidx_core.record.drafts import Draft
from fishidx_core.record.headlines import WORKED_OUT_AFRESH
from fishidx_core.record.merging import merged
from fishidx_core.topics.natural_mortality import with_one_m

NOT_FOUND = (
    "The work at this address was discarded, or this browser can't see it, as happens after clearing cookies. "
    "“Get back missing work” on the Save page says what to do."
)
COPIED = "Another tab or browser holds this work, so this tab now saves a copy of its own. Both are on the Save page."
_NOTES: dict[str, dict[str, str]] = {}


def work() -> Workspace:
    return st.session_state["workspace"]


def update(changed: Workspace) -> None:
    st.session_state["workspace"] = changed


def change(path: str, value: object) -> None:
    update(with_one_m(work().changed(path, value), work()))


def chair() -> Chair:
    return Chair(Database(), st.session_state["secret"])


def notes() -> dict[str, str]:
    """What this browser's tabs share that is no part of the work. It lasts until the server stops."""
    return _NOTES.setdefault(st.session_state["secret"], {})


def shown_room() -> Room | None:
    """On the Meeting page of every tab on this work: the room last asked or resumed."""
    rooms, code = work().rooms, notes().get(f"room {address()}")
    return next((room for room in rooms if room.code == code), rooms[-1] if rooms else None)


def show_room(code: str) -> None:
    if draft():
        notes()[f"room {address()}"] = code


def is_live(code: str) -> bool:
    """Whether this chair sees the room in the database, and not only its record from a saved file."""
    return code in st.session_state["live_rooms"]


def attempt(action: Callable[[], object]) -> bool:
    """For callbacks, which run before the page: a refusal is shown at the top of it."""
    try:
        action()
    except InputError as error:
        st.session_state["problem"] = str(error)
        return False
    return True


def attempting(action: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """`attempt`, as a button's callback."""

    def callback() -> None:
        attempt(lambda: action(*arguments))

    return callback


def draft() -> Draft | None:
    """As this tab last read or wrote it; None until there is something to save."""
    return st.session_state["draft"]


def reopen(other: Workspace, held_in: Draft | None = None) -> None:
    """Under its own draft, so that the work being left can still be recovered."""
    left = st.session_state.get("draft")
    st.session_state.update(draft=held_in, live_rooms=set(), left=left, move_known=None)
    st.session_state.pop("uploads", None)
    update(other)


def _moved_to() -> str | None:
    """The draft for which another tab last left this one, as when it began a new stock."""
    return notes().get(f"after {held.id}") if (held := draft()) else None


def follow_move() -> bool:
    """For a projector: goes where another tab has gone since this one came to the Meeting page."""
    moved = _moved_to()
    if not moved or moved == st.session_state.get("move_known"):
        return False
    st.session_state["move_known"] = moved
    return attempt(lambda: recover(moved))


def keep_a_copy() -> None:
    """Under "Earlier work". This tab stays on its own draft, which other tabs may be following."""
    drafts.keep(chair(), work(), live=st.session_state["live_rooms"])


def recover(draft_id: str) -> None:
    found = drafts.recover(chair(), draft_id)
    if not found:
        raise InputError(NOT_FOUND)
    reopen(*found)
    st.session_state["remarks"] = [WORKED_OUT_AFRESH] * found[1].is_earlier + [found[1].remark] * bool(found[1].remark)
    st.session_state["saved"] = work()


def begin_run() -> None:
    """Restore the work after a refresh or a restart, and bring it up to date."""
    session = st.session_state
    if "workspace" not in session:
        _refuse_other_hosts()
        cookie = st.context.cookies.get(gate.COOKIE)
        session["secret"] = cookie if is_secret(cookie) else new_secret()
        reopen(Workspace())
        session["saved"] = work()
        if wanted := st.query_params.get("work"):
            attempt(lambda: recover(wanted))
    catch_up()
    if session.get("page") != "Meeting":  # It is still that of the last run.
        session["move_known"] = _moved_to()


def catch_up() -> None:
    """Take up what other tabs and the phones have done, and save this tab's own changes."""
    attempt(_take_up_draft)
    _refresh_rooms()
    save_changes()


def _take_up_draft() -> None:
    """Changes that can't be joined are left for saving, which gives this tab a copy."""
    session, held = st.session_state, draft()
    if held and (found := drafts.newer(chair(), held)) and (both := merged(session["saved"], work(), found[0])):
        session["saved"], session["draft"] = found
        update(both)


def _refuse_other_hosts() -> None:
    """The gate does this sooner, but a plain `streamlit run` has none."""
    headers = st.context.headers
    for host in filter(None, [headers.get("Host"), headers.get("X-Forwarded-Host")]):
        if refusal := urls.refusal(host.split(",")[0]):
            st.text(refusal)
            st.stop()


def save_changes() -> None:
    """A fragment calls this itself, since it runs without the top of the page."""
    if work() is not st.session_state["saved"]:
        attempt(_save)
    if (held := draft()) and (left := st.session_state.pop("left", None)):
        notes()[f"after {left.id}"] = held.id
        notes().pop(f"after {held.id}", None)
    if address() and st.query_params.get("work") != address()["work"]:
        st.query_params.update(address())


def _save() -> None:
    session, earlier, current = st.session_state, draft(), work()
    if current != session["saved"] or not earlier:
        kept = session["draft"] = drafts.keep(chair(), current, earlier, session["live_rooms"])
        if earlier and kept.id != earlier.id:
            st.toast(COPIED, duration="long")
        if current.stock.name != (before := session["saved"]).stock.name:
            both = {room.code for room in current.rooms} & {room.code for room in before.rooms}
            chair().rename(list(both), current.stock.name)
    session["saved"] = current


def _refresh_rooms() -> None:
    """Votes are in the database already, so a change in them alone is no change to the draft."""

    def refresh() -> None:
        session, before = st.session_state, work()
        live = {room.code: room for room in chair().rooms([room.code for room in before.rooms])}
        deleted, session["live_rooms"] = session["live_rooms"] - set(live), set(live)
        rooms = tuple(live.get(room.code, room) for room in before.rooms if room.code not in deleted)
        if rooms != before.rooms:
            update(before.with_rooms(rooms))
            if session["saved"] is before:
                session["saved"] = work()
            stages = [[(room.revealed, room.decision) for room in one] for one in (rooms, before.rooms)]
            if stages[0] != stages[1] and (held := draft()):
                drafts.touch(chair(), held)

    if work().rooms:
        attempt(refresh)


def address() -> dict[str, str]:
    """The query that finds this work again. It is no secret: it is useless without the chair's cookie."""
    return {"work": held.id} if (held := draft()) else {}


def cookie_script() -> str:
    """The secret lives in a cookie because the address bar is on the projector. The gate sets it, if there is one."""
    return "" if gate.in_place else f"<script>document.cookie = '{gate.cookie(st.session_state['secret'])}'</script>"
