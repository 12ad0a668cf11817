"""Slowing down wrong guesses."""

import math
import threading
import time
from collections.abc import Callable

FREE_GUESSES = 5
LONGEST_WAIT = 60
FORGET_AFTER = 600
MOST_REMEMBERED = 10_000


class Throttle:
    """After a few misses, each one doubles the time before that guesser may try again."""

    def __init__(self, clock: Callable[[], float] = time.monotonic, free: int = FREE_GUESSES) -> None:
        self._clock, self._free = clock, free
        self._misses: dict[str, tuple[int, float]] = {}
        self._lock = threading.Lock()

    def wait(self, guesser: str) -> int:
        """Seconds until the next try. Right guesses must wait too, or the delay would stop no one."""
        count, last = self._misses.get(guesser, (0, 0))
        delay = min(2 ** min(count - self._free, 10), LONGEST_WAIT) if count >= self._free else 0
        return max(0, math.ceil(last + delay - self._clock())) if delay else 0

    def miss(self, guesser: str) -> None:
        with self._lock:
            now = self._clock()
            count, last = self._misses.pop(guesser, (0, now))
            self._misses[guesser] = (count + 1 if now - last < FORGET_AFTER else 1), now
            if len(self._misses) > MOST_REMEMBERED:
                del self._misses[next(iter(self._misses))]
