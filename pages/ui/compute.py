"""Running fits: once for each set of inputs, and with progress shown when they are slow."""

import inspect
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

import psutil
import streamlit as st

from fishidx_core.aliases import Progress
from fishidx_core.topics.topic import Arguments, Result

MOST_RESULTS = 40
FEW_RESULTS = 4
CROWDED_BYTES = 700 * 2**20
"""Results of very large files are large, so past this much memory only a few are kept."""
QUIET_SECONDS = 0.4

# st.cache_data would copy each result, and can't drive a progress bar from inside the function.
_results: OrderedDict[tuple[object, ...], Any] = OrderedDict()
_lock = threading.Lock()
_turns: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


def run(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
    """Results are frozen, so all browsers share them; one that asks for a fit under way waits for it."""
    key, place = (function, *arguments), st.empty()
    with _lock:
        if key in _results:
            _results.move_to_end(key)
            return _results[key]
        turn = _turns.setdefault(key, threading.Semaphore())
    wants_progress = "progress" in inspect.signature(function).parameters
    try:
        with place, st.spinner("Working…"), turn:
            result = _results.get(key)
            if result is None:
                result = (partial(function, progress=_bar(place)) if wants_progress else function)(*arguments)  # type: ignore[call-arg]
            _keep(key, result)
    finally:
        place.empty()
    return result


def _keep(key: tuple[object, ...], result: object) -> None:
    crowded = psutil.Process().memory_info().rss > CROWDED_BYTES
    with _lock:
        _results[key] = result
        while len(_results) > (FEW_RESULTS if crowded else MOST_RESULTS):
            _results.popitem(last=False)


def _bar(place: Any) -> Progress:
    """Drawing the bar is also where Streamlit stops a fit that a newer click has made stale."""
    due = time.monotonic() + QUIET_SECONDS

    def progress(done: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            place.progress(min(done, 1.0), f"Working… {done:.0%}")
            due = time.monotonic() + 0.1

    return progress
