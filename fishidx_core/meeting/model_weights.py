"""The figures of rooms stored by release 0.1.0, which turned their votes into weights on the models."""

import math
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.display.poll import Poll, Question
from fishidx_core.statistics.selection import model_average

HOW = (
    "Each answer starts with one vote. A model's room weight is the product of its answers' shares, divided among "
    "models with the same answers. Its joint weight is that times its Akaike weight. Each is scaled to add to 1."
)
NOTE = (
    "This room weighed the models by its votes. “Together” also weighs them by their fit, "
    "so it need not lie between the other two."
)


def shares(question: Question, votes: Mapping[str, int]) -> dict[str, float]:
    counts = {answer.key: votes.get(answer.key, 0) + 1 for answer in question.answers}
    return {key: count / sum(counts.values()) for key, count in counts.items()}


def data_shares(poll: Poll, question: Question) -> dict[str, float]:
    """The Akaike weights by answer; empty unless ranked models differ on it."""
    support: dict[str, float] = {}
    for model in poll.stances:
        if model.akaike_weight is not None and (answer := model.answers.get(question.key)):
            support[answer] = support.get(answer, 0) + model.akaike_weight
    total = sum(support.values())
    return {answer: weight / total for answer, weight in support.items()} if len(support) > 1 and total else {}


def weights(poll: Poll, shares_by_question: Mapping[str, Mapping[str, float]]) -> pd.DataFrame:
    views = [
        frozenset((question, answer) for question, answer in model.answers.items() if question in shares_by_question)
        for model in poll.stances
    ]
    alike = Counter(views)
    room = pd.Series(
        [math.prod(shares_by_question[key][answer] for key, answer in view) / alike[view] for view in views]
    )
    table = pd.DataFrame(
        [(model.name, model.estimate, model.lower, model.upper, model.akaike_weight) for model in poll.stances],
        columns=["model", "estimate", "lower", "upper", "akaike_weight"],
    ).astype({"akaike_weight": float})
    joint = room * table["akaike_weight"]
    return table.assign(room_weight=room / room.sum(), joint_weight=joint / joint.sum())


def average(table: pd.DataFrame, weight: str) -> Estimate:
    mean, lower, upper = model_average(table[["estimate", "lower", "upper"]], table[weight].fillna(0)).tolist()
    if (table["lower"] == table["upper"]).all():
        return mean, mean, mean
    return mean, min(lower, mean), max(upper, mean)
