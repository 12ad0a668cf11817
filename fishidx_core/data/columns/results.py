"""An assessment's results, under their usual headers."""

import re
from dataclasses import replace

from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import Column, RoleDraft, Sheet, named
from fishidx_core.errors import require

_QUANTITIES = {
    "spawners": r"ssb|spawners|spawn\w* (?:stock )?bio\w*|stock ?size",
    "fishing": r"f ?(?:bar|full)?\d*|(?:mean|avg|full) ?f|fishing(?: mortality| pressure)?",
    "recruits": r"r\d?|rec|recr|recruits?|recruitment",
    "catch": r"(?:total )?catch(?:es)?|yield",
}
_NO_ESTIMATE = {"log", "ln", "msy", "fmsy", "bmsy", "lim", "pa", "trigger", "ratio", "rel", "relative", "index"}
_NO_ESTIMATE |= {"survey", "rate", "per", "landings", "discards"}


def estimates_in(sheet: Sheet) -> dict[str, Column]:
    """By quantity, the first column with the plainest header. Limits or a second assessment may stand beside it."""
    plain = [
        column
        for column in sheet.columns
        if column.present and column.is_numeric and not headers.mentions(column.header, _NO_ESTIMATE)
        if not (headers.mentions(column.header, headers.LIMIT_WORDS) or headers.uncertainty_of(column.header))
    ]
    found: dict[str, Column] = {}
    for rest in (r"(?: ages?)?(?: \d)?(?: \d\d?)?(?: t| mt| tonnes| thousands| millions)?", r"(?: .*)?"):
        for quantity, pattern in _QUANTITIES.items():
            for column in plain:
                if re.fullmatch(f"(?:{pattern}){rest}", " ".join(headers.words_of(column.header))):
                    found.setdefault(quantity, column)
    return found


def is_long(sheet: Sheet) -> bool:
    """As fishidx writes them."""
    return {"quantity", "estimate"} <= {column.header for column in sheet.columns}


def with_quantities(sheet: Sheet, notes: list[str]) -> Sheet:
    """With each estimate's header replaced by its quantity."""
    found = estimates_in(sheet)
    require(found or is_long(sheet), "Found no column of SSB, F or recruits.")
    notes += [f"{named([column])} was read as the {quantity}." for quantity, column in found.items()]
    quantities = {column: quantity for quantity, column in found.items()}
    headed = {column: replace(column, header=quantity) for column, quantity in quantities.items()}
    return replace(sheet, columns=[headed.get(column, column) for column in sheet.columns])


def find_values(draft: RoleDraft) -> None:
    if is_long(draft.sheet):
        draft.give("name", *draft.headed(frozenset({"quantity"})))
        draft.give("value", *draft.headed(frozenset({"estimate"})))
    else:
        draft.named_by_header = True
        draft.give("value", *(column for column in estimates_in(draft.sheet).values() if column in draft.free))
