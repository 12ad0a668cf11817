"""The reveal as one picture, and the votes as bars. The projector and the report share them."""

import math
from collections.abc import Callable
from html import escape
from pathlib import Path

from fishidx_core.meeting.reveal import Count, Reveal
from fishidx_core.meeting.wording import DONT_KNOW, Wording

STYLE = Path(__file__).with_name("reveal.css").read_text(encoding="utf-8")


def _scale(reveal: Reveal) -> Callable[[float], float]:
    """From a value to a place across the strip, in percent."""

    def stretched(value: float) -> float:
        if reveal.poll.scale == "change":
            return math.log(max(value, 1e-3))
        return -math.exp(-max(value, 0)) if reveal.poll.scale == "deaths" else value

    values = [value for figure in reveal.figures.values() for value in figure] + [1] * (reveal.poll.scale == "change")
    low, high = stretched(min(values)), stretched(max(values))
    return lambda value: 3 + 94 * (stretched(value) - low) / (high - low) if high > low else 50


def answers(reveal: Reveal, wording: Wording) -> str:
    """The answer as the room would have it, as the data have it, and together."""
    place, rows = _scale(reveal), []
    mark = f'<i class="mark" style="left:{place(1):.1f}%"></i>' if reveal.poll.scale == "change" else ""
    for name, figure in reveal.figures.items():
        middle, left, right = map(place, figure)
        rows.append(
            f'<div class="{name}" data-estimate="{figure[0]:.10g}"><bdi>{escape(wording.phrase(name))}</bdi>'
            f'<b>{escape(reveal.shown(figure[0]))}</b><span class="strip">{mark}'
            f'<i class="range" style="left:{left:.1f}%;width:{right - left:.1f}%"></i>'
            f'<i class="dot" style="left:{middle:.1f}%"></i></span><small>{escape(reveal.limits(figure))}</small></div>'
        )
    if "together" not in reveal.figures:
        why = "The data can't rank these models, so there is no joint answer."
        rows.append(f"<div><bdi>{escape(wording.phrase('together'))}</bdi><b>–</b><small>{why}</small></div>")
    heading = f"<p><b>{escape(reveal.poll.quantity)}</b><small>Probably between</small></p>"
    return f'<div class="three">{heading}{"".join(rows)}</div>'


def _bar(whose: str, share: float, label: str) -> str:
    return f'<span class="bar {whose}"><i style="width:{share:.1%}"></i><b>{label}</b></span>'


def _support(share: float) -> str:
    """The data never give certainty."""
    return "&gt;99%" if share > 0.99 else "&lt;1%" if share < 0.01 else f"{share:.0%}"


def _card(count: Count, wording: Wording, with_data: bool) -> str:
    total, data = sum(count.votes.values()) or 1, count.data if with_data else {}
    cells = ["<span></span>", f'<small class="room">{escape(wording.phrase("room"))}</small>']
    cells += [f'<small class="data">{escape(wording.phrase("data"))}</small>'] * bool(data)
    for key, text in count.answers.items():
        bar = _bar("unsure" if key == DONT_KNOW else "room", count.votes[key] / total, str(count.votes[key]))
        cells += [f"<bdi>{escape(text)}</bdi>", bar]
        if data:
            cells.append(_bar("data", data[key], _support(data[key])) if key in data else "<span></span>")
    note = (count.question.data_note or "Can't say" * (not data)) * with_data
    whose = f'<b class="data">{escape(wording.phrase("data"))}:</b> ' * bool(note)
    return (
        f'<div class="asked{" disputed" * (with_data and count.disputed)}"><h3 dir="auto">{escape(count.text)}</h3>'
        f'<div class="bars{" paired" * bool(data)}">{"".join(cells)}</div>'
        f"<small>{whose}{escape(note)}</small></div>"
    )


def votes(counts: list[Count], wording: Wording, with_data: bool) -> str:
    return f'<div class="questions">{"".join(_card(count, wording, with_data) for count in counts)}</div>'


def picture(reveal: Reveal, wording: Wording) -> str:
    notes = [f'<p class="consequence">{escape(reveal.caution)}</p>'] * bool(reveal.caution)
    notes += [f"<p>{escape(reveal.poll.note)}</p>"] * bool(reveal.poll.note)
    return (
        f'<div class="reveal"><p class="sentence">{escape(reveal.verdict)}</p>{answers(reveal, wording)}'
        f'{votes(reveal.counts, wording, with_data=True)}<div class="remarks">{"".join(notes)}</div></div>'
    )
