"""The saved file, now and as version 1 wrote it."""

import json
import random
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

from fishidx_core import InputError
from fishidx_core.data import Table, from_frame, limits, sample
from fishidx_core.data.reader import read_contents
from fishidx_core.data.stock import ROLES, Stock, StockFile
from fishidx_core.meeting.room import Tally
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import Workspace, load, packing, save, saved
from fishidx_core.record.older_choices import migrated
from fishidx_core.topics.workspace import Choices
from testbed.reference import ROOT
from tests.record.conftest import FIXTURES, VERSION_1, VERSION_2


def keeping(*tables):
    return Workspace(stock=Stock("Mine").with_files([StockFile(one.name, None, one, "spare", True) for one in tables]))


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

    assert load(save(work)) == work
    stored = json.loads(VERSION_1.read_bytes())["work"]
    assert {slot: work.tables[slot].text for slot in stored["slots"]} == {
        slot: stored["tables"][position]["csv"] for slot, position in stored["slots"].items()
    }
    assert [stored["choices"]["display"].pop(name) for name in ("weight_rule", "year_class_model")] == ["model5", "C9"]
    assert (work.weights.model, work.year_class.model) == ("model5", "C9")
    assert stored["choices"]["weights"].pop("unit") == work.tables["catch_weights"].unit
    assert stored["choices"]["display"].pop("counted_in") == work.tables["numbers"].unit
    assert within(chosen(stored["choices"]), json.loads(save(work))["work"]["choices"])


def test_a_version_2_file_opens_whole():
    work = load(content := VERSION_2.read_bytes())
    stored, written = (json.loads(text)["work"] for text in (content, save(work)))
    for choices in (stored["choices"], *(kept["choices"] for kept in stored["room_work"].values())):
        chosen(choices)
    assert within({part: stored[part] for part in ("choices", "wording")}, written)
    assert all(
        within(kept["choices"], written["room_work"][code]["choices"]) for code, kept in stored["room_work"].items()
    )
    for slot, position in stored["slots"].items():
        assert within(
            stored["tables"][position],
            vars(packing.described(work.tables[slot]))
            | {"notes": list(work.tables[slot].notes), "order": list(work.tables[slot].order)},
        )
    (room,) = work.rooms
    assert room.votes == {"follows Trawler catch rate": {"no": 4, "?": 1}}
    assert [figure[0] for figure in room.reveal.figures.values()] == pytest.approx([0.9956616, 1.0027517, 0.9956616])
    assert (len(room.counts), room.wording.phrase("back"), room.decision.option) == (4, "Til baka", "room")
    assert work.room_work[room.code].main_table("indices").checksum == room.data_checksum


@pytest.mark.parametrize(("pages", "gains"), [(5, True), (4, False), (2, False)])
def test_older_work_that_reported_every_page_reports_the_stock_too(pages, gains):
    choices = json.loads((FIXTURES / "version3.fishidx.json").read_bytes())["work"]["choices"]
    choices["display"]["report_topics"] = choices["display"]["report_topics"][:pages]
    display = TypeAdapter(Choices).validate_python(migrated(choices, 3)).display
    assert ("whole_stock" in display.report_topics) is gains


@pytest.mark.parametrize(
    ("own", "room", "kept"), [({}, False, None), ({}, True, True), ({"ages": [1, 2]}, False, True)]
)
def test_older_work_stays_on_year_classes_only_if_it_worked_on_them(own, room, kept):
    choices = json.loads(VERSION_2.read_bytes())["work"]["choices"]
    choices["indices"] = {"by_year_class": True, **own}
    assert migrated(choices, 2, room)["indices"].get("by_year_class") is kept


def chosen(choices):
    """Less what was left empty, and what its release stored unasked."""
    unasked = [("default_cv", 0.2), ("allowance", 0.07), ("lead", "plateau"), ("suggestion", "current")]
    unasked += [("validate_bayesian", False), ("report_topics", ["indices", "catch_curve", "weights", "year_class"])]
    for group in ("indices", "catch_curve", "year_class", "display"):
        choices[group] = dict(one for one in choices[group].items() if one[1] is not None and one not in unasked)
    return choices


