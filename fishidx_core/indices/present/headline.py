"""The change in words."""

from fishidx_core.display.headline import Headline, stops_short
from fishidx_core.display.text import chance, span, spans
from fishidx_core.indices.fitting import Fitted

SUBJECTS = {
    "stock": "the stock was",
    "numbers": "the surveys' number of fish, all ages added, was",
    "weight": "the surveys' weight of fish, all ages added, was",
}


def shift(ratio: float) -> tuple[str, str]:
    """The change in words, and the word that joins it to what it is compared with."""
    if abs(ratio - 1) < 0.005:
        return "the same", "as"
    if ratio >= 2:
        return f"{ratio:.{1 if ratio < 1e6 else 0}{'f' if ratio < 1e6 else 'e'}} times as large", "as"
    if ratio < 0.005:
        return "over 99% smaller", "than"
    return f"{abs(ratio - 1):.0%} {'larger' if ratio > 1 else 'smaller'}", "than"


def percent(ratio: float) -> str:
    """Short enough for a table: −12%, +40% or ×3.2."""
    if ratio >= 2:
        return f"×{ratio:.1f}" if ratio < 100 else f"×{ratio:.0f}" if ratio < 1e6 else f"×{ratio:.0e}"
    return "0%" if abs(ratio - 1) < 0.005 else f"{ratio - 1:+.0%}".replace("-", "−")


def _compared(fitted: Fitted, roughly: str) -> str:
    change = fitted.change
    earlier, later = (span(*period) for period in change.periods)
    size = " ".join(shift(change.ratio))
    size = size if size.startswith("over") else f"{roughly} {size}"
    if fitted.measure != "year classes":
        return f"In {later} {SUBJECTS[fitted.measure]} {size} in {earlier}"
    subject = "classes of {} were" if len(change.later) > 1 else "class of {} was"
    return f"The year {subject.format(later)} {size} {'those' if len(change.earlier) > 1 else 'that'} of {earlier}"


def _with_range(fitted: Fitted) -> str:
    change, words = fitted.change, _compared(fitted, "about")
    if len(change.draws):
        lower, upper = (shift(limit)[0] for limit in change.limits)
        way, share = ("rise", (change.draws > 1).mean()) if change.ratio > 1 else ("fall", (change.draws < 1).mean())
        words += f", probably between {lower} and {upper}. The chance of a {way} is {chance(share)}"
    return f"{words}."


def _with_nothing_caught(fitted: Fitted) -> str:
    """A zero says only that the stock was below some level, so a fall to it has no lower limit."""
    change, empty = fitted.change, set(fitted.empty_years)
    where = "in" if fitted.series.axis == "year" else "of the year class" + "es" * (len(empty) > 1)
    collapse = ", which points to a collapse" * (len(change.later) > 1 and empty >= set(change.later[-2:]))
    words = f"Nothing was caught {where} {spans(empty & {*change.earlier, *change.later})}{collapse}."
    if empty >= set(change.later) and empty & set(change.earlier):
        return words
    falls = change.ratio < 1 and not empty & set(change.earlier)
    return f"{words} {_compared(fitted, 'at least' if falls else 'very roughly')}."


def headline_of(fitted: Fitted) -> Headline:
    change, years = fitted.change, fitted.change.periods[1]
    if set(change.later) & set(fitted.empty_years):
        words, lower, sampling = _with_nothing_caught(fitted), 0.0, None
    else:
        words, lower = _with_range(fitted), change.limits[0]
        sampling = change.sampling_limits if fitted.trend.has_allowance else None
    words += "" if fitted.settings.compared else stops_short(years[1], fitted.years_in_file)
    return Headline(change.ratio, lower, change.limits[1], years, words, sampling)
