"""What a phone gets: plain forms and small pictures, with no script and nothing to fetch."""

import base64
from functools import partial

import segno

from fishidx_core.display.markup import render
from fishidx_core.display.plotting import GREY, PALETTE
from fishidx_core.display.poll import Drawing
from fishidx_core.display.results import LEVELS, Sketch
from fishidx_core.meeting.participant import LONGEST_REASON, Ballot
from fishidx_core.meeting.wording import Wording, reads_leftward

_html = partial(render, "meeting/phone_pages.html")
_svg = partial(render, "meeting/drawings.svg.jinja")


def join_page(root: str, wording: Wording, problem: str = "") -> str:
    """`problem` is the name of a phrase."""
    return _html("join", root, wording, problem, reads_leftward(wording.phrase("room_code")))


def room_page(ballot: Ballot, wanted: str = "", problem: str = "") -> str:
    """The question whose number is `wanted`, or else the first unanswered one, or else the phone's own answers."""
    if ballot.format == "models":
        return rating_page(ballot, problem=problem)
    cards = {str(number): card for number, card in enumerate(ballot.cards, 1)}
    if wanted not in cards:
        wanted = next((number for number, card in cards.items() if card.key not in ballot.own_answers), "")
    number = int(wanted) if wanted and ballot.accepting else None
    card = cards[str(number or 1)]
    return _html("room", ballot, number, drawing(card.drawing), problem, reads_leftward(card.text))


def after(ballot: Ballot, question: str) -> str:
    """The query of the page that follows an answer: the next question, unless they have all been answered."""
    keys = [card.key for card in ballot.cards]
    return "" if set(keys) <= {question, *ballot.own_answers} else f"?q={keys.index(question) + 2}"


def rating_page(ballot: Ballot, entered: dict[str, tuple[str, str]] | None = None, problem: str = "") -> str:
    """`entered` is what a failed attempt sent, so that nothing has to be typed again."""
    images = [sketch_image(sketch) for _, _, sketch in ballot.options]
    return _html("ratings", ballot, {**ballot.own, **(entered or {})}, images, problem, LEVELS, LONGEST_REASON)


def drawing(name: Drawing) -> str:
    return _svg("frame", _svg(name))


def _data_uri(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def drawing_image(name: Drawing) -> str:
    """For the dashboard, which strips inline SVG."""
    return _data_uri(drawing(name))


def sketch_image(sketch: Sketch) -> str:
    strokes = [stroke for stroke in sketch.strokes if stroke.x]
    xs, ys = [x for one in strokes for x in one.x] or [0], [y for one in strokes for y in one.y] or [0]
    left, low = min(xs), min(ys)
    width, height = max(xs) - left or 1, max(ys) - low or 1

    def point(x: float, y: float) -> str:
        return f"{30 + 222 * (x - left) / width:.1f},{99 - 91 * (y - low) / height:.1f}"

    lines = [(stroke.name, map(point, stroke.x, stroke.y)) for stroke in strokes]
    key_rows = (sum(bool(stroke.name) for stroke in strokes) + 1) // 2
    return _data_uri(_html("sketch", sketch, lines, left, max(xs), 125 + 15 * key_rows, PALETTE, GREY))


def qr_image(address: str) -> str:
    """Always dark on white, which is what phone cameras expect."""
    return segno.make(address, error="m", micro=False).svg_data_uri(scale=8, light="white", border=3)
