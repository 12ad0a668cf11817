"""The reveal as one picture, and the votes as bars. The projector and the report share them."""

import math
from pathlib import Path

from fishidx_core.display.contenders import STYLES
from fishidx_core.display.markup import render
from fishidx_core.meeting.reveal import Count, Reveal
from fishidx_core.meeting.wording import DONT_KNOW, Wording

STYLE = Path(__file__).with_name("reveal.css").read_text(encoding="utf-8")
COLOURS = {letter: colour for letter, (colour, _) in STYLES.items()}


def _places(reveal: Reveal) -> dict[str, list[float | None]]:
    """For each figure, of the mark for no change, its estimate and its limits across the strip, in percent."""
    change = reveal.poll.scale == "change"

    def stretched(value: float) -> float:
        if change:
            return math.log(max(value, 1e-3))
        return -math.exp(-max(value, 0)) if reveal.poll.scale == "deaths" else value

    def place(value: float) -> float:
        return 3 + 94 * (stretched(value) - low) / (high - low) if high > low else 50.0

    values = [value for choice in reveal.choices for value in choice.figure] + [1] * change
    low, high = stretched(min(values)), stretched(max(values))
    return {one.key: [place(1) if change else None, *map(place, one.figure)] for one in reveal.choices}


def picture(reveal: Reveal, wording: Wording) -> str:
    ranged = any(map(reveal.limits, reveal.figures.values()))
    return render("meeting/reveal.html", "picture", reveal, wording, _places(reveal), ranged, COLOURS)


def votes(counts: list[Count]) -> str:
    """Every answer's votes, and nothing of what the data say."""
    return render("meeting/reveal.html", "votes", counts, DONT_KNOW)
