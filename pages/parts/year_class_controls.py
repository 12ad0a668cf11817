"""The year-class page's sidebar."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.year_class import in_force
from fishidx_core.year_class import Candidate, Steps, combinations
from fishidx_core.year_class.models.assumptions import LARGEST_STEP, SMALLEST_STEP
from fishidx_core.year_class.models.candidates import CURVES, SWITCHES
from fishidx_core.year_class.models.distributions import ERROR_NAMES
from fishidx_core.year_class.models.with_catch import LARGEST_M
from fishidx_core.year_class.prepare.fleets import MID_YEAR
from fishidx_core.year_class.settings import LARGEST_ALLOWANCE, LARGEST_CREEP, LARGEST_ESCAPE, MOST_VALIDATION_YEARS
from pages.ui import controls, state

FLEETS_IN_VIEW = 3
CUSTOMARY_M = 0.2
MIXED = "Set for each fleet"
PLUS_GROUP = "A plus group holds all older fish too. It mixes year classes, so it is left out."
STEP_WORDS = {
    "mortality": ("Yearly step in Z", "Its SD, from the surveys alone. It is estimated unless you set it."),
    "fishing": ("Yearly step in log F", "Its SD, with the catch."),
    "year_class": ("Spread of year classes", "The SD of their log sizes. It is estimated unless you set it."),
    "cohort": ("A year class's yearly luck", "The SD of its own log survival in each year."),
    "survey_year": ("A survey's good or bad year", "The SD in log catch rate, at all ages together."),
    "drift_start": ("Gear's quirk at each age", "The SD of log catchability at one age, in the fleet's first year."),
    "drift": ("Gear's yearly drift", "The SD of its step from one year to the next."),
}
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


def usual() -> None:
    _fleets_in_use()
    _full_selection()
    if "catch" in state.work().tables:
        _catch()


def _full_selection() -> None:
    """For all fleets at once. More has each fleet's own."""
    frame, names = _frame(), _frame()["fleet"].unique().tolist()
    now = {state.work().year_class.choice_for(name).full_selection_age for name in names}

    def choose(age: int | str | None) -> None:
        for name in names if age != MIXED else ():
            _set(name, full_selection_age=age)

    ages = {age: f"Age {age} and over" for age in range(int(frame["age"].min()), int(frame["age"].max()))}
    choices: dict[Any, str] = {None: "Each fleet's suggested age", **ages}
    shown = now.pop() if len(now) == 1 and now <= set(choices) else MIXED
    help = "Only these ages measure Z. The suggestion is two ages past the fleet's peak catch rate."
    controls.choice("Fully caught fish", choose, help, choices | ({MIXED: MIXED} if shown == MIXED else {}), shown)


def _catch() -> None:
    settings = in_force(state.work())
    m = settings.natural_mortality

    def use(on: bool) -> None:
        own = replace(state.work().year_class, use_catch=on)
        if on:
            own = replace(own.led_by("state-space"), natural_mortality=own.natural_mortality if m else CUSTOMARY_M)
        state.update(state.work().changed("year_class", own).changed("display.year_class_model", None))

    help = (
        "Fits the catch at age as well, which gives fishing mortality F. It needs the natural mortality M: "
        f"from a file, or typed or estimated under More. Without one it starts from the customary {CUSTOMARY_M}."
    )
    controls.switch(f"Use the catch, M = {m or CUSTOMARY_M:.2g}", use, help, bool(settings.use_catch), key="use catch")


def _natural_mortality() -> None:
    own, m = state.work().year_class, natural_mortality(state.work(), "year_class")

    def give(m: float | None = None, age: float | None = None) -> None:
        state.change("year_class", replace(state.work().year_class, natural_mortality=m, greatest_age=age))

    help = "Deaths a year from all causes but fishing." + (f" The one in use is {m.source}." if m else "")
    controls.number("Natural mortality (M)", give, help, 0.001, LARGEST_M, round(m.value, 3) if m else None, step=0.01)
    help = "The oldest fish known, from the least fished period. M is then 5.4 over it (Hamel and Cope 2022)."
    controls.number("Or M from the greatest age", lambda age: give(age=age), help, 2, 250, own.greatest_age)
    if own.natural_mortality or own.greatest_age:
        st.button("Forget this M", on_click=give, type="tertiary")


def _state_space(with_catch: bool) -> None:
    help = "The fall in log catchability with each year of age past full selection. A room's yes stands for 0.1."
    controls.number("Old fish keep away (δ)", "year_class.old_fish_escape", help, 0.0, LARGEST_ESCAPE, step=0.05)
    help = "The share by which every fleet catches more of the same fish each year. A room's yes stands for 0.02."
    controls.number("Gear improves each year", "year_class.creep", help, 0.0, LARGEST_CREEP, step=0.01)
    for name, (label, help) in STEP_WORDS.items():
        if name != "fishing" or with_catch:
            path = f"year_class.steps.{name}"
            controls.number(label, path, help, SMALLEST_STEP, LARGEST_STEP, step=0.01, placeholder="Estimated")
    if state.work().year_class.steps != Steps():
        st.button("Usual step sizes", on_click=state.change, args=("year_class.steps", Steps()), type="tertiary")


def more() -> None:
    settings = in_force(state.work())
    _natural_mortality()
    if settings.use_catch:
        marked = bool(state.work().tables["catch"].rows("ages")["plus_group"].any())
        controls.switch(
            "The catch ends in a plus group",
            lambda new: state.change("year_class.catch_plus_group", new),
            PLUS_GROUP,
            settings.catch_plus_group or marked,
            disabled=marked,
        )
    if settings.lead != "average":
        controls.number(
            "Allowance for the unseen",
            "year_class.catch_allowance" if settings.use_catch else "year_class.allowance",
            "Widens the range for what no survey can show, such as old fish that keep away. It is the SD of log Z: "
            "surveys miss full assessments by about 0.3, or 0.2 with the catch, and 0 leaves sampling alone.",
            0.0,
            LARGEST_ALLOWANCE,
            step=0.05,
        )
    if settings.about_now:
        _state_space(bool(settings.use_catch))
    controls.choice(
        "Lead with",
        lambda lead: state.change("year_class", state.work().year_class.led_by(lead)),
        "The first is from the state-space model, and the second from the plateau. "
        "The paper's Z is at the oldest age, averaged by Akaike weight.",
        {"state-space": "The last five years", "plateau": "The mean of all years", "average": "The paper's average"},
        settings.lead,
    )
    controls.choice(
        "Candidates",
        lambda everything: state.change(
            "year_class", state.work().year_class.with_candidates(CURVES if everything else None)
        ),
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
    with st.container(border=True):
        name = st.selectbox("Fleet", _frame()["fleet"].unique().tolist(), help="The settings in this box apply to it.")
        _fleet(name, _frame()[_frame()["fleet"] == name])
    controls.switch(
        "Weight the fleets", "year_class.weighted", "In the fixed curves, fleets that scatter more count for less."
    )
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
    if len(names) > 1:
        many = len(names) > FLEETS_IN_VIEW
        with st.popover(f"Fleets in use: {len(used)} of {len(names)}", width="stretch") if many else st.container():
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
        PLUS_GROUP,
        choice.plus_group or marked,
        key=f"plus group {name}",
        disabled=marked,
    )
