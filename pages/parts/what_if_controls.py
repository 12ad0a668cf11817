"""What if's sidebar: the levers, the decision, and the inputs that can be overridden."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data.ageing.key import ROUND_WIDTHS
from fishidx_core.data.stock import Role
from fishidx_core.display.text import capitalised, span
from fishidx_core.errors import Missing
from fishidx_core.lengths.settings import ANY_LENGTH
from fishidx_core.topics import WHAT_IF
from fishidx_core.topics.what_if import LONGEST_REASON, choosing
from fishidx_core.topics.what_if_fishing import SOURCES, sources_in_use, sources_on_offer
from fishidx_core.topics.what_if_stock import ends_in_plus_group, gathered, is_built_from_growth, weights_role
from fishidx_core.what_if import Sizes, Stock
from fishidx_core.what_if.prepare.stock import LEAST_M, MOST_MORTALITY
from fishidx_core.what_if.present.findings import name
from fishidx_core.what_if.settings import MOST_DELAY
from pages.parts import decision_reason, length_controls
from pages.ui import controls, data_picker, show, state
from pages.ui.compute import run
from pages.ui.data_review import plus_group_switch

OLDEST = 200.0


def _source() -> None:
    work = state.work()
    if not work.what_if_overrides.fishing_mortality and (offered := sources_on_offer(work)):
        controls.choice(
            "Take F from",
            lambda source: state.change("what_if_overrides.source", source or None),
            "The best fit is the Stock page's, then the surveys alone, then the catch curve. "
            "You can type your own F under More.",
            {"": "The best fit there is"} | {source: capitalised(SOURCES[source]) for source in offered},
            work.what_if_overrides.source if work.what_if_overrides.source in offered else "",
        )


def _on_stock_page() -> bool:
    """Whether F is that page's, so that its settings are the ones to change."""
    return "catch" in sources_in_use(state.work()) and not state.work().what_if_overrides.fishing_mortality


def _aim_at(effort: float = 1.0, quota: float | None = None) -> None:
    """Each of the two levers takes the other's place."""
    state.change("what_if.option", replace(state.work().what_if.option, effort=effort, quota=quota, fishing=None))


def _go_on_without(lever: str) -> None:
    settings = state.work().what_if
    pinned = tuple(option for option in settings.pinned if getattr(option, lever) is None)
    option = replace(settings.option, size=None, unit="") if lever == "size" else replace(settings.option, quota=None)
    state.change("what_if", replace(settings, option=option, pinned=pinned))


def _size_lever(stock: Stock, sizes: Sizes) -> None:
    """Its notches are round lengths, and the one nearest to today's size stands for no change."""
    option, growth, age = state.work().what_if.option, sizes.growth, stock.half_age(stock.selectivity)
    step = max(width for width in ROUND_WIDTHS if width <= max(growth.linf / 40, ROUND_WIDTHS[0]))

    def notch(length: float) -> float:
        return round(round(length / step) * step, 4)

    now, longest = (
        notch(float(growth.length_at(age))),
        min(0.9 * growth.linf, float(growth.length_at(age + MOST_DELAY)) - step),
    )

    def move(size: float) -> None:
        changed = abs(size - now) > step / 2
        moved = replace(option, delay=0.0, size=round(size, 4) if changed else None, unit=sizes.unit * changed)
        state.change("what_if.option", moved)

    controls.slider(
        f"Minimum size{f' ({sizes.unit})' * bool(sizes.unit)}, now about {now:g}",
        move,
        "The length at which half of the fish are caught. A size limit or a larger mesh moves it.",
        max(notch(now / 2), step),
        max(notch(longest), now + step),
        option.size or notch(float(growth.length_at(age + option.delay))),
        step=step,
        format="%g",
    )


def _second_lever() -> None:
    if state.work().growth:
        with suppress(InputError):  # The page asks for what is missing.
            stock = gathered(state.work(), run).stock
            if stock.sizes:
                _size_lever(stock, stock.sizes)
        return
    controls.slider(
        "Catch fish younger or older",
        "what_if.option.delay",
        "A larger mesh lets young fish go, so that they are caught when older. It moves the selectivity by this much. "
        "With L∞ and K, under More, this is a size.",
        -2.0,
        4.0,
        step=0.5,
        format="%+g yr",
        disabled=bool(state.work().what_if.option.size),
    )


def levers() -> None:
    _source()
    controls.slider(
        "Fishing effort",
        lambda change: _aim_at(effort=(100 + change) / 100),
        "Less or more fishing than now, from next year on. It multiplies F at every age.",
        -100,
        100,
        round(100 * state.work().what_if.option.effort) - 100,
        step=5,
        format="%+d%%",
    )
    if _on_stock_page():
        controls.number(
            "Or next year's catch (tonnes)",
            lambda quota: _aim_at(quota=quota),
            "A quota, in place of the effort. The F that takes it is held in the years after.",
            0.0,
            1e12,
            state.work().what_if.option.quota,
            value=None,
            can_be_empty=True,
            placeholder="No quota",
            format="%.0f",
            step=100.0,
        )
    _second_lever()
    with st.popover("Record a decision", icon=":material/gavel:", width="stretch"):
        _decision()


