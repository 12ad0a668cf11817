"""Choosing and comparing models, in the same way on every page."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from fishidx_core.display import comparison_html
from fishidx_core.display.comparison import Comparison, full_name
from fishidx_core.display.hindsight import forecast_blocks, retrospective_blocks
from fishidx_core.topics.topic import Study
from pages.ui import controls, show, state

_LISTENER = st.components.v2.component("comparing", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"))


def model_choice(study: Study) -> None:
    """Their names are sentences, which a drop-down box would cut short."""
    shown = study.analysis.shown_model
    with st.popover(f"**Model:** {show.literal(shown.name)}", width="stretch", key="model_choice"):
        controls.choice(
            "Model",
            lambda key: state.update(study.showing(key)),
            "The one that the page shows. Clicking its name under Compare does the same.",
            {model.key: full_name(model) for model in study.analysis.models},
            shown.key,
            radio=True,
            key=f"model {study.topic.name}",
        )


def listen(study: Study) -> None:
    """Makes the models' names clickable, and their table sortable."""
    key = f"clicked_model_{study.topic.name}"

    def chosen() -> None:
        clicked = st.session_state[key].get("model")
        if clicked in {model.key for model in study.analysis.models}:
            state.update(study.showing(clicked))

    _LISTENER(key=key, on_model_change=chosen)


def compare(study: Study) -> None:
    comparison = study.comparison()
    views: dict[str, Callable[[], None]] = {
        "Table": lambda: _table(study, comparison),
        "Every column": lambda: show.blocks(study.analysis.details()),
        "Forecasts": lambda: show.blocks(forecast_blocks(study.analysis.validated().forecasts, comparison)),
        "Retrospective": lambda: show.blocks(retrospective_blocks(study.retrospective(), comparison.measure)),
    }
    views[controls.view_choice(f"compare {study.topic.name}", list(views))]()


def _table(study: Study, comparison: Comparison) -> None:
    st.html(show.explaining(comparison.verdict or "Neither fit nor forecasts can rank these models here.", "finding"))
    show.table("Models compared", comparison.table, comparison_html.table(comparison))
    how = f"{comparison_html.MARKS} Click a heading to sort, or a name to put that model on the first screen."
    show.paragraph(f"{how} {comparison.caption}", "small")
    show.terms("AICc delta Akaike skill")
