"""The models, and the numerics that they share."""

from fishidx_core.catch_curve.models.base import AgeModel
from fishidx_core.catch_curve.models.cases import AVERAGE, CASES
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require

_LISTED: tuple[AgeModel, ...] = (
    *CASES.values(),
    AVERAGE,
    RANDOM_CLASSES,
)
MODELS = {one.key: one for one in _LISTED}


def model(key: str) -> AgeModel:
    require(key in MODELS, f"For the model, {quoted(key)} is not one of {listed(map(quoted, MODELS), len(MODELS))}.")
    return MODELS[key]
