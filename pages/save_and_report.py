import streamlit as st

from fishidx_core import record
from fishidx_core.record import drafts
from fishidx_core.record.saved import FILE_NAME
from fishidx_core.topics import TOPICS
from pages.ui import controls, show, state
from pages.ui.compute import run
from pages.ui.start import start_page

start_page("Save and report", "Take the record with you, or pick up where you left off.")
work = state.work()
if st.session_state.pop("reopened", False):
    st.success("Reopened. Every page now shows that work.")


def reopen_file() -> None:
    if file := st.session_state["saved_file"]:
        st.session_state["reopened"] = state.attempt(lambda: state.reopen(record.load(file.getvalue())))


def recover(draft_id: str) -> None:
    if recovered := drafts.recover(state.chair(), draft_id):
        state.reopen(recovered, draft_id)
        st.session_state["reopened"] = True


saving, reporting = st.columns(2, border=True)
with saving:
    show.paragraph("Save everything in one file", "exhibit", "h2")
    show.paragraph(
        "It holds the data, settings, pinned designs, ratings and decisions of all pages, "
        "and reopens to the same numbers."
    )
    st.download_button(
        "Save", lambda: record.save(work), FILE_NAME, "application/json", on_click="ignore", type="primary"
    )
    st.file_uploader(
        "Reopen a saved file",
        key="saved_file",
        on_change=reopen_file,
        help="The work you leave stays in the list below.",
    )

with st.container(border=True), show.reasons():
    show.paragraph("Earlier work", "exhibit", "h2")
    show.paragraph(
        f"Each change is saved on this computer as you go, and a refresh brings it back. "
        f"The last {drafts.MOST_DRAFTS} pieces of work are kept."
    )
    for draft in drafts.drafts_of(state.chair()):
        if draft.id != st.session_state["draft"]:
            with st.container(horizontal=True, vertical_alignment="center"):
                show.paragraph(f"{draft.changed}: {draft.label}")
                st.button(
                    "Recover",
                    key=f"recover {draft.id}",
                    on_click=state.attempting(recover, draft.id),
                )
                st.button(
                    "Discard",
                    key=f"discard {draft.id}",
                    on_click=state.attempting(drafts.discard, state.chair(), draft.id),
                )

with reporting:
    show.paragraph("Report", "exhibit", "h2")
    show.paragraph(
        "One HTML file that opens offline and prints well, with the answers, figures, ratings and decisions."
    )
    titles = {name: topic.title + " (simulated)" * work.is_simulated(name) for name, topic in TOPICS.items()}
    controls.several(
        "Pages in the report", "display.report_topics", "Click one to leave it out or put it back.", titles
    )
    with st.spinner("Writing the report…"):
        text = record.report(work, run)
    st.download_button(
        "Download the report", text, "fishidx_report.html", "text/html", on_click="ignore", type="primary"
    )
