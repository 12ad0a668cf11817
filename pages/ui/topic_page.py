"""The frame that the four method pages share: the sidebar, the answer, and the five tabs under it."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core import InputError
from fishidx_core.display.results import Findings
from fishidx_core.topics import Study, Topic
from fishidx_core.topics.topic import View
from pages.ui import ask_room, comparing, controls, first_screen, show, state, upload
from pages.ui.compute import reserve_progress_place, run
from pages.ui.data_picker import data_picker
from pages.ui.data_review import data_review
from pages.ui.start import start_page

PageStudy = TypeVar("PageStudy", bound=Study)
ALL_YEARS = "All years"
TABS = ["Answer", ALL_YEARS, "Compare", "Checks", "Data"]


@dataclass(frozen=True)
class Page(Generic[PageStudy]):
    topic: Topic[PageStudy]
    errors: Callable[[], None]
    """Draws `controls.errors`."""
    usual: Callable[[], None]
    """Two or three controls, which fit the sidebar without scrolling."""
    more: Callable[[], None]
    """The rare ones, which are folded away."""
    interactive: Mapping[str, Callable[[PageStudy], None]] = field(default_factory=dict)
    """Views that have controls of their own, by name. Each adds to the study's views, or replaces its namesake."""
    remedy: Callable[[InputError], None] | None = None
    """Offers a way out when there is no result."""
    on_click: Callable[[PageStudy, dict[str, Any]], None] | None = None
    """For a point of the main picture."""
    hint: str = ""


def draw(page: Page[PageStudy]) -> None:
    topic, slots = page.topic, list(page.topic.slots)
    start_page(topic.title, topic.question, topic.name)
    with st.container(key="uploads"):
        upload.read_waiting(slots)
        upload.report(slots)
    with st.sidebar:
        data_picker(slots)
        model_place = st.container()
        page.errors()
        page.usual()
        controls.fold("More", partial(_more, page), key=f"more {topic.name}")
        room_place = st.container(key="ask_room")
    try:
        study = topic.study(state.work(), run)
    except InputError as error:
        show.error(str(error))
        if page.remedy:
            page.remedy(error)
        data_review(topic.name)
        return
    with room_place:
        ask_room.button(study)
    _results(page, study, model_place, st.session_state["titles"].copy())


def _more(page: Page[PageStudy]) -> None:
    page.more()
    if state.work().main_table(page.topic.name).origin == "simulated":
        controls.switch(
            "Show the simulated truth",
            "display.show_truth",
            "Adds what really happened to the figures, as a dotted line.",
        )
    ask_room.hiding_switch()


@st.fragment
def _results(page: Page[PageStudy], study: PageStudy, model_place: DeltaGenerator, titles: Counter[str]) -> None:
    """Its controls redraw it alone, unless they change the data or the settings, which the sidebar shows."""
    topic, work = page.topic, state.work()
    reserve_progress_place()
    if work is not study.work:
        if (work.tables, work.get(topic.name)) != (study.work.tables, study.work.get(topic.name)):
            st.rerun()
        study = topic.study(work, run)
    st.session_state.update(titles=titles.copy(), explained=set())
    if ask_room.hides(study):
        model_place.empty()
    else:
        findings = study.findings()
        first_screen.answer(study, findings)
        _tabs(page, study, findings)
        with model_place:
            comparing.model_choice(study)
    state.save_changes()


def _tabs(page: Page[PageStudy], study: PageStudy, findings: Findings) -> None:
    """Only the open tab is computed."""
    topic = page.topic
    on_click = partial(page.on_click, study) if page.on_click else None
    contents: list[Callable[[], None]] = [
        lambda: first_screen.pictures(study, findings, on_click, page.hint),
        lambda: _views(page, study)[ALL_YEARS](),
        lambda: comparing.compare(study),
        lambda: _checks(page, study),
        lambda: data_review(topic.name),
    ]
    for tab, content in zip(st.tabs(TABS, key=f"tabs {topic.name}", on_change="rerun"), contents, strict=True):
        if tab.open:
            with tab, show.reasons():
                content()
    show.paragraph(f"Method: {topic.credit}", "small")


def _views(page: Page[PageStudy], study: PageStudy) -> dict[str, Callable[[], None]]:
    def plain(view: View) -> None:
        show.blocks(view())

    views: dict[str, Callable[[], None]] = {name: partial(plain, view) for name, view in study.views().items()}
    return views | {name: partial(view, study) for name, view in page.interactive.items()}


def _checks(page: Page[PageStudy], study: PageStudy) -> None:
    views = {name: view for name, view in _views(page, study).items() if name != ALL_YEARS}
    views[controls.view_choice(f"check {page.topic.name}", list(views))]()
