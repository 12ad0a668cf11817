from functools import partial

import streamlit as st

from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.weights import WeightStudy
from pages.parts import weight_controls
from pages.ui import controls, show, state, topic_page

COUNTED_IN = {"": "Not stated", "fish": "Single fish", "thousands": "Thousands", "millions": "Millions"}


def biomass(study: WeightStudy) -> None:
    if "numbers" in state.work().tables:
        _biomass_controls(study)
    show.blocks(study.biomass())


def _biomass_controls(study: WeightStudy) -> None:
    with st.container(horizontal=True):
        controls.number(
            "Add up from age", "display.biomass_from_age", "4 gives the paper's B4+.", 0, 200, study.analysis.ages[0]
        )
        unit = state.work().display.counted_in or state.work().tables["numbers"].unit
        store = partial(state.change, "display.counted_in")
        controls.choice(
            "The numbers are in",
            store,
            "With the unit of weight, this gives tonnes.",
            COUNTED_IN,
            unit if unit in COUNTED_IN else "",
        )


topic_page.draw(
    topic_page.Page(
        WEIGHTS,
        errors=weight_controls.errors,
        design=weight_controls.design,
        more=weight_controls.more,
        interactive={"Biomass": biomass},
        remedy=weight_controls.remedy,
    )
)
