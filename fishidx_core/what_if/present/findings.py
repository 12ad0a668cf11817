"""The answer in words, and when not to trust it."""

import numpy as np

from fishidx_core.display.results import Caution, Findings
from fishidx_core.what_if.fitting import Fitted
from fishidx_core.what_if.present.headline import sentence, standing

LIMITS = "Recruitment is taken as steady: as many young fish every year. This is not catch advice."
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


def _warnings(fitted: Fitted) -> list[str]:
    stock, outcome = fitted.stock, fitted.outcome
    warnings = [FEWER_SPAWNERS] * outcome.loses_spawners
    if outcome.option.delay < 0 and stock.selectivity[0] > YOUNGEST_CAUGHT:
        warnings.append(
            f"A smaller mesh would also kill fish younger than {stock.ages[0]}, which the data leave out. "
            "The loss of spawners would be greater than is shown."
        )
    if (unfished := np.mean(fitted.draws.f == 0)) > OFTEN:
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
    notes = [
        left,
        "The path starts from the numbers that today's fishing leaves in the long run, and not from a count.",
    ]
    if fitted.outcome.option.delay > 0:
        notes.append("Fish that slip through a larger mesh are taken to live.")
    return tuple(notes)
