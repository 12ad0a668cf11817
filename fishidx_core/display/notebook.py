"""How a result explains itself at a prompt or in a notebook."""

import textwrap
from typing import TYPE_CHECKING, ClassVar

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display.plotting import SIMULATED_MARK
from fishidx_core.display.results import Findings, Picture

WIDTH = 100


class Summary(str):
    """Text that a prompt shows as it would print."""

    def __repr__(self) -> str:
        return str(self)


class Explained:
    """For a result with `findings`, a `picture` and a `comparison`. Declare its dataclass with repr=False."""

    summary_columns: ClassVar[tuple[str, ...]]
    """The few of the comparison's columns that `summary` prints."""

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
        table = self.comparison[list(self.summary_columns)].to_string(index=False, na_rep="–", float_format="%.3f")
        return Summary(f"{words}\n\n{table}")

    def plot(self) -> go.Figure:
        """The page's main picture."""
        simulated = any(getattr(field, "origin", None) == "simulated" for field in vars(self).values())
        return self.picture.content.update_layout(title=SIMULATED_MARK if simulated else {})
