"""The three candidates of a first screen: the leading one, and the two credible ones that move the answer most."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd

from fishidx_core.analysis import Compared
from fishidx_core.display.contenders import STYLES, Contender, Shortlist
from fishidx_core.display.text import capitalised
from fishidx_core.errors import InputError
from fishidx_core.statistics.comparison import Standing, standing

UNTESTED = "There are too few years to test its forecasts."
AGAINST_THE_RULE: dict[Standing, str] = {
    "better": "It forecast past years better than the simple rule.",
    "same": "It forecast past years about as well as the simple rule.",
    "worse": "It forecast past years worse than the simple rule.",
    "untested": UNTESTED,
}
AGAINST_THE_LEAD: dict[Standing, str] = {
    "better": "It forecast past years better than A.",
    "same": "Past forecasts can't tell it from A.",
    "worse": "It forecast past years worse than A.",
    "untested": UNTESTED,
}


def shortlist(shown: Compared, under: Callable[[Any], Compared], model_wanted: str | None = None) -> Shortlist:
    """`under` gives the analysis for other settings. `model_wanted` is one that the user has put on the first screen.

    The rows don't depend on which of them is on show, so they stay in place as they are clicked.
    """
    try:
        lead = under(shown.usual)
    except InputError:  # The user's settings are what lets these data be fitted.
        lead = shown
    rivals = _most_telling(lead, list(_by_assumption(lead, under)), [])
    if len(rivals) < 2:
        models = [one for one in _by_model(lead, under) if not _among(one.analysis, rivals)]
        rivals = _most_telling(lead, models, rivals)
    rows = [Contender(lead, ""), *rivals]
    wanted = []
    if model_wanted in [model.key for model in lead.models]:
        with suppress(InputError):
            wanted = [under(lead.showing(model_wanted))]
    for own in [*wanted, shown]:
        if not _among(own, rows):
            model = own.shown_model
            rows[2:] = [Contender(own, "Your own settings" if model == lead.shown_model else model.name)]
    granted = dict.fromkeys(one.taken_for_granted for one in rivals if one.question and one in rows)
    rows[0] = Contender(lead, capitalised(", and ".join(granted)) or lead.shown_model.name)
    return Shortlist(
        tuple(
            replace(_judged(one, lead), letter=letter, shown=_among(shown, [one]))
            for letter, one in zip(STYLES, rows, strict=False)
        ),
        lead.measure,
    )


def _plain(analysis: Compared) -> Any:
    """Its settings, the same whether or not they name the model that leads anyway."""
    return analysis.showing(analysis.shown_model.key)


def _among(analysis: Compared, contenders: list[Contender]) -> bool:
    return any(_plain(analysis) == _plain(one.analysis) for one in contenders)


def _by_assumption(lead: Compared, under: Callable[[Any], Compared]) -> Iterator[Contender]:
    for question in lead.assumptions():
        said = {answer.key: answer.assumption for answer in question.answers}
        granted = said.pop(question.assumed)
        for answer, assumption in said.items():
            with suppress(InputError):
                other = under(lead.assuming({question.key: answer}))
                yield Contender(other, capitalised(assumption), question.key, granted)


def _by_model(lead: Compared, under: Callable[[Any], Compared]) -> Iterator[Contender]:
    for model in lead.stand_bys:
        if model.key in lead.fits:
            with suppress(InputError):
                yield Contender(under(lead.showing(model.key)), model.name)


def _most_telling(lead: Compared, offered: list[Contender], taken: list[Contender]) -> list[Contender]:
    """Two, from those that move the answer most. One that forecasts clearly worse only fills an empty place."""
    stretched, moves = lead.measure.stretched, {}
    for one in offered:
        with suppress(InputError):
            move = abs(stretched(one.answer[0]) - stretched(lead.answer(lead.fit)[0]))
            if math.isfinite(move) and not one.analysis.shown_model.caution:
                moves[one] = move
    by_move, rivals = sorted(moves, key=moves.__getitem__, reverse=True), [*taken]
    # Of models that forecast badly, the nearest: the wildest would squeeze the rest of the picture.
    rest = by_move if any(one.question for one in by_move) else by_move[::-1]
    for one in chain((one for one in by_move if _against(one.analysis, lead) != "worse"), rest):
        others = [lead.answer(lead.fit)[0], *(rival.answer[0] for rival in rivals)]
        if one not in rivals and all(lead.measure.apart(one.answer[0], other) for other in others):
            rivals.append(one)
        if len(rivals) == 2:
            break
    return rivals


def _against(other: Compared, lead: Compared) -> Standing:
    return standing(pd.concat([other.past_losses, lead.past_losses], axis=1))


def _judged(one: Contender, lead: Compared) -> Contender:
    if one.analysis is lead:
        return replace(one, verdict=f"{lead.why_it_leads} {AGAINST_THE_RULE[lead.against_simple_rule]}".strip())
    if caution := one.analysis.shown_model.caution:
        return replace(one, verdict=caution, credible=False)
    forecast = _against(one.analysis, lead)
    return replace(one, verdict=AGAINST_THE_LEAD[forecast], credible=forecast != "worse")
