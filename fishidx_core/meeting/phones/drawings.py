"""A simple picture for each kind of question. They hold no words, so they suit any language."""

import base64
from collections.abc import Callable

from fishidx_core.display.poll import Drawing

_BLUE, _ORANGE, _GREY, _SEA = "#0072b2", "#e08a00", "#55626e", "#e4f1f9"


def _line(path: str, colour: str = _GREY, width: float = 3) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _fish(x: float, y: float, size: float = 1, colour: str = _BLUE, girth: float = 1, dead: bool = False) -> str:
    """About 50 long at size 1, facing right, or left for a negative size."""
    body = '<path d="M24 0C14-13-4-13-15-2L-26-9V9L-15 2C-4 13 14 13 24 0Z"'
    eye = _line("M9-5l6 6m0-6l-6 6", _GREY, 1.6) if dead else '<circle cx="14" cy="-2" r="1.9" fill="white"/>'
    paint = f'fill="none" stroke="{_GREY}" stroke-width="2"' if dead else f'fill="{colour}"'
    return f'<g transform="translate({x} {y}) scale({size} {abs(size) * girth:.2f})">{body} {paint}/>{eye}</g>'


def _shoal(x: float, y: float, count: int, across: int, size: float, colour: str = _BLUE, dead: int = 0) -> str:
    places = (divmod(number, across) for number in range(count))
    return "".join(
        _fish(round(x + column * 56 * size), round(y + row * 30 * size), size, colour, dead=number >= count - dead)
        for number, (row, column) in enumerate(places)
    )


def _crate(x: float, count: int, colour: str = _BLUE) -> str:
    """An open box, 88 wide, filled from the bottom."""
    return _line(f"M{x} 30V126h88V30") + _shoal(x + 25, 134 - 21 * count / 2, count, 2, 0.7, colour)


def _net(x: float, y: float, size: float = 1) -> str:
    """A trawl, 120 long, with its mouth at x and to the left."""
    ribs = "".join(f"M{at}-{42 - at * 0.25:g}v{84 - at * 0.5:g}" for at in range(20, 120, 20))
    mesh = _line(f"M0-21L122-6M0 0H124M0 21L122 6{ribs}", _GREY, 1.2)
    return f'<g transform="translate({x} {y}) scale({size})">{mesh}{_line("M0-42L116-13q16 13 0 26L0 42Z")}</g>'


def _boat(x: float, y: float, colour: str = _GREY) -> str:
    shape = '<path d="M-30-10H32L21 6H-25ZM-16-10V-24H2V-10ZM10-10V-32h3V-10Z"'
    return f'<g transform="translate({x} {y})">{shape} fill="{colour}"/></g>'


def _arrow(x: float, y: float, length: float = 30) -> str:
    back = -8 if length > 0 else 8
    return _line(f"M{x} {y}h{length}m{back}-8l{-back} 8l{back} 8")


def _query(x: float, y: float) -> str:
    return f'<text x="{x}" y="{y}" font-size="36" font-weight="700" text-anchor="middle" fill="{_ORANGE}">?</text>'


def _waves(y: float, start: float = 0, count: int = 10) -> str:
    return _line(f"M{start} {y}" + "q7.5-6 15 0t15 0" * count, "#7db9de", 2.5)


