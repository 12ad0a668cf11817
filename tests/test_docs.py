"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest

from fishidx_core.cli import main
from fishidx_core.data import read_contents
from fishidx_core.record.saved import FILE_NAME
from testbed.reference import ROOT

PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def blocks(language):
    return [
        pytest.param(kind, body, id=f"{path.stem}-{number}")
        for path, text in PAGES.items()
        for number, (kind, body) in enumerate(re.findall(rf"```{language}\b ?(\w*)\n(.*?)```", text, re.DOTALL))
    ]


@pytest.fixture
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.fishidx.json", tmp_path / FILE_NAME)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("_", "code"), blocks("python"))
def test_python_examples_print_what_they_say(beside_the_samples, capsys, _, code):
    exec(code, {})
    printed = capsys.readouterr().out
    claims = re.findall(r"^print\(.*# (.+)$", code, re.MULTILINE)
    assert claims
    assert all(claim in printed for claim in claims), printed


@pytest.mark.slow
@pytest.mark.parametrize(("_", "lines"), blocks("console"))
def test_command_examples_succeed(beside_the_samples, _, lines):
    for line in lines.splitlines():
        assert main(shlex.split(line.removeprefix("$ fishidx "))) == 0, line


@pytest.mark.parametrize(("kind", "text"), blocks("text"))
def test_file_examples_are_read(kind, text):
    assert len(read_contents(kind, [("example.txt", text.encode())]).frame) >= 2


def test_links_lead_to_files():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
            assert (path.parent / target).exists(), (path, target)
