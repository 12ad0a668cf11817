"""The frame that the method pages share: the sidebar, the answer, and the tabs under it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core import InputError
from fishidx_core.analysis import Compared
from fishidx_core.data.stock import FALLBACKS
from fishidx_core.topics import Study, Topic, on_show
from fishidx_core.topics.topic import Analysis, Unserved, View
from pages.ui import ask_room, comparing, controls, first_screen, show, state, upload, withholding
from pages.ui.compute import run
from pages.ui.data_picker import data_picker, ways_to_serve
from pages.ui.data_review import data_review
from pages.ui.file_list import file_list
from pages.ui.start import start_page

ANSWER, ALL_YEARS = "Answer", "All years"


@dataclass(frozen=True)
class Page(Generic[Analysis]):
    topic: Topic[Analysis]
    design: Callable[[], None]
    """The two or three main design switches, which fit the sidebar without scrolling."""
    more: Callable[[], None]
    """The rare ones, which are folded away."""
    errors: Callable[[], None] = lambda: None
    """Draws `controls.errors`."""
    interactive: Mapping[str, Callable[[Study[Analysis]], None]] = field(default_factory=dict)
    """Views that have controls of their own, by name. Each adds to the study's views, or replaces its namesake."""
    remedy: Callable[[InputError], None] | None = None
    """Offers a way out when there is no result."""
    on_click: Callable[[Study[Analysis], dict[str, Any]], None] | None = None
    """For a point of the main picture."""
    hint: str = ""
    tabs: tuple[str, ...] = (ALL_YEARS,)
    """The views that have a tab of their own, before Compare. The rest are under Checks."""
    first_tabs: Mapping[str, Callable[[Study[Analysis]], None]] = field(default_factory=dict)
    """For a page that compares no models, the tabs before Checks. ANSWER's stands beside the main picture."""


def draw(page: Page[Analysis], other: Page[Any] | None = None) -> None:
    """`other` takes the page's place while the work has its topic on show."""
    start_page(page.topic.title, page.topic)
    _draw(other if other and on_show(page.topic, state.work()) is other.topic else page)


def _draw(page: Page[Analysis]) -> None:
    """The answer and its picture go first, then the controls, and last whatever may take long.

    None of it is a fragment, since a click inside one has to wait for a slow fit, and can't stop it.
    """
    topic = page.topic
    data_place = st.sidebar.container()  # Opens the sidebar now, or the first chart would be drawn too wide.
    upload.attend()
    if withholding.withheld():
        # No settings either: their defaults come from the data, and would give the answer away.
        ask_room.in_place_of_answers(topic)
        with data_place:
            data_picker(topic)
            ask_room.button(topic)
        return
    try:
        study = topic.study(state.work(), run)
    except Unserved as error:
        with data_place:
            data_picker(topic)
        show.paragraph(str(error), "finding")
        ways_to_serve(topic)
        file_list(topic.roles[0], *FALLBACKS.get(topic.roles[0], ()))
        return
    except InputError as error:
        _sidebar(page, None, data_place)
        show.error(str(error))
        if page.remedy:
            page.remedy(error)
        data_review(topic.name)
        return
    findings = study.findings()
    first_screen.answer(study, findings)
    tabs = _tabs(page, study)
    name, place = _open_tab(topic.name, list(tabs))
    if isinstance(study.analysis, Compared):
        comparing.listen(study)
    if name == ANSWER:
        with place, show.reasons():
            on_click = partial(page.on_click, study) if page.on_click else None
            place = first_screen.main_picture(study, study.picture_of_shortlist(), findings, on_click, page.hint)
    model_place = _sidebar(page, study, data_place)
    with place, show.reasons():
        tabs[name]()
    show.paragraph(f"Method: {topic.credit}", "small")
    if isinstance(study.analysis, Compared):
        with model_place:
            comparing.model_choice(study)
    state.save_changes()


def _sidebar(page: Page[Analysis], study: Study[Analysis] | None, data_place: DeltaGenerator) -> DeltaGenerator:
    """Gives the place for the choice of model."""
    with data_place:
        data_picker(page.topic)
    with st.sidebar:
        model_place = st.container()
        page.errors()
        with st.container(key="design"):
            page.design()
        controls.fold("More", partial(_more, page), key=f"more {page.topic.name}")
        with st.container(key="ask_room"):
            if study:
                ask_room.button(page.topic)
    return model_place


def _more(page: Page[Analysis]) -> None:
    page.more()
    if state.work().stock.is_simulated:
        controls.switch(
            "Show the simulated truth",
            "display.show_truth",
            "Adds what really happened to the figures, as a dotted line.",
        )
    withholding.switch()


def _open_tab(topic: str, names: list[str]) -> tuple[str, DeltaGenerator]:
    """Only this one is computed."""
    tabs = st.tabs(names, key=f"tabs {topic}", on_change="rerun")
    return next((name, tab) for name, tab in zip(names, tabs, strict=True) if tab.open)


def _tabs(page: Page[Analysis], study: Study[Analysis]) -> dict[str, Callable[[], None]]:
    first: dict[str, Callable[[], None]] = {name: partial(tab, study) for name, tab in page.first_tabs.items()}
    if isinstance(study.analysis, Compared):
        first = {
            ANSWER: partial(first_screen.shortlist, study),
            **{name: partial(_view, page, study, name) for name in page.tabs},
            "Compare": partial(comparing.compare, study),
        }
    return first | {"Checks": partial(_checks, page, study), "Data": partial(data_review, page.topic.name)}


def _views(page: Page[Analysis], study: Study[Analysis]) -> dict[str, Callable[[], None]]:
    def plain(view: View) -> None:
        show.blocks(view())

    views: dict[str, Callable[[], None]] = {name: partial(plain, view) for name, view in study.views().items()}
    return views | {name: partial(view, study) for name, view in page.interactive.items()}


def _view(page: Page[Analysis], study: Study[Analysis], name: str) -> None:
    _views(page, study)[name]()


def _checks(page: Page[Analysis], study: Study[Analysis]) -> None:
    views = {name: view for name, view in _views(page, study).items() if name not in (*page.tabs, *page.first_tabs)}
    views[controls.view_choice(f"check {page.topic.name}", list(views))]()
    show.bullets(study.findings().notes)
