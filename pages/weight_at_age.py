import streamlit as st

from fishidx_core.topics import WEIGHTS, Study, weights
from fishidx_core.topics.table_facts import in_unit, unit_of
from fishidx_core.weights.analysis import Analysis
from pages.parts import weight_controls
from pages.ui import controls, show, state, topic_page

COUNTED_IN = {"": "Not stated", "fish": "Single fish", "thousands": "Thousands", "millions": "Millions"}


def biomass(study: Study[Analysis]) -> None:
    if "numbers" in state.work().tables:
        _biomass_controls(study)
    show.blocks(weights.biomass(study))


def _biomass_controls(study: Study[Analysis]) -> None:
    with st.container(horizontal=True):
        controls.number(
            "Add up from age",
            "display.biomass_from_age",
            "4 gives the paper's B4+.",
            0,
            200,
            study.analysis.problem.ages[0],
        )
        unit = unit_of(state.work(), "numbers")
        controls.choice(
            "The numbers are in",
            lambda new: state.update(in_unit(state.work(), "numbers", new)),
            "With the unit of weight, this gives tonnes.",
            COUNTED_IN,
            unit if unit in COUNTED_IN else "",
        )


topic_page.draw(
    topic_page.Page(
        WEIGHTS,
        errors=lambda: controls.setting("weights.errors"),
        design=weight_controls.design,
        more=weight_controls.more,
        interactive={"Biomass": biomass},
        remedy=weight_controls.remedy,
    )
)
