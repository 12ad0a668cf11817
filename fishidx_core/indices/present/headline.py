"""The change in words."""

from fishidx_core.display.headline import Headline
from fishidx_core.display.text import chance, span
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


def headline_of(fitted: Fitted) -> Headline:
    change, measure = fitted.change, fitted.measure
    earlier, later = (span(*period) for period in change.periods)
    size = " ".join(shift(change.ratio))
    size = size if size.startswith("over") else f"about {size}"
    words = f"In {later} {SUBJECTS.get(measure)} {size} in {earlier}"
    if measure == "year classes":
        subject = "classes of {} were" if len(change.later) > 1 else "class of {} was"
        words = f"The year {subject.format(later)} {size} {'those' if len(change.earlier) > 1 else 'that'} of {earlier}"
    if len(change.draws):
        lower, upper = (shift(limit)[0] for limit in change.limits)
        way, share = ("rise", (change.draws > 1).mean()) if change.ratio > 1 else ("fall", (change.draws < 1).mean())
        words += f", probably between {lower} and {upper}. The chance of a {way} is {chance(share)}"
    sampling = change.sampling_limits if fitted.trend.has_allowance else None
    return Headline(change.ratio, *change.limits, change.periods[1], f"{words}.", sampling)
