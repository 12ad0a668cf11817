"""The traces of Markov chains."""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

import numpy as np
import plotly.graph_objects as go

from fishidx_core.aliases import Array
from fishidx_core.display import plotting

CHAINS_DRAWN = 4


def trace_figure(draws: Array, names: list[str], most: int = 12) -> go.Figure:
    """The first few chains of the first few quantities. The figure itself says what it leaves out."""
    steps = np.arange(0, draws.shape[1], max(1, draws.shape[1] // 250))
    contents = {
        name: [
            plotting.line(steps + 1, chain[steps, position], f"Chain {number + 1}", plotting.PALETTE[number], 1)
            for number, chain in enumerate(draws[:CHAINS_DRAWN])
        ]
        for position, name in enumerate(names[:most])
    }
    chart = plotting.panels(contents, "Draw", "Value", row_height=190)
    counts = (most, len(names), "quantities"), (CHAINS_DRAWN, len(draws), "chains")
    if parts := [f"{drawn} of {total} {what}" for drawn, total, what in counts if total > drawn]:
        corner = dict(x=1, y=1, xref="paper", yref="paper", xanchor="right", yanchor="bottom", yshift=32)
        chart.add_annotation(text=f"Showing {' and '.join(parts)}", showarrow=False, **corner)
    return chart
