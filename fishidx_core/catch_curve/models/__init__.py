"""The models, each in a file of its own, and the numerics that they share."""

from fishidx_core.catch_curve.models.average import AVERAGE
from fishidx_core.catch_curve.models.base import Model, ModelFit
from fishidx_core.catch_curve.models.cases import CASES
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require

_LISTED: tuple[Model[ModelFit], ...] = (
    *CASES.values(),
    AVERAGE,
    RANDOM_CLASSES,
)
MODELS = {one.key: one for one in _LISTED}


def model(key: str) -> Model[ModelFit]:
    require(key in MODELS, f"For the model, {quoted(key)} is not one of {listed(map(quoted, MODELS), len(MODELS))}.")
    return MODELS[key]
