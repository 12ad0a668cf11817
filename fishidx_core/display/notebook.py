"""How a result explains itself at a prompt or in a notebook."""

import textwrap
from typing import TYPE_CHECKING

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display.results import Findings, Picture

WIDTH = 100


class Summary(str):
    """Text that a prompt shows as it would print."""

    def __repr__(self) -> str:
        return str(self)


class Explained:
    """For a result with `findings`, a `picture` and a `comparison`. Declare its dataclass with repr=False."""

    if TYPE_CHECKING:

        @property
        def findings(self) -> Findings: ...
        @property
        def picture(self) -> Picture: ...
        @property
        def comparison(self) -> pd.DataFrame: ...

    def __repr__(self) -> str:
        name = f"{type(self).__module__.split('.')[1]}.{type(self).__name__}"
        return f"<{name}>\n{textwrap.fill(self.findings.answer, WIDTH)}\nSee .summary(), .plot() and .comparison."

    def summary(self) -> Summary:
        """The answer, its warnings and notes, and the models compared."""
        found = self.findings
        lines = [found.answer, found.aside, *(f"Warning: {one.text}" for one in found.warnings)]
        lines += [f"Note: {note}" for note in found.notes]
        words = "\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") for line in lines if line)
        named = self.comparison.set_index(self.comparison.columns[0]).rename_axis(None)
        table = named.to_string(na_rep="–", float_format="{:.4g}".format, max_colwidth=40, line_width=WIDTH)
        return Summary(f"{words}\n\n{table}")

    def plot(self) -> go.Figure:
        """The page's main picture."""
        return self.picture.content
