"""Telling indices from their errors, limits, dates and counters."""

from itertools import combinations, pairwise, permutations

import numpy as np

from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.sheet import JUDGED, Column, RoleDraft, named
from fishidx_core.data.table import SCHEMAS

NEAR = 5
"""A column made from another stands within this many of it."""
UNCERTAINTY_ROLES = ("cv", "log_se", "se", "variance")
"""The most useful first."""
_OF_ANY_INDEX = {"for", "of", "the", "mt", "t", "kg", "tons", "tonnes", "metric", "natural", "mean", "scale", "input"}


def find_values(draft: RoleDraft) -> None:
    wide = draft.named_by_header = _is_wide(draft)
    numbers = [column for column in draft.free if column.is_numeric and column.header and (wide or column.present)]
    errors = [column for column in numbers if headers.uncertainty_of(column.header)]
    if draft.kind == "cvs":
        _find_cvs(draft, numbers, errors, wide)
        return
    candidates = [column for column in numbers if column not in errors]
    _leave_out_by_header(draft, candidates)
    _leave_out_by_values(draft, [column for column in candidates if column in draft.free])
    left = _without_totals(draft, [column for column in candidates if column in draft.free], errors)
    if not any(column.present for column in left) and not draft.having("value"):
        _offer(draft, candidates)
    elif wide:
        draft.give("value", *_without_workings(draft, left, errors))
        _note_suspects(draft)
    elif not draft.having("value"):
        _choose(draft, left)
    find_uncertainty(draft, errors)


def _is_wide(draft: RoleDraft) -> bool:
    """One row a year, and one column for each index."""
    others = [c for c in draft.sheet.columns if draft.roles.get(c) not in ("year", "year_class", "ignore")]
    unnamed_fleet = any(headers.role_of(column.header) == "name" and not column.present for column in others)
    leads_with_text = any(not column.is_numeric for column in others[:1]) and any(
        headers.names_value(column.header, draft.kind) or draft.roles.get(column) == "value" for column in others
    )
    one_a_year = draft.repeats() < len(draft.sheet.row_numbers) / 4
    return one_a_year and not (draft.having("name", "age") or unnamed_fleet or leads_with_text)


def _is_named(column: Column) -> bool:
    return headers.names_value(column.header, "indices")


def _says_index(column: Column) -> bool:
    return _is_named(column) or headers.suggests_value(column.header, "indices")


def _role_said(error: Column) -> str:
    return (headers.uncertainty_of(error.header) or ("", ""))[1]


def _find_cvs(draft: RoleDraft, numbers: list[Column], errors: list[Column], wide: bool) -> None:
    others = [c for c in numbers if c not in errors and not headers.is_one_of(c.header, headers.NOT_AN_INDEX)]
    if wide and errors and sum(_says_index(c) for c in others) == 1:
        draft.give("value", min(errors, key=lambda error: UNCERTAINTY_ROLES.index(_role_said(error))))
    elif wide:
        owners = {headers.owner_said(column.header).lower() for column in errors}
        indices = [c for c in others if errors and (c.header.lower() in owners or _is_named(c))]
        draft.give("value", *errors, *(column for column in others if column not in indices))
    elif not draft.having("value"):
        plain = [column for column in errors if headers.names_value(column.header, "cvs")]
        found = plain or errors or [column for column in others if headers.names_value(column.header, "cvs")]
        draft.give("value", *(found or others)[:1])
        if len(found) != 1:
            draft.doubt("it is not clear which is the cv", *draft.having("value"))
    if not draft.having("value") and not draft.problems:
        draft.doubt("none of them is recognised as the cv")


def _leave_out_by_header(draft: RoleDraft, candidates: list[Column]) -> None:
    labels = headers.GROUPS | headers.PARTS | headers.SAMPLE_SIZES - headers.COUNTS
    may_separate = [c for c in candidates if headers.is_one_of(c.header, labels) and _repeats_itself(c)]
    may_separate += [c for c in candidates if headers.is_one_of(c.header, headers.PARTS_OF_YEARS) and draft.repeats()]
    plain = [column for column in candidates if not headers.names_limit(column.header)]
    for column in list(candidates):
        words, near = set(headers.words_of(column.header)), _near(column, plain)
        if column in may_separate:
            candidates.remove(column)
        elif headers.is_one_of(column.header, headers.NOT_AN_INDEX) or headers.role_of(column.header) == "timing":
            draft.give("ignore", column)
        elif headers.names_limit(column.header) and _is_limit(column, words, near):
            draft.leave_out("as a confidence limit", column)
        elif draft.having("year_class") and headers.is_one_of(column.header, headers.ASSESSMENT_OUTPUTS):
            draft.give("ignore", column)
            draft.caution(
                f"Is {named([column])} the assessment's own estimate? It was left out as one, since it is made from "
                "the surveys. If it is a survey, give it the role “value”."
            )
        elif "nominal" in words and any(other.header.lower().startswith("standardi") for other in near):
            draft.leave_out("as the same data before standardising", column)
        elif words & headers.RESAMPLING_WORDS and not all(
            headers.mentions(c.header, headers.RESAMPLING_WORDS) for c in plain
        ):
            draft.leave_out("as the same data resampled", column)
        elif words & headers.SAMPLING_WORDS and not (_says_index(column) or words & {"per", "rate", "survey"}):
            draft.leave_out("as a measure of fishing or sampling", column)


