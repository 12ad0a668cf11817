from collections.abc import Callable
from functools import partial

import streamlit as st

from fishidx_core import record
from fishidx_core.record import drafts, offline, saved
from fishidx_core.record.drafts import latest
from fishidx_core.record.room_work import with_rooms_carried_on
from fishidx_core.record.withholding import withheld
from fishidx_core.topics import PAGES
from pages.parts import room_access
from pages.ui import controls, show, state, withholding
from pages.ui.compute import quietly
from pages.ui.start import start_page

start_page("Save and report", question="Take the record with you, or pick up where you left off.")
work, chair = state.work(), state.chair()
# A download is written when it is pressed, outside the page's own thread, where there is no session to ask.
work_now = partial(latest, chair, work, state.draft(), [room.code for room in work.rooms if state.is_live(room.code)])
overruled = st.session_state.get("overruled", ())
if st.session_state.pop("reopened", False):
    st.success("Reopened. Every page now shows that work.")
for room in st.session_state.pop("carried on", ()):
    show.paragraph(
        f"Its waiting room carries on as {room.code}, on the Meeting page. {room.turnout}"
        + " Ask those who have answered not to do so again: it would count twice." * bool(room.participants),
        "finding",
    )


def reopen_file() -> None:
    def reopen() -> None:
        found = saved.reopened(file.getvalue())
        apart = drafts.set_apart(chair, found.work, [with_rooms_carried_on(chair, one) for one in found.others])
        state.reopen(found.work)
        state.attempt(carry_on_rooms)
        st.session_state["remarks"] = found.remarks(quietly, with_figures=not withheld(state.work(), chair))
        st.session_state["remarks"] += [apart] * bool(apart)

    if file := st.session_state["saved_file"]:
        st.session_state["reopened"] = state.attempt(reopen)


def carry_on_rooms() -> None:
    before = state.work()
    state.update(with_rooms_carried_on(chair, before))
    st.session_state["carried on"] = [
        room for room in state.work().rooms if room not in before.rooms and not room.revealed
    ]


def recover(draft_id: str) -> None:
    st.session_state["reopened"] = state.attempt(lambda: state.recover(draft_id))


def written(write: Callable[..., str]) -> str:
    now = work_now()
    held = withheld(now, chair, overruled)
    return offline.notice("fishidx", held) if held else write(now, quietly, look_anyway=True)


saving, reporting = st.columns(2, border=True)
with saving:
    show.paragraph("Save this stock in one file", "exhibit", "h2")
    show.paragraph("It holds the stock's files, settings, wording, votes and decisions, and each answer as it stands.")
    st.download_button(
        "Save",
        lambda: record.save(work_now(), quietly),
        saved.FILE_NAME,
        "application/json",
        on_click="ignore",
        type="primary",
    )
    st.file_uploader(
        "Reopen a saved file",
        key="saved_file",
        on_change=reopen_file,
        help="The work you leave stays in the list below.",
    )

with reporting:
    show.paragraph("Report and handout", "exhibit", "h2")
    show.paragraph(
        "The report has every answer, figure, vote and weight. The handout is one page in plain words. "
        "Each opens offline and prints well, and takes a few seconds to write."
    )
    titles = {topic.name: topic.title + " (simulated)" * work.stock.is_simulated for topic in PAGES}
    controls.several(
        "Pages in the report",
        "display.report_topics",
        "Click one to leave it out or put it back. Pages that the stock has no data for are left out.",
        titles,
    )
    if withholding.withheld():
        withholding.notice()
    with st.container(horizontal=True):
        for name, write in (("report", record.report), ("handout", record.handout)):
            st.download_button(
                f"Download the {name}",
                partial(written, write),
                f"fishidx_{name}.html",
                "text/html",
                on_click="ignore",
                type="primary",
                disabled=bool(withholding.withheld()),
            )

with st.container(border=True), show.reasons():
    show.paragraph("Earlier work", "exhibit", "h2")
    show.paragraph(
        f"Each change is saved as you go, and a refresh brings it back. "
        f"The last {drafts.MOST_DRAFTS} pieces of work on your own data are kept."
    )
    for draft in drafts.drafts_of(chair):
        if draft != state.draft():
            with st.container(horizontal=True, vertical_alignment="center"):
                show.paragraph(f"{draft.changed}: {draft.label or 'a stock with no files'}")
                st.button("Recover", key=f"recover {draft.id}", on_click=recover, args=(draft.id,))
                st.button(
                    "Discard",
                    key=f"discard {draft.id}",
                    on_click=state.attempting(drafts.discard, chair, draft.id),
                )
room_access.section()
