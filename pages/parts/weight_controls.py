"""The weight predictor's sidebar."""

from dataclasses import replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.weights import DEFAULT_RULES, Regression
from fishidx_core.weights.series import UnitMismatch, series_of
from pages.ui import controls, state

ANSWER_AGE = "Age in the answer"
ERRORS = {"": "As in the paper", "lognormal": "Lognormal", "normal": "Normal"}
UNITS = {"": "Not stated", "g": "Grams", "kg": "Kilograms"}
TERMS = {
    "last_weight": "Last year's weight (cWlast)",
    "survey_weight": "Survey weight (sW)",
    "year_effects": "Year effects",
    "age_effects": "Age effects",
}


def errors() -> None:
    help = (
        "Lognormal misses grow with the size of the fish; normal ones don't. "
        "In the paper, Model 5 is normal and Model 8 is lognormal."
    )
    controls.errors("weights.errors", help, ERRORS)


def usual() -> None:
    work = state.work()
    ages = _extent("age")
    try:
        modelled = work.weights.ages or series_of(work.tables["catch_weights"], None, "", "").default_ages
    except InputError:  # The page itself reports it.
        modelled = ages
    controls.slider(ANSWER_AGE, "weights.headline_age", "Every age is forecast.", *ages, sum(modelled) // 2)
    controls.slider("Ages in the regression", "weights.ages", "Other ages take the recent mean.", *ages, modelled)


def more() -> None:
    work, years = state.work(), _extent("year")
    catch, survey, settings = work.tables["catch_weights"], work.tables.get("survey_weights"), work.weights
    controls.slider(
        "Years in the regression", "weights.years", "Leave out early years if growth was different then.", *years, years
    )
    _unit("Catch weights are in", "weights.unit", settings.unit or catch.unit)
    if survey:
        _unit("Survey weights are in", "weights.survey_unit", settings.survey_unit or survey.unit)
    rules = {rule: rule.name for rule in (*DEFAULT_RULES, *settings.rules)}
    controls.several("Rules to compare", "weights.rules", "Click one to switch it off or on.", rules)
    controls.number(
        "Years in the recent mean (n)", "weights.recent_years", "Also the years in the mean growth increment.", 1, 50
    )
    controls.number("Years to test on", "weights.validate_years", "Each is forecast from earlier years alone.", 0, 300)
    with st.form("builder"):
        st.caption("Build your own rule")
        for term, label in TERMS.items():
            st.checkbox(label, term == "last_weight", key=f"built {term}")
        st.form_submit_button("Add this rule", on_click=_add_built_rule)


def _extent(column: str) -> tuple[int, int]:
    """Of the catch weights above zero, which are the ones that count."""
    frame = state.work().tables["catch_weights"].frame
    values = frame[column][frame["weight"] > 0] if frame["weight"].any() else frame[column]
    return int(values.min()), int(values.max())


def _unit(label: str, path: str, unit: str) -> None:
    help = "Survey weights are converted to the unit of the catch weights."
    controls.choice(label, lambda new: state.change(path, new), help, UNITS, unit)


def _add_built_rule() -> None:
    terms = {term: st.session_state[f"built {term}"] for term in TERMS}
    rule = Regression(state.work().weights.errors or "lognormal", **terms)
    state.change("weights.rules", tuple(dict.fromkeys([*state.work().weights.rules, rule])))
    state.change("display.weight_rule", rule.key)


def remedy(error: InputError) -> None:
    if isinstance(error, UnitMismatch):
        unit, survey_unit = error.likely_units
        settings = replace(state.work().weights, unit=unit, survey_unit=survey_unit)
        label = f"The catch weights are in {UNITS[unit].lower()}, and the survey's in {UNITS[survey_unit].lower()}"
        st.button(label, on_click=state.change, args=("weights", settings))
