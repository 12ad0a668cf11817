"""Options and ratios in a fisher's words."""

from fishidx_core.what_if.settings import CARRY_ON, FishingOption

_FRACTIONS: dict[float, str] = {10: "a tenth", 20: "a fifth", 25: "a quarter"}
_COUNTS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def percent(ratio: float) -> str:
    """The size of a change, without its sign."""
    return f"{abs(ratio - 1):.0%}"


def signed(ratio: float) -> str:
    return "0%" if percent(ratio) == "0%" else f"{'+' if ratio > 1 else '−'}{percent(ratio)}"


def years_in_words(years: float) -> str:
    if years in (0.5, 1):
        return "a year" if years == 1 else "half a year"
    return f"{_COUNTS[int(years)] if years in range(len(_COUNTS)) else f'{years:g}'} years"


def _effort(effort: float) -> tuple[float, str]:
    return round(100 * abs(effort - 1), 1), "more" if effort > 1 else "less"


def _older(delay: float) -> str:
    return "older" if delay > 0 else "younger"


def name(option: FishingOption) -> str:
    """Short enough for a row or a legend."""
    if option == CARRY_ON:
        return "Carry on as now"
    if option.effort == 0:
        return "No fishing"
    (change, way), years = _effort(option.effort), abs(option.delay)
    effort, delay = f"{change:g}% {way}", f"{years:g} year{'s' * (years != 1)} {_older(option.delay)}"
    if option.effort == 1:
        return f"Fish caught {delay}"
    return f"{effort}, {delay}" if option.delay else f"{effort} fishing"


def described(option: FishingOption) -> str:
    """To follow "with"."""
    if option.effort == 0:
        return "no fishing"
    change, way = _effort(option.effort)
    effort = f"{_FRACTIONS.get(change, f'{change:g}%')} {way} fishing"
    delay = f"fish caught {years_in_words(abs(option.delay))} {_older(option.delay)}"
    return " and ".join([effort] * (option.effort != 1) + [delay] * bool(option.delay))
