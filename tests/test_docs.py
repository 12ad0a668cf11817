"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest
from plotly.graph_objects import Figure

from fishidx_core.cli import main
from fishidx_core.data.reader import read_contents
from fishidx_core.data.samples import simulated_files
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.phone_app import phone_app
from fishidx_core.record.saved import FILE_NAME
from testbed.reference import ROOT

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}


def blocks(language):
    return [
        pytest.param(kind, body, id=f"{path.stem}-{number}")
        for path, text in PAGES.items()
        for number, (kind, body) in enumerate(re.findall(rf"```{language}\b ?(\w*)\n(.*?)```", text, re.DOTALL))
    ]


def scripts():
    """A page's Python blocks are one script."""
    found = {path: re.findall(r"```python\n(.*?)```", text, re.DOTALL) for path, text in PAGES.items()}
    return [pytest.param("\n".join(code), id=path.stem) for path, code in found.items() if code]


@pytest.fixture
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.fishidx.json", tmp_path / FILE_NAME)
    (tmp_path / "simulated_stock.zip").write_bytes(simulated_files())
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", scripts())
def test_python_examples_print_what_they_say(beside_the_samples, capsys, monkeypatch, code):
    monkeypatch.setattr(Figure, "show", Figure.to_json)
    exec(code, {})
    printed = capsys.readouterr().out
    claims = re.findall(r"^print\(.*# (.+)$", code, re.MULTILINE)
    assert claims
    assert not [claim for claim in claims if claim not in printed], printed


@pytest.mark.slow
@pytest.mark.parametrize(("_", "lines"), blocks("console"))
def test_command_examples_succeed(beside_the_samples, _, lines):
    for line in lines.splitlines():
        assert main(shlex.split(line.removeprefix("$ fishidx "))) == 0, line


@pytest.mark.parametrize(("kind", "text"), blocks("text"))
def test_file_examples_are_read(kind, text):
    assert len(read_contents(kind, [("example.txt", text.encode())]).frame) >= 2


def headings(path):
    titles = re.findall(r"^#+ (.+)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_links_lead_to_files_and_headings():
    broken = []
    for path, text in PAGES.items():
        for file, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = path.parent / file if file else path
            if not target.exists() or (heading and heading not in headings(target)):
                broken.append(f"{path.name}: {file}#{heading}")
    assert not broken


def test_the_pages_and_phones_keep_their_routes():
    pages = "index_combiner catch_curve weight_at_age year_class_curves what_if meeting save_and_report"
    assert all((ROOT / "pages" / f"{route}.py").is_file() for route in pages.split())
    routes = {route.path: route.methods for route in phone_app(Database()).routes}
    assert all(
        wanted <= routes[path] for path, wanted in [("/", {"GET"}), ("/join", {"GET"}), ("/r/{code}", {"GET", "POST"})]
    )
