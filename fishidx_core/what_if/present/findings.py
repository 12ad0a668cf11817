"""The answer in words, and when not to trust it."""

import math

import numpy as np

from fishidx_core.display.results import Caution, Findings, Headline
from fishidx_core.display.text import chance, number, span
from fishidx_core.what_if.fitting import SAME, Fitted, Outcome, YearAhead
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.settings import CARRY_ON, FishingOption

_FRACTIONS: dict[float, str] = {10: "a tenth", 20: "a fifth", 25: "a quarter"}
_COUNTS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def percent(ratio: float) -> str:
    """The size of a change, without its sign."""
    return f"{abs(ratio - 1):.0%}"


def signed(ratio: float) -> str:
    return "0%" if percent(ratio) == "0%" else f"{'+' if ratio > 1 else '−'}{percent(ratio)}"


def tonnes(value: float) -> str:
    """To two digits, which is all that a forecast can bear."""
    return f"{float(f'{value:.2g}'):,.10g}"


def years_in_words(years: float) -> str:
    if years in (0.5, 1):
        return "a year" if years == 1 else "half a year"
    return f"{_COUNTS[int(years)] if years in range(len(_COUNTS)) else f'{years:g}'} years"


def _effort(effort: float) -> tuple[float, str]:
    return round(100 * abs(effort - 1), 1), "more" if effort > 1 else "less"


def _older(delay: float) -> str:
    return "older" if delay > 0 else "younger"


def _aim(option: FishingOption) -> str:
    if option.quota is not None:
        return f"{option.quota:,.10g} tonnes"
    return "" if option.fishing is None else f"F = {number(option.fishing, 2)}"


def length(value: float, unit: str) -> str:
    return f"{float(f'{value:.3g}'):g} {unit}".strip()


def name(option: FishingOption) -> str:
    """Short enough for a row or a legend."""
    if option == CARRY_ON:
        return "Carry on as now"
    if option.effort == 0:
        return "No fishing"
    (change, way), years = _effort(option.effort), abs(option.delay)
    effort, delay = f"{change:g}% {way}", f"{years:g} year{'s' * (years != 1)} {_older(option.delay)}"
    delay, is_moved = f"from {length(option.size, option.unit)}" if option.size else delay, option.size or option.delay
    if aim := _aim(option):
        return aim + f", {delay}" * bool(is_moved)
    if option.effort == 1:
        return f"Fish caught {delay}"
    return f"{effort}, {delay}" if is_moved else f"{effort} fishing"


def described(option: FishingOption) -> str:
    """To follow "with"."""
    if option.effort == 0:
        return "no fishing"
    change, way = _effort(option.effort)
    effort = f"{_FRACTIONS.get(change, f'{change:g}%')} {way} fishing"
    delay = f"fish caught {years_in_words(abs(option.delay))} {_older(option.delay)}"
    delay = f"a minimum size of {length(option.size, option.unit)}" if option.size else delay
    aim = "a quota of " * (option.quota is not None) + _aim(option)
    return " and ".join([aim or effort] * bool(aim or option.effort != 1) + [delay] * bool(option.size or option.delay))


LIKELY = 0.8


def headline(outcome: Outcome) -> Headline:
    """Its figure is the spawners in the long run, over those of carrying on."""
    return Headline(*outcome.final_spawners, None, sentence(outcome))


def sentence(outcome: Outcome) -> str:
    """A loss of spawners comes first, so that a higher catch is never read alone."""
    option, ahead = outcome.option, outcome.ahead
    if ahead and outcome.was_closed and not ahead.f[0]:
        return f"The fishery is closed. If it stays so, {_next_spawners(ahead)}."
    if option == CARRY_ON:
        if ahead:
            return f"Carrying on as now, {_next_catch(option, ahead)}, and {_next_spawners(ahead)}."
        return "Carrying on as now is what every option is measured against: catches and spawners stay as they are."
    clauses = [_spawners(outcome)] if outcome.was_closed else [_catches(outcome), _spawners(outcome)]
    later = "; ".join(reversed(clauses) if outcome.loses_spawners else clauses)
    if not ahead:
        return f"With {described(option)}, {later}."
    if not ahead.f[0]:
        return f"With no fishing, nothing is caught. Against carrying on, {_spawners(outcome)}."
    against = "staying closed" if outcome.was_closed else "carrying on"
    return f"With {described(option)}, {_next_catch(option, ahead)}. Against {against}, {later}."


