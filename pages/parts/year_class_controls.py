"""The year-class page's sidebar."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from fishidx_core.declared import declared
from fishidx_core.topics.natural_mortality import CUSTOMARY_M, natural_mortality, typed_m, without_typed_m
from fishidx_core.topics.table_facts import saying_fleets_plus_group
from fishidx_core.topics.whole_stock import in_force as stock_in_force
from fishidx_core.topics.year_class import in_force
from fishidx_core.year_class import Candidate, Steps, combinations
from fishidx_core.year_class.models.candidates import CURVES, SWITCHES
from fishidx_core.year_class.prepare import MID_YEAR
from pages.ui import controls, state
from pages.ui.data_review import plus_group_switch

FLEETS_IN_VIEW = 3
MIXED = "Set for each fleet"
PLUS_GROUP = "A plus group holds all older fish too. It mixes year classes, so it is left out."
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
    errors, zeros = (declared(settings)[name] for name in ("errors", "zeros"))
    if not has_zeros:
        controls.setting(
            "year_class.errors", lambda new: state.change("year_class", replace(settings, errors=new, zeros=None))
        )
        return
    controls.errors(
        lambda new: state.change("year_class", replace(state.work().year_class, errors=new[0], zeros=new[1])),
        f"{errors.help} {zeros.help}",
        {
            (kind, rule): f"{name}, {words}"
            for rule, words in zeros.choices.items()
            for kind, name in errors.choices.items()
            if (kind, rule) != ("gamma", "censor")
        },
        (settings.errors, settings.zero_rule),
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
    m, has_file = settings.natural_mortality, not stock_in_force(state.work()).natural_mortality

    def use(on: bool) -> None:
        own = replace(state.work().year_class, use_catch=on)
        state.change("year_class", replace(own.led_by("state-space") if on else own, model=None))

    help = (
        "Leads with the Stock page's fit, which gives fishing mortality F. It needs the natural mortality M: "
        f"from a file, or typed or estimated under More. Without one it starts from the customary {CUSTOMARY_M}."
    )
    label = "Use the catch" + f", M = {m or CUSTOMARY_M:.2g}" * (not m or not has_file)
    controls.switch(label, use, help, bool(settings.use_catch), key="use catch")


def _natural_mortality() -> None:
    own, m = state.work().year_class, natural_mortality(state.work())

    def give(m: float | None = None, age: float | None = None) -> None:
        work = without_typed_m(state.work())
        state.update(work.changed("year_class", replace(work.year_class, natural_mortality=m, greatest_age=age)))

    controls.setting("year_class.natural_mortality", give, default=round(m.value, 3) if m else None)
    help = "The oldest fish known, from the least fished period. M is then 5.4 over it (Hamel and Cope 2022)."
    controls.number("Or M from the greatest age", lambda age: give(age=age), help, 2, 250, own.greatest_age)
    if typed_m(state.work()) or own.greatest_age:
        st.button("Forget this M", on_click=give, type="tertiary")


def _state_space(with_catch: bool) -> None:
    steps = [f"steps.{name}" for name in declared(Steps) if name != "fishing" or with_catch]
    for name in ("old_fish_escape", "creep", *["unrecorded"] * with_catch, *steps):
        controls.setting(f"year_class.{name}", placeholder="Estimated")
    if state.work().year_class.steps != Steps():
        st.button("Usual step sizes", on_click=state.change, args=("year_class.steps", Steps()), type="tertiary")


def more() -> None:
    settings = in_force(state.work())
    _natural_mortality()
    if settings.use_catch:
        marked = bool(state.work().tables["catch"].rows("ages")["plus_group"].any())
        plus_group_switch(
            "The catch ends in a plus group",
            "catch",
            "A plus group holds all older fish too.",
            settings.catch_plus_group or marked,
        )
    if settings.lead != "average":
        controls.setting("year_class.catch_allowance" if settings.use_catch else "year_class.allowance")
    if settings.about_now:
        _state_space(bool(settings.use_catch))
    controls.setting("year_class.lead", lambda lead: state.change("year_class", state.work().year_class.led_by(lead)))
    controls.choice(
        "Candidates",
        lambda everything: state.change("year_class.candidates", CURVES if everything else None),
        "Start with about ten, or choose among the paper's 48 and 12 with a plateau.",
        {False: "A shortlist", True: "Choose by switches"},
        settings.candidates is not None,
        radio=True,
    )
    if settings.candidates is not None:
        _switches(settings.candidates)
    ages = {None: "Each fleet's oldest"} | controls.named(sorted(_frame()["age"].unique().tolist()))
    help = "For the paper's models, whose Z changes with age. A fleet that lacks this age uses its nearest."
    controls.choice("Report Z at age", "year_class.age", help, ages)
    with st.container(border=True):
        name = st.selectbox("Fleet", _frame()["fleet"].unique().tolist(), help="The settings in this box apply to it.")
        _fleet(name, _frame()[_frame()["fleet"] == name])
    for name in ("weighted", "validate_years", "taylor_order"):
        controls.setting(f"year_class.{name}")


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
        lambda new: state.update(saying_fleets_plus_group(state.work(), name, new)),
        PLUS_GROUP,
        choice.plus_group or marked,
        key=f"plus group {name}",
    )
