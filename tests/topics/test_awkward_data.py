"""Seeded property: small, sparse or degenerate tables give a result or our own error, in every view."""

import re
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, lengths
from fishidx_core.data import from_frame, with_plus_group
from fishidx_core.data.stock import ROLES
from fishidx_core.display import comparison_html
from fishidx_core.display.hindsight import forecast_blocks, retrospective_blocks
from fishidx_core.record import Workspace
from fishidx_core.topics import TOPICS

pytestmark = pytest.mark.slow
SEEDS = range(14)
VIEWS_DRAWN = 3
COMPARING = {name: topic for name, topic in TOPICS.items() if not topic.gathered}


def awkward(kind, random, ample=False):
    names = {"cpue": random.integers(1, 4), "indices": random.integers(2, 5)}.get(kind, 1)
    years, ages = (
        random.choice([1, 2, 3, 5, 9, 14]),
        random.choice({"indices": [1, 1, 3], "ages": [2, 5, 9, 14, 30]}.get(kind, [1, 2, 4, 7, 14])),
    )
    years, ages = (max(years, 9), min(max(ages, 4), 9)) if ample else (years, ages)
    grid = pd.MultiIndex.from_product([[f"N{name}" for name in range(names)], range(2000, 2000 + years), range(ages)])
    frame = grid.to_frame(index=False, name=["fleet", "year", "age"])
    slope = random.choice([0, 0.4, 0.4, 3]) * (1 if kind == "weights" else -1) * random.choice([1, 1, 1, -1])
    values = random.choice([0.01, 300, 1e9]) * np.exp(
        slope * frame["age"] + random.choice([0, 0.3, 0.3, 4]) * random.normal(size=len(frame))
    )
    values = np.where(
        random.random(len(frame)) < random.choice([0, 0.2]),
        0,
        values.round() if kind == "ages" and random.random() < 0.7 else values,
    )
    frame = frame.assign(index=frame["fleet"], **dict.fromkeys(["cpue", "value", "count", "weight"], values))
    frame = frame[random.random(len(frame)) >= random.choice([0, 0, 0.1, 0.5])]
    table = from_frame(kind, frame.drop(columns="age") if kind == "indices" and ages == 1 else frame)
    return with_plus_group(table) if random.random() < 0.2 else table


def awkward_lengths(random):
    width, classes = random.choice([0, 0.5, 2, 50]), random.choice([3, 12, 20, 20, 200])
    year, at = np.indices((random.choice([1, 2, 8]), classes)).reshape(2, -1)
    noise = np.exp(random.choice([0, 0.3, 0.3, 3]) * random.normal(size=len(at)))
    counts = (
        random.choice([0.3, 300, 300, 1e9])
        * np.exp(-abs(at / classes - random.choice([0, 0.3, 0.3, 0.3, 1])) * 4)
        * noise
    )
    frame = pd.DataFrame({"year": 2000 + 3 * year, "length": (at + 4) * (width or 1), "width": width, "count": counts})
    frame = frame.round({"count": random.choice([0, 3])})[random.random(len(frame)) >= random.choice([0, 0, 0.1])]
    growth = lengths.Settings(frame["length"].max() * random.choice([0.8, 1.1, 1.1, 3]), random.choice([0.01, 0.3, 9]))
    return Workspace().using("lengths", from_frame("lengths", frame)).changed("lengths", growth)


def awkward_work(topic, random):
    if topic.name == "lengths":
        return awkward_lengths(random)
    if topic.name == "whole_stock":  # It refuses nearly all that is less.
        work = Workspace().using("catch", awkward("ages", random, True)).using("surveys", awkward("cpue", random, True))
        return work.changed("whole_stock.natural_mortality", 0.2)
    main, *others = topic.roles
    work = Workspace().using(main, awkward(ROLES[main][0], random))
    for role in others:
        if role not in ("cvs", "natural_mortality") and random.random() < 0.3:
            work = work.using(role, awkward(ROLES[role][0], random))
    return work.changed("display.posterior_draws", 640).changed("indices.draws", 200)


def words_of(study, random):
    """Everything that the page would say, after drawing some of its views."""
    findings, comparison = study.findings(), study.comparison()
    comparison_html.rows(study.shortlist), comparison_html.table(comparison)
    views = [
        study.analysis.options,
        study.poll,
        lambda: forecast_blocks(study.analysis.validated().forecasts, comparison),
        lambda: retrospective_blocks(study.retrospective(), comparison.measure),
        *study.views().values(),
    ]
    for view in [study.picture, study.picture_of_shortlist, *random.permutation(views)[:VIEWS_DRAWN]]:
        with suppress(InputError):
            view()
    warnings = [caution.text for caution in findings.warnings]
    verdicts = comparison.verdict, study.shortlist.verdict, *(one.name for one in study.shortlist.contenders)
    return " ".join([findings.answer, findings.aside, *warnings, *findings.notes, *verdicts])


@pytest.mark.parametrize("topic", COMPARING.values(), ids=COMPARING)
def test_a_result_or_our_own_error(topic):
    answers, run = [], cache(lambda function, *arguments: function(*arguments))
    for seed in SEEDS:
        print("seed", seed)
        random = np.random.default_rng(seed)
        with suppress(InputError):
            study = topic.study(awkward_work(topic, random), run)
            answers.append(words_of(study, random))
            other = topic.study(study.showing(random.choice(study.comparison().rows).key), run)
            answers.append(words_of(other, random))
    assert len(answers) >= 8
    assert [answer for answer in answers if re.search(r"\b(nan|inf|None)\b| – ", answer)] == []
