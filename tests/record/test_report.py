"""The report and its Python."""

import html
import os
import re
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from fishidx_core.data import sample
from fishidx_core.display import tabular
from fishidx_core.meeting.wording import PHRASES, Wording, answer_place, phrase_place, stock_place
from fishidx_core.record import Workspace, handout, report, save
from fishidx_core.record.saved import FILE_NAME
from fishidx_core.topics import PAGES, TOPICS
from testbed.reference import ROOT
from tests.meeting.made_up import OPTIONS, POLL


@pytest.fixture(scope="module")
def work(work):
    """With every page, less its comparison of two years, whose posteriors take several seconds."""
    work = work.using("catch", sample("simulated_catch"))
    return work.changed("display.other_sample", None).changed(
        "display.report_topics", tuple(page.name for page in PAGES)
    )


@pytest.fixture(scope="module")
def text(work):
    return report(work).split("</head>")[1]


def python_of(section):
    return html.unescape(re.search(r'<pre class="python">(.*?)</pre>', section, re.DOTALL)[1])


@pytest.mark.slow
def test_the_reports_python_prints_whole_tables_with_the_reports_numbers_even_to_cp1252(work, text, tmp_path):
    """One real process runs them all. Beside each print, it keeps the table for comparing with the report."""
    by_length = report(work.changed("by_length", True).changed("display.report_topics", ("catch_curve",)))
    sections = re.findall(r"<section.*?</section>", text + by_length.split("</head>")[1], re.DOTALL)
    assert len(sections) == len(TOPICS)
    keeping = "import builtins, pickle\nkept = []\nprint = lambda it: (builtins.print(it), kept[-1].append(it))\n"
    script = keeping + "".join(f"kept.append([])\n{python_of(section)}" for section in sections)
    script = script.replace(".to_string())", ")")  # Prints the same, and keeps the table itself.
    (tmp_path / "repeat.py").write_text(script + "pickle.dump(kept, open('kept', 'wb'))\nprint('κ α')", "utf-8")
    (tmp_path / FILE_NAME).write_bytes(save(work))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT), "COLUMNS": "80"}
    done = subprocess.run([sys.executable, "repeat.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    output = done.stdout.decode()
    assert "κ α" in output
    assert "..." not in output
    for section, printed in zip(sections, pd.read_pickle(tmp_path / "kept"), strict=True):
        rows = [re.findall(r">([^<]*)</td>", row) for row in re.findall(r"<tr>(<td.*?)</tr>", section)]
        # A wide table is printed in parts, whose rows share their first cell.
        shown = [{cell for other in rows if other[:1] == row[:1] for cell in other} for row in rows]
        tables = [one for one in printed if isinstance(one, pd.DataFrame)]
        assert tables
        for table in tables:
            assert all(str(column) in output for column in table)
            for row in table.select_dtypes("float").to_dict("records"):
                numbers = {html.escape(tabular.cell_text(*cell)) for cell in row.items()} - {"–"}
                assert any(numbers <= cells for cells in shown), row


def test_the_report_holds_the_record_and_keeps_text_as_text(work, text):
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


@pytest.mark.parametrize("write", [report, handout])
def test_every_word_that_a_chair_can_type_stays_text(chair, write):
    typed = '<u x="1">{{ 7 }}'
    work = Workspace().changed("display.report_topics", ("weights",)).changed("stock.name", typed)
    table = work.main_table("weights")
    places = [stock_place(table.name), *map(phrase_place, PHRASES), *(one.text for one in POLL.questions)]
    places += [answer_place(one, answer) for one in POLL.questions for answer in one.answers]
    poll = replace(POLL, quantity=typed, note=typed)
    code = chair.open_room("weights", table, OPTIONS, poll, Wording(dict.fromkeys(places, typed))).code
    chair.count_hands(code, "rising", {"no": 3})
    chair.count_hands(code, "escape", {"yes": 1, "no": 1})
    chair.reveal(code)
    chair.decide(code, "data", typed)
    body = write(work.with_room(chair.room(code), None)).split("</head>")[1]
    assert "<u x" not in body and "&amp;lt;" not in body
    assert f"Why: {typed}" in html.unescape(body)
