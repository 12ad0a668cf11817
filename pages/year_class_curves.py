import streamlit as st

from fishidx_core.topics import YEAR_CLASS
from fishidx_core.year_class import views
from pages.parts import year_class_controls, year_class_details
from pages.ui import show, state, topic_page

topic_page.begin(YEAR_CLASS)
with st.sidebar:
    model_place = st.container()
    year_class_controls.sidebar()
study = topic_page.study(YEAR_CLASS)
analysis = study.analysis
topic_page.offer_to_room(study)
with model_place:
    year_class_controls.model_choice(analysis)
display, truth = state.work().display, study.truth
fit = analysis.fit_named(display.year_class_model)
topic_page.headline(study)
topic_page.details(
    YEAR_CLASS,
    {
        "Candidates": lambda: year_class_details.candidates(analysis),
        "Side by side": lambda: year_class_details.side_by_side(analysis),
        "Curves": lambda: year_class_details.curves(fit),
        "Recruitment and Z": lambda: show.blocks(
            [*views.stock(fit, display.mortality_age, truth), views.mortality_table(fit, display.mortality_age)]
        ),
        "Averaged": lambda: show.blocks(views.averaged(analysis, display.mortality_age, truth)),
        "Prediction": lambda: show.blocks(views.prediction(fit)),
        "Residuals": lambda: year_class_details.residuals(fit),
        "Coefficients": lambda: show.blocks(views.coefficients(fit)),
        "Biomass": lambda: year_class_details.biomass(fit),
    },
)
