"""Seeded property: small, sparse or degenerate tables give a result or our own error, in every view."""

import math
import os
from contextlib import suppress

import numpy as np
import pandas as pd

from fishidx_core import InputError
from fishidx_core.catch_curve import Life, Settings
from fishidx_core.data import from_frame, with_plus_group
from fishidx_core.display import comparison_html
from fishidx_core.display.hindsight import forecast_blocks, retrospective_blocks
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE

SEEDS = range(int(os.environ.get("FISHIDX_SEEDS", "6")))


def awkward(random):
    grid = pd.MultiIndex.from_product(
        [range(2000, 2000 + random.choice([1, 2, 3])), range(random.choice([3, 5, 6, 9]))]
    )
    frame = grid.to_frame(index=False, name=["year", "age"])
    logs = random.choice([0, -0.4, -0.4, -3, 0.4]) * frame["age"]
    logs += random.choice([0, 0.3, 0.3, 4]) * random.normal(size=len(frame))
    values = random.choice([0.01, 8, 300, 1e9]) * np.exp(logs) * (random.random(len(frame)) >= random.choice([0, 0.2]))
    frame["count"] = values.round() if random.random() < 0.6 else values
    table = from_frame("ages", frame[random.random(len(frame)) >= random.choice([0, 0, 0.2])])
    return with_plus_group(table, random.random() < 0.2)


def words_of(random):
    settings = Settings(
        pooled_years=random.choice([1, None, 2]),
        oldest_age=str(random.choice(["auto", "auto", "plus", "stops"])),
        lead=random.choice([None, None, "average"]),
        life=Life(greatest_age=20),
        model=random.choice([None, None, "Case 1, multinomial", "Case 2, Dirichlet"]),
    )
    study = CATCH_CURVE.study(Workspace().using("age_samples", awkward(random)).changed("catch_curve", settings))
    found, comparison, headline = study.findings(), study.comparison(), study.analysis.headline
    assert 0 <= headline.lower <= headline.estimate <= headline.upper < math.inf
    for question in study.analysis.poll().questions if study.analysis.falls else ():
        assert question.assumed or math.isclose(sum(question.data_say.values()), 1)
    study.picture(), study.analysis.options(), study.analysis.details(), comparison_html.table(comparison)
    study.picture_of_shortlist().content, comparison_html.rows(study.shortlist)
    retrospective_blocks(study.retrospective(), comparison.measure)
    forecast_blocks(study.analysis.validated().forecasts, comparison)
    for view in study.views().values():
        with suppress(InputError):
            view()
    return " ".join([found.answer, found.aside, comparison.verdict, *(caution.text for caution in found.warnings)])


def test_a_result_or_our_own_error():
    answers = []
    for seed in SEEDS:
        print("seed", seed)
        with suppress(InputError):
            answers.append(words_of(np.random.default_rng(seed)))
    assert len(answers) >= len(SEEDS) / 2
    assert [words for words in answers if {"nan", "inf", "nan%", "inf%", "–"} & set(words.split())] == []
