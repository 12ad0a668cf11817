"""The one list of models. It feeds the comparison, the page, the room, the command and the saved settings."""

from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require
from fishidx_core.indices.models.base import Model
from fishidx_core.indices.models.growth_rate import GrowthRate
from fishidx_core.indices.models.level import Level
from fishidx_core.indices.models.multiplicative import Multiplicative
from fishidx_core.indices.models.random_walk import RandomWalk

MODELS = (RandomWalk(), Multiplicative(), Level(), GrowthRate())


def model(key: str | None) -> Model:
    known = {one.key: one for one in MODELS}
    require(key in known, f"There is no model {quoted(str(key))}. The models are {listed(known)}.")
    return known[str(key)]
