"""The one list of models. A new one is a file that subclasses those of base.py, and a line here."""

from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require
from fishidx_core.year_class.models.base import CohortModel
from fishidx_core.year_class.models.candidates import CURVES, Candidate, combinations
from fishidx_core.year_class.models.state_space import SurveysAlone
from fishidx_core.year_class.models.whole import WithCatch

WITH_CATCH, SURVEYS_ALONE = WithCatch(), SurveysAlone()
"""These lead, in this order, where the data allow."""
MODELS: dict[str, CohortModel] = {one.key: one for one in (WITH_CATCH, SURVEYS_ALONE, *CURVES)}
OTHER_MODELS = tuple(key for key, one in MODELS.items() if not isinstance(one, Candidate))
"""Those that the paper's switches can't name."""


def model(key: str) -> CohortModel:
    require(
        key in MODELS, f"There is no model {quoted(key)}. Choose {listed([*OTHER_MODELS, 'C1 to C48', 'P1 to P12'])}."
    )
    return MODELS[key]


def _curves(keys: str) -> tuple[Candidate, ...]:
    return tuple(next(one for one in CURVES if one.key == key) for key in keys.split())


LEADING_CURVES = _curves("P3 P2 P1 P9 P8 P7")
"""The first that suits the data is the most accurate fixed curve. A constant Z leans to the years with most data."""
SHORTLIST = (*_curves("C1 C3 C9 C11 C12 C21"), *combinations(["shared"], ["common"], ["none", "common"]))
"""The first six that the data can identify are the paper's part of the shortlist."""
