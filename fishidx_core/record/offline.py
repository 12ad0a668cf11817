"""What the report and the handout share: each is one HTML file that needs no network."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
import plotly.offline

from fishidx_core.display import plotting
from fishidx_core.display.markup import render
from fishidx_core.record.withholding import Withheld
from fishidx_core.topics.topic import Arguments, Result, Runner


def chart(
    figure: go.Figure, name: str, simulated: bool, width: int, height: int | None = None, type_size: int = 12
) -> str:
    drawn = plotting.dressed(figure, type_size, simulated).update_layout(
        width=width, height=height or figure.layout.height
    )
    return drawn.to_html(full_html=False, include_plotlyjs=False, div_id=name, config={"staticPlot": True})


def html_file(title: str, style_sheets: list[str], body: str) -> str:
    return render("record/offline.html", "file", title, style_sheets, plotly.offline.get_plotlyjs(), body) + "\n"


def notice(title: str, held: Withheld) -> str:
    """The whole file, while answers may not be shown."""
    return render("record/offline.html", "notice", title, held.sentence) + "\n"


def remembering(run: Runner) -> Runner:
    """A study asks for the same fit many times, and counts on its runner to make that cheap."""
    results: dict[tuple[object, ...], Any] = {}

    def once(function: Callable[[*Arguments], Result], /, *arguments: *Arguments) -> Result:
        key = (function, *arguments)
        if key not in results:
            results[key] = run(function, *arguments)
        return results[key]

    return once
