"""This browser tab's workspace: the one place that holds data and settings, and its automatic saving."""

import secrets
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.meeting import Chair, Database, new_secret
from fishidx_core.meeting.rooms import is_secret
from fishidx_core.record import Workspace, drafts

COOKIE = "fishidx_chair"
COOKIE_SECONDS = 365 * 24 * 3600


def work() -> Workspace:
    return st.session_state["workspace"]


def update(changed: Workspace) -> None:
    st.session_state["workspace"] = changed


def change(path: str, value: object) -> None:
    update(work().changed(path, value))


def chair() -> Chair:
    return Chair(Database(), st.session_state["secret"])


def is_live(code: str) -> bool:
    """Whether this chair holds the room itself, and not only its record from a saved file."""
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


def reopen(other: Workspace, draft_id: str | None = None) -> None:
    """Under its own draft, so that the work being left can still be recovered."""
    st.session_state["draft"] = draft_id or secrets.token_hex(6)
    st.session_state.pop("uploads", None)
    update(other)


def begin_run() -> None:
    """Restore the work after a refresh or a restart, bring its rooms up to date, and save any change."""
    session = st.session_state
    if "workspace" not in session:
        cookie = st.context.cookies.get(COOKIE)
        session["secret"] = cookie if is_secret(cookie) else new_secret()
        session["live_rooms"] = set()
        reopen(Workspace())
        attempt(lambda: recover(st.query_params.get("work", "")))
        session["saved"] = work()
    refresh_rooms()
    save_changes()


def save_changes() -> None:
    """A fragment calls this itself, since it runs without the top of the page."""
    session = st.session_state
    if work() is not session["saved"] and attempt(lambda: drafts.keep(chair(), session["draft"], work())):
        session["saved"], session["has_draft"] = work(), True
    if address() and st.query_params.get("work") != session["draft"]:
        st.query_params.update(address())


def recover(draft_id: str) -> None:
    if draft_id and (recovered := drafts.recover(chair(), draft_id)):
        reopen(recovered, draft_id)
        st.session_state["has_draft"] = True


def refresh_rooms() -> None:
    def refresh() -> None:
        live = {room.code: room for room in chair().rooms([room.code for room in work().rooms])}
        st.session_state["live_rooms"] = set(live)
        rooms = tuple(live.get(room.code, room) for room in work().rooms)
        if rooms != work().rooms:
            update(replace(work(), rooms=rooms))

    if work().rooms:
        attempt(refresh)


def address() -> dict[str, str]:
    """The query that finds this work again. It is no secret: it is useless without the chair's cookie."""
    return {"work": st.session_state["draft"]} if st.session_state.get("has_draft") else {}


def cookie_script() -> str:
    """The secret lives in a cookie because the address bar is on the projector."""
    cookie = f"{COOKIE}={st.session_state['secret']}; max-age={COOKIE_SECONDS}; path=/; samesite=strict"
    return f"<script>document.cookie = '{cookie}'</script>"
