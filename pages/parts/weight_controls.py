"""The weight predictor's sidebar."""

from dataclasses import replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.weights import STANDARD_RULES, Analysis, Regression
from fishidx_core.weights.series import UnitMismatch, series_of
from pages.ui import controls, state

UNITS = {"": "Not stated", "g": "Grams", "kg": "Kilograms"}
TERMS = {
    "last_weight": "Last year's weight (cWlast)",
    "survey_weight": "Survey weight (sW)",
    "year_effects": "Year effects",
    "age_effects": "Age effects",
}


def sidebar() -> None:
    work = state.work()
    catch, survey, settings = work.tables["catch_weights"], work.tables.get("survey_weights"), work.weights
    ages, years = ((int(catch.frame[column].min()), int(catch.frame[column].max())) for column in ("age", "year"))
    try:
        usual_ages = series_of(catch, None, "", "").default_ages
    except InputError:  # The page itself reports it.
        usual_ages = ages
    controls.slider("Ages in the regression", "weights.ages", "Other ages take the recent mean.", *ages, usual_ages)
    controls.slider(
        "Years in the regression", "weights.years", "Leave out early years if growth was different then.", *years, years
    )
    _unit("Catch weights are in", "weights.unit", settings.unit or catch.unit)
    if survey:
        _unit("Survey weights are in", "weights.survey_unit", settings.survey_unit or survey.unit)
    with st.expander("Rules to compare"):
        rules = {rule: rule.name for rule in (*STANDARD_RULES, *settings.rules)}
        controls.several("Rules", "weights.rules", "Click one to switch it off or on.", rules)
        controls.number(
            "Years in the recent mean (n)",
            "weights.recent_years",
            "Also the years in the mean growth increment.",
            1,
            50,
        )
        controls.number(
            "Years to test on", "weights.validate_years", "Each is forecast from earlier years alone.", 0, 300
        )
    with st.expander("Build your own rule"), st.form("builder", border=False):
        st.radio(
            "Errors",
            ["lognormal", "normal"],
            key="built errors",
            help="Lognormal misses grow with the size of the fish.",
        )
        for term, label in TERMS.items():
            st.checkbox(label, term == "last_weight", key=f"built {term}")
        st.form_submit_button("Add this rule", on_click=_add_built_rule)


def _unit(label: str, path: str, unit: str) -> None:
    help = "Survey weights are converted to the unit of the catch weights."
    controls.choice(label, lambda new: state.change(path, new), help, UNITS, unit)


def _add_built_rule() -> None:
    rule = Regression(st.session_state["built errors"], **{term: st.session_state[f"built {term}"] for term in TERMS})
    state.change("weights.rules", tuple(dict.fromkeys([*state.work().weights.rules, rule])))
    state.change("display.weight_rule", rule.key)


def remedy(error: InputError) -> None:
    if isinstance(error, UnitMismatch):
        unit, survey_unit = error.likely_units
        settings = replace(state.work().weights, unit=unit, survey_unit=survey_unit)
        label = f"The catch weights are in {UNITS[unit].lower()}, and the survey's in {UNITS[survey_unit].lower()}"
        st.button(label, on_click=state.change, args=("weights", settings))


def model_choice(analysis: Analysis) -> None:
    names = {None: "The best at past forecasts"} | {key: run.rule.name for key, run in analysis.runs.items()}
    controls.choice("Rule shown", "display.weight_rule", "Whose forecast the answer and the figures give.", names)