def _repeats_itself(column: Column) -> bool:
    return 0 < 2 * len(column.present) <= len(column.cells)


def _is_limit(column: Column, words: set[str], near: list[Column]) -> bool:
    """Upper Bay is an index, and so is SD 25. A limit says no more than that it is one, or names its estimate."""
    rest = {word.rstrip("0123456789") for word in words} - headers.LIMIT_WORDS - set("qplux") - {"", "th", "pct"}
    if not rest:
        return bool(near)
    return any(
        (rest <= set(headers.words_of(other.header)) or headers.suggests_value(column.header, "indices"))
        and headers.mentions(column.header, headers.LIMIT_WORDS)
        and evidence.stays_beside(column.numbers, other.numbers)
        for other in near
    )


def _near(column: Column, others: list[Column]) -> list[Column]:
    return [other for other in others if 0 < abs(other.position - column.position) <= NEAR]


def _leave_out_by_values(draft: RoleDraft, candidates: list[Column]) -> None:
    years = np.full(len(draft.sheet.row_numbers[:JUDGED]), np.nan)
    for column in draft.having("year", "year_class"):
        years = column.years[:JUDGED]
    varying = [column for column in candidates if not evidence.is_constant(column.numbers)]
    for column in candidates:
        if evidence.follows_year(column.numbers, years) or _holds_dates(column):
            draft.leave_out("as it follows the year", column)
        elif varying and column not in varying and not _is_named(column):
            draft.leave_out("as it never changes", column)
        elif varying[1:] and not _is_named(column) and (column.numbers < 0).mean() > 0.25:
            draft.leave_out("as it is often negative", column)
        elif varying[1:] and evidence.is_counter(column.numbers) and column.numbers[0] in (0, 1):
            draft.leave_out("as it counts the rows", column)
    kept = sorted([*draft.having("value"), *(c for c in candidates if c in draft.free)], key=lambda c: c.position)
    for at, first in enumerate(kept):
        for second, third in combinations(kept[at + 1 : at + 4], 2):
            _judge_three(draft, (first, second, third))
    for at, first in enumerate(kept):
        for second in kept[at + 1 : at + NEAR + 1]:
            _judge_two(draft, first, second)


def _holds_dates(column: Column) -> bool:
    return bool(column.present) and column.holds_years and bool(np.isnan(column.numbers).all())


def _judge_three(draft: RoleDraft, columns: tuple[Column, Column, Column]) -> None:
    for one, middle, other in permutations(columns):
        if one in draft.roles or other in draft.roles or draft.roles.get(middle, "value") != "value":
            continue
        if evidence.brackets(one.numbers, middle.numbers, other.numbers):
            draft.leave_out(f"as the limits of {named([middle])}", one, other)
        elif (
            middle is columns[0]
            and evidence.looks_like_cvs(one.numbers)
            and evidence.is_product(other.numbers, middle.numbers, one.numbers)
        ):
            draft.give("cv", one)
            draft.give("ignore", other)
            draft.doubt(f"{named([one, other])} look like the CV and standard error of {named([middle])}", one, other)
    for one, other, product in permutations(columns):
        if (
            draft.named_by_header
            and not {*columns} & {*draft.roles}
            and evidence.is_product(product.numbers, one.numbers, other.numbers)
        ):
            kept = max((product, one, other), key=_says_index)
            rest = [column for column in columns if column is not kept]
            draft.give("ignore", *rest)
            draft.doubt(f"{named([product])} is {named([one])} times {named([other])}, so they make one index", *rest)


def _judge_two(draft: RoleDraft, first: Column, second: Column) -> None:
    if any(draft.roles.get(column, "value") != "value" for column in (first, second)):
        return
    for made, source in ((second, first), (first, second)):
        said = headers.words_of(made.header) in {(log, *headers.words_of(source.header)) for log in ("log", "ln")}
        if made not in draft.roles and (said or evidence.is_log_of(made.numbers, source.numbers)):
            draft.leave_out(f"as the log of {named([source])}", made)
            return
    is_working = headers.mentions(first.header, headers.WORKING_WORDS)
    made, source = (first, second) if (_is_named(second) or is_working) and not _is_named(first) else (second, first)
    is_multiple = evidence.is_proportional(made.numbers, source.numbers)
    if made not in draft.roles and (is_multiple or evidence.is_near_copy(made.numbers, source.numbers)):
        relation = f"a {'multiple' if is_multiple else 'near copy'} of {named([source])}"
        draft.leave_out(f"as {relation}", made)
        is_rival = not is_multiple and headers.suggests_value(made.header, "indices")
        if draft.named_by_header and (is_rival or not _says_index(source)):
            draft.doubt(f"{named([made])} is {relation}, so it may be no index of its own", made)


