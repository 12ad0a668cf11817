"""The weight predictor's sidebar."""

from dataclasses import replace
from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data.stock import Role
from fishidx_core.declared import declared
from fishidx_core.topics import WEIGHTS
from fishidx_core.topics.table_facts import in_unit, unit_of
from fishidx_core.weights import Regression, Settings
from fishidx_core.weights.models import DEFAULT_RULES
from fishidx_core.weights.prepare import UnitMismatch
from fishidx_core.weights.settings import UNITS
from fishidx_core.weights.validation import Basis, Rule
from pages.ui import controls, state
from pages.ui.compute import run

ANSWER_AGE = declared(Settings)["headline_age"]
BASES: dict[Basis, str] = {"past_size": "Past size", "survey": "Survey", "year_effects": "Years repeat"}
TERMS = {
    "last_weight": "Last year's weight (cWlast)",
    "survey_weight": "Survey weight (sW)",
    "year_effects": "Year effects",
    "age_effects": "Age effects",
}


def design() -> None:
    work, ages = state.work(), _extent("age")
    if not work.tables["catch_weights"].unit:
        _unit("catch_weights", "unit")
    _bases()
    try:
        analysis = WEIGHTS.study(work, run).analysis
        age, modelled = int(analysis.series.ages[analysis.headline_position]), analysis.problem.ages
    except InputError:  # The page itself reports it.
        age, modelled = work.weights.headline_age or ages[0], ages
    controls.slider(ANSWER_AGE.label, partial(state.change, "weights.headline_age"), ANSWER_AGE.help, *ages, age)
    controls.slider("Ages that the rules forecast", "weights.ages", "Others take their recent mean.", *ages, modelled)


def _bases() -> None:
    """Those that some chosen rule could rest on."""
    work = state.work()
    used = {basis for rule in replace(work.weights, without=()).applied_rules for basis in rule.rests_on}
    possible = used if "survey_weights" in work.tables else used - {"survey"}
    choices = {basis: label for basis, label in BASES.items() if basis in possible or basis in work.weights.without}
    if choices:
        controls.several(
            "A forecast may rest on",
            lambda kept: state.change("weights.without", tuple(basis for basis in choices if basis not in kept)),
            "Past size: small fish stay small (cWlast). Survey: this year's survey weights are a guide (sW). "
            "Years repeat: a good or poor year carries over (year effects). Click one to take it out of every rule.",
            choices,
            [basis for basis in choices if basis not in work.weights.without],
        )


def more() -> None:
    work, years = state.work(), _extent("year")
    if any(isinstance(rule, Regression) for rule in work.weights.rules):
        help = "Leave out early years if growth was different then."
        controls.slider("Years in the regressions", "weights.years", help, *years, years)
    if work.tables["catch_weights"].unit:
        _unit("catch_weights", "unit")
    if "survey_weights" in work.tables:
        _unit("survey_weights", "survey_unit")
    _rules()
    controls.setting("weights.recent_years")
    controls.setting("weights.validate_years")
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


def _unit(role: Role, setting: str) -> None:
    one, unit = declared(Settings)[setting], unit_of(state.work(), role)
    choices = {own: name for own, name in UNITS.items() if own or not unit}
    controls.choice(one.label, lambda new: state.update(in_unit(state.work(), role, new)), one.help, choices, unit)


def _rules() -> None:
    """Each as the other switches have changed it. One that they have ruled out is not shown, and keeps its place."""
    settings = state.work().weights
    applied = {rule: settings.applied(rule) for rule in (*DEFAULT_RULES, *settings.rules)}

    def store(chosen: tuple[Rule, ...]) -> None:
        kept = (rule for rule, now in applied.items() if (now in chosen if now else rule in settings.rules))
        state.change("weights.rules", tuple(kept))

    choices = {rule: rule.title for rule in applied.values() if rule}
    controls.several("Rules to compare", store, "Click one to switch it off or on.", choices, settings.applied_rules)


def _add_built_rule() -> None:
    terms = {term: st.session_state[f"built {term}"] for term in TERMS}
    rule = Regression(state.work().weights.errors or "lognormal", **terms)
    state.change("weights.rules", tuple(dict.fromkeys([*state.work().weights.rules, rule])))
    state.change("weights.model", rule.key)


def remedy(error: InputError) -> None:
    if isinstance(error, UnitMismatch):
        unit, survey_unit = error.likely_units
        mended = in_unit(in_unit(state.work(), "catch_weights", unit), "survey_weights", survey_unit)
        label = f"The catch weights are in {UNITS[unit].lower()}, and the survey's in {UNITS[survey_unit].lower()}"
        st.button(label, on_click=state.update, args=(mended,))
