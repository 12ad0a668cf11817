"""What the report and the handout share: each is one HTML file that needs no network."""

from collections.abc import Callable
from html import escape
from typing import Any

import plotly.graph_objects as go
import plotly.offline

from fishidx_core.display import plotting
from fishidx_core.record.withholding import Withheld
from fishidx_core.topics.topic import Arguments, Result, Runner

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>' if text else ""


def chart(
    figure: go.Figure, name: str, simulated: bool, width: int, height: int | None = None, type_size: int = 12
) -> str:
    drawn = plotting.dressed(figure, type_size, simulated).update_layout(
        width=width, height=height or figure.layout.height
    )
    return drawn.to_html(full_html=False, include_plotlyjs=False, div_id=name, config={"staticPlot": True})


def html_file(title: str, style: str, body: str) -> str:
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><link rel="icon" href="data:,">'
        f"<style>{style}</style><script>{plotly.offline.get_plotlyjs()}</script></head><body>{body}</body></html>\n"
    )


def notice(title: str, held: Withheld) -> str:
    """The whole file, while answers may not be shown."""
    return f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>{paragraph(held.sentence)}\n'


def remembering(run: Runner) -> Runner:
    """A study asks for the same fit many times, and counts on its runner to make that cheap."""
    results: dict[tuple[object, ...], Any] = {}

    def once(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
        key = (function, *arguments)
        if key not in results:
            results[key] = run(function, *arguments)
        return results[key]

    return once
