"""The year-class page's sidebar."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from fishidx_core.year_class import Candidate, combinations
from fishidx_core.year_class.models.candidates import CURVES, SWITCHES
from fishidx_core.year_class.models.distributions import ERROR_NAMES
from fishidx_core.year_class.prepare.fleets import MID_YEAR
from fishidx_core.year_class.settings import LARGEST_ALLOWANCE, MOST_VALIDATION_YEARS
from pages.ui import controls, state

FLEETS_IN_VIEW = 4
FOLLOW = "Year class to follow"
SWITCH_WORDS = {
    "year_classes": ("Year classes (U)", "Do all fleets see the same strong and weak year classes?"),
    "slope": ("Death rate (Z)", "Do fish fade from all fleets at the same rate?"),
    "selectivity": ("Selectivity (S)", "Are young and old fish caught unequally? On a plateau, only the young escape."),
    "degree": ("Z over the years", "Does the death rate change with time? A plateau has at most one bend."),
}


def _frame() -> pd.DataFrame:
    return state.work().tables["cpue"].frame


def errors() -> None:
    settings, has_zeros = state.work().year_class, bool((_frame()["cpue"] == 0).any())
    choices: dict[tuple[str, str | None], str] = {(kind, None): name for kind, name in ERROR_NAMES.items()}
    if has_zeros:
        choices = {
            (kind, rule): f"{name}, {words}"
            for rule, words in (("censor", "zeros censored"), ("omit", "no zeros"))
            for kind, name in ERROR_NAMES.items()
            if (kind, rule) != ("gamma", "censor")
        }
    controls.errors(
        lambda new: state.change("year_class", replace(state.work().year_class, errors=new[0], zeros=new[1])),
        "Lognormal is the paper's. Student t resists a bad haul. Gamma forgives very small catches. "
        "A censored zero is taken as too few fish to catch; otherwise zeros are left out.",
        choices,
        (settings.errors, settings.zero_rule if has_zeros else None),
    )


def _to_follow() -> dict[int, str]:
    caught = _frame()[_frame()["cpue"] > 0]
    return {born: f"Born in {born}" for born in sorted(set((caught["year"] - caught["age"]).tolist()), reverse=True)}


def usual() -> None:
    help = "The one in the picture. Clicking a grey line does the same."
    controls.choice(FOLLOW, "year_class.followed", help, {None: "A strong one"} | _to_follow())
    if _frame()["fleet"].nunique() <= FLEETS_IN_VIEW:
        _fleets_in_use()


def follow(point: dict[str, Any]) -> None:
    if isinstance(born := point.get("customdata"), int | float):
        state.change("year_class.followed", int(born))


def more() -> None:
    settings = state.work().year_class
    controls.number(
        "Allowance for the unseen",
        "year_class.allowance",
        "Widens the range for what no survey can show, such as old fish that keep away. It is the SD of log Z: "
        "surveys miss full assessments by about 0.3, and 0 leaves sampling alone.",
        0.0,
        LARGEST_ALLOWANCE,
        step=0.05,
        disabled=settings.lead == "average",
    )
    controls.choice(
        "Lead with",
        "year_class.lead",
        "The plateau is the more accurate. The paper's Z is at the oldest age, averaged by Akaike weight.",
        {"plateau": "The plateau model", "average": "The average of the models"},
    )
    controls.choice(
        "Candidates",
        lambda everything: state.change("year_class", settings.with_candidates(CURVES if everything else None)),
        "Start with about ten, or choose among the paper's 48 and 12 with a plateau.",
        {False: "A shortlist", True: "Choose by switches"},
        settings.candidates is not None,
        radio=True,
    )
    if settings.candidates is not None:
        _switches(settings.candidates)
    ages = {None: "Each fleet's oldest"} | controls.named(sorted(_frame()["age"].unique().tolist()))
    help = "For the paper's models, whose Z changes with age. A fleet that lacks this age uses its nearest."
    controls.choice("Report Z at age", "display.mortality_age", help, ages)
    if _frame()["fleet"].nunique() > FLEETS_IN_VIEW:
        _fleets_in_use()
    with st.container(border=True):
        name = st.selectbox("Fleet", _frame()["fleet"].unique().tolist(), help="The settings in this box apply to it.")
        _fleet(name, _frame()[_frame()["fleet"] == name])
    controls.switch("Weight the fleets", "year_class.weighted", "Fleets that scatter more count for less.")
    help = "With a polynomial in year, at most half of the series."
    controls.number("Years to predict", "year_class.validate_years", help, 0, MOST_VALIDATION_YEARS)
    help = "How a polynomial is carried forward: 0 holds it, 1 follows its slope."
    controls.number("Taylor order", "year_class.taylor_order", help, 0, 3)


def _switches(chosen: tuple[Candidate, ...]) -> None:
    levels: dict[str, Any] = {
        name: [one for one in SWITCHES[name] if any(getattr(c, name) == one for c in chosen)] for name in SWITCHES
    }
    allowed = combinations(**levels)

    def choose(among: tuple[Candidate, ...], left_out: Any) -> None:
        if kept := tuple(one for one in among if one not in left_out):
            state.change("year_class.candidates", kept)

    left_out = [one for one in allowed if one not in chosen]
    for name, (label, help) in SWITCH_WORDS.items():
        controls.several(
            label,
            lambda new, name=name: choose(combinations(**levels | {name: new}), left_out),  # type: ignore[misc]
            help,
            SWITCHES[name],
            levels[name],
        )
    labels = {one: f"{one.key}: {one.outline}" for one in allowed}
    controls.several(
        "Leave out",
        lambda new: choose(allowed, new),
        "Single candidates that make no sense here.",
        labels,
        left_out,
        pills=False,
    )


def _set(name: str, **changes: Any) -> None:
    state.change("year_class", state.work().year_class.with_fleet(name, **changes))


def _fleets_in_use() -> None:
    names = _frame()["fleet"].unique().tolist()

    def use(chosen: tuple[str, ...]) -> None:
        for name in names:
            _set(name, used=name in chosen)

    used = [name for name in names if state.work().year_class.choice_for(name).used]
    controls.several("Fleets in use", use, "Click one to switch it off or on.", controls.named(names), used)


def _fleet(name: str, rows: pd.DataFrame) -> None:
    choice = state.work().year_class.choice_for(name)
    years, ages = ((int(rows[column].min()), int(rows[column].max())) for column in ("year", "age"))
    from_file = float(rows["timing"].fillna(MID_YEAR).mean()) if "timing" in rows else MID_YEAR
    timing = next(value for value in (choice.timing, state.work().year_class.timing, from_file) if value is not None)
    controls.slider(
        "Years",
        lambda new: _set(name, years=new),
        "Only these are fitted.",
        *years,
        choice.years or years,
        key=f"years {name}",
    )
    controls.slider(
        "Ages",
        lambda new: _set(name, ages=new),
        "Only these are fitted.",
        *ages,
        choice.ages or ages,
        key=f"ages {name}",
    )
    controls.number(
        "Time of year",
        lambda new: _set(name, timing=new),
        "0 is 1 January, and 0.5 is midsummer.",
        0.0,
        1.0,
        round(timing, 6),
        step=0.05,
        key=f"timing {name}",
    )
    splits = {None: "No split"} | controls.named(range(years[0] + 1, years[1] + 1))
    help = "The first year of a new boat or gear. From then on it counts as another fleet."
    controls.choice(
        "Split at year", lambda new: _set(name, split_year=new), help, splits, choice.split_year, key=f"split {name}"
    )
    controls.choice(
        "Fully caught from age",
        lambda new: _set(name, full_selection_age=new),
        "Where its plateau starts. The suggestion is two ages past its peak. At its oldest age, it has no say in Z.",
        {None: "Suggested"} | controls.named(range(ages[0], ages[1] + 1)),
        choice.full_selection_age,
        key=f"full age {name}",
    )
    marked = "plus_group" in rows and bool(rows["plus_group"].any())
    controls.switch(
        f"Age {ages[1]} is a plus group",
        lambda new: _set(name, plus_group=new),
        "A plus group holds all older fish too. It mixes year classes, so it is left out.",
        choice.plus_group or marked,
        key=f"plus group {name}",
        disabled=marked,
    )
