"""What the topics declare, and the settings' paths that they and the pages spell out."""

import ast
import dataclasses
import re

import pytest

from fishidx_core.record import Workspace
from fishidx_core.topics import TOPICS
from fishidx_core.topics.inputs import INPUTS
from testbed.reference import ROOT

WORK = Workspace()
ROOTS = [field.name for field in dataclasses.fields(Workspace)]
TAKE_A_PATH = {"change": 0, "changed": 0} | dict.fromkeys(
    ["switch", "number", "slider", "choice", "several", "text"], 1
)


def spelt_paths(source):
    """Strings handed to a control or a change, and any other that starts like a path."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            position = (TAKE_A_PATH | {"errors": 0, "setting": 0}).get(node.func.attr)
            given = node.args[position] if position is not None and position < len(node.args) else None
            if isinstance(given, ast.Constant) and isinstance(given.value, str):
                yield given.value
        if isinstance(node, ast.Constant) and re.fullmatch(rf"({'|'.join(ROOTS)})(\.\w+)+(?<!\.css)", str(node.value)):
            yield node.value


def exists(path):
    try:
        WORK.changed(path, WORK.get(path))
    except (AttributeError, TypeError):
        return False
    return True


def test_every_settings_path_in_the_source_exists():
    files = [ROOT / "app.py", *(ROOT / "pages").rglob("*.py"), *(ROOT / "fishidx_core" / "topics").glob("*.py")]
    paths = {(file.name, path) for file in files for path in spelt_paths(file.read_text(encoding="utf-8"))}
    assert len(paths) > 30
    assert [found for found in paths if not exists(found[1])] == []


@pytest.mark.parametrize(
    "source", ['controls.switch("A", "dispaly.presenting", "")', 'state.change("pined", ())', 'x = "indices.kapa"']
)
def test_a_misspelt_path_is_caught(source):
    assert not all(map(exists, spelt_paths(source)))


@pytest.mark.parametrize("topic", TOPICS.values(), ids=TOPICS)
def test_a_topics_declarations_agree(topic):
    assert (ROOT / topic.script).is_file()
    inputs = INPUTS[topic.name]
    assert all(map(exists, (*inputs.settings, *inputs.view_settings)))
    given = WORK.changed(
        "stock", WORK.stock.with_files([file for file in WORK.stock.files if file.role in topic.roles])
    )
    assert set(topic.analysed_tables) <= {*given.tables, *topic.roles}
    assert given.main_table(topic.name)


def test_topics_are_typed_without_any():
    for name in [*TOPICS, "topic"]:
        assert not re.search(r"\bAny\b", (ROOT / "fishidx_core" / "topics" / f"{name}.py").read_text(encoding="utf-8"))