_PICTURES: dict[Drawing, Callable[[], list[str]]] = {
    "deaths_changing": lambda: [
        _shoal(38, 36, 8, 2, 0.85, dead=2),
        _arrow(135, 90),
        _query(150, 68),
        _shoal(212, 36, 8, 2, 0.85, dead=5),
    ],
    "small_fish_escape": lambda: [
        _net(22, 75, 1.35),
        _fish(66, 56, 1.2),
        _fish(92, 90, 1.2),
        *(_fish(x, y, 0.5, _ORANGE) for x, y in ((172, 34), (206, 52), (214, 92), (178, 118), (244, 116))),
        _query(264, 72),
    ],
    "big_fish_avoid": lambda: [
        _net(160, 75, 1.05),
        *(_fish(x, y, 0.6) for x, y in ((184, 58), (190, 90), (226, 74))),
        _fish(64, 44, -1.7, _ORANGE),
        _fish(58, 110, -1.7, _ORANGE),
        _query(130, 88),
    ],
    "strong_year_class": lambda: [
        _shoal(40, 94, 2, 1, 0.7),
        _shoal(112, 31, 15, 3, 0.7, _ORANGE),
        _shoal(262, 94, 2, 1, 0.7),
        _line("M14 134H286"),
        _query(240, 52),
    ],
    "surveys_differ": lambda: [
        _waves(48),
        _boat(68, 44, _BLUE),
        _boat(232, 44, _ORANGE),
        _shoal(38, 80, 9, 3, 0.55),
        _shoal(232, 82, 2, 1, 1.25, _ORANGE),
        _query(150, 108),
    ],
    "thin_fish": lambda: [
        _fish(68, 75, 2.1, girth=1.5),
        _arrow(135, 90),
        _query(150, 68),
        _fish(236, 75, 2.1, _ORANGE, girth=0.65),
    ],
    "growth_carries_on": lambda: [
        *(_fish(x, 44, size) for x, size in ((36, 0.7), (124, 1.0), (236, 1.35))),
        *(_fish(x, 104, size, _ORANGE) for x, size in ((36, 1.0), (124, 1.4), (236, 1.9))),
        _arrow(66, 74, 22),
        _arrow(166, 74, 22),
        _query(282, 82),
    ],
    "survey_matches_catch": lambda: [
        _waves(48),
        _boat(68, 44, _BLUE),
        _boat(232, 44, _ORANGE),
        _fish(68, 92, 1.7),
        _fish(232, 92, 1.7, _ORANGE),
        _line("M26 126v8h84v-8M190 126v8h84v-8M138 102h24m-24 10h24"),
        _query(150, 92),
    ],
    "index_follows_sea": lambda: [
        _line("M16 24V124H122"),
        _line("M26 84L48 56L70 92L92 62L114 76", _BLUE, 5),
        _line("M138 92h24m-24 10h24"),
        _query(150, 80),
        _waves(56, 172, 4),
        _boat(232, 52, _ORANGE),
        _shoal(198, 84, 6, 3, 0.62, _ORANGE),
    ],
    "better_at_catching": lambda: [
        _net(20, 78, 0.7),
        _fish(44, 78, 0.6),
        _arrow(118, 90, 26),
        _query(130, 68),
        _net(158, 78, 1.08),
        *(_fish(x, y, 0.6, _ORANGE) for x, y in ((180, 56), (180, 78), (180, 100), (216, 67), (216, 89), (252, 78))),
    ],
    "steady_trend": lambda: [
        _line("M14 20V128H126M176 20V128H288"),
        _line("M24 76C50 58 84 92 118 72", _BLUE, 5),
        _line("M186 80L200 42L214 106L230 54L246 112L262 38L278 84", _ORANGE, 5),
        _query(150, 88),
        _fish(70, 32, 0.8),
    ],
    "unrecorded_catch": lambda: [
        _line("M16 22H92V128H16ZM28 46H80M28 68H80M28 90H80M28 112H60"),
        _shoal(128, 58, 3, 1, 0.75),
        _query(176, 92),
        _crate(198, 6, _ORANGE),
    ],
    "more_or_fewer_fish": lambda: [
        _shoal(34, 62, 4, 2, 0.8),
        _arrow(112, 90),
        _query(127, 68),
        _shoal(184, 30, 9, 3, 0.7, _ORANGE),
        _line("M166 96H288", _GREY, 1.2),
        _shoal(204, 120, 2, 2, 0.7, _ORANGE),
    ],
    "smaller_catch": lambda: [
        _crate(22, 8),
        _arrow(135, 90),
        _query(150, 68),
        _crate(190, 4, _ORANGE),
    ],
    "lean_years": lambda: [
        *(_shoal(x, 116 - 18 * (count - 1), count, 1, 0.6) for x, count in ((34, 5), (266, 5))),
        *(_shoal(x, 98, 2, 1, 0.6, _ORANGE) for x in (92, 150, 208)),
        _line("M14 134H286M63 128v12m58-12v12m58-12v12m58-12v12"),
        _arrow(150, 70, 74),
        _arrow(150, 70, -74),
        _query(150, 54),
    ],
}


def drawing(name: Drawing) -> str:
    """Inline SVG, with its own background so that it reads on a dark page too."""
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 150" aria-hidden="true" font-family="sans-serif" '
        f'stroke-linecap="round" stroke-linejoin="round"><rect width="300" height="150" rx="10" fill="{_SEA}"/>'
        f"{''.join(_PICTURES[name]())}</svg>"
    )


def drawing_image(name: Drawing) -> str:
    """As a data URI, for the dashboard, which strips inline SVG."""
    return f"data:image/svg+xml;base64,{base64.b64encode(drawing(name).encode()).decode()}"
