"""From a room's answers to weights on the models, and from weights to one figure with its range."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist

from fishidx_core.display.poll import Poll, Question, Stance
from fishidx_core.errors import require

Votes = Mapping[str, Mapping[str, int]]
"""By question and answer."""
Estimate = tuple[float, float, float]
"""A figure and its 95% range."""
_NORMAL = NormalDist()
_Z_95 = _NORMAL.inv_cdf(0.975)


def _plain(estimate: float, lower: float, upper: float) -> Estimate:
    known = math.isfinite(lower) and math.isfinite(upper)
    return float(estimate), float(lower if known else estimate), float(upper if known else estimate)


def storable(poll: Poll) -> Poll:
    """With finite numbers only: a range that can't be given has no width, and a model with no figure is left out."""
    stances = []
    for one in (one for one in poll.stances if math.isfinite(one.estimate)):
        estimate, lower, upper = _plain(one.estimate, one.lower, one.upper)
        weight = one.akaike_weight if one.akaike_weight is not None and math.isfinite(one.akaike_weight) else None
        stances.append(replace(one, estimate=estimate, lower=lower, upper=upper, akaike_weight=weight))
    require(poll.questions, "These data raise no question to ask.")
    require(stances and math.isfinite(poll.answer[0]), "No model gives a figure that the room could weigh.")
    questions = tuple(
        one if all(map(math.isfinite, one.data_say.values())) else replace(one, data_say={}) for one in poll.questions
    )
    return replace(poll, questions=questions, stances=tuple(stances), answer=_plain(*poll.answer))


def shares(question: Question, votes: Mapping[str, int]) -> dict[str, float]:
    """Each answer starts with one vote, so that none is ruled out. "Don't know" counts for nothing."""
    counts = {answer.key: votes.get(answer.key, 0) + 1 for answer in question.answers}
    return {key: count / sum(counts.values()) for key, count in counts.items()}


def _scaled(weights: Sequence[float]) -> list[float]:
    total = sum(weights)
    return [weight / total for weight in weights] if total > 0 else []


def room_weights(stances: Sequence[Stance], questions: Sequence[Question], votes: Votes) -> list[float]:
    """The product of a model's answers' shares, divided among the models that give those same answers."""
    share = {question.key: shares(question, votes.get(question.key, {})) for question in questions}
    views = [tuple((key, stance.answers[key]) for key in share if key in stance.answers) for stance in stances]
    alike = Counter(views)
    return _scaled([math.prod(share[key][answer] for key, answer in view) / alike[view] for view in views])


def joint_weights(stances: Sequence[Stance], room: Sequence[float]) -> list[float]:
    """Empty if no model has an Akaike weight."""
    return _scaled([weight * (stance.akaike_weight or 0) for stance, weight in zip(stances, room, strict=True)])


def data_shares(question: Question, stances: Sequence[Stance]) -> dict[str, float]:
    """For the answers that the data can tell apart; empty if they can't."""
    if question.data_say or question.data_note:
        return question.data_say
    support: dict[str, float] = {}
    for stance in stances:
        if stance.akaike_weight is not None and (answer := stance.answers.get(question.key)) is not None:
            support[answer] = support.get(answer, 0) + stance.akaike_weight
    return dict(zip(support, _scaled(list(support.values())), strict=False)) if len(support) > 1 else {}


def agreed(questions: Sequence[Question], votes: Votes) -> dict[str, str]:
    """The answers given by over half of those who answered, including those who didn't know."""
    return {
        question.key: answer.key
        for question in questions
        for answer in question.answers
        if 2 * (counts := votes.get(question.key, {})).get(answer.key, 0) > sum(counts.values())
    }


def weighted(stances: Sequence[Stance], weights: Sequence[float]) -> Estimate:
    """The weighted mean, and the middle 95% of the mixture of the models' own uncertainties."""
    pairs = list(zip(stances, weights, strict=True))
    mean = sum(weight * stance.estimate for stance, weight in pairs)

    def quantile(share: float) -> float:
        low, high = min(min(one.lower, one.estimate) for one in stances), max(one.upper for one in stances)
        for _ in range(60):  # Halving copes with the steps that models without a range put in the mixture.
            middle = (low + high) / 2
            below = sum(weight * _chance_below(stance, middle) for stance, weight in pairs)
            low, high = (middle, high) if below < share else (low, middle)
        return high

    if all(stance.lower == stance.upper for stance in stances):
        return mean, mean, mean
    return mean, min(quantile(0.025), mean), max(quantile(0.975), mean)


def _chance_below(stance: Stance, value: float) -> float:
    """A normal curve on each side of the estimate, as wide as that side of the range."""
    reach = stance.estimate - stance.lower if value < stance.estimate else stance.upper - stance.estimate
    return _NORMAL.cdf(_Z_95 * (value - stance.estimate) / reach) if reach > 0 else float(value >= stance.estimate)
