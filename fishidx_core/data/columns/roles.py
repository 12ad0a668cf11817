"""Giving every column a role, from its header and from its values."""

from fishidx_core.data.columns import at_age, averaging, indices, labels, second_look, sources
from fishidx_core.data.columns.draft import RoleDraft
from fishidx_core.data.columns.sheet import Sheet
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.table import Kind


def guess_roles(sheet: Sheet, kind: Kind, options: ReadOptions, beside_others: bool = False) -> RoleDraft:
    """`beside_others` allows a file of lengths with no ages, which another file's aged fish can serve."""
    draft = RoleDraft(sheet, kind, options)
    labels.find(draft, beside_others)
    averaging.find_hauls(draft)
    sources.find_named(draft)
    if draft.having("across"):
        at_age.find_beside_ages(draft)
    elif kind in ("indices", "cvs"):
        indices.find_values(draft)
    else:
        at_age.find_values(draft)
    second_look.check_labels(draft)
    averaging.set_aside_parts_of_years(draft)
    sources.find_separating(draft)
    averaging.find_parts_of_years(draft)
    labels.find_time_of_year(draft)
    draft.finish()
    return draft