def _next_catch(option: FishingOption, ahead: YearAhead) -> str:
    if not option.quota:
        return "the catch in {} is about {} tonnes (probably {} to {})".format(ahead.year, *map(tonnes, ahead.catch))
    if ahead.out_of_reach > 1 / 2:
        return f"there are probably too few fish to take it in {ahead.year}"
    return "F in {} is about {} (probably {} to {})".format(ahead.year, *(number(f, 2) for f in ahead.f))


def _next_spawners(ahead: YearAhead) -> str:
    change, lower, upper = map(signed, ahead.spawners_change)
    return f"spawners change by {change} from {ahead.year} to {ahead.year + 1} (probably {lower} to {upper})"


def _catches(outcome: Outcome) -> str:
    first, final = outcome.catches[0], outcome.final_catch[0]
    if outcome.option.effort == 0:
        return "nothing is caught"
    if abs(outcome.catches - 1).max() < SAME:
        return "catches hardly change"
    ending = "end as they are now" if abs(final - 1) < SAME else f"end {percent(final)} {_higher(final)}"
    lowest = outcome.catches.min()
    if first > 1 + SAME:
        return f"catches rise {percent(first)} at first and {ending}"
    if lowest >= 1 - SAME or lowest > final - SAME:
        return f"catches {ending}"
    drop = f"catches drop {percent(lowest)} {'at first' if lowest > first - SAME else 'at worst'}"
    if math.isinf(outcome.years_to_recover):
        return f"{drop} and {ending}"
    verb = "are" if outcome.chance_of_recovery >= LIKELY else "may be"
    return f"{drop} and {verb} back in {years_in_words(outcome.years_to_recover)}"


def _higher(ratio: float) -> str:
    return "higher" if ratio > 1 else "lower"


def _spawners(outcome: Outcome) -> str:
    ratio, lower, upper = outcome.final_spawners
    if abs(ratio - 1) < SAME:
        return "spawners hardly change"
    same_way = (lower - 1) * (ratio - 1) >= 0 and (upper - 1) * (ratio - 1) >= 0
    nearer, further = sorted((lower, upper), key=lambda limit: abs(limit - 1))
    limits = f"{percent(nearer)} to {percent(further)}" if same_way else f"{signed(lower)} to {signed(upper)}"
    if outcome.ahead:  # "Grow" would be read as from today, when the stock may be falling either way.
        return f"spawners end {percent(ratio)} {_higher(ratio)} ({limits})"
    return f"spawners {'grow' if ratio > 1 else 'fall'} by {percent(ratio)} (probably {limits})"


def below_maturity(stock: Stock) -> str:
    """Empty without a sample of lengths."""
    if not stock.sizes or not stock.sizes.counts:
        return ""
    mature = stock.half_length(stock.maturity)
    share, size = stock.sizes.share_below(mature), length(mature, stock.sizes.unit)
    return f"{share:.0%} of the fish caught are shorter than {size}, the length at which half are mature."


