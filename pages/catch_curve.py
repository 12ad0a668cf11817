from functools import partial

import streamlit as st

from fishidx_core.catch_curve import views
from fishidx_core.topics import CATCH_CURVE
from pages.parts import catch_controls, catch_details
from pages.ui import show, state, topic_page

topic_page.begin(CATCH_CURVE)
with st.sidebar:
    catch_controls.sidebar()
    model_place = st.container()
study = topic_page.study(CATCH_CURVE)
analysis = study.analysis
topic_page.offer_to_room(study)
with model_place:
    catch_controls.model_choice(analysis)
fit = analysis.fit_named(state.work().display.catch_model)
hint = "Click a bar to mark or unmark it as a strong year class."
topic_page.headline(study, partial(catch_controls.bar_clicked, analysis), hint)
topic_page.details(
    CATCH_CURVE,
    {
        "All years": lambda: catch_details.all_years(analysis, fit),
        "The fit": lambda: show.blocks(views.fit_details(analysis, fit)),
        "Z by year": lambda: catch_details.every_year(analysis, fit),
        "Two years": lambda: catch_details.two_years(analysis, fit),
        "Posteriors": lambda: catch_details.posteriors(analysis, fit),
        "Classic estimates": lambda: catch_details.classic(analysis),
        "Pinned designs": lambda: catch_details.pinned(analysis),
    },
)
