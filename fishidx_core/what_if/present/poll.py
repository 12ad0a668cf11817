"""Asking the room what it could bear, and which of its answers an option meets."""

import math

from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.what_if.fitting import LEAN, SAME, Fitted, Outcome

_DROPS = {
    Answer("0", "Hardly any"): LEAN,
    Answer("10", "A tenth"): 0.1,
    Answer("20", "A fifth"): 0.2,
    Answer("33", "A third"): 1 / 3,
    Answer("50", "A half"): 0.5,
}
_YEARS = {
    Answer("2", "Two years"): 2,
    Answer("5", "Five years"): 5,
    Answer("10", "Ten years"): 10,
    Answer("always", "For good"): math.inf,
}
DROP = Question(
    "bearable_drop", "How large a drop in catch could you bear?", "smaller_catch", tuple(_DROPS), personal=True
)
YEARS = Question("bearable_years", "For how long could you bear it?", "lean_years", tuple(_YEARS), personal=True)


def poll(fitted: Fitted) -> Poll:
    return Poll((DROP, YEARS), quantity="Spawners in the end", scale="change", answer=fitted.outcome.final_spawners)


def answers_met(outcome: Outcome) -> dict[str, set[str]]:
    """By question, the answers of those who could bear it. One with no lean year asks nothing of anyone."""
    if not outcome.lean_years:
        return {}
    return {
        # A drop that is shown as 20% meets "a fifth".
        DROP.key: {answer.key for answer, most in _DROPS.items() if outcome.worst_drop < most + SAME},
        YEARS.key: {answer.key for answer, most in _YEARS.items() if outcome.lean_years <= most},
    }
