"""How believable a candidate is, apart from its statistics."""

from dataclasses import dataclass

from fishidx_core.display.results import Level


@dataclass(frozen=True)
class Credibility:
    level: Level
    reason: str = ""
