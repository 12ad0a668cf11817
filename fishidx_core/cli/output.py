"""Tables go to standard output, and notes to standard error."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from fishidx_core.display.results import Findings


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def tell(findings: "Findings") -> None:
    say(filter(None, [findings.answer, findings.aside]))
    say(f"Warning: {caution.text}" for caution in findings.warnings)
    say(f"Note: {note}" for note in findings.notes)


def write(table: "pd.DataFrame") -> None:
    from fishidx_core.display import tabular

    sys.stdout.write(tabular.to_csv(table))
