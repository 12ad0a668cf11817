"""Widgets that show a value of the workspace and write their changes back to it.

The workspace is the only truth. So settings survive a change of page, and a reopened file moves every control.
"""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.ui import state
from pages.ui.show import literal

Store = str | Callable[[Any], None]
"""A setting's dotted path, or a function that stores the new value."""


def _held(
    widget: Callable[..., Any], label: str, value: Any, store: Store, convert: Callable[[Any], Any], /, **options: Any
) -> None:
    # Streamlit resets a widget whose page or range changes, so each gets a new key.
    shape = [st.session_state.get("page"), *(options.get(name) for name in ("min_value", "max_value", "options"))]
    key = f"{options.pop('key', store if isinstance(store, str) else label)} {hash(repr(shape))}"
    can_be_empty = options.pop("can_be_empty", False)
    # Writing only on a difference leaves the browser alone while the user is still moving the control.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        nonlocal value
        # A browser that is behind sends controls that have gone, and Streamlit takes their old values for changes.
        moved, value = st.session_state[key] != value, st.session_state[key]
        if moved and (value is not None or can_be_empty):
            new = None if value is None else convert(value)
            state.change(store, new) if isinstance(store, str) else store(new)

    widget(label, key=key, on_change=changed, **options)


def _current(store: Store, default: Any) -> Any:
    """`default` stands in for a setting of None, and is the value itself when `store` is a function."""
    stored = state.work().get(store) if isinstance(store, str) else None
    return default if stored is None else stored


def switch(label: str, store: Store, help: str, default: bool = False, **options: Any) -> None:
    _held(st.toggle, label, _current(store, default), store, bool, help=help, **options)


def number(
    label: str, store: Store, help: str, least: float, most: float, default: float | None = None, **options: Any
) -> None:
    kind, value = type(least), _current(store, default)
    shown = None if value is None else kind(min(max(value, least), most))
    if kind is float:
        options.setdefault("format", "%g")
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
        _held(st.slider, label, shown, store, lambda new: new, min_value=least, max_value=most, help=help, **options)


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
    _held(widget, label, shown, store, values.get, options=list(values), help=help, **options)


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
    _held(widget, label, shown, store, convert, options=list(values), help=help, **options)


def text(label: str, store: Store, help: str, default: str = "", **options: Any) -> None:
    _held(st.text_input, label, _current(store, default), store, str, help=help, **options)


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
