"""The year-class page's sidebar."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from fishidx_core.year_class import Analysis, Candidate, FleetChoice, combinations
from fishidx_core.year_class.candidates import ALL, SWITCHES
from fishidx_core.year_class.observations import MID_YEAR
from fishidx_core.year_class.settings import MOST_VALIDATION_YEARS
from pages.ui import controls, state

SWITCH_WORDS = {
    "year_classes": ("Year classes (U)", "Do all fleets see the same strong and weak year classes?"),
    "slope": ("Death rate (Z)", "Do fish fade from all fleets at the same rate?"),
    "selectivity": ("Selectivity (S)", "Are young and old fish caught unequally?"),
    "degree": ("Z over the years", "Does the death rate change with time? A polynomial of degree 0 to 3."),
}


def sidebar() -> None:
    settings = state.work().year_class
    controls.choice(
        "Candidates",
        lambda everything: state.change("year_class.candidates", ALL if everything else None),
        "Start with about six, or choose among all 48.",
        {False: "A shortlist", True: "Choose by switches"},
        settings.candidates is not None,
        radio=True,
    )
    if settings.candidates is not None:
        _switches(settings.candidates)
    _fleets()
    with st.expander("Weighting and validation"):
        controls.switch("Weight the fleets", "year_class.weighted", "Fleets that scatter more count for less.")
        controls.number(
            "Years to predict",
            "year_class.validate_years",
            "With a changing Z, at most half of the series.",
            0,
            MOST_VALIDATION_YEARS,
        )
        controls.number(
            "Taylor order",
            "year_class.taylor_order",
            "How a changing Z is carried forward: 0 holds it, 1 follows its slope.",
            0,
            3,
        )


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


def _choice(name: str) -> FleetChoice:
    return next((choice for choice in state.work().year_class.fleets if choice.name == name), FleetChoice(name))


def _set(name: str, **changes: Any) -> None:
    others = [choice for choice in state.work().year_class.fleets if choice.name != name]
    changed = replace(_choice(name), **changes)
    state.change("year_class.fleets", (*others, *[changed] * (changed != FleetChoice(name))))


def _fleets() -> None:
    frame = state.work().tables["cpue"].frame
    names = frame["fleet"].unique().tolist()

    def use(chosen: tuple[str, ...]) -> None:
        for name in names:
            _set(name, used=name in chosen)

    controls.several(
        "Fleets in use",
        use,
        "Click one to switch it off or on.",
        controls.named(names),
        [n for n in names if _choice(n).used],
    )
    with st.expander("Years, ages and timing of a fleet"):
        name = st.selectbox("Fleet", names, help="The settings below apply to this fleet.")
        _fleet(name, frame[frame["fleet"] == name])


def _fleet(name: str, rows: pd.DataFrame) -> None:
    choice = _choice(name)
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


def model_choice(analysis: Analysis) -> None:
    labels = {None: "The best by AICc"} | {key: f"{key}: {fit.candidate.outline}" for key, fit in analysis.fits.items()}
    controls.choice(
        "Candidate shown",
        "display.year_class_model",
        "Until you choose one, the headline Z is averaged over all.",
        labels,
    )
    ages = {None: "Each fleet's oldest"} | controls.named(sorted(analysis.data.rows["age"].unique().tolist()))
    controls.choice("Report Z at age", "display.mortality_age", "A fleet that lacks this age uses its nearest.", ages)
