"""The reveal as one picture, and the votes as bars. The projector and the report share them."""

import math
from collections.abc import Callable
from html import escape
from pathlib import Path

from fishidx_core.display.text import chance
from fishidx_core.meeting.counts import Count
from fishidx_core.meeting.reveal import Reveal
from fishidx_core.meeting.wording import DONT_KNOW, Wording

STYLE = Path(__file__).with_name("reveal.css").read_text(encoding="utf-8")


def _words(tag: str, text: str) -> str:
    """Isolated, so that a chair's right-to-left words don't reorder those around them."""
    return f"<{tag}><bdi>{escape(text)}</bdi></{tag}>" if text else ""


def _scale(reveal: Reveal) -> Callable[[float], float]:
    """From a value to a place across the strip, in percent."""

    def stretched(value: float) -> float:
        if reveal.poll.scale == "change":
            return math.log(max(value, 1e-3))
        return -math.exp(-max(value, 0)) if reveal.poll.scale == "deaths" else value

    values = [value for figure in reveal.figures.values() for value in figure] + [1] * (reveal.poll.scale == "change")
    low, high = stretched(min(values)), stretched(max(values))
    return lambda value: 3 + 94 * (stretched(value) - low) / (high - low) if high > low else 50


def _figures(reveal: Reveal, wording: Wording) -> str:
    place, rows = _scale(reveal), []
    mark = f'<i class="mark" style="left:{place(1):.1f}%"></i>' if reveal.poll.scale == "change" else ""
    for whose, figure in reveal.figures.items():
        middle, left, right = map(place, figure)
        name = "Together" if whose == "together" else wording.phrase("if_right" if whose == "room" else whose)
        rows.append(
            f'<div class="{whose}" data-estimate="{figure[0]:.10g}"><bdi>{escape(name)}</bdi>'
            f'<b>{escape(reveal.with_unit(figure[0]))}</b><span class="strip">{mark}'
            f'<i class="range" style="left:{left:.1f}%;width:{right - left:.1f}%"></i>'
            f'<i class="dot" style="left:{middle:.1f}%"></i></span><small>{escape(reveal.limits(figure))}</small></div>'
        )
    ranged = any(map(reveal.limits, reveal.figures.values()))
    heading = f"<p><b>{escape(reveal.poll.quantity)}</b><small>{'Probably between' * ranged}</small></p>"
    return f'<div class="figures">{heading}{"".join(rows)}</div>'


def _bar(whose: str, share: float, label: str) -> str:
    return f'<span class="bar {whose}"><i style="width:{share:.1%}"></i><span>{label}</span></span>'


def _room_cell(count: Count) -> str:
    if count.view:
        given = count.votes[count.view]
        return _bar("room", given / count.total, f"{_words('b', count.answers[count.view])}: {given} of {count.total}")
    given_answers = (f"<bdi>{escape(count.answers[key])}</bdi> {votes}" for key, votes in count.votes.items() if votes)
    return f"No clear view <small>{', '.join(given_answers)}</small>" if count.total else "No one answered"


def _data_cell(count: Count) -> str:
    question = count.question
    if likeliest := count.likeliest:
        label = f"{_words('b', count.answers[likeliest])}: {chance(count.data[likeliest])} likely"
        cell = _bar("data", count.data[likeliest], label)
        if count.view != likeliest and count.view in count.data:
            return (
                f"{cell}<small><bdi>{escape(count.answers[count.view])}</bdi>: {chance(count.data[count.view])}</small>"
            )
    else:
        cell = f"Assumed: {_words('b', count.answers[question.assumed])}" if question.assumed else "Can't tell"
    return cell + _words("small", question.data_note)


def _effect_cell(count: Count, reveal: Reveal) -> str:
    if refit := reveal.refits.get(count.question.key):
        if refit.figure:
            return f'<b class="refit">{escape(reveal.with_unit(refit.figure[0]))}</b>'
        return f"No answer {_words('small', refit.note)}"
    if consequence := next((one.consequence for one in count.question.answers if one.key == count.view), ""):
        return _words("small", consequence)
    if count.disputed:
        return "<b>The data disagree</b>"
    if count.view in count.data:
        return "The data agree" if count.confirmed else "The data allow it"
    return "Same answer" if count.view and reveal.weights is None else "–"


def picture(reveal: Reveal, wording: Wording) -> str:
    headings = "".join(_words("th", wording.phrase(name)) for name in ("room", "data", "if_right"))
    lines = (
        f'<tr class="{"disputed" * count.disputed}">{_words("th", count.text)}<td>{_room_cell(count)}</td>'
        f"<td>{_data_cell(count)}</td><td>{_effect_cell(count, reveal)}</td></tr>"
        for count in reveal.counts
    )
    return (
        f'<div class="reveal"><p class="sentence">{escape(reveal.sentence)}</p>{_figures(reveal, wording)}'
        f'<table class="lines"><thead><tr><td></td>{headings}</tr></thead><tbody>{"".join(lines)}</tbody></table>'
        f"{''.join(_words('p', note) for note in reveal.notes)}</div>"
    )


def votes(counts: list[Count]) -> str:
    """Every answer's votes, and nothing of what the data say."""
    cards = []
    for count in counts:
        bars = (
            _words("span", count.answers[key])
            + _bar("unsure" if key == DONT_KNOW else "room", given / (count.total or 1), f"<b>{given}</b>")
            for key, given in count.votes.items()
        )
        cards.append(f'<div class="asked">{_words("h3", count.text)}<div class="bars">{"".join(bars)}</div></div>')
    return f'<div class="questions">{"".join(cards)}</div>'
