"""What a topic asks the room, and which answers each of its models stands for. These are stored with a room."""

from dataclasses import dataclass, field
from typing import Literal

Drawing = Literal[
    "deaths_changing",
    "small_fish_escape",
    "big_fish_avoid",
    "strong_year_class",
    "surveys_differ",
    "thin_fish",
    "growth_carries_on",
    "survey_matches_catch",
    "index_follows_sea",
    "better_at_catching",
    "steady_trend",
]
"""The simple pictures that a phone can show beside a question."""


@dataclass(frozen=True)
class Answer:
    key: str
    text: str
    """One to four words."""
    consequence: str = ""
    """For an answer that no model can use: a sentence on which way the figure is then wrong."""
    assumption: str = ""
    """What the leading model is refitted under if this is right, such as "the biggest fish keep away"."""


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    """One short question in a fisher's words."""
    drawing: Drawing
    answers: tuple[Answer, ...]
    """Two or three. "Don't know" is added for every question."""
    data_say: dict[str, float] = field(default_factory=dict)
    """By answer, shares that add to 1. Left empty, they come from the stances' Akaike weights."""
    data_note: str = ""
    """A few words in place of shares, where the data can't say or have only a hint."""
    assumed: str = ""
    """Where the data can't say, the answer that the page's own figure takes for granted."""


@dataclass(frozen=True)
class Stance:
    """A candidate model, as the answers that it stands for."""

    key: str
    name: str
    answers: dict[str, str]
    """By question. Every stance in a poll answers the same questions, which needn't be all of them."""
    estimate: float
    lower: float
    upper: float
    akaike_weight: float | None = None
    """None where it can't be ranked with the others."""


@dataclass(frozen=True)
class Poll:
    questions: tuple[Question, ...]
    """Three to five, where the data allow."""
    stances: tuple[Stance, ...]
    quantity: str
    """What the estimates are, in a fisher's words, such as "Fish in 100 that die each year"."""
    scale: Literal["deaths", "change", "plain"]
    """Estimates are Z, shown as deaths in 100; a ratio, shown as a percent change; or shown as they are."""
    answer: tuple[float, float, float]
    """The page's own headline with its range: the answer as the data have it."""
    unit: str = ""
    note: str = ""
    """What was done about the room's answers, such as an index left out."""
