"""What a room is asked about the whole stock, and what its answers assume."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.display.poll import Answer, Poll, Question, about_assumption
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import capitalised, span
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.whole_stock.fitting import Fitted
from fishidx_core.whole_stock.models import MISSES_OLDEST, MODELS
from fishidx_core.whole_stock.present.findings import SUBJECTS
from fishidx_core.whole_stock.settings import USUAL_CREEP, USUAL_UNRECORDED, Settings


def poll(fitted: Fitted) -> Poll:
    earlier, later = (span(*years) for years in fitted.periods)
    ratio, _, upper = answer = fitted.answer(fitted.fit)
    rise = float(ndtr(NORMAL_95 * np.log(ratio) / np.log(upper / ratio)))
    answers, text = (
        (Answer("more", "More"), Answer("fewer", "Fewer")),
        f"Were there more grown fish in {later} than in {earlier}?",
    )
    direction = Question("direction", text, "more_or_fewer_fish", answers, {"more": rise, "fewer": 1 - rise})
    return Poll(
        (direction, *assumptions(fitted)),
        quantity=f"{capitalised(SUBJECTS[fitted.size])} in {later}, against {earlier}",
        scale="change",
        answer=answer,
    )


def assumptions(fitted: Fitted) -> list[Question]:
    return [
        about_assumption("unrecorded", fitted.settings.unrecorded > 0),
        about_assumption("better_gear", fitted.settings.creep > 0),
        about_assumption("big_fish", fitted.shown_model == MISSES_OLDEST),
    ]


def assuming(settings: Settings, answers: Mapping[str, str]) -> Settings:
    def size(question: str, now: float, usual: float) -> float:
        return {"yes": now or usual, "no": 0.0}.get(answers.get(question, ""), now)

    without = None if settings.model == MISSES_OLDEST.key else settings.model
    return replace(
        settings,
        unrecorded=size("unrecorded", settings.unrecorded, USUAL_UNRECORDED),
        creep=size("better_gear", settings.creep, USUAL_CREEP),
        model={"yes": MISSES_OLDEST.key, "no": without}.get(answers.get("big_fish", ""), settings.model),
    )


def options(fitted: Fitted) -> list[Option]:
    """Each is pictured by the ages that it has fished, which gives no answer away."""
    found, scores = [], fitted.ranking.join(fitted.validated().scores)
    for model in (model for model in MODELS if model.key in fitted.fits):
        fit = fitted.fits[model.key]
        fishing = np.exp(fit.equations.log_fishing(fit.unknowns)[-2])
        sketch = Sketch(
            "Age", "Share of the greatest F", (stroke("The fleet", fitted.data.ages, fishing / fishing.max()),)
        )
        statistics = statistics_of(scores.loc[model.key], ["AICc", "delta", "forecast_error"])
        found.append(Option(model.key, f"{model.name}. {model.sentence}", sketch, statistics))
    return found
