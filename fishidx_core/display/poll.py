"""What a topic asks the room. These are stored with a room, so their fields' names are a stored format."""

from dataclasses import dataclass, field
from typing import Literal

from fishidx_core.aliases import Estimate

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
    "unrecorded_catch",
    "more_or_fewer_fish",
    "smaller_catch",
    "lean_years",
]
"""The simple pictures that a phone can show beside a question."""


@dataclass(frozen=True)
class Answer:
    key: str
    text: str
    """One to four words."""
    consequence: str = ""
    """Only in rooms of release 0.1.0: a sentence on which way the figure is wrong if this is right."""
    assumption: str = ""
    """What the leading model is refitted under if this is right, such as "the biggest fish keep away"."""


@dataclass(frozen=True)
class Question:
    """It is about an assumption (`assumed`), about the result (`data_say`), or about the person (`personal`)."""

    key: str
    text: str
    """One short question in a fisher's words."""
    drawing: Drawing
    answers: tuple[Answer, ...]
    """Two or three, or up to six on a scale. "Don't know" is added for every question."""
    data_say: dict[str, float] = field(default_factory=dict)
    """The data's chance of each answer."""
    data_note: str = ""
    """A few words in place of shares, where the data can't say or have only a hint."""
    assumed: str = ""
    """The answer that the page's own figure takes for granted. Every answer then needs an `assumption`."""
    personal: bool = False
    """Such as what someone could bear. Each phone's answers to these are kept together."""


@dataclass(frozen=True)
class CandidateModel:
    """Only in rooms of release 0.1.0, whose votes weighed the models."""

    key: str
    name: str
    answers: dict[str, str]
    """Those that it stands for, by question."""
    estimate: float
    lower: float
    upper: float
    akaike_weight: float | None = None
    """None where it can't be ranked with the others."""


@dataclass(frozen=True)
class Row:
    """A candidate of the first screen, as it stood when the room was opened."""

    letter: str
    name: str
    figure: Estimate


@dataclass(frozen=True)
class Poll:
    questions: tuple[Question, ...]
    """At most five."""
    stances: tuple[CandidateModel, ...] = ()
    """The models, under the name that release 0.1.0 stored them by. No topic gives any now."""
    quantity: str = ""
    """What the estimates are, in a fisher's words, such as "Fish in 100 that die each year"."""
    scale: Literal["deaths", "change", "plain"] = "plain"
    """Estimates are Z, shown as deaths in 100; a ratio, shown as a percent change; or shown as they are."""
    answer: Estimate = (0, 0, 0)
    """The page's own headline with its range: the answer as the data have it."""
    unit: str = ""
    note: str = ""
    """Anything that must be said beside the figure."""
    rows: tuple[Row, ...] = ()
    """None in rooms of 0.2.0 and earlier."""


_ASSUMPTIONS: dict[str, tuple[str, Drawing, Answer, Answer]] = {
    "big_fish": (
        "Do the biggest fish keep away from the nets?",
        "big_fish_avoid",
        Answer("yes", "They keep away", assumption="the biggest fish keep away"),
        Answer("no", "They get caught", assumption="the biggest fish get caught"),
    ),
    "better_gear": (
        "Have the surveys got better at catching fish?",
        "better_at_catching",
        Answer("yes", "Better each year", assumption="the surveys catch better each year"),
        Answer("no", "Much the same", assumption="the surveys catch no better than before"),
    ),
    "unrecorded": (
        "Does much of the catch go unrecorded?",
        "unrecorded_catch",
        Answer("yes", "Much is missed", assumption="much of the catch goes unrecorded"),
        Answer("no", "Nearly all counted", assumption="nearly all of the catch is recorded"),
    ),
}


def about_assumption(key: str, in_force: bool) -> Question:
    """One of those that several pages ask."""
    text, drawing, yes, no = _ASSUMPTIONS[key]
    return Question(
        key, text, drawing, (yes, no), data_note="The data can't settle it", assumed="yes" if in_force else "no"
    )
