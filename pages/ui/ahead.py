"""What the first screen would show after each likely click, sent while the page is idle.

Streamlit takes a third of a second to pass a click to the server and its answer back, however little has changed.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from fishidx_core import InputError
from fishidx_core.display import comparison_html
from fishidx_core.display.comparison import Comparison, full_name
from fishidx_core.record import Workspace
from fishidx_core.topics import Study
from pages.ui import comparing, controls, first_screen, show
from pages.ui.compute import in_passing

MOST_SECONDS = 1.5
"""With a very large file, the rest are left to the server."""

_COMPONENT = st.components.v2.component("ahead", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Prospect:
    wishes: tuple[str, ...]
    """The clicks that lead to it: "row KEY", "point CUSTOMDATA", or a `controls.wish`."""
    work: Workspace
    only_the_picture: bool = False
    comparison: Comparison | None = None
    """Stands in for the work's own, which may be slow."""


def other_models(study: Study) -> Iterator[Prospect]:
    with suppress(InputError):  # The picture of the models says why there are none.
        comparison = study.comparison()
        for row in comparison_html.pictured(comparison):
            if row.key != comparison.shown and study.is_quick(row.key):
                wishes = f"row {row.key}", controls.wish(comparing.MODEL, full_name(row))
                yield Prospect(wishes, study.showing(row.key), comparison=replace(comparison, shown=row.key))


def other_displays(study: Study) -> Iterator[Prospect]:
    for wish, path, value in st.session_state["offers"]:
        yield Prospect((wish,), study.work.changed(path, value))


def send(study: Study, prospects: Iterable[Prospect], hint: str) -> None:
    """A click mostly leads to the same prospects as before it, so the last run's are kept."""
    earlier, found = st.session_state.get("prospects", {}), {}
    deadline = time.monotonic() + MOST_SECONDS
    for prospect in prospects:
        key = study.topic.name, prospect.wishes
        if key in earlier and earlier[key][0] == prospect.work:
            found[key] = earlier[key]
        elif time.monotonic() < deadline:
            with suppress(InputError):  # The server's own run will say why.
                found[key] = prospect.work, _parts(study, prospect, hint)
    st.session_state["prospects"] = found
    scenes = [{"wishes": wishes, "parts": parts} for (_, wishes), (_, parts) in found.items()]
    _COMPONENT(key="ahead", data={"run": st.session_state["run"], "scenes": scenes})


def _parts(study: Study, prospect: Prospect, hint: str) -> dict[str, object]:
    other = study.topic.study(prospect.work, in_passing)
    picture = other.picture()
    parts: dict[str, object] = {"picture": show.for_chart(picture), "caption": first_screen.caption(picture, hint)}
    if not prospect.only_the_picture:
        parts["band"] = first_screen.band(other.findings())
        parts["models"] = first_screen.rows(prospect.comparison or other.comparison())
    return parts
