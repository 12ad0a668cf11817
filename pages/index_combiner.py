import streamlit as st

from fishidx_core import indices
from fishidx_core.indices import views
from fishidx_core.topics import INDICES
from pages.parts import index_controls
from pages.ui import controls, show, topic_page
from pages.ui.compute import run

topic_page.begin(INDICES)
with st.sidebar:
    index_controls.sidebar()
study = topic_page.study(INDICES, index_controls.remedy)
analysis = study.analysis
topic_page.headline(study)
controls.switch(
    "Test the Bayesian methods too",
    "display.validate_bayesian",
    "Refits each for every year tested, which takes a few seconds.",
)

tabs = {
    "Combined index": lambda: show.blocks(views.combined_table(analysis)),
    "Which to trust": lambda: show.blocks(views.trust(analysis)),
    "All methods": lambda: show.blocks(views.methods(analysis, *run(indices.all_methods, analysis))),
    "Leave one out": lambda: show.blocks(views.without_each(analysis, *run(indices.leave_one_out, analysis))),
    f"Newest {analysis.series.axis}": lambda: show.blocks(views.newest(analysis)),
}
if analysis.trend.chains:
    tabs["Yearly changes"] = lambda: show.blocks(views.changes(analysis))
    tabs["Sampling checks"] = lambda: show.blocks(views.sampling(analysis))
topic_page.details(INDICES, tabs)
