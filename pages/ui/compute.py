"""Running fits: once for each set of inputs, and with progress shown when they are slow."""

import inspect
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

import psutil
import streamlit as st

from fishidx_core.aliases import Progress
from fishidx_core.topics.topic import Arguments, Result

MOST_RESULTS = 60
FEW_RESULTS = 8
CROWDED_BYTES = 700 * 2**20
"""Results of very large files are large, so past this much memory only a few are kept."""
QUIET_SECONDS = 0.4

# st.cache_data would copy each result, and can't drive a progress bar from inside the function.
_results: OrderedDict[tuple[object, ...], Any] = OrderedDict()
_lock = threading.Lock()
_turns: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


def run(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    """A slow fit shows its progress in one place, so that nothing on the page moves."""
    key = (function, *arguments)
    if key in _results or "progress" not in inspect.signature(function).parameters:
        return _once(key, lambda: function(*arguments))
    with _progress_shown() as progress:
        return _once(key, lambda: function(*arguments, progress=progress))  # type: ignore[call-arg]


def quietly(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    """For work outside the page's own thread, such as a download."""
    return _once((function, *arguments), lambda: function(*arguments))


def _once(key: tuple[object, ...], compute: Callable[[], Result]) -> Result:
    """Results are frozen, so all browsers share them; one that asks for a fit under way waits for it."""
    with _lock:
        if key in _results:
            _results.move_to_end(key)
            return _results[key]
        turn = _turns.setdefault(key, threading.Semaphore())
    with turn:
        result = _results.get(key)
        if result is None:
            result = compute()
        _keep(key, result)
    return result


def _keep(key: tuple[object, ...], result: object) -> None:
    crowded = psutil.Process().memory_info().rss > CROWDED_BYTES
    with _lock:
        _results[key] = result
        while len(_results) > (FEW_RESULTS if crowded else MOST_RESULTS):
            _results.popitem(last=False)


def reserve_progress_place() -> None:
    st.session_state["progress_place"] = st.empty()


@contextmanager
def _progress_shown() -> Iterator[Progress]:
    """Drawing the bar is also where Streamlit stops a fit that a newer click has made stale."""
    place, due, drawn = st.session_state.get("progress_place"), time.monotonic() + QUIET_SECONDS, False

    def progress(done: float) -> None:
        nonlocal due, drawn
        if place is not None and time.monotonic() > due:
            place.progress(min(done, 1.0), f"Working… {done:.0%}")
            due, drawn = time.monotonic() + 0.1, True

    try:
        yield progress
    finally:
        if place is not None and drawn:
            place.empty()