def within(stored, written):
    if isinstance(stored, dict):
        return all(within(value, written[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(written) and all(map(within, stored, written))
    return stored == written


def test_reopening_gives_the_same_data_settings_and_numbers():
    text = "index,year,value,age\nNA net,2000,0.1234567890123456,1\n007,2000,1e-7,\n=1+1,2001,3,2+"
    odd = read_contents("indices", [("odd.csv", text.encode())])
    work = keeping(odd).changed("indices.seed", 7).changed("wording", Wording({"a": "ب"}, ("c",)))
    reopened = load(save(work))
    assert reopened == work
    pd.testing.assert_frame_equal(reopened.stock.files[0].table.frame, odd.frame, check_exact=True)


def test_every_field_of_a_table_is_saved():
    changed = dict(
        notes=("n",), unit="g", credit="c", by_year_class=True, measured="a,b", length_class=2.0, order=("x",)
    )
    table = replace(sample("simulated_indices"), name="mine", origin="user", **changed)
    reopened = load(save(keeping(table))).stock.files[0].table
    names = [field.name for field in fields(Table) if field.name != "frame"]
    assert set(names) - {"measured"} <= {field.name for field in fields(packing.StoredTable)}
    assert [getattr(reopened, name) for name in names] == [getattr(table, name) for name in names]


def test_every_field_of_a_stock_and_its_files_is_saved():
    written = json.loads(save(keeping(sample("simulated_ages"))))["work"]
    assert list(written["files"][0]) == [field.name for field in fields(StockFile)]
    assert [field.name for field in fields(Stock)] == ["name", "files"]


def test_long_names_are_stored_once_and_a_table_in_every_role_fits_the_limit():
    """Every digit of two columns is random, which is as large as a row can be."""
    chance, rows = np.random.default_rng(1), 4000
    frame = pd.DataFrame(
        {
            "index": ["漁" * 99 + str(row % 4) for row in range(rows)],
            "year": 1900 + np.arange(rows) // 4 % 100,
            "age": np.arange(rows) // 400,
            "value": chance.lognormal(size=rows),
            "cv": chance.uniform(size=rows),
        }
    )
    table = from_frame("indices", frame, "wide.csv")
    work = keeping(table, replace(table, name="the same again.csv"))
    a_row = (len(content := save(work)) - len(save(keeping()))) / rows
    assert load(content) == work
    assert a_row * limits.ROWS * 2 * len(ROLES) < saved.LARGEST_FILE
    assert f"maxUploadSize = {saved.LARGEST_FILE >> 20}" in (ROOT / ".streamlit" / "config.toml").read_text()


def test_a_file_that_could_not_be_reopened_is_never_written(monkeypatch):
    monkeypatch.setattr(saved, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="would save to over"):
        save(Workspace())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:5000], "cut short"),
        (lambda text: text.replace(b'"kappa": 1.5', b'"kappa": 1.6'), "checksum"),
        (lambda text: text.replace(b'"version": 1', b'"version": 99'), "newer fishidx"),
        (lambda text: b"[1, 2]", "other JSON"),
        (lambda text: b"year,age\n1,2", "other kind of file"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(spoil, words):
    with pytest.raises(InputError, match=words):
        load(spoil(VERSION_1.read_bytes()))


def test_no_damaged_byte_changes_the_work_unnoticed(work):
    original, chance = VERSION_1.read_bytes(), random.Random(1)
    for _ in range(40):
        at = chance.randrange(len(original))
        try:
            assert load(original[:at] + chance.randbytes(1) + original[at + 1 :]) == work
        except InputError:
            continue


def test_own_data_never_keeps_a_samples_companions():
    mine = replace(sample("saithe_catch_weights"), name="mine.csv", origin="user")
    work = Workspace().changed("weights.ages", (3, 5)).using("catch_weights", mine)
    assert list(work.tables_of("weights")) == ["catch_weights"]
    assert work.weights.ages is None
    assert not work.stock.is_simulated
