"""Widgets that show a value of the workspace and write their changes back to it.

The workspace is the only truth. So settings survive a change of page, and a reopened file moves every control.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import streamlit as st

from fishidx_core.declared import declared
from pages.ui import state
from pages.ui.show import literal

Store = str | Callable[[Any], None]
"""A setting's dotted path, or a function that stores the new value."""


@dataclass
class _Drawn:
    """A control as the browser has it."""

    key: str
    value: Any
    write: Callable[[Any], None]


def _held(
    widget: Callable[..., Any], label: str, shown: Any, store: Store, convert: Callable[[Any], Any], /, **options: Any
) -> None:
    """`options` must make `shown` the widget's default, which is what one in a popover reports on first being seen.

    Streamlit can't tell such a report, or an old value sent again, from a change. So a widget is never moved from
    here: when the work moves without it, a new widget takes its place. Any other value is then the user's doing.
    """
    # One of the same name on another page, or with another range, is another control.
    shape = [st.session_state.get("page"), *map(options.get, ("min_value", "max_value", "options"))]
    name = f"{options.pop('key', store if isinstance(store, str) else label)} {hash(repr(shape))}"
    can_be_empty = options.pop("can_be_empty", False)

    def write(value: Any) -> None:
        if value is not None or can_be_empty:
            new = None if value is None else convert(value)
            state.change(store, new) if isinstance(store, str) else store(new)

    drawn = st.session_state.setdefault("controls", {})
    last = drawn.get(name)
    stands = last and _same(st.session_state.get(last.key, last.value), shown)
    key = last.key if stands else f"{name} {uuid4().hex}"
    drawn[name] = _Drawn(key, shown, write)
    if can_be_empty and shown is not None:  # Only a box with no default can be emptied, so it is told on every run.
        st.session_state[key] = shown
    widget(label, key=key, on_change=_reported, args=(name, key), **options)


def _reported(name: str, key: str) -> None:
    control = st.session_state["controls"][name]
    if key == control.key and not _same(st.session_state[key], control.value):
        control.value = st.session_state[key]
        control.write(control.value)


def _same(one: Any, other: Any) -> bool:
    """Several choices come back in the order in which they were clicked."""
    return set(one) == set(other) if isinstance(one, list) else one == other


def _current(store: Store, default: Any) -> Any:
    """`default` stands in for a setting of None, and is the value itself when `store` is a function."""
    stored = state.work().get(store) if isinstance(store, str) else None
    return default if stored is None else stored


def switch(label: str, store: Store, help: str, default: bool = False, **options: Any) -> None:
    shown = _current(store, default)
    _held(st.toggle, label, shown, store, bool, value=shown, help=help, **options)


def number(
    label: str, store: Store, help: str, least: float, most: float, default: float | None = None, **options: Any
) -> None:
    kind, value = type(least), _current(store, default)
    shown = None if value is None else kind(min(max(value, least), most))
    if kind is float:
        options.setdefault("format", "%g")
    options.setdefault("value", shown)
    _held(st.number_input, label, shown, store, kind, min_value=least, max_value=most, help=help, **options)


def optional_number(label: str, path: str, help: str, least: float, most: float, **options: Any) -> None:
    """Left empty, the setting is None."""
    number(label, path, help, least, most, value=None, can_be_empty=True, **options)


def slider(label: str, store: Store, help: str, least: float, most: float, default: Any = None, **options: Any) -> None:
    """For one value or a pair. It is left off when there is nothing to choose."""
    value = _current(store, default)
    if least < most:
        ends = tuple(
            type(least)(min(max(end, least), most)) for end in (value if isinstance(value, tuple) else [value])
        )
        shown = ends if isinstance(value, tuple) else ends[0]
        options |= dict(value=shown, min_value=least, max_value=most)
        _held(st.slider, label, shown, store, lambda new: new, help=help, **options)


def _unique(choices: Mapping[Any, str], markdown: bool) -> dict[str, Any]:
    """From each label to its value. Streamlit tells options apart by their labels."""
    found: dict[str, Any] = {}
    for value, label in choices.items():
        label = literal(label) if markdown else label
        found[label if label not in found else f"{label} ({len(found) + 1})"] = value
    return found


def choice(
    label: str,
    store: Store,
    help: str,
    choices: Mapping[Any, str],
    default: Any = None,
    radio: bool = False,
    **options: Any,
) -> None:
    values, current = _unique(choices, radio), _current(store, default)
    current = current if current in choices else default
    shown = next((text for text, value in values.items() if value == current), None)
    widget: Any = st.radio if radio else st.selectbox
    index = None if shown is None else list(values).index(shown)
    _held(widget, label, shown, store, values.get, options=list(values), index=index, help=help, **options)


def errors(store: Store, help: str, choices: Mapping[Any, str], default: Any = None) -> None:
    """The switch of error distributions, which is the same on every page."""
    choice("Errors", store, help, choices, default)


def several(
    label: str,
    store: Store,
    help: str,
    choices: Mapping[Any, str],
    default: Any = (),
    pills: bool = True,
    **options: Any,
) -> None:
    """Stores a tuple of values in the order of `choices`."""
    pills = pills and len(choices) <= 30
    values, current = _unique(choices, pills), _current(store, default)
    shown = [text for text, value in values.items() if value in current]

    def convert(texts: list[str]) -> tuple[Any, ...]:
        return tuple(value for text, value in values.items() if text in texts)

    widget: Callable[..., Any] = st.pills if pills else st.multiselect
    options |= dict(selection_mode="multi", wrap=True) if pills else {}
    _held(widget, label, shown, store, convert, options=list(values), default=shown, help=help, **options)


def text(label: str, store: Store, help: str, default: str = "", **options: Any) -> None:
    shown = _current(store, default)
    _held(st.text_input, label, shown, store, str, value=shown, help=help, **options)


def setting(path: str, store: Store | None = None, default: Any = None, unit: str = "", **options: Any) -> None:
    """The control for a declared setting. `default` is shown while it is None, and `store` may do more than set it."""
    owner, _, name = path.rpartition(".")
    one, value, store = declared(state.work().get(owner))[name], _current(path, default), store or path
    if one.choices:
        choice(one.label, store, one.help, one.choices, value, **options)
    elif one.bounds:
        options |= dict(value=None, can_be_empty=True) if one.optional and default is None else {}
        number(
            one.label + f" ({unit})" * bool(unit),
            store,
            one.help,
            one.bounds[0],
            one.bounds[1],
            value,
            step=one.step,
            **options,
        )
    else:
        switch(one.label, store, one.help, value, **options)


def fold(label: str, draw: Callable[[], None], key: str = "", **options: Any) -> None:
    """An expander whose contents cost nothing while it is shut."""
    expander = st.expander(label, key=f"fold {key or label}", on_change="rerun", **options)
    if expander.open:
        with expander:
            draw()


def view_choice(key: str, names: list[str]) -> str:
    """Which of a tab's views is open. It is no part of the saved work."""
    if st.session_state.get(key) not in names:
        st.session_state[key] = names[0]
    chosen = st.pills(
        "View", names, key=key, required=True, label_visibility="collapsed", wrap=True, persist_state="session"
    )
    return chosen or names[0]


def named(values: Any) -> dict[Any, str]:
    return {value: str(value) for value in values}
