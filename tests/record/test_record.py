import html
import json
import random
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import read_contents, sample
from fishidx_core.display import tabular
from fishidx_core.meeting import Chair, Database, Tally, new_secret
from fishidx_core.record import Workspace, drafts, load, open_saved, report, save
from fishidx_core.record.saved import FILE_NAME
from fishidx_core.topics import TOPICS
from tests.reference import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
VERSION_1 = FIXTURES / "version1.fishidx.json"


@pytest.fixture(scope="module")
def work():
    return open_saved(VERSION_1)


def test_a_version_1_file_opens_whole(work):
    assert work.indices.kappa == 1.5
    assert work.catch_curve.design.anomalies == (4, 8)
    assert [one.name for one in work.pinned] == ["<b>mine</b>"]
    assert work.weights.rules[-1].age_effects
    assert work.year_class.fleets[0].split_year == 2010
    assert work.credibility["C1"].reason == "too simple"
    assert work.tables["cpue"].frame.equals(sample("simulated_cpue").frame)
    (room,) = work.rooms
    assert (room.tally("C9"), room.decision.option) == (Tally(4, 1, 0), "C9")

    def within(stored, written):
        if isinstance(stored, dict):
            return all(within(value, written[key]) for key, value in stored.items())
        return (
            all(map(within, stored, written)) and len(stored) == len(written)
            if isinstance(stored, list)
            else stored == written
        )

    assert within(json.loads(VERSION_1.read_bytes())["work"], json.loads(save(work))["work"])


def test_a_version_1_database_opens_whole(tmp_path, work):
    with closing(sqlite3.connect(path := tmp_path / "old.sqlite")) as connection:
        connection.executescript((FIXTURES / "version1.sql").read_text(encoding="utf-8"))
    assert Chair(Database(path), "x" * 32).rooms() == list(work.rooms)


def test_reopening_gives_the_same_data_settings_and_numbers():
    text = "index,year,value,age\nNA net,2000,0.1234567890123456,1\n007,2000,1e-7,\n=1+1,2001,3,2+"
    odd = read_contents("indices", [("odd.csv", text.encode())])
    work = Workspace().keeping(odd).changed("indices.seed", 7)
    reopened = load(save(work))
    assert reopened == work
    pd.testing.assert_frame_equal(reopened.library[0].frame, odd.frame, check_exact=True)
    assert report(reopened) == report(work)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:5000], "cut short"),
        (lambda text: text.replace(b'"kappa": 1.5', b'"kappa": 1.6'), "checksum"),
        (lambda text: text.replace(b'"version": 1', b'"version": 2'), "newer fishidx"),
        (lambda text: b"[1, 2]", "other JSON"),
        (lambda text: b"year,age\n1,2", "other kind of file"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(spoil, words):
    with pytest.raises(InputError, match=words):
        load(spoil(VERSION_1.read_bytes()))


def test_no_damaged_byte_changes_the_work_unnoticed(work):
    original, chance = VERSION_1.read_bytes(), random.Random(1)
    for _ in range(100):
        at = chance.randrange(len(original))
        try:
            assert load(original[:at] + chance.randbytes(1) + original[at + 1 :]) == work
        except InputError:
            continue


def test_the_reports_python_gives_the_reports_numbers(work, tmp_path, monkeypatch):
    (tmp_path / FILE_NAME).write_bytes(save(work))
    monkeypatch.chdir(tmp_path)
    sections = re.findall(r"<section.*?</section>", report(work), re.DOTALL)
    assert len(sections) == len(TOPICS)
    for section in sections:
        printed = []
        exec(
            html.unescape(re.search(r'<pre class="python">(.*?)</pre>', section, re.DOTALL)[1]),
            {"print": printed.append},
        )
        rows = [re.findall(r">([^<]*)</td>", row) for row in re.findall(r"<tr>(<td.*?)</tr>", section)]
        # A wide table is printed in parts, whose rows share their first cell.
        shown = [{cell for other in rows if other[0] == row[0] for cell in other} for row in rows]
        assert len(printed) >= 2
        for table in (pd.DataFrame([one]).rename(columns=str) if isinstance(one, tuple) else one for one in printed):
            for row in table.select_dtypes("float").to_dict("records"):
                numbers = {html.escape(tabular.cell_text(*cell)) for cell in row.items()} - {"–"}
                assert any(numbers <= cells for cells in shown), row


def test_the_report_holds_the_record_and_keeps_text_as_text(work):
    text = report(work).split("</head>")[1]
    for wanted in (
        "Chosen: C9",
        "&lt;b&gt;mine&lt;/b&gt;",
        "&lt;i&gt;seen&lt;/i&gt; it",
        work.tables["cpue"].checksum,
        "Cotter",
        "(simulated)",
    ):
        assert wanted in text
    assert "<b>mine" not in text


def test_a_page_without_a_result_does_not_stop_the_report():
    work = Workspace().changed("catch_curve.design.youngest_age", 99).changed("display.report_topics", ("catch_curve",))
    assert "There is no result. No fish" in report(work)


def test_own_data_never_keeps_a_samples_companions():
    mine = replace(sample("saithe_catch_weights"), name="mine.csv", origin="user")
    work = Workspace().changed("weights.ages", (3, 5)).using("catch_weights", mine)
    assert list(work.tables_of("weights")) == ["catch_weights"]
    assert work.weights.ages is None
    assert not work.is_simulated("weights")


def test_drafts_belong_to_their_chair_and_are_bounded(work, monkeypatch):
    monkeypatch.setattr(drafts, "MOST_DRAFTS", 2)
    chair = Chair(Database(), new_secret())
    for name in "abc":
        drafts.keep(chair, name, work)
    assert [draft.id for draft in drafts.drafts_of(chair)] == ["c", "b"]
    assert drafts.recover(chair, "c") == work
    assert drafts.recover(Chair(chair.database, new_secret()), "c") is None
