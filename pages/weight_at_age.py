from functools import partial

import streamlit as st

from fishidx_core.errors import require
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.weights import WeightStudy
from pages.parts import weight_controls
from pages.ui import controls, show, state, topic_page

COUNTED_IN = {"": "Not stated", "fish": "Single fish", "thousands": "Thousands", "millions": "Millions"}


def biomass(study: WeightStudy) -> None:
    require("numbers" in state.work().tables, "Add numbers at age in the sidebar to get biomass.")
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
    show.blocks(study.biomass())


topic_page.draw(
    topic_page.Page(
        WEIGHTS,
        errors=lambda: None,
        usual=weight_controls.sidebar,
        more=lambda: None,
        interactive={"Biomass": biomass},
        remedy=weight_controls.remedy,
    )
)
