"""Which index a column of CVs or standard errors belongs to, and on what scale it is."""

import numpy as np

from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import Column

UNCERTAINTY_ROLES = ("cv", "log_se", "se", "variance")
"""The most useful first."""
_OF_ANY_INDEX = {"for", "of", "the", "mt", "t", "kg", "tons", "tonnes", "metric", "natural", "mean", "scale", "input"}


def _owner_words(error: Column) -> tuple[str, ...]:
    return headers.words_of((headers.uncertainty_of(error.header) or [""])[0])


def _named_owner(error: Column, values: list[Column]) -> Column | None:
    """The index whose name it repeats, or whose number, as cv2 does that of index2."""
    said = "".join(_owner_words(error))
    names = {column: "".join(headers.words_of(column.header)) for column in values}
    same = [column for column, name in names.items() if name == said]
    ending = [c for c, name in names.items() if said and name.endswith(said) and not name[: -len(said)][-1:].isdigit()]
    return next(iter(same or (ending if len(ending) == 1 else [])), None)


def owner_of(error: Column, values: list[Column]) -> Column:
    """The index that it names, or else the one before it."""
    before = [column for column in values if column.position < error.position]
    return _named_owner(error, values) or (before[-1] if before else values[0])


def find_uncertainty(draft: RoleDraft, errors: list[Column]) -> None:
    values = draft.having("value")
    if not values:
        return
    found: dict[Column, str] = {column: draft.roles[column] for column in draft.having(*UNCERTAINTY_ROLES)}
    for error in errors:
        role, words = (headers.uncertainty_of(error.header) or ("", ""))[1], set(_owner_words(error))
        general = words <= _OF_ANY_INDEX | headers.RESAMPLING_WORDS | set(
            headers.words_of(owner_of(error, values).header)
        )
        spare = [column for column in draft.sheet.columns if column is not error]
        general |= role != "se" and len(errors) == len(values) == 1 and not _named_owner(error, spare)
        if not _named_owner(error, values) and headers.is_one_of(" ".join(_owner_words(error)), headers.NOT_AN_INDEX):
            draft.leave_out("as the error of something else", error)
        elif _named_owner(error, values) or (general and (role != "se" or len(errors) >= len(values))):
            found[error] = role
        elif words and _named_owner(error, spare):
            draft.leave_out("as the error of something else", error)
        elif not values[1:] and headers.suggests_value(" ".join(words), "indices") and not draft.named_by_header:
            draft.give("ignore", error)
        elif role == "se" and draft.named_by_header and error.present:
            # Among NE, SE and SW, the second is no standard error.
            draft.give("value" if values[1:] or not general else "se", error)
            draft.doubt(f"{named([error])} could be an index of its own, or another's uncertainty", error)
    for value in values:
        own = [error for error in found if owner_of(error, values) is value and error.present]
        own.sort(key=lambda error: (error not in draft.chosen, UNCERTAINTY_ROLES.index(found[error])))
        draft.give("ignore", *own[1:])
        for error in own[:1]:
            draft.give(found[error], error)
            if found[error] == "se" and not draft.se_scale and not values[1:]:
                _find_scale(draft, error, value)


def _find_scale(draft: RoleDraft, error: Column, value: Column) -> None:
    """sdmTMB and Stock Synthesis both write errors on the log scale under a plain header."""
    spare = [column for column in draft.sheet.columns if draft.roles.get(column, "ignore") == "ignore"]
    limits = [column.numbers for column in spare if headers.names_limit(column.header) and column.present]
    limits.sort(key=np.nansum)
    shown = evidence.scale_shown_by_limits(error.numbers, limits[0], limits[-1]) if limits[1:] else None
    phrases = {"".join(headers.words_of(column.header)) for column in draft.sheet.columns}
    is_synthesis = value.header.lower() == "obs" and phrases & {"seas", "month"} and draft.having("name")
    if shown == "natural":
        draft.se_scale = "natural"
    elif shown == "log" or {"est", "logest"} <= phrases or is_synthesis:
        draft.se_scale = "log"
