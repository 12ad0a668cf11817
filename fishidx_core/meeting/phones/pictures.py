"""Small SVG pictures: a candidate's sketch, and the room's QR code."""

import base64
import html

import segno

from fishidx_core.display.plotting import GREY, PALETTE
from fishidx_core.display.results import Sketch

DASHES = ("", "7 4", "2 3", "9 3 2 3")


def sketch_image(sketch: Sketch) -> str:
    """As a data URI."""
    strokes = [stroke for stroke in sketch.strokes if stroke.x]
    xs, ys = [x for one in strokes for x in one.x] or [0], [y for one in strokes for y in one.y] or [0]
    left, low = min(xs), min(ys)
    width, height = max(xs) - left or 1, max(ys) - low or 1
    named = sum(bool(stroke.name) for stroke in strokes)
    parts = [
        f'<path d="M24 4V104H256" fill="none" stroke="{GREY}"/>',
        f'<text x="140" y="119" text-anchor="middle">{html.escape(sketch.x_title)}</text>',
        f'<text x="28" y="119">{left:g}</text><text x="254" y="119" text-anchor="end">{max(xs):g}</text>',
        f'<text transform="translate(15 54) rotate(-90)" text-anchor="middle">{html.escape(sketch.y_title)}</text>',
    ]
    for number, stroke in enumerate(strokes):
        pen = f'fill="none" stroke="{PALETTE[number % 8]}" stroke-width="3" stroke-dasharray="{DASHES[number % 4]}"'
        path = " ".join(
            f"{30 + 222 * (x - left) / width:.1f},{99 - 91 * (y - low) / height:.1f}"
            for x, y in zip(stroke.x, stroke.y, strict=False)
        )
        parts.append(f'<polyline points="{path}" {pen}/>')
        if stroke.name:
            x, y = 2 + 130 * (number % 2), 135 + 15 * (number // 2)
            parts.append(
                f'<path d="M{x} {y - 4}h18" {pen}/><text x="{x + 22}" y="{y}">{html.escape(stroke.name[:16])}</text>'
            )
    size = f'viewBox="0 0 260 {125 + 15 * ((named + 1) // 2)}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12" fill="{GREY}">'
    return "data:image/svg+xml;base64," + base64.b64encode(f"{svg}{''.join(parts)}</svg>".encode()).decode()


def qr_image(address: str) -> str:
    """As a data URI. Always dark on white, which is what phone cameras expect."""
    return segno.make(address, error="m", micro=False).svg_data_uri(scale=8, light="white", border=3)
