"""The one list of methods. It feeds the comparison, the page, the room, the command and the saved settings."""

from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require
from fishidx_core.indices.models.base import IndexModel
from fishidx_core.indices.models.growth_rate import GrowthRate
from fishidx_core.indices.models.level import Level
from fishidx_core.indices.models.multiplicative import Multiplicative
from fishidx_core.indices.models.random_walk import RandomWalk
from fishidx_core.indices.models.walk_search import can_walk
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import Indices

METHODS: dict[str, type[IndexModel]] = {one.method: one for one in (RandomWalk, Multiplicative, Level, GrowthRate)}


def selected(problem: Indices, settings: Settings) -> IndexModel:
    """Year classes don't follow one another as a stock's years do, so by default no walk smooths them."""
    series, tuned = problem.series, settings.kappa != Settings.kappa or not settings.weighted or not settings.floor
    walks = (series.axis == "year" and can_walk(series)) or len(series.names) == 1
    name = settings.method or (RandomWalk if walks and not tuned else Multiplicative).method
    require(name in METHODS, f"There is no model {quoted(name)}. The models are {listed(METHODS)}.")
    method = METHODS[name]
    require(
        settings.errors in method.takes,
        f"The {method.method_name.lower()} takes {listed(method.takes)} errors, not {settings.errors}."
        + " For heavy tails, set κ to 1." * ("kappa" in method.uses),
    )
    return method.selected(problem, settings)
