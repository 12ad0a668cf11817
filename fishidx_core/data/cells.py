"""What a single cell of text means: missing, a year, an age or a number."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable

from fishidx_core.data import limits
from fishidx_core.data.options import Doubt
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError

MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".", "..", "-", "–", "—"}
MISSING_CODES = (-1, -9, -99, -999, -9999)
SURELY_LAST_CENTURY = 50
"""A year that is written with two digits, from this one on."""
A_YEAR = f"a year from {limits.EARLIEST_YEAR} to {limits.LATEST_YEAR}, written like 1986, 1986/87 or a date"
AN_AGE = f"a whole age from 0 to {limits.OLDEST_AGE}, written like 3 or 10+"

_GAP = "[ '’\u00a0\u202f\u2009]"


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|[1-9]\d{{0,2}}(?:{_GAP}\d{{3}})+)"
    return re.compile(rf"[-+−]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {"point": _number_pattern(r"\.", ","), "comma": _number_pattern(",", r"\.")}
_CLEANERS = {
    "point": str.maketrans("−", "-", _GAP[1:-1] + ","),
    "comma": str.maketrans("−,", "-.", _GAP[1:-1] + "."),
}
_TIME = r"(?:[ T]\d{1,2}:\d\d.{0,20})?"
_YEAR_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"[Xx]?(\d(?:[,.]|{_GAP})?\d{{3}})(?:[.,]0+)?",
        rf"(\d{{4}})[-/.]\d\d?[-/.]\d\d?{_TIME}",
        rf"\d\d?[-/. ]+(?:\d\d?|[A-Za-z]{{3,9}})[-/. ]+(\d{{4}}){_TIME}",
        r"[A-Za-z]{3,9}\.? \d\d?,? (\d{4})",
        r"(\d{4})(?:[-/_. ]?[Qq][1-4]|[-/M](?:0[1-9]|1[0-2]))",
        r"[Qq][1-4][-/_. ]?(\d{4})",
    )
]
FRACTION = re.compile(r"(\d{1,4})[.,](\d*[1-9]\d*)", re.ASCII)
_SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})", re.ASCII)
_AGE = re.compile(
    r"(?:x|a|ages?|alter|alder|aldur|edad|idade|âge)?[ _.:-]?(?<!^-)(?<!^\.)(\d{1,6})(?:[.,]0+)?"
    r"(?: ?(?:y|yr|yrs|years?))?[ _]?(\+|plus|gp)?(?: ?[(\[].{0,20}[)\]])?",
    re.ASCII,
)
_LENGTH = r"\d+(?:[., ]\d+)*(?:e\+?\d+)?"
_LENGTH_CLASS = re.compile(
    rf"(?:x|[ft]?l|len|length)?[ _]?(?P<open>[<>≤≥]=?)? ?(?P<start>{_LENGTH})(?: ?(?:[-–—]|to) ?<?(?P<end>{_LENGTH}))?"
    r" ?(?:[cm]m|in|inch(?:es)?|\")? ?\+?"
)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def as_number(cell: str, decimal: str) -> float | None:
    return float(cell.translate(_CLEANERS[decimal])) if _PATTERNS[decimal].fullmatch(cell) else None


def as_quantity(cell: str, decimal: str) -> float | None:
    """A number or a percentage."""
    value = as_number(cell.removesuffix("%").strip(), decimal)
    return value / 100 if value is not None and cell.endswith("%") else value


def _without_exponent(cell: str) -> str:
    return f"{float(cell):.10g}" if re.fullmatch(r"\d(\.\d+)?[eE]\+?0?\d", cell, re.ASCII) else cell


def as_year(cell: str) -> int | None:
    """1986, 1986.0, a season such as 1986/87 (its first year), 1986 Q3, 1986-07, or a date."""
    cell = _without_exponent(cell)
    digits = next((match[1] for form in _YEAR_FORMS if (match := form.fullmatch(cell))), None)
    season = _SEASON.fullmatch(cell)
    if season and str(int(season[1]) + 1).endswith(season[2]):
        digits = season[1]
    year = int(re.sub(r"\D", "", digits)) if digits else 0
    return year if limits.EARLIEST_YEAR <= year <= limits.LATEST_YEAR else None


def year_in(cell: str) -> int | None:
    """For a column that is known to hold years, where 1986.5 is one too."""
    return as_year(cell) or (as_year(part[1]) if (part := FRACTION.fullmatch(cell)) else None)


def as_age(cell: str) -> tuple[int, bool] | None:
    """The age and whether it is a plus group: 3, X3, Age 3, age_3, 10+, or X10. as R writes 10+."""
    text = _without_exponent(cell).lower()
    match = _AGE.fullmatch(text[:-1] + "+" if re.fullmatch(r"x\d+\.", text) else text)
    if not match or int(match[1]) > limits.OLDEST_AGE:
        return None
    return int(match[1]), bool(match[2])


def as_length_class(cell: str, decimal: str = "point") -> tuple[float, float] | None:
    """Its one number and NaN; or the ends of 20–24 or of [20,25). A class such as <10 has only an end."""
    text = cell.lower().strip("[]()").replace(",", "-") if cell[:1] in "[(" else cell.lower()
    if not (match := _LENGTH_CLASS.fullmatch(text)):
        return None
    numbers = [[as_number(part, mark) for mark in (decimal, "point", "comma")] for part in match.groups("0")[1:]]
    start, end = (next((number for number in tried if number is not None), None) for tried in numbers)
    if start is None or end is None or (match["end"] and end < start):
        return None
    return (math.nan, start) if (match["open"] or " ")[0] in "<≤" else (start, end if match["end"] else math.nan)


def is_datum(cell: str) -> bool:
    """Whether the cell could stand in the body of a table."""
    return is_number(cell.removesuffix("+").removesuffix("%")) or as_year(cell) is not None


def numbered_apart(names: Iterable[str]) -> list[str]:
    """North, North (2), North (3)."""
    seen: Counter[str] = Counter()
    apart = []
    for name in names:
        seen[name] += 1
        apart.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return apart


def decimal_mark(
    cells: Iterable[str], delimiter: str, unit: str, place_of: Callable[[str], str], doubts: list[Doubt]
) -> str:
    """Whether the file's numbers use a decimal point or comma. It is in doubt when 1,234 could be either.

    The guess then makes it thousands beside whole hundreds or in grams, and a fraction if the `unit` is kilograms.
    """
    proof: dict[str, str] = {}
    doubtful, has_hundreds = "", False
    for cell in cells:
        fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if len(fits) == 1:
            proof.setdefault(fits[0], cell)
        elif fits and ("," in cell or "." in cell):
            doubtful = doubtful or cell
        elif fits:
            has_hundreds |= cell.isdigit() and len(cell) == 3
    if len(proof) == 2:
        point, comma = proof["point"], proof["comma"]
        raise InputError(
            f"The file mixes decimal points ({quoted(point)} at {place_of(point)}) and decimal commas "
            f"({quoted(comma)} at {place_of(comma)}). Use one of them throughout."
        )
    if proof:
        return next(iter(proof))
    plain_decimals = "." in doubtful and delimiter != ";" and not has_hundreds
    plain_thousands = "," in doubtful and delimiter == "," and has_hundreds
    if not doubtful or plain_decimals or plain_thousands:
        return "point"
    readings = {mark: f"{as_number(doubtful, mark):g}" for mark in _PATTERNS}
    as_decimal, as_thousands = ("point", "comma") if "." in doubtful else ("comma", "point")
    guess = "comma" if delimiter == ";" else "point"
    if unit or has_hundreds:
        guess = as_decimal if unit == "kg" else as_thousands
    message = (
        f"{quoted(doubtful)} at {place_of(doubtful)} could mean {readings['point']} or {readings['comma']}. "
        "Does the file use a decimal point or a decimal comma?"
    )
    choices = {mark: f"Decimal {mark}: it means {reading}" for mark, reading in readings.items()}
    doubts.append(Doubt("decimal", message, {"decimal": guess}, choices))
    return guess
