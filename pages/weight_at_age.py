from functools import partial

import streamlit as st

from fishidx_core.errors import require
from fishidx_core.topics import WEIGHTS
from fishidx_core.weights import views
from pages.parts import weight_controls
from pages.ui import controls, show, state, topic_page

COUNTED_IN = {"": "Not stated", "fish": "Single fish", "thousands": "Thousands", "millions": "Millions"}

topic_page.begin(WEIGHTS)
with st.sidebar:
    model_place = st.container()
    weight_controls.sidebar()
study = topic_page.study(WEIGHTS, weight_controls.remedy)
analysis = study.analysis
topic_page.offer_to_room(study)
with model_place:
    weight_controls.model_choice(analysis)
shown = analysis.run_named(state.work().display.weight_rule)
topic_page.headline(study)


def biomass() -> None:
    require("numbers" in state.work().tables, "Add numbers at age in the sidebar to get biomass.")
    with st.container(horizontal=True):
        controls.number(
            "Add up from age", "display.biomass_from_age", "4 gives the paper's B4+.", 0, 200, analysis.ages[0]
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


topic_page.details(
    WEIGHTS,
    {
        "Forecast": lambda: show.blocks(views.forecast_details(analysis, shown)),
        "Past misses": lambda: show.blocks(views.errors(analysis, shown)),
        "Predictors": lambda: show.blocks(views.predictors(analysis, shown)),
        "Year effects": lambda: show.blocks(views.year_effects(analysis, shown)),
        "Biomass": biomass,
    },
)
