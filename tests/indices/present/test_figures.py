"""The figures."""

import numpy as np

from fishidx_core.display.plotting import trace_figure


def test_the_least_trusted_index_can_still_be_seen(studies):
    sizes = [trace.marker.size for trace in studies["year"].picture().content.data if trace.mode == "markers"]
    assert 8 <= sizes[2] < sizes[0]


def test_the_trace_figure_says_what_it_leaves_out():
    def notes(chains, quantities):
        chart = trace_figure(np.zeros((chains, 5, quantities)), list("abcde")[:quantities], 3)
        return [note.text for note in chart.layout.annotations[3:]]

    assert notes(16, 5) == ["Showing 3 of 5 quantities and 4 of 16 chains"]
    assert notes(4, 3) == []
