"""What a forecast may rest on, and the opposite, in the words of the rows of models, the notes and the room."""

from fishidx_core.weights.models import Basis

BELIEFS: dict[Basis, str] = {
    "past_size": "small fish stay small",
    "survey": "the survey is a guide",
    "year_effects": "good and poor years repeat",
}
DOUBTS: dict[Basis, str] = {
    "past_size": "small fish catch up",
    "survey": "the survey catches another sort of fish",
    "year_effects": "good and poor years don't repeat",
}
