"""The cache is shared by every browser, so it must never take one input for another."""

import dataclasses
import random
import typing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import Table, sample
from fishidx_core.data.reader import read_contents
from fishidx_core.record import Workspace
from fishidx_core.topics import TOPICS
from fishidx_core.topics.topic import directly
from fishidx_core.topics.workspace import Choices
from pages.ui.compute import quietly
from testbed.reference import ROOT

YEARS = np.arange(2005, 2021)
SETTINGS = {
    "indices": [("indices.cv_file_holds", "se"), ("indices.recent_years", 2), ("indices.left_out", ("Rising",))],
    "catch_curve": [("catch_curve.pooled_years", 3), ("catch_curve.allowance", 0.4), ("catch_curve.sample_size", 50)],
    "weights": [("weights.recent_years", 2), ("weights.headline_age", 5), ("weights.unit", "kg")],
}


def uploaded(kind, **columns):
    text = pd.DataFrame({"year": YEARS, **columns}).to_csv(index=False)
    return read_contents(kind, [("survey.csv", text.encode())])


def surveys_and_their_cvs():
    """Two CV files that differ only in the order of their columns, which is what matches them to the surveys."""
    noise = np.random.default_rng(1).lognormal(0, 0.03, (2, len(YEARS)))
    surveys = uploaded("indices", Rising=1.08 ** (YEARS - 2005) * noise[0], Falling=0.92 ** (YEARS - 2005) * noise[1])
    return surveys, [uploaded("cvs", sure=0.05, unsure=0.9), uploaded("cvs", unsure=0.9, sure=0.05)]


def findings(topic, work, run):
    try:
        return TOPICS[topic].study(work, run).findings()
    except InputError as error:
        return str(error)


def test_cv_files_in_another_order_get_their_own_answer():
    surveys, cvs = surveys_and_their_cvs()
    one, other = (findings("indices", Workspace().using("indices", surveys).using("cvs", own), quietly) for own in cvs)
    assert "larger" in one.answer.split(",")[0] and "smaller" in other.answer.split(",")[0]


@pytest.mark.parametrize("topic", SETTINGS)
def test_over_a_random_run_of_uploads_edits_and_settings_the_cached_answer_is_the_fresh_one(topic):
    chance, role, (surveys, cvs) = random.Random(1), TOPICS[topic].roles[0], surveys_and_their_cvs()
    first = Workspace().using("indices", surveys) if topic == "indices" else Workspace()

    def edited(work):
        table, value = work.stock.tables[role], {"indices": "value", "catch_curve": "count", "weights": "weight"}[topic]
        frame = table.frame.copy()
        frame.loc[chance.sample(list(frame.index), len(frame) // 10), value] *= 2
        return work.using(role, replace(table, frame=frame))

    def described_anew(work):
        about = chance.choice([{"notes": ("Check: a doubt.",)}, {"unit": "rate" if role == "age_samples" else ""}])
        return work.using(role, replace(work.stock.tables[role], **about))

    steps = [
        edited,
        described_anew,
        lambda work: work.changed(*chance.choice(SETTINGS[topic])),
        lambda work: work.using(role, first.stock.tables[role]),
        *[lambda work: work.using("cvs", chance.choice(cvs))] * 3 * (topic == "indices"),
    ]
    work, answers = first, set()
    for _ in range(20):
        work = chance.choice(steps)(work)
        cached = findings(topic, work, quietly)
        assert cached == findings(topic, work, directly)
        answers.add(cached)
    assert len(answers) > 3


@pytest.mark.parametrize("name", [field.name for field in dataclasses.fields(Table)])
def test_tables_that_differ_in_any_one_field_differ(name):
    table = sample("simulated_indices")
    other = table.frame[1:] if name == "frame" else ("other",)
    assert replace(table, frame=table.frame.copy()) == table != replace(table, **{name: other})


def dataclasses_within(annotation):
    if dataclasses.is_dataclass(annotation):
        yield annotation
    hints = typing.get_type_hints(annotation) if dataclasses.is_dataclass(annotation) else {}
    for part in (*hints.values(), *typing.get_args(annotation)):
        yield from dataclasses_within(part)


def test_every_setting_counts_in_equality_and_no_class_spells_out_its_own():
    settings = set(dataclasses_within(Choices))
    assert len(settings) > 10
    for kind in settings:
        assert kind.__dataclass_params__.frozen and kind.__dataclass_params__.eq, kind
        assert all(field.compare and field.hash is None for field in dataclasses.fields(kind)), kind
    spelt = [path.name for path in (ROOT / "fishidx_core").rglob("*.py") if "def __eq__" in path.read_text("utf-8")]
    assert spelt == ["identity.py"]