def _without_totals(draft: RoleDraft, candidates: list[Column], errors: list[Column]) -> list[Column]:
    """A total beside one other index, or with errors of its own, is an index."""
    owners = {headers.owner_said(column.header).lower() for column in errors}
    parts = [column for column in candidates if not headers.names_total(column.header)]
    for total in (column for column in candidates if column not in parts and parts[1:]):
        is_sum = np.allclose(total.numbers, sum(part.numbers for part in parts), rtol=0.01)
        if is_sum or total.header.lower() not in owners:
            draft.leave_out("as a total", total)
    return [column for column in candidates if column in draft.free]


def _without_workings(draft: RoleDraft, columns: list[Column], errors: list[Column]) -> list[Column]:
    """A scale factor or a smoothed line, by its header, its numbers or its place. Only the user can be sure."""
    worded = [column for column in columns if headers.mentions(column.header, headers.WORKING_WORDS)]
    stepped = [column for column in columns if evidence.is_stepped(column.numbers)]
    workings = [c for c in columns if c in worded + stepped or _serves_the_first(c, columns[0], errors)]
    if len(workings) == len(columns):
        return columns
    draft.leave_out("as a working, and no index of its own", *workings)
    if unsure := [column for column in workings if not (column in worded and column in stepped)]:
        draft.doubt(f"{named(unsure)} may be a scale factor or other working, and no index of its own", *unsure)
    return [column for column in columns if column not in workings]


def _serves_the_first(column: Column, first: Column, errors: list[Column]) -> bool:
    """It stands between an estimate and the file's one CV, or has the estimate's size and a name such as Median."""
    if column is first or _says_index(column):
        return False
    if headers.mentions(column.header, headers.AVERAGES) and not headers.mentions(first.header, headers.AVERAGES):
        return evidence.is_same_size(column.numbers, first.numbers) or _is_named(first)
    is_bare = len(errors) == 1 and not headers.owner_said(errors[0].header)
    return is_bare and _says_index(first) and column.position < errors[0].position


def _offer(draft: RoleDraft, candidates: list[Column]) -> None:
    """Nothing looks like an index, so the likeliest is put to the user."""
    catches = [column for column in candidates if headers.mentions(column.header, {"catch", "catches", "landings"})]
    efforts = [column for column in candidates if headers.mentions(column.header, {"effort"})]
    if catches and efforts:
        draft.give("value", catches[0])
        draft.give("effort", efforts[0])
    else:
        draft.give("value", *[column for column in candidates if column.present][:1])
    draft.doubt("none of them is recognised as the value", *draft.having("value", "effort"))


def _choose(draft: RoleDraft, left: list[Column]) -> None:
    """In a long table, one column holds the values."""
    found = list(filter(_is_named, left)) or [c for c in left if headers.suggests_value(c.header, "indices")]
    if len(found) > 1:
        draft.give("value", found[0])
        draft.doubt(f"both {named(found[:2])} could be the {SCHEMAS[draft.kind].value}", found[0])
        return
    draft.give("value", *(found or left))
    if not found and (left[1:] or headers.is_known(left[0].header) or draft.having("age")):
        draft.doubt("none of them is recognised as the value", *left)
    elif not found:
        draft.notes.append(f"The values were taken from {left[0].place}.")


def _note_suspects(draft: RoleDraft) -> None:
    """Columns that may well be indices, but that errors would look just like."""
    values = draft.having("value")
    for before, column in pairwise(values):
        same_years = np.array_equal(np.isnan(before.numbers), np.isnan(column.numbers))
        if column in draft.chosen or headers.suggests_value(column.header, "indices") or not same_years:
            continue
        like_cvs = evidence.looks_like_cvs(column.numbers) and np.nanmedian(before.numbers) > 5
        if like_cvs or (_is_named(before) and evidence.looks_like_errors_of(column.numbers, before.numbers)):
            draft.caution(f"{named([column])} was read as an index, but could be the errors of {named([before])}.")
    for column in values:
        if column not in draft.chosen and headers.mentions(column.header, {"log", "ln"}):
            draft.caution(f"{named([column])} was read as an index. If it holds logs, the trend will be too flat.")


def _owner_words(error: Column) -> tuple[str, ...]:
    return headers.words_of(headers.owner_said(error.header))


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
        role, words = _role_said(error), set(_owner_words(error))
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
