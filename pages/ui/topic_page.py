"""The frame that the four method pages share: the sidebar, the answer, and the five tabs under it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core import InputError
from fishidx_core.topics import Study, Topic
from fishidx_core.topics.topic import View
from pages.ui import ask_room, comparing, controls, first_screen, show, state, upload, withholding
from pages.ui.compute import run
from pages.ui.data_picker import data_picker
from pages.ui.data_review import data_review
from pages.ui.start import start_page

PageStudy = TypeVar("PageStudy", bound=Study)
ANSWER, ALL_YEARS = "Answer", "All years"
TABS = [ANSWER, ALL_YEARS, "Compare", "Checks", "Data"]


@dataclass(frozen=True)
class Page(Generic[PageStudy]):
    topic: Topic[PageStudy]
    errors: Callable[[], None]
    """Draws `controls.errors`."""
    design: Callable[[], None]
    """The two or three main design switches, which fit the sidebar without scrolling."""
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
    """The answer and its picture go first, then the controls, and last whatever may take long.

    None of it is a fragment, since a click inside one has to wait for a slow fit, and can't stop it.
    """
    topic, slots = page.topic, list(page.topic.slots)
    start_page(topic.title, topic.question, topic.name)
    data_place = st.sidebar.container()  # Opens the sidebar now, or the first chart would be drawn too wide.
    with st.container(key="uploads"):
        upload.read_waiting(slots)
        upload.report(slots)
    if withholding.withheld():
        # No settings either: their defaults come from the data, and would give the answer away.
        ask_room.in_place_of_answers(topic)
        with data_place:
            data_picker(slots)
            ask_room.button(topic)
        return
    try:
        study = topic.study(state.work(), run)
    except InputError as error:
        _sidebar(page, None, data_place)
        show.error(str(error))
        if page.remedy:
            page.remedy(error)
        data_review(topic.name)
        return
    findings, picture = study.findings(), study.picture()
    first_screen.answer(study, findings)
    name, place = _open_tab(topic.name)
    comparing.listen(study)
    if name == ANSWER:
        with place, show.reasons():
            on_click = partial(page.on_click, study) if page.on_click else None
            place = first_screen.main_picture(study, picture, findings, on_click, page.hint)
    model_place = _sidebar(page, study, data_place)
    with place, show.reasons():
        _slow_part(page, study, name)
    show.paragraph(f"Method: {topic.credit}", "small")
    with model_place:
        comparing.model_choice(study)
    state.save_changes()


def _sidebar(page: Page[PageStudy], study: PageStudy | None, data_place: DeltaGenerator) -> DeltaGenerator:
    """Gives the place for the choice of model."""
    with data_place:
        data_picker(list(page.topic.slots))
    with st.sidebar:
        model_place = st.container()
        page.errors()
        page.design()
        controls.fold("More", partial(_more, page), key=f"more {page.topic.name}")
        with st.container(key="ask_room"):
            if study:
                ask_room.button(page.topic)
    return model_place


def _more(page: Page[PageStudy]) -> None:
    page.more()
    if state.work().main_table(page.topic.name).origin == "simulated":
        controls.switch(
            "Show the simulated truth",
            "display.show_truth",
            "Adds what really happened to the figures, as a dotted line.",
        )
    withholding.switch()


def _open_tab(topic: str) -> tuple[str, DeltaGenerator]:
    """Only this one is computed."""
    tabs = st.tabs(TABS, key=f"tabs {topic}", on_change="rerun")
    return next((name, tab) for name, tab in zip(TABS, tabs, strict=True) if tab.open)


def _slow_part(page: Page[PageStudy], study: PageStudy, tab: str) -> None:
    parts: list[Callable[[], None]] = [
        lambda: first_screen.models(study),
        lambda: _views(page, study)[ALL_YEARS](),
        lambda: comparing.compare(study),
        lambda: _checks(page, study),
        lambda: data_review(page.topic.name),
    ]
    parts[TABS.index(tab)]()


def _views(page: Page[PageStudy], study: PageStudy) -> dict[str, Callable[[], None]]:
    def plain(view: View) -> None:
        show.blocks(view())

    views: dict[str, Callable[[], None]] = {name: partial(plain, view) for name, view in study.views().items()}
    return views | {name: partial(view, study) for name, view in page.interactive.items()}


def _checks(page: Page[PageStudy], study: PageStudy) -> None:
    views = {name: view for name, view in _views(page, study).items() if name != ALL_YEARS}
    views[controls.view_choice(f"check {page.topic.name}", list(views))]()