def _decision() -> None:
    work = state.work()
    options = {name(option): option for option in work.what_if.options}

    made, key = work.what_if_choice, f"option chosen {work.what_if.options} {work.what_if.option}"
    chosen = st.radio("The option chosen", list(options), list(options).index(name(work.what_if.option)), key=key)

    def record(why: str) -> None:
        state.update(choosing(WHAT_IF.study(state.work(), run), options[chosen], why))

    decision_reason.ask(work.checksum_of("what_if"), made.why if made else "", LONGEST_REASON, record)
    if made:
        show.paragraph(f"Recorded: {name(made.option)}.")
        with st.expander("Withdraw it"):
            st.button("Delete the decision and its reason", on_click=state.change, args=("what_if_choice", None))


def _typed(label: str, path: str, help: str, least: float, most: float, empty: str, place: str = "") -> None:
    """A number that can be left empty."""
    controls.optional_number(label, path, help, least, most, placeholder=empty, key=f"{path}{place}")


def _mature_length(place: str = "") -> None:
    if state.work().growth:
        unit = table.unit if (table := state.work().tables.get("lengths")) else "cm"
        label = "Length at which half are mature" + f" ({unit})" * bool(unit)
        help = "It takes the place of an age or a file. 95% are then mature when 15% longer."
        _typed(label, "what_if_overrides.half_mature_length", help, *ANY_LENGTH, "", place)


_INPUTS: dict[str, Callable[..., None]] = {
    "fishing": partial(
        _typed,
        "Fishing now (F)",
        "what_if_overrides.fishing_mortality",
        "The yearly rate at which fully selected fish die from fishing, such as 0.3.",
        0.001,
        MOST_MORTALITY,
        "From the other pages",
    ),
    "natural_mortality": partial(
        _typed,
        "Natural deaths (M)",
        "what_if_overrides.natural_mortality",
        "A yearly rate, such as 0.2.",
        LEAST_M,
        5.0,
        "From the other pages",
    ),
    "selectivity": partial(
        _typed,
        "Age at which half are caught",
        "what_if_overrides.half_caught_age",
        "Selectivity then follows a logistic curve, which reaches 95% a quarter of that age later.",
        0.1,
        OLDEST,
        "From the other pages",
    ),
    "maturity": partial(
        _typed,
        "Age at which half are mature",
        "what_if_overrides.half_mature_age",
        "In place of a file. Maturity then follows a logistic curve, which reaches 95% a quarter of that age later.",
        0.1,
        OLDEST,
        "From a file",
    ),
    "mature_length": _mature_length,
    "growth": length_controls.growth,
}
_ROLES: dict[str, Role] = {
    "weights": "catch_weights",
    "maturity": "maturity",
    "natural_mortality": "natural_mortality",
    "growth": "lengths",
}


def more() -> None:
    work = state.work()
    for what, control in _INPUTS.items():
        if what == "natural_mortality" and _on_stock_page() and not work.what_if_overrides.natural_mortality:
            controls.setting("whole_stock.natural_mortality", placeholder="As on the Stock page")
        else:
            control()
    if work.whole_stock.reference_f or (_on_stock_page() and not work.what_if.reference_f):
        controls.setting("whole_stock.reference_f", placeholder="None, so F40 is used")
    else:
        help = "Such as Fmsy. Fishing is then set beside it, and not beside F40."
        _typed("Agreed reference point (F)", "what_if.reference_f", help, 0.001, MOST_MORTALITY, "None, so F40 is used")
        if work.what_if.reference_f:
            _reference_ages()
    if not is_built_from_growth(work):
        help = "As a share of the year: 0.25 is 1 April."
        controls.number("Spawning time", "what_if_overrides.spawning_time", help, 0.0, 1.0, step=0.05)
    if (role := weights_role(state.work())) in work.tables and not _on_stock_page():
        help = "It then holds all older fish too. This is said of the weights, on every page."
        plus_group_switch("The oldest age is a plus group", role, help, ends_in_plus_group(state.work()))
    controls.optional_number("Years ahead", "what_if.years", "Of the picture.", 5, 100, placeholder="To suit the stock")


def _reference_ages() -> None:
    def store(text: str) -> None:
        ages = [int(age) for age in re.findall(r"\d{1,3}", text)]
        state.change("what_if.reference_ages", (min(ages), max(ages)) if ages else None)

    ages = state.work().what_if.reference_ages
    controls.text(
        "It is a mean over ages",
        store,
        "Such as 2-6. Leave it empty if the point is in the terms of the page's own F.",
        span(*ages) if ages else "",
        placeholder="As the page's F",
    )


def ask_for_what_is_missing(error: InputError) -> None:
    if not isinstance(error, Missing):
        return
    with st.container(width=420):
        for what in error.any_of:
            if what in _INPUTS:
                _INPUTS[what](place="_asked")
            if what == "zero_years":
                controls.setting("whole_stock.zero_years", radio=True)
            if what in ("no_quota", "no_size"):
                st.button(f"Go on without a {what[3:]}", on_click=_go_on_without, args=(what[3:],))
            if what in _ROLES:
                data_picker.uploader(_ROLES[what], "_asked")
