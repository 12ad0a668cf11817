"""Who may import whom. Imports inside functions, and those for type checking, count too."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from testbed.reference import ROOT

METHODS = ("whole_stock", "indices", "catch_curve", "lengths", "weights", "year_class", "what_if")
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("fishidx_core", "pages", "benchmarks", "testbed")
    for path in (ROOT / folder).rglob("*.py")
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in FILES else node.module


IMPORTS = {module: set(imported_by(path)) for module, path in FILES.items()}


def breaches(importers, forbidden):
    def within(module, packages):
        return any(f"{module}.".startswith(f"{package}.") for package in packages)

    pairs = [(module, other) for module, others in IMPORTS.items() if within(module, importers) for other in others]
    return [pair for pair in pairs if within(pair[1], forbidden)]


def test_there_is_no_circle():
    try:
        assert len(list(TopologicalSorter(IMPORTS).static_order())) > len(FILES)
    except CycleError as error:
        pytest.fail(" is imported by ".join(error.args[1]))


def test_the_core_knows_nothing_of_the_pages_and_nothing_imports_the_tests():
    assert breaches(["fishidx_core"], ["streamlit", "pages", "testbed", "benchmarks"]) == []
    assert breaches(["fishidx_core", "pages", "benchmarks", "testbed"], ["tests"]) == []


@pytest.mark.parametrize("method", METHODS)
def test_a_method_stands_alone_and_its_models_draw_nothing(method):
    others = [f"fishidx_core.{name}" for name in (*METHODS, "topics", "record", "meeting", "cli") if name != method]
    allowed = {"year_class": "fishidx_core.whole_stock"}.get(method)  # Its fit with the catch is that one.
    assert breaches([f"fishidx_core.{method}"], set(others) - {allowed}) == []
    drawing = ["plotly", f"fishidx_core.{method}.present", "fishidx_core.display.plotting"]
    assert breaches([f"fishidx_core.{method}.models"], drawing) == []
