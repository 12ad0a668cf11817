"""The least that Streamlit can do: one slider and one Plotly chart, in a fragment."""

import plotly.graph_objects as go
import streamlit as st

st.title("Bare app")


@st.fragment
def chart():
    slope = st.slider("Slope", 1, 1000)
    st.plotly_chart(go.Figure(go.Scatter(x=list(range(30)), y=[slope * x for x in range(30)])), key="chart")


chart()
