"""The input files of assessment programs, which are named and refused."""

import re

from fishidx_core.errors import InputError

_INPUT_FILES = {
    r"^#\s*ASAP VERSION|^#\s*Number of Years.*\n.*\n#\s*First Year": (
        "an ASAP input file",
        "Copy the index, catch-at-age or weight-at-age block into a file of its own, with a year column and a header.",
    ),
    r"#_?\s*(?:StartYr|styr|Nfleets?|N_Growth_Patterns)\b|^DEFINITIONS\b[\s\S]*^N_seasons|#.*init_values_src": (
        "a Stock Synthesis model file",
        "Export one table as CSV: in R, r4ss::SS_readdat(file) gives CPUE for indices and agecomp for ages.",
    ),
    r"^VPA/ADAPT\b|^MODEL ID\s*\n.*\nPARAM\b": (
        "an ADAPT input file",
        "Copy the survey, catch-at-age or weight-at-age block into a file of its own, with a year column and a header.",
    ),
}


def refuse_model_input(text: str) -> None:
    """These hold many tables without headers, and any one of them could be misread as the data."""
    for pattern, (what, advice) in _INPUT_FILES.items():
        if re.search(pattern, text[:20_000], re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"This is {what}. ASAP, Stock Synthesis and ADAPT input files hold a whole model, and are not read. "
                + advice
            )
