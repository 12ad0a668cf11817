"""Stored work keeps its data and choices. Its answers are today's, and a file says how they have moved."""

import json
from dataclasses import replace

import pytest

from fishidx_core.cli import main
from fishidx_core.record import Workspace, headlines, open_saved, saved
from fishidx_core.topics import TOPICS
from tests.record.conftest import FIXTURES


def stored(name):
    return open_saved(FIXTURES / f"{name}.fishidx.json")


def test_work_left_on_its_releases_defaults_takes_todays():
    work, today = stored("version2_defaults"), Workspace()
    assert headlines.headlines(work) == headlines.headlines(replace(today, stock=work.stock))
    assert (work.year_class, work.indices.default_cv) == (today.year_class, today.indices.default_cv)


def test_what_the_user_chose_stays():
    first, third = stored("version1"), stored("version3")
    assert (first.indices.method, first.indices.kappa, first.indices.seed) == ("multiplicative", 1.5, 3)
    assert (first.catch_curve.year, first.catch_curve.design.anomalies) == (2016, (4, 8))
    shown = {name: TOPICS[name].study(first).analysis.shown_model.key for name in ("weights", "year_class")}
    assert shown == {"weights": "model5", "year_class": "C9"}
    assert (third.year_class.old_fish_escape, third.what_if.option.effort) == (0.1, 0.9)


@pytest.mark.parametrize("name", ["version1", "version2", "version3"])
def test_an_earlier_releases_file_says_once_that_its_answers_are_todays(name):
    reopened = saved.reopened((FIXTURES / f"{name}.fishidx.json").read_bytes())
    assert reopened.is_earlier
    again = saved.reopened(saved.save(reopened.work))
    assert (again.work, again.is_earlier) == (reopened.work, False)
    assert headlines.changes(again.headlines, again.work) == []


def test_a_figure_that_has_moved_is_given_as_saved_and_as_now(tmp_path, capsys):
    document = json.loads(saved.save(Workspace()))
    now = document["work"]["headlines"]["catch_curve"]["figure"]
    assert float(now) == pytest.approx(TOPICS["catch_curve"].study(Workspace()).analysis.headline.estimate, abs=5e-4)
    document["work"]["headlines"]["catch_curve"] = {"figure": "0.123", "sentence": "Few died."}
    (path := tmp_path / "saved.json").write_text(json.dumps(document | {"checksum": saved._checksum(document["work"])}))
    assert main(["report", str(path), "--handout", "-o", str(tmp_path / "out.html")]) == 0
    said = capsys.readouterr().err
    assert f"Catch curve: saved as 0.123, now {now}. It read: “Few died.”" in said
    assert said.count("saved as") == 1