def standing(fitted: Fitted) -> str:
    found, settings = fitted.standing, fitted.settings
    over = fitted.stock.f_ages or (settings.reference_ages if settings.reference_f else None)
    ages = f" at ages {span(*over)}" if over else ""
    now, odds = f"Fishing now (F = {number(found.f, 2)}{ages})", chance(found.chance_above)
    if math.isnan(found.reference):
        return f"{now} leaves over 40% of the unfished spawners, as any F would with this gear: there is no F40."
    yardstick = "the agreed reference point" if settings.reference_f else "the cautious yardstick F40"
    if not found.f:
        return f"F is 0 now, and {yardstick} is {number(found.reference, 2)}{ages}. To try opening it, give a quota."
    side = "above" if found.f > found.reference else "below"
    verb = "may be" if 1 - LIKELY < found.chance_above < LIKELY else "is"
    return f"{now} {verb} {side} {yardstick} ({number(found.reference, 2)}); the chance that it is above is {odds}."


LIMITS = "Recruitment is taken as steady, however many spawners there are. This is not catch advice."
FEWER_SPAWNERS = (
    "Fewer spawners may mean fewer young fish, which is not counted here. "
    "So a higher catch on this page is no reason to fish harder."
)
DEPLETED_SPR = 0.2
OFTEN = 0.1
"""A share of the draws."""
YOUNGEST_CAUGHT = 0.2


def findings(fitted: Fitted) -> Findings:
    return Findings(sentence(fitted.outcome), tuple(map(Caution, _warnings(fitted))), _notes(fitted), standing(fitted))


def out_of_reach(ahead: YearAhead) -> str:
    share = f"{ahead.out_of_reach:.0%}" if ahead.out_of_reach >= SAME else "under 1%"
    return f"In {share} of the draws the quota can't be taken, even by fishing that kills 99 in 100 grown fish."


def _warnings(fitted: Fitted) -> list[str]:
    stock, outcome = fitted.stock, fitted.outcome
    warnings = [FEWER_SPAWNERS] * outcome.loses_spawners
    if outcome.ahead and outcome.ahead.out_of_reach >= SAME:
        warnings.insert(0, out_of_reach(outcome.ahead))
    if outcome.delay < 0 and stock.selectivity[0] > YOUNGEST_CAUGHT:
        warnings.append(
            f"A smaller mesh would also kill fish younger than {stock.ages[0]:g}, which the data leave out. "
            "The loss of spawners would be greater than is shown."
        )
    if stock.f_now and (unfished := np.mean(fitted.draws.f == 0)) > OFTEN:
        warnings.append(
            f"Fishing is hard to tell from natural deaths here. There is a {unfished:.0%} chance that it is "
            "too light to matter, and then less of it would only lose catch."
        )
    return warnings


def _notes(fitted: Fitted) -> tuple[str, ...]:
    spr = fitted.per_recruit()["SPR"].item()
    left = f"Fishing as now leaves {spr:.0%} of the spawners that an unfished stock would have."
    if spr < DEPLETED_SPR:
        left += " A stock so far down may breed more as it grows, and so gain more from a cut than is shown."
    notes = [left, *filter(None, [below_maturity(fitted.stock)])]
    if ahead := fitted.outcome.ahead:
        spawners, lower, upper = map(tonnes, ahead.spawners)
        notes.append(
            f"The path starts from the fish of {ahead.year - 1}, fished as now in that year. That leaves about "
            f"{spawners} tonnes of spawners in {ahead.year} ({lower} to {upper}). Later tonnes are too unsure to give."
        )
        if fitted.outcome.option.quota:
            notes.append(f"The F that takes the quota is held after {ahead.year}.")
            notes += [out_of_reach(ahead)] * (ahead.out_of_reach < SAME)
    else:
        notes.append(
            "The path starts from the numbers that today's fishing leaves in the long run, and not from a count."
        )
    if size := fitted.outcome.option.size:
        now = length(fitted.stock.half_length(fitted.stock.selectivity), fitted.outcome.option.unit)
        notes.append(f"The size is that at which half of the fish are caught: {size:g}, in place of {now} now.")
    if fitted.outcome.delay > 0:
        notes.append("Fish that slip through a larger mesh, or are put back, are taken to live.")
    return tuple(notes)
