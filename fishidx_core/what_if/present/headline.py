"""One sentence on what an option brings, and one on where fishing stands."""

import math

from fishidx_core.display.headline import Headline
from fishidx_core.display.text import chance, number, span
from fishidx_core.what_if.fitting import SAME, Fitted, Outcome
from fishidx_core.what_if.present.wording import described, percent, signed, years_in_words
from fishidx_core.what_if.settings import CARRY_ON

LIKELY = 0.8


def headline(outcome: Outcome) -> Headline:
    """Its figure is the spawners in the long run, over those of carrying on."""
    return Headline(*outcome.final_spawners, None, sentence(outcome))


def sentence(outcome: Outcome) -> str:
    """A loss of spawners comes first, so that a higher catch is never read alone."""
    if outcome.option == CARRY_ON:
        return "Carrying on as now is what every option is measured against: catches and spawners stay as they are."
    clauses = [_catches(outcome), _spawners(outcome)]
    first, second = reversed(clauses) if outcome.loses_spawners else clauses
    return f"With {described(outcome.option)}, {first}; {second}."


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
    return f"spawners {'grow' if ratio > 1 else 'fall'} by {percent(ratio)} (probably {limits})"


def standing(fitted: Fitted) -> str:
    found, settings = fitted.standing, fitted.settings
    ages = f" at ages {span(*settings.reference_ages)}" if settings.reference_f and settings.reference_ages else ""
    now, odds = f"Fishing now (F = {number(found.f, 2)}{ages})", chance(found.chance_above)
    if math.isnan(found.reference):
        return f"{now} leaves over 40% of the unfished spawners, as any F would with this gear: there is no F40."
    yardstick = "the agreed reference point" if settings.reference_f else "the cautious yardstick F40"
    side = "above" if found.f > found.reference else "below"
    verb = "may be" if 1 - LIKELY < found.chance_above < LIKELY else "is"
    return f"{now} {verb} {side} {yardstick} ({number(found.reference, 2)}); the chance that it is above is {odds}."
